import { markCopy } from "portloom/core";
import { type Analysis, type Program, ProgramError, type Values } from "portloom/program";
import type { Rule } from "portloom/rewrite";
import {
  type Extraction,
  type ExtractOptions,
  extractExactly,
  extractGreedily,
} from "./extraction/extract.js";
import { Model } from "./model.js";
import { Saturation, type SaturationLimits, type SaturationReport } from "./saturation/saturate.js";

/** What `saturate` takes. */
export interface SaturateOptions extends SaturationLimits {
  /** A goal, checked after each rule's turn that changes the e-graph. Saturation stops once it holds. */
  readonly until?: () => boolean;
}

/**
 * A program together with all the forms that rules have shown equal to its parts. Equal values share a
 * class, and each e-node is one way to compute its class from other classes.
 *
 * @example
 * const egraph = new EGraph(program);
 * egraph.saturate(rules, { seconds: 1 });
 * const { program: best, cost } = egraph.extract();
 */
export class EGraph<Inputs extends Values = Values, Outputs extends Values = Values> {
  /** @internal */
  readonly model = new Model();

  /** Starts from a program as it is now. Later edits of the program do not reach the e-graph. */
  constructor(program: Program<Inputs, Outputs>) {
    this.model.read(program);
  }

  /** How many e-nodes it has. The program's inputs count, and its outputs do not. */
  get nodeCount(): number {
    this.model.classes.rebuild();
    return this.model.classes.nodeCount;
  }

  get classCount(): number {
    this.model.classes.rebuild();
    return this.model.classes.classCount;
  }

  /** Adds what the rules show equal, until they add nothing or a limit is met. It can be called again. */
  saturate(rules: readonly Rule[], options: SaturateOptions = {}): SaturationReport {
    return new Saturation(this.model, rules, options, options.until).run();
  }

  /** Whether two outputs have been shown equal so far. False does not mean that they differ. */
  shownEqual(a: keyof Outputs & string, b: keyof Outputs & string): boolean {
    return this.classOf(a) === this.classOf(b);
  }

  /** What an analysis knows of an output, from all its forms together. */
  fact<Fact>(analysis: Analysis<Fact>, output: keyof Outputs & string): Fact {
    return this.model.facts.of(analysis, this.classOf(output)) as Fact;
  }

  /** A new program with the cheapest forms that can be found. With `exact`, the result is a promise. */
  extract(
    options?: ExtractOptions & { readonly exact?: false },
  ): Extraction<Program<Inputs, Outputs>>;
  extract(
    options: ExtractOptions & { readonly exact: true },
  ): Promise<Extraction<Program<Inputs, Outputs>>>;
  extract(
    options: ExtractOptions,
  ): Extraction<Program<Inputs, Outputs>> | Promise<Extraction<Program<Inputs, Outputs>>>;
  extract(options: ExtractOptions = {}): Extraction | Promise<Extraction> {
    this.model.settle();
    return (options.exact ? extractExactly : extractGreedily)(this.model, options);
  }

  private classOf(name: string): number {
    const { classes, frame } = this.model;
    const output = frame.outputs.get(name);
    if (output === undefined)
      throw new ProgramError(
        "unknown-name",
        `The e-graph has no output named ${JSON.stringify(name)}.`,
      );
    this.model.settle();
    return classes.find(output.id);
  }
}
markCopy(EGraph);
