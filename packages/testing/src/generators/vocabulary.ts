import type { Arbitrary } from "fast-check";
import { defineOp, type Op, type Program, ProgramError, type Type, types } from "portloom/program";
import type { OpSet, Pattern } from "portloom/rewrite";
import { TestingError } from "../errors.js";
import { fc } from "../fast-check.js";
import { Choices, tapes } from "./choices.js";
import { type Arbitraries, type ArbitraryMap, domainOf, hasDomain } from "./domains.js";
import { Draft, leftSide, RECENT } from "./draft.js";
import { instanceOf, type Supply } from "./instance.js";

/** What generated programs are made of, besides their ops. */
export interface Materials {
  readonly arbitraries?: Arbitraries;
  /** Whether a body may also be a function that none of the ops can express. */
  readonly anyFunction?: boolean;
}

const MOST_BODY_NODES = 3;
/** How many tapes are tried before a pattern is given up as having no instance. */
const TRIES = 300;
/** How many random values, besides the listed ones, an arbitrary function may give. */
const RESULTS = 24;

/** The ops of generated programs, and the types, data and bodies that make members of their families. */
export class Vocabulary implements Supply {
  readonly ops: readonly Op[];
  readonly arbitraries: ArbitraryMap;
  private readonly anyFunction: boolean;
  private types: readonly Type[] | undefined = undefined;
  private readonly results = new Map<Type, readonly unknown[]>();

  /** It has the given ops and those of the patterns. */
  constructor(ops: readonly Op[], patterns: readonly Pattern[], materials: Materials) {
    const written = patterns
      .flatMap(({ nodes }) => nodes)
      .flatMap(({ op, among }) => {
        if (among === undefined) return op.generic ? op.family : op;
        return typeof among === "string" ? [] : among;
      });
    this.ops = [...new Set([...ops, ...written])];
    this.arbitraries = new Map(materials.arbitraries);
    this.anyFunction = materials.anyFunction ?? false;
  }

  /** Plain cases of an open pattern. Throws if none is found. */
  instances(pattern: Pattern): Arbitrary<Pattern> {
    const attempt = (tape: number[]): Pattern | ProgramError => {
      try {
        const instance = instanceOf(pattern, this, new Choices(tape));
        // Building it refuses a wire of the wrong type, or one that is single-use and read twice.
        leftSide(instance, []);
        return instance;
      } catch (error) {
        if (error instanceof ProgramError) return error;
        throw error;
      }
    };
    let outcome: Pattern | ProgramError | undefined;
    for (let seed = 0; seed < TRIES; seed++) {
      outcome = attempt(fc.sample(fc.noBias(tapes), { seed, numRuns: 1 })[0]);
      if (outcome instanceof ProgramError) continue;
      return tapes.map(attempt).filter((one): one is Pattern => !(one instanceof ProgramError));
    }
    const names = pattern.nodes.map(({ op }) => op.name).join(", ");
    const advice = "Pass `arbitraries` for the data, members as `ops`, or `programs`.";
    const message = `No case of ${names} could be generated: ${(outcome as Error).message} ${advice}`;
    throw new TestingError("invalid-option", message);
  }

  opsOf(set: OpSet): readonly Op[] {
    const ops =
      typeof set === "string" ? this.ops.filter(({ groups }) => groups.includes(set)) : set;
    if (ops.length > 0) return ops;
    const message = `No op is known for anyOf(${JSON.stringify(set)}). Pass its ops as \`ops\`.`;
    throw new TestingError("invalid-option", message);
  }

  /** Most parameters of one instance get the same type, so that its values can be wired to each other. */
  typeChooser(choices: Choices): () => Type {
    this.types ??= this.usableTypes();
    const { types: usable } = this;
    const any = (): Type =>
      usable[Math.min(choices.below(usable.length), choices.below(usable.length))];
    const usual = any();
    return () => (choices.below(4) < 3 ? usual : any());
  }

  value(type: Type, choices: Choices): unknown {
    return choices.value(domainOf(type, this.arbitraries));
  }

  body(inputs: readonly Type[], outputs: readonly Type[], choices: Choices): Program {
    const ops = this.ops.filter((op) => !op.state && op.bodySignatures.length === 0);
    const picks = (ports: readonly Type[]): number[] => ports.map(() => choices.below(RECENT + 1));
    return Draft.body(inputs, (draft, passed) => {
      const isOpaque = this.anyFunction && choices.below(2) === 1;
      if (isOpaque && [...inputs, ...outputs].every((type) => hasDomain(type, this.arbitraries))) {
        return draft.add(this.functionOf(inputs, outputs), choices.below(100), passed);
      }
      for (let left = choices.below(MOST_BODY_NODES + 1); left > 0 && ops.length > 0; left--) {
        const [{ op, data }] = instanceOf(nodeOf(choices.among(ops)), this, choices).nodes;
        draft.add(op, data, draft.choose(op.inputs, picks(op.inputs)));
      }
      // Half the results are the newest value that fits.
      return draft.choose(
        outputs,
        picks(outputs).map((pick) => Math.max(0, pick - 1)),
      );
    });
  }

  /** A pure op whose results follow from a hash of its data and its inputs. */
  private functionOf(inputs: readonly Type[], outputs: readonly Type[]): Op {
    const pools = outputs.map((type) => {
      const { listed, complete, arbitrary } = domainOf(type, this.arbitraries);
      const sample = (): unknown[] => fc.sample(arbitrary, { seed: 0, numRuns: RESULTS });
      if (!this.results.has(type))
        this.results.set(type, complete ? listed : [...listed, ...sample()]);
      return this.results.get(type) as unknown[];
    });
    const run = (...values: unknown[]): unknown => {
      const text = fc.stringify(values);
      const results = pools.map(
        (pool, at) => pool[Math.abs(fc.hash(at + text) % 8191) % pool.length],
      );
      return results.length === 1 ? results[0] : results;
    };
    return defineOp({
      name: "someFunction",
      data: types.number,
      inputs,
      outputs,
      run: run as never,
    });
  }

  /** The types of the ops' own ports and their parts come first, and are chosen most. */
  private usableTypes(): Type[] {
    const found = new Set(this.ops.flatMap(({ inputs, outputs }) => [...inputs, ...outputs]));
    for (const type of found) for (const part of type.form?.parts ?? []) found.add(part);
    const given = this.arbitraries.keys();
    return [...new Set([...found, types.number, ...given, types.string, types.boolean])].filter(
      (type) => !type.singleUse && !type.form?.open && hasDomain(type, this.arbitraries),
    );
  }
}

/** The pattern that any one node of an op or a family matches. */
export function nodeOf(op: Op): Pattern {
  const kinds = ["data", "wires", ...op.bodySignatures.map(() => "body" as const)] as const;
  const variables = kinds.map((kind) => ({ kind, type: types.unknown }));
  const inputs = variables.map((_, variable) => ({ variable })).slice(1);
  const outputs = op.outputs.length === 0 ? [] : [{ node: 0, output: 0, spread: true } as const];
  return { variables, nodes: [{ op, inputs, capture: 0, data: undefined }], outputs };
}
