import { type NodeIndex, type PortIndex, Random } from "portloom/core";
import type { Program } from "portloom/program";
import type { Run, Strategy } from "portloom/rewrite";
import type { Operation } from "../circuit.js";
import { gates } from "../gates.js";
import { phaseOf } from "./angles.js";
import { partnerOf } from "./cancel.js";
import { keyOf, type Parity, paritiesOf, signOf } from "./parities.js";
import { controlledPhase } from "./recipes.js";
import { replace } from "./wires.js";

/** The rotations on one parity: their sum in eighths of a turn, and how many there are. */
interface Tally {
  eighths: number;
  uses: number;
}

/** A CCZ is seven rotations. All of them may be negated at once, which is its polarity. */
interface Toffoli {
  readonly node: NodeIndex;
  /** The first three are on the pairs that leave out qubit 0, 1 and 2. */
  readonly terms: readonly { readonly tally: Tally; readonly sign: number }[];
  polarity: number;
}

const SWEEPS = 100;

/** A rotation on the parity of two qubits counts double, as it can keep two CNOTs from cancelling. */
const PAIR_WEIGHT = 2;

function toffolisOf(circuit: Program): Toffoli[] {
  const order = circuit.order();
  const parities = paritiesOf(circuit, order);
  const tallies = new Map<bigint, Tally>();
  const count = (parity: Parity, eighths: number): Toffoli["terms"][number] => {
    const tally = tallies.get(keyOf(parity)) ?? { eighths: 0, uses: 0 };
    tallies.set(keyOf(parity), tally);
    const sign = signOf(parity) * eighths;
    tally.eighths += sign;
    tally.uses++;
    return { tally, sign };
  };
  const toffolis: Toffoli[] = [];
  for (const node of order) {
    const op = circuit.op(node);
    const angle = phaseOf(op, circuit.data(node));
    if (angle === undefined && op !== gates.ccz) continue;
    const [a, b, c] = circuit.graph.inputLinks(node).map((port) => parities[port as PortIndex]);
    if (angle !== undefined) {
      count(a, angle / (Math.PI / 4));
      continue;
    }
    const pairs = [b ^ c, a ^ c, a ^ b].map((parity) => count(parity, -1));
    const others = [a, b, c, a ^ b ^ c].map((parity) => count(parity, 1));
    toffolis.push({ node, terms: [...pairs, ...others], polarity: 1 });
  }
  return toffolis;
}

/** Anneals the polarities so that the rotations on as many parities as possible sum to nothing. */
function choosePolarities(run: Run, toffolis: readonly Toffoli[]): void {
  const random = new Random();
  for (let sweep = SWEEPS - 1; sweep >= 0; sweep--) {
    const temperature = (0.7 * sweep) / SWEEPS;
    for (const toffoli of toffolis) {
      if (!run.proceed()) return;
      const { terms, polarity } = toffoli;
      let rise = 0;
      for (let index = 0; index < terms.length; index++) {
        const { tally, sign } = terms[index];
        const [before, after] = [tally.eighths % 8, (tally.eighths - 2 * polarity * sign) % 8];
        rise += (Number(after !== 0) - Number(before !== 0)) * (index < 3 ? PAIR_WEIGHT : 1);
      }
      if (random.fraction() * (1 + Math.exp(rise / (temperature + 0.01))) > 1) continue;
      for (const { tally, sign } of terms) tally.eighths -= 2 * polarity * sign;
      toffoli.polarity = -polarity;
    }
  }
}

/** The forms in which only the rotation on the pair without `apart` has two CNOTs to itself. */
function formsOf(apart: number, polarity: number): Operation[][] {
  const [a, b] = [(apart + 1) % 3, (apart + 2) % 3];
  const forms = [
    [a, b, apart],
    [b, a, apart],
  ].map((lines) => controlledPhase(lines, polarity * Math.PI));
  return [...forms, ...forms.map((form) => form.toReversed())];
}

const FORMS = new Map(
  [1, -1].map((polarity) => [polarity, [0, 1, 2].map((apart) => formsOf(apart, polarity))]),
);

/** Writes each `ccz` with `cx` and `rz`, in the form that leaves the most to merge and cancel. */
export const lowerToffolis: Strategy = (run: Run): void => {
  const { program: circuit } = run;
  if (circuit.count(gates.ccz) === 0) return;
  const toffolis = toffolisOf(circuit);
  choosePolarities(run, toffolis);
  const cancels = (node: NodeIndex): boolean =>
    circuit.op(node) === gates.cx &&
    (partnerOf(circuit, node, "back") ?? partnerOf(circuit, node, "on")) !== undefined;
  for (const { node, terms, polarity } of toffolis) {
    if (!run.proceed()) return;
    run.step("lower-toffoli", [node], (tx) => {
      let best = { gain: -1, form: [] as Operation[] };
      for (const apart of [2, 1, 0]) {
        const { eighths, uses } = terms[apart].tally;
        // Of the pairs of CNOTs around rotations on one parity, at most one stays.
        const freed = eighths % 8 === 0 ? 1 : 1 - 1 / uses;
        for (const form of (FORMS.get(polarity) as Operation[][][])[apart]) {
          const gain = freed + replace(tx, node, form).filter(cancels).length;
          tx.revert();
          if (gain > best.gain) best = { gain, form };
        }
      }
      replace(tx, node, best.form);
    });
  }
};
