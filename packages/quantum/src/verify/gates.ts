import type { QubitState } from "../simulate/state.js";
import { inverse, type Step } from "../simulate/steps.js";
import { dissolveBlocks } from "./blocks.js";
import type { Cut } from "./cut.js";
import { compareStates, compareUnitary, unitaryCost } from "./dense.js";
import {
  type Allowance,
  COARSEST_ROUNDING,
  type Finding,
  found,
  together,
  verdictOf,
} from "./finding.js";
import { cancel, cancelNearly, type Miter, partsOf } from "./miter.js";
import { compareAmplitudes, compareTrace } from "./symbolic.js";

/** Below this cost, a matrix is quicker than a path sum. */
const QUICK_UNITARY = 2 ** 20;

/** On so few qubits a gate costs no more in the matrix than in a path sum, however many gates there are. */
const FEW_QUBITS = 5;
/** A join of so few qubits is quick to compare whole. */
const NARROW = 8;
const FINEST_WINDOW = 1e-11;

/** One circuit joined to the inverse of the other, less what cancels. */
export interface Join {
  readonly steps: readonly Step[];
  /** The qubits on which it may leave any phases. */
  readonly measured: ReadonlySet<number>;
  /** The qubits that stand for a wire in the middle of the circuits. */
  readonly inner: ReadonlySet<number>;
  /** The distance by which approximations have changed the circuits so far. */
  readonly cost: number;
  /** Whether a difference here is one between the circuits, and whether a witness is their input. */
  readonly canRefute: boolean;
  readonly startsAtInputs: boolean;
}

/**
 * The joins that can show two circuits to be equal, shortest first. Running one circuit and undoing
 * the other cancels a common end. Undoing one and running the other cancels a common start, and
 * leaves phases before measurements where they can be recognised.
 */
export function joinsOf({ steps: [a, b], measured, afterCuts, beforeCuts, cost }: Cut): Join[] {
  const isWhole = beforeCuts.size === 0;
  const fromInputs: Join = {
    steps: cancel(a.concat(inverse(b))),
    measured: new Set(),
    inner: afterCuts,
    cost,
    canRefute: isWhole && measured.size === 0,
    startsAtInputs: true,
  };
  if (measured.size === 0 || fromInputs.steps.length === 0) return [fromInputs];
  const fromOutputs: Join = {
    steps: cancel(inverse(a).concat(b)),
    measured,
    inner: beforeCuts,
    cost,
    canRefute: isWhole,
    startsAtInputs: false,
  };
  return [fromInputs, fromOutputs].sort((x, y) => x.steps.length - y.steps.length);
}

/** Bounds the distance between the circuits of a join. */
export function compareJoin(join: Join, allowance: Allowance): Finding {
  const { tolerance } = allowance;
  const byBlocks = compareBlocks(join, FINEST_WINDOW, allowance);
  if (byBlocks !== undefined) return byBlocks;
  const near = loosened(join, tolerance);
  // Errors that are too much when added up may cancel in fact, which only the exact join can show.
  const isHarmless = near.cost - join.cost <= tolerance / 100;
  const attempts = isHarmless ? [near] : near.cost <= tolerance ? [near, join] : [join, near];
  let finding = compareParts(attempts[0], allowance);
  if (attempts.length > 1 && verdictOf(finding, tolerance) === "undecided") {
    allowance.renew();
    finding = together(finding, compareParts(attempts[1], allowance), tolerance);
  }
  if (tolerance > FINEST_WINDOW && ["tested", "undecided"].includes(verdictOf(finding, tolerance)))
    finding = together(finding, compareBlocks(join, tolerance, allowance), tolerance);
  if (verdictOf(finding, tolerance) !== "proved") {
    const rough = loosened(join, COARSEST_ROUNDING);
    const most = rough.steps.length === 0 ? rough.cost : undefined;
    finding = together(finding, found("structure", { most }), tolerance);
  }
  if (!join.canRefute) return { ...finding, least: 0, witness: undefined };
  return join.startsAtInputs ? finding : { ...finding, witness: undefined };
}

