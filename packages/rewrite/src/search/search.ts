import { checkOption, type Limits, Random } from "portloom/core";
import type { Program } from "portloom/program";
import type { Rule } from "../rules/rule.js";
import { Pacer } from "../runs/pacer.js";
import type { Progress, Report } from "../runs/report.js";
import { Runner } from "../runs/run.js";
import { requireEditable } from "../steps/step.js";
import { COST_TOLERANCE, type Cost, SIZE } from "./cost.js";
import { Excursions } from "./excursion.js";

/** How far a search has come. */
export interface SearchProgress extends Progress {
  /** The best cost so far. */
  readonly cost: number;
}

/** How a search explores, and when it ends. */
export interface SearchOptions extends Limits<SearchProgress> {
  /** By default, the number of nodes. */
  readonly cost?: Cost;
  /** The most steps to try, kept or not. By default 10,000 plus 50 a node, unless `seconds` is given. */
  readonly steps?: number;
  /** With the same seed and `steps`, and no `seconds`, a search ends on the same program. */
  readonly seed?: number;
  /** Rules that only improve, applied around each move before its cost is judged. */
  readonly simplify?: readonly Rule[];
  /** The most moves in a row before the cost must be back down. The default is 6, the limit 200. */
  readonly depth?: number;
  /** A move that adds `d` to the cost is followed up with chance `exp(-d / temperature)`; default 1. */
  readonly temperature?: number;
  /**
   * Once walks gain nothing, up to this many moves are made whatever they cost, and are kept if
   * walking on from there ends lower. It suits costs of any scale. The default is 0, the limit 1,000.
   */
  readonly shake?: number;
}

/** What a search did. */
export interface SearchReport extends Report {
  readonly costBefore: number;
  readonly costAfter: number;
}

/** Each move of a walk nests a transaction and a call inside the one before, so depth is limited. */
const GREATEST_DEPTH = 200;
/** A shake is one transaction, during which the event loop waits. */
const GREATEST_SHAKE = 1000;

/**
 * Looks for a cheaper program by applying rules at random, sideways and uphill too, and rolling
 * back what leads nowhere. Whenever it pauses or ends, the program is the best that it has seen.
 * It pauses often for the event loop, so timers and signals work.
 */
export async function search(
  program: Program,
  rules: readonly Rule[],
  options: SearchOptions = {},
): Promise<SearchReport> {
  const { cost = SIZE, seed = 0, simplify = [], depth = 6, temperature = 1, onProgress } = options;
  requireEditable(program);
  const { shake = 0 } = options;
  checkOption("shake", shake, { least: 0, most: GREATEST_SHAKE, whole: true });
  checkOption("temperature", temperature);
  checkOption("depth", depth, { least: 1, most: GREATEST_DEPTH, whole: true });
  const costBefore = cost.total(program);
  let simplified = costBefore;
  const run = new Runner(program, {
    ...options,
    steps: options.steps ?? (options.seconds === undefined ? undefined : Number.POSITIVE_INFINITY),
    onProgress: (progress) => onProgress?.({ ...progress, cost: simplified + walks.costChange }),
  });
  const random = new Random(seed);
  const walks: Excursions = new Excursions(
    run,
    rules,
    { cost, depth, temperature, simplify },
    random,
  );
  run.tentatively(() => {
    run.perform(simplify);
    const after = cost.total(program);
    if (after <= costBefore) simplified = after;
    return after <= costBefore;
  });

  const pacer = new Pacer();
  let isStuck = false;
  for (let stepsBefore = -1; run.steps > stepsBefore && run.proceed(); ) {
    stepsBefore = run.steps;
    const changeBefore = walks.costChange;
    for (const node of random.shuffle(program.graph.nodes())) {
      if (!run.proceed()) break;
      walks.startAt(node);
      if (isStuck && shake > 0) walks.shakeAt(node, 1 + random.below(shake));
      if (pacer.isDue()) await pacer.pause();
    }
    isStuck = walks.costChange > changeBefore - COST_TOLERANCE;
  }
  return { ...run.report("saturated"), costBefore, costAfter: cost.total(program) };
}
