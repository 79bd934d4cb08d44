// What the optimiser aims at: the cost of each gate, and the gates that its result may have.
import { PortloomError } from "portloom/core";
import type { Op, Program } from "portloom/program";
import { type Cost, nodeCost } from "portloom/rewrite";
import type { Operation } from "../circuit.js";
import { counter, pairKey, pairsOf } from "../counts.js";
import { gates, parameterCount } from "../gates.js";
import { withoutCondition } from "../instructions.js";
import { phaseOf } from "./angles.js";
import { Basis, WORKING_GATES } from "./basis.js";
import { LineFinder } from "./wires.js";

/** What `optimizeQuantum` makes fewest. Ties go to fewer gates. */
export type QuantumCost = "gates" | "two-qubit" | "t";
export const COSTS: readonly QuantumCost[] = ["gates", "two-qubit", "t"];

const CLIFFORD_T: readonly Op[] = [
  gates.h,
  gates.x,
  gates.z,
  gates.s,
  gates.sdg,
  gates.t,
  gates.tdg,
  gates.cx,
];

/** What every gate weighs when a two-qubit or T gate weighs 1, so that ties go to fewer gates. */
const TIE_BREAK = 2 ** -20;
/** The same in a search, which would take uphill moves too freely if added gates cost almost nothing. */
const SEARCH_TIE_BREAK = 1 / 8;
/** Enough to keep a search from joining new qubits for no gain. */
const NEW_PAIR = 1 / 64;
const FORBIDDEN = 2 ** 24;
const PAIR_GATES = Object.values(gates).filter(({ inputs }) => inputs.length === 2);

export class Goal {
  /** The gates of the result. Without a basis they are the circuit's own, and a few plain ones. */
  readonly basis: Basis;
  /** Whether the result must have only gates without angles, as the circuit has. */
  readonly keepsCliffordT: boolean;
  private readonly count = counter();
  private readonly pairs: ReadonlyMap<number, unknown>;

  constructor(
    private readonly circuit: Program,
    readonly kind: QuantumCost,
    given: Basis | undefined,
    private readonly keepsPairs: boolean,
  ) {
    if (!COSTS.includes(kind)) {
      const message = `\`cost\` must be "gates", "two-qubit" or "t", not ${JSON.stringify(kind)}.`;
      throw new PortloomError("invalid-option", message);
    }
    const own = [...circuit.opCounts().keys()].map(withoutCondition);
    this.keepsCliffordT = given === undefined && kind !== "two-qubit" && !own.some(parameterCount);
    const plain = this.keepsCliffordT ? CLIFFORD_T : WORKING_GATES;
    // A circuit whose own gates are universal keeps to them, unless the cost is "gates".
    const isNative = kind !== "gates" && new Basis(own).isUniversal;
    this.basis = given ?? new Basis(isNative ? own : [...own, ...plain]);
    this.pairs = pairsOf(circuit);
  }

  weigh(op: Op, data: unknown, tieBreak: number = TIE_BREAK): number {
    // Three eighths of a turn take two named gates.
    const size =
      this.keepsCliffordT &&
      op === gates.rz &&
      Math.abs(phaseOf(op, data) as number) === (3 * Math.PI) / 4
        ? 2
        : 1;
    if (this.kind === "gates") return size;
    const { twoQubit, t } = this.count(op, data);
    return (this.kind === "t" ? t : twoQubit) + tieBreak * size;
  }

  total(parts: readonly Pick<Operation, "op" | "data">[]): number {
    return parts.reduce((sum, { op, data }) => sum + this.weigh(op, data), 0);
  }

  get cost(): Cost {
    return nodeCost((op, data) => this.weigh(op, data));
  }

  /**
   * The cost for one search, which may add `room` two-qubit gates and no more. Making a gate on a
   * new pair of qubits costs a little, and removing it gives nothing back, so it stays only for a gain.
   */
  searchCost(room: number): Cost {
    const { circuit } = this;
    const weights = nodeCost((op, data) => this.weigh(op, data, SEARCH_TIE_BREAK));
    const pairGates = (): number => PAIR_GATES.reduce((sum, op) => sum + circuit.count(op), 0);
    const most = pairGates() + room;
    const lines = new LineFinder(circuit);
    return {
      total: weights.total,
      delta: (change) => {
        let sum = weights.delta(change, circuit);
        let rise = 0;
        for (const { op } of change.removed) rise -= Number(op.inputs.length === 2);
        for (const node of change.added) {
          const width = circuit.graph.numInputs(node);
          rise += Number(width === 2);
          if (width > 1 && this.joinsNewPair(lines.of(node)))
            sum += this.keepsPairs ? FORBIDDEN : NEW_PAIR;
        }
        return rise > 0 && pairGates() > most ? sum + FORBIDDEN : sum;
      },
    };
  }

  private joinsNewPair(lines: readonly number[]): boolean {
    return lines.some((a) => lines.some((b) => a < b && !this.pairs.has(pairKey(a, b))));
  }
}
