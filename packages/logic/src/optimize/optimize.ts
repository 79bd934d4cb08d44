import { type Limits, PortloomError, Random } from "portloom/core";
import type { Program } from "portloom/program";
import { type Effort, type Progress, type Report, Stages, type Strategy } from "portloom/rewrite";
import { requireCircuit } from "../circuit.js";
import { and } from "../gates.js";
import { measureCircuit } from "../measure.js";
import type { PassOptions } from "../network/sweep.js";
import { logicRules, tidyRules } from "../rules/index.js";
import { EFFORTS, opening, type Persistence, round } from "./scripts.js";

/** How hard `optimizeCircuit` works. */
export interface OptimizeCircuitOptions extends PassOptions, Limits<Progress> {
  /** "fast" is `logicRules` alone. The others go on to repeat passes while that pays. */
  readonly effort?: Effort;
  readonly seed?: number;
}

/**
 * Reduces a circuit's ANDs in place, keeping its function and its latches. No step adds an AND, so
 * a limit may end it at any time and the circuit is the smallest so far.
 */
export async function optimizeCircuit(
  circuit: Program,
  options: OptimizeCircuitOptions = {},
): Promise<Report> {
  const { effort = "default", keepDepth = false, seed } = options;
  const persistence = EFFORTS.get(effort);
  if (persistence === undefined && effort !== "fast") {
    const message = `\`effort\` must be "fast", "default" or "max", not ${JSON.stringify(effort)}.`;
    throw new PortloomError("invalid-option", message);
  }
  requireCircuit(circuit);
  const stages = new Stages(circuit, options);
  // The passes find nearly all that the pattern rules do, so default effort spares their time.
  if (effort !== "default") {
    for (const strategy of keepDepth ? [tidyRules, noDeeper(logicRules)] : [logicRules])
      await stages.rewrite(strategy);
  }
  if (persistence !== undefined) {
    await follow(persistence, circuit, stages, keepDepth, new Random(seed));
  }
  return stages.report();
}

/** Pattern rules do not know a node's level, so their run is kept or undone as a whole. */
function noDeeper(strategy: Strategy): Strategy {
  return (run) => {
    const { depth } = measureCircuit(run.program);
    run.tentatively(() => run.perform(strategy) && measureCircuit(run.program).depth <= depth);
  };
}

/** Work is counted in ANDs visited, not in seconds, so the result is the same on every machine. */
async function follow(
  persistence: Persistence,
  circuit: Program,
  stages: Stages,
  keepDepth: boolean,
  random: Random,
): Promise<void> {
  /** Gives the share of the ANDs that went. */
  const perform = async (passes: readonly Strategy[], before: number): Promise<number> => {
    for (const pass of passes) await stages.rewrite(pass);
    return 1 - circuit.count(and) / before;
  };
  const openingGain = await perform(
    opening({ keepDepth }, persistence.reshapesAtOnce),
    measureCircuit(circuit).ands,
  );
  let idle = openingGain > persistence.leastGain ? 0 : 1;
  let credit = persistence.allowance;
  for (let rounds = 0; idle < persistence.patience && stages.proceed(); rounds++) {
    const before = circuit.count(and);
    if (before === 0 || (rounds >= persistence.fewestRounds && credit < before)) return;
    const gain = await perform(round({ keepDepth }, rounds, random), before);
    credit += persistence.reward * gain - before;
    idle = gain > persistence.leastGain ? 0 : idle + 1;
  }
}