/**
 * Proves a wide join whose circuits differ only inside blocks on two qubits, as after resynthesis. It seeks
 * a window that is wide enough to dissolve them all, and narrow enough to stay within the tolerance.
 */
function compareBlocks(join: Join, widest: number, allowance: Allowance): Finding | undefined {
  const { tolerance } = allowance;
  if (new Set(join.steps.map(({ target }) => target)).size <= NARROW) return undefined;
  let [low, high] = [FINEST_WINDOW, widest];
  do {
    const window = Math.sqrt(low * high);
    const { steps, cost } = dissolveBlocks(join.steps, window);
    if (join.cost + cost > tolerance) high = window;
    else if (steps.some(({ controls }) => controls.length > 0)) low = window;
    else {
      const finding = compareParts({ ...join, steps, cost: join.cost + cost }, allowance);
      return finding.most <= tolerance ? { ...finding, least: 0, method: "structure" } : undefined;
    }
  } while (high > 1.2 * low && allowance.budget.proceed());
  return undefined;
}

function loosened(join: Join, window: number): Join {
  const { steps, cost } = cancelNearly(join.steps, window);
  return { ...join, steps, cost: join.cost + cost };
}

/** Adds up the distances of the parts that share no qubit. */
function compareParts({ steps, measured, inner, cost }: Join, allowance: Allowance): Finding {
  const { tolerance } = allowance;
  const witness: QubitState[] = [];
  let weakest = found("structure", { most: 0 });
  let [angle, most, likely] = [0, cost, cost];
  const least = (): number => Math.sin(Math.min(angle, Math.PI / 2)) - cost;
  for (const miter of partsOf(steps, measured)) {
    const cutLines = miter.lines.filter((line) => inner.has(line)).length;
    const part = compareMiter(miter, allowance, cutLines > 0);
    // Each part spreads the phases of the whole further, unless a measurement hides them.
    const own = Math.asin(Math.min(part.least, 1));
    angle = measured.size === 0 ? angle + own : Math.max(angle, own);
    if (part.least > tolerance + cost) witness.length = 0;
    for (const [qubit, state] of part.witness?.entries() ?? []) witness[miter.lines[qubit]] = state;
    if (least() > tolerance) {
      return found(part.method, {
        least: least(),
        witness: witness.length > 0 ? witness : undefined,
      });
    }
    // A matrix's error can double at each wire that is fed back through a cut. A path sum's cannot,
    // as it is a sum of changes to the circuit itself.
    const growth = part.method === "unitary" && cutLines > 0 ? 2 ** (cutLines + 1) : 1;
    most += growth * part.most;
    likely += growth * part.likely;
    if (weakness(part, tolerance) >= weakness(weakest, tolerance)) weakest = part;
  }
  return found(weakest.method, { least: least(), most, likely, reason: weakest.reason });
}

function weakness(finding: Finding, tolerance: number): number {
  return ["proved", "tested", "undecided", "different"].indexOf(verdictOf(finding, tolerance));
}

function compareMiter(miter: Miter, allowance: Allowance, isFedBack: boolean): Finding {
  const { tolerance } = allowance;
  const isSmall = unitaryCost(miter) <= QUICK_UNITARY;
  const isNarrow = miter.lines.length <= FEW_QUBITS && !isFedBack;
  const early = isSmall || isNarrow ? compareUnitary(miter, allowance) : undefined;
  if (early !== undefined && (isSmall || verdictOf(early, tolerance) !== "undecided")) return early;
  const trace = compareTrace(miter, allowance);
  if (trace.most <= tolerance) return trace;
  const other =
    early ??
    compareUnitary(miter, allowance) ??
    compareStates(miter, allowance) ??
    compareAmplitudes(miter, allowance);
  if (other !== undefined) return together(other, trace, tolerance);
  const size = `${miter.lines.length} qubits and ${miter.steps.length} gates`;
  if (trace.least > tolerance) return trace;
  return { ...trace, reason: `the path sum does not reduce, and ${size} are too many to simulate` };
}
