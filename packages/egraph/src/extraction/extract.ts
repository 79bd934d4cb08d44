import { Budget, checkOption, type Limits } from "portloom/core";
import type { Program } from "portloom/program";
import type { Cost } from "portloom/rewrite";
import { EGraphError } from "../errors.js";
import type { Model } from "../model.js";
import type { Pick } from "../programs/bridge.js";
import { cheapestAlone, oldest, shallowest } from "./bottom-up.js";
import { loadSolver, solve } from "./exact.js";
import { improved } from "./improve.js";
import { type Choice, Problem } from "./problem.js";
import { weigher } from "./weights.js";

/** What `extract` takes. The limits are those of the solver. */
export interface ExtractOptions extends Omit<Limits, "onProgress"> {
  /** By default the number of nodes, or for an e-graph from a file, the file's own costs. */
  readonly cost?: Cost;
  /** Whether to search for the very cheapest with the solver highs, for `seconds`, which default to 20. */
  readonly exact?: boolean;
}

/** A program from an e-graph. */
export interface Extraction<Extracted extends Program = Program> {
  readonly program: Extracted;
  /** Its cost, in which a node counts once however many read it. */
  readonly cost: number;
  /** Whether the solver has proved that the e-graph holds none cheaper, by the weights of its nodes. */
  readonly optimal: boolean;
}

const USUAL_SECONDS = 20;

/** Chooses a term for each root of an e-graph, which must not change meanwhile. */
export class Extractor {
  private readonly problem: Problem;
  private readonly choices: Choice[];

  constructor(
    private readonly model: Model,
    private readonly cost: Cost | undefined,
  ) {
    const { classes, frame, file } = model;
    if (cost !== undefined && typeof cost?.total !== "function")
      throw new EGraphError("invalid-cost", "`cost` must be a cost, as from nodeCost.");
    if (file !== undefined && frame.outputs.size === 0)
      throw new EGraphError(
        "no-term",
        "There is nothing to extract: the file has no root_eclasses.",
      );
    const problem = new Problem(classes, frame.roots(), weigher(model, cost));
    const original = oldest(problem);
    for (const [name, { id }] of frame.outputs) {
      if (problem.nodeFor(original, id) >= 0) continue;
      const message = `Every term for ${JSON.stringify(name)} is endless, or has a node that is subsumed or that an analysis refuses.`;
      throw new EGraphError("no-term", message);
    }
    if (problem.roots.some((root) => original[root] < 0))
      throw new EGraphError(
        "no-term",
        "An analysis refuses every term for an input of a fixed node.",
      );
    this.problem = problem;
    const best = problem.cheapest(
      [original, cheapestAlone(problem)].map((start) => improved(problem, start)),
    );
    // Weights only estimate a cost that looks beyond one node, so a few choices are kept for the cost itself
    // to judge.
    const isExact = cost === undefined || (cost.weight !== undefined && cost.weight.length <= 2);
    this.choices = isExact ? [best] : [best, shallowest(problem).choice, original];
  }

  /** The best program that has been found, and the terms that it is made of. */
  result(isSolved = false): Extraction & { readonly pick: Pick } {
    const { model, problem, cost, choices } = this;
    const results = choices.map((choice) => {
      const pick: Pick = (id) => problem.nodeFor(choice, id);
      const { program } = model.write(pick);
      const total = cost?.total(program) ?? (model.file ? problem.costOf(choice) : program.size);
      return {
        program,
        cost: total,
        optimal: isSolved && (cost === undefined || cost.weight !== undefined),
        pick,
      };
    });
    return results.reduce((best, result) => (result.cost < best.cost ? result : best));
  }

  /**
   * Puts the solver's choice first, and says whether it is proved the cheapest.
   * @internal
   */
  solve(highs: Parameters<typeof solve>[0], budget: Budget, seconds: number): boolean {
    const { choice, optimal } = solve(highs, this.problem, this.choices[0], budget, seconds);
    this.choices.unshift(choice);
    return optimal;
  }
}

/** Extracts with heuristics alone, without the solver. */
export function extractGreedily(model: Model, { cost, seconds }: ExtractOptions): Extraction {
  checkOption("seconds", seconds);
  const { pick: _, ...extraction } = new Extractor(model, cost).result();
  return extraction;
}

/** Extracts with the solver, which starts from the greedy result. */
export async function extractExactly(model: Model, options: ExtractOptions): Promise<Extraction> {
  const { cost, seconds = USUAL_SECONDS, signal } = options;
  const budget = new Budget({ seconds, signal });
  const highs = await loadSolver();
  const extractor = new Extractor(model, cost);
  const { pick: _, ...extraction } = extractor.result(extractor.solve(highs, budget, seconds));
  return extraction;
}
