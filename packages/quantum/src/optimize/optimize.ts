import { checkOption, type Limits, PortloomError, Random } from "portloom/core";
import type { Program } from "portloom/program";
import {
  type Effort,
  keepIfCheaper,
  type Progress,
  type Report,
  type Rule,
  Stages,
  type Strategy,
  sequence,
} from "portloom/rewrite";
import { isPhysical, listingOf } from "../circuit.js";
import { measureQuantum } from "../counts.js";
import { gates } from "../gates.js";
import { Basis, lowerInto, WORKING_GATES } from "./basis.js";
import { cancellations } from "./cancel.js";
import { commutations } from "./commute.js";
import { fuseRuns } from "./fuse.js";
import { Goal, type QuantumCost } from "./goal.js";
import { repeated } from "./peel.js";
import { floatPhases, foldPhases, propagateX } from "./phases.js";
import { resynthesize } from "./resynthesize.js";
import { identities, quantumRules } from "./rules.js";
import { lowerToffolis } from "./toffoli.js";

/** How hard `optimizeQuantum` works, and towards which gates. */
export interface OptimizeQuantumOptions extends Limits<Progress> {
  /** "fast" runs the passes, "default" adds a short search, "max" searches until it stagnates. */
  readonly effort?: Effort;
  /** What to make fewest. The default is "gates". */
  readonly cost?: QuantumCost;
  /** The names of the gates that the result may use. Without it, the cost never grows. */
  readonly basis?: readonly string[];
  /** Puts no gate on two qubits that shared none. It is the default for physical qubits, named as in `$0`. */
  readonly keepConnectivity?: boolean;
  /** Lets the result be this far from the circuit, as `verifyQuantum` measures, to save two-qubit gates. */
  readonly tolerance?: number;
  /** More moves for the search, such as those of `readEcc`. They are used at any effort. */
  readonly rules?: readonly Rule[];
  readonly seed?: number;
}

/** Sideways and uphill moves for `search`, with `quantumRules` to simplify after each. */
export const quantumMoves: readonly Rule[] = [...commutations, ...identities];

/** For each effort: the most rounds of search, and how many in a row may gain nothing. */
const EFFORTS = new Map([
  ["fast", { rounds: 0, patience: 1 }],
  ["default", { rounds: 1, patience: 1 }],
  ["max", { rounds: Infinity, patience: 200 }],
]);

const STEPS_A_GATE = 4;
const FEWEST_STEPS = 500;
const MOST_STEPS = 20_000;
const FLOATS = 3;
const WALKS = { simplify: cancellations, depth: 3, temperature: 0.4 };

/**
 * Reduces a circuit's cost in place, keeping its action up to global phase. A limit ends the
 * improving early, but the circuit always ends in the basis. A basis that cannot write the circuit
 * is refused before anything changes.
 */
export async function optimizeQuantum(
  circuit: Program,
  options: OptimizeQuantumOptions = {},
): Promise<Report> {
  const { effort = "default", rules = [], seed, cost = "gates", tolerance = 0 } = options;
  checkOption("tolerance", tolerance, { most: 1 });
  const plan = EFFORTS.get(effort);
  if (plan === undefined) {
    const message = `\`effort\` must be "fast", "default" or "max", not ${JSON.stringify(effort)}.`;
    throw new PortloomError("invalid-option", message);
  }
  const stages = new Stages(circuit, options);
  const { operations } = listingOf(circuit);
  const basis = options.basis === undefined ? undefined : Basis.named(options.basis);
  for (const { op, data } of operations) basis?.lowered(op, data);

  const keepsPairs =
    options.keepConnectivity ?? circuit.inputs.some(({ name }) => isPhysical(name));
  const goal = new Goal(circuit, cost, basis, keepsPairs);
  const working = goal.keepsCliffordT
    ? goal.basis
    : new Basis([...goal.basis.ops, ...WORKING_GATES]);
  const given = measureQuantum(circuit).twoQubit;
  await stages.rewrite(cancellations);
  if (basis !== undefined) {
    const keepsToffolis = basis.ops.has(gates.ccx) || basis.ops.has(gates.ccz);
    if (!keepsToffolis) {
      await stages.rewrite(lowerInto(new Basis([...working.ops, gates.ccz])));
      await stages.rewrite(sequence(cancellations, lowerToffolis));
    }
    stages.complete(lowerInto(working));
  }

  const random = new Random(seed);
  const tidy = repeated(sequence(foldPhases, quantumRules));
  const float = sequence(floatPhases(random), tidy);
  const floats = sequence(...new Array<Strategy>(effort === "fast" ? 0 : FLOATS).fill(float));
  const polish = sequence(
    keepIfCheaper(sequence(propagateX, tidy), goal.cost),
    fuseRuns(working, goal),
  );
  const blocks = resynthesize(goal, tolerance);
  const finish = repeated(sequence(cancellations, fuseRuns(goal.basis, goal), blocks));
  if (cost !== "gates") {
    // Try lowering to the working gates first, so that the result depends less on how the circuit was written.
    const plain = sequence(
      lowerInto(new Basis([...WORKING_GATES, gates.ccz])),
      cancellations,
      lowerToffolis,
      tidy,
      floats,
    );
    await stages.rewrite(keepIfCheaper(sequence(plain, lowerInto(goal.basis), finish), goal.cost));
  }
  await stages.rewrite(sequence(tidy, polish));
  await stages.rewrite(floats);

  const moves = [...quantumMoves, ...rules];
  const rounds = Math.max(plan.rounds, Number(rules.length > 0));
  // A small circuit has few places to try, so it stagnates sooner.
  const patience = Math.min(plan.patience, 2 * circuit.size);
  for (let round = 0, idle = 0; round < rounds && idle < patience; round++) {
    if (!stages.proceed()) break;
    const before = goal.cost.total(circuit);
    const room = cost === "two-qubit" ? 0 : Math.max(0, given - measureQuantum(circuit).twoQubit);
    const steps = Math.min(MOST_STEPS, FEWEST_STEPS + STEPS_A_GATE * circuit.size);
    await stages.search(moves, {
      ...WALKS,
      steps,
      cost: goal.searchCost(room),
      seed: random.bits(),
    });
    await stages.rewrite(sequence(float, polish));
    idle = goal.cost.total(circuit) < before ? 0 : idle + 1;
  }

  stages.complete(lowerInto(goal.basis));
  await stages.rewrite(finish);
  return stages.report();
}
