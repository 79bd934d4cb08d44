// Finds differences between circuits of any width, in the probability that one output is 1. Only
// the gates that lead to an output matter for that, and they are often few or simple.
import type { Op } from "portloom/program";
import { type Condition, instructionOf } from "../instructions.js";
import { applyStep, productState, type QubitState, weights } from "../simulate/state.js";
import { H, inverse, on, type Step, stepsOf, u, X, Z } from "../simulate/steps.js";
import type { Aligned, Sides } from "./align.js";
import { type Allowance, type Finding, found, randomQubits, roundoff } from "./finding.js";
import { meanOf } from "./symbolic.js";

const MOST_DENSE_QUBITS = 18;
const MOST_STEPS = 2 ** 18;
/** Looking at a step takes about as long as updating this many amplitudes. */
const SCAN_COST = 16;
const PLUS: QubitState = [Math.PI / 2, 0];

/** Gates that do what a circuit does, with more qubits that start at 0 and are dropped at the end. */
interface Dilation {
  readonly steps: readonly Step[];
  /** The qubit that holds each output. */
  readonly ends: readonly number[];
}

/** The steps that lead to an output, on qubits numbered afresh. The output is qubit 0. */
interface Cone {
  readonly lines: readonly number[];
  readonly steps: readonly Step[];
}

/** Compares each output on a few inputs, all zeros first. It never shows circuits to be equal. */
export function compareMarginals(sides: Sides, allowance: Allowance): Finding | undefined {
  const [a, b] = sides.map(dilate);
  if (a === undefined || b === undefined) return undefined;
  const [{ qubits, ends }] = sides;
  const outputs = [...ends.keys()];
  let open = [...outputs.slice(qubits), ...outputs.slice(0, qubits)];
  for (const witness of inputsToTry(sides[0], allowance)) {
    const stillOpen: number[] = [];
    for (const output of open) {
      allowance.amplitudes -= SCAN_COST * (a.steps.length + b.steps.length);
      if (allowance.amplitudes < 0 || !allowance.budget.proceed()) return undefined;
      const cones = [coneOf(a, output), coneOf(b, output)];
      if (areSame(cones[0], cones[1])) continue;
      const ours = probability(cones[0], witness, allowance);
      const theirs = ours && probability(cones[1], witness, allowance);
      if (ours === undefined || theirs === undefined) continue;
      const least = Math.abs(ours.value - theirs.value) - ours.error - theirs.error;
      if (least > allowance.tolerance) return found("channel", { least, witness });
      stillOpen.push(output);
    }
    open = stillOpen;
  }
  return undefined;
}

function* inputsToTry({ qubits, ends }: Aligned, { random }: Allowance): Generator<QubitState[]> {
  const draw = (choices: readonly QubitState[]): QubitState[] =>
    ends.map((_, line) => choices[random.below(line < qubits ? choices.length : 2)]);
  yield ends.map(() => 0);
  yield ends.map(() => 1);
  yield draw([0, 1]);
  yield draw([0, 1, PLUS, PLUS]);
  yield [...randomQubits(qubits, random), ...draw([0, 1]).slice(qubits)];
}

/** Defers every measurement: a result is copied to a new qubit, and a condition is a control. */
function dilate({ operations, readouts, ends }: Aligned): Dilation | undefined {
  const holders = ends.map((_, line) => line);
  const steps: Step[] = [];
  let fresh = ends.length;
  const apply = (op: Op, data: unknown, lines: readonly number[], flag: number[]): void => {
    const own = lines.map((line) => holders[line]);
    const kind = instructionOf(op)?.kind;
    if (kind === "gate") {
      for (const { matrix, target, controls } of stepsOf(op, data, own)) {
        steps.push(on(matrix, ...flag, ...controls, target));
      }
      return;
    }
    const [replaced, next] = [own[own.length - 1], fresh++];
    if (kind === "measure") steps.push(on(X, ...flag, own[0], next));
    holders[lines[lines.length - 1]] = next;
    if (flag.length === 0) return;
    // Where the condition fails, the old value moves over to the new qubit.
    steps.push(on(X, ...flag), on(X, ...flag, replaced, next), on(X, ...flag, next, replaced));
  };
  for (const { op, data, lines } of operations.concat(readouts)) {
    if (steps.length > MOST_STEPS) return undefined;
    const instruction = instructionOf(op);
    if (instruction?.kind !== "conditional") {
      apply(op, data, lines, []);
      continue;
    }
    const { inner, width, target } = instruction;
    const { equals, data: innerData } = data as Condition;
    if (BigInt.asUintN(width, equals) !== equals) continue;
    const digits = equals.toString(2);
    const controls = lines.slice(0, width).map((line) => holders[line]);
    const flips = controls.filter((_, bit) => digits.at(-1 - bit) !== "1").map((bit) => on(X, bit));
    const flag = fresh++;
    for (const step of [...flips, { matrix: X, controls, target: flag }, ...flips])
      steps.push(step);
    const own = target === undefined ? lines.slice(width) : [lines[width], lines[target]];
    apply(inner, innerData, own, [flag]);
  }
  return { steps, ends: ends.map((line) => holders[line]) };
}

function coneOf({ steps, ends }: Dilation, output: number): Cone {
  const numbers = new Map([[ends[output], 0]]);
  const numberOf = (line: number): number => {
    if (!numbers.has(line)) numbers.set(line, numbers.size);
    return numbers.get(line) as number;
  };
  const kept: Step[] = [];
  for (let at = steps.length - 1; at >= 0; at--) {
    const { matrix, target, controls } = steps[at];
    if (!numbers.has(target) && !controls.some((control) => numbers.has(control))) continue;
    kept.push({ matrix, target: numberOf(target), controls: controls.map(numberOf) });
  }
  return { lines: [...numbers.keys()], steps: kept.reverse() };
}

function areSame(a: Cone, b: Cone): boolean {
  const equal = (x: readonly number[], y: readonly number[]): boolean =>
    x.length === y.length && x.every((entry, at) => entry === y[at]);
  if (!equal(a.lines, b.lines) || a.steps.length !== b.steps.length) return false;
  return a.steps.every(({ matrix, target, controls }, at) => {
    const other = b.steps[at];
    return (
      target === other.target && equal(controls, other.controls) && equal(matrix, other.matrix)
    );
  });
}

/** The probability that a cone's output is 1, if that can be afforded. */
function probability(
  { lines, steps }: Cone,
  inputs: readonly QubitState[],
  allowance: Allowance,
): { value: number; error: number } | undefined {
  const starts = lines.map((line) => inputs[line] ?? 0);
  const cost = 2 ** lines.length * (steps.length + lines.length);
  if (lines.length <= MOST_DENSE_QUBITS && cost <= allowance.amplitudes / 8) {
    allowance.amplitudes -= cost;
    const state = productState(starts);
    for (const step of steps) applyStep(state, step);
    return { value: weights(state, 0)[1], error: roundoff(2 * steps.length + state.length) };
  }
  const prepared = starts.flatMap((start, qubit) =>
    typeof start === "number" ? [] : on(start === PLUS ? H : u(start[0], start[1], 0), qubit),
  );
  const forwards = prepared.concat(steps);
  const bits = starts.map((start) => (start === 1 ? 1 : 0));
  const mean = meanOf([...forwards, on(Z, 0), ...inverse(forwards)], bits, allowance);
  return mean?.value && { value: (1 - mean.value[0]) / 2, error: mean.error };
}
