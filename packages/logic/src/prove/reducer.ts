import type { NodeIndex, Random } from "portloom/core";
import { AndTable } from "../network/and-table.js";
import { LANES } from "../passes.js";
import type { VectorSource } from "../vectors.js";
import { Classes } from "./classes.js";
import { Comparer } from "./comparer.js";
import { CutProver } from "./cut-prover.js";
import type { GateTable } from "./gate-table.js";

/** How a `Reducer` is steered. */
export interface ReducerOptions {
  readonly random: Random;
  /** Asked often. After false, the reducer soon returns, and all that it has merged is sound. */
  readonly proceed: () => boolean;
  /** Sees the word of every variable after each simulation. */
  readonly onSimulated?: (words: Int32Array) => void;
  /** Hears of each merge that needed a proof. */
  readonly onMerged?: () => void;
}

/** How hard one sweep tries. */
export interface Allowance {
  /** The most conflicts for one query. */
  readonly conflicts: number;
  /** Whether the solver may be called for a gate. */
  readonly affords: (gate: number) => boolean;
}

/** How many variables the solver sees when it first tries a pair. */
const NEARBY = 160;
/** How many rivals (unresolved members of its class) a gate is compared with, besides the head. */
const MOST_RIVALS = 3;
/** They are chosen from this many of the latest. */
const RECENT_RIVALS = 256;
/** This many gates are simulated in the time that the solver takes over one variable. */
const GATES_PER_WORK = 16;
const MOST_SAMPLE_PASSES = 256;
const QUIET_PASSES = 12;

/**
 * SAT sweeping. Simulation suggests gates that may be equal; each pair is then proved and merged,
 * inputs first, or is told apart by a vector that also splits other classes.
 */
export class Reducer {
  /** The part of `work` that ended in a merge. */
  fruitfulWork = 0;
  private readonly classes: Classes;
  private readonly cuts: CutProver;
  private readonly near: Comparer;
  private readonly whole: Comparer;
  private readonly inputs: Int32Array;
  /** By the head of their class, the gates that this sweep could neither merge nor tell apart. */
  private readonly unresolved = new Map<number, number[]>();
  private passes = 0;

  constructor(
    private readonly gates: GateTable,
    private readonly options: ReducerOptions,
  ) {
    this.classes = new Classes(gates);
    this.cuts = new CutProver(gates);
    this.near = new Comparer(gates, NEARBY);
    this.whole = new Comparer(gates, gates.size);
    this.inputs = new Int32Array(gates.firstGate - 1);
  }

  /** The work so far, in steps of about one propagation. It does not depend on the machine. */
  get work(): number {
    const simulated = this.passes * this.gates.size + this.cuts.work;
    return this.near.work + this.whole.work + simulated / GATES_PER_WORK;
  }

  /** Simulates vectors until they stop splitting classes. */
  sample(fill: VectorSource): void {
    for (let pass = 0, quiet = 0; pass < MOST_SAMPLE_PASSES && quiet < QUIET_PASSES; pass++) {
      if (!this.options.proceed()) return;
      fill(this.inputs, pass);
      quiet = this.simulate() > 0 ? 0 : quiet + 1;
    }
  }

  /** Merges the gates that it can prove equal to earlier ones, among those that `wanted` marks. */
  sweep(allowance: Allowance, wanted?: Uint8Array): void {
    const { gates } = this;
    const { operands } = gates;
    const twins = new AndTable(gates.size);
    this.whole.clear();
    this.unresolved.clear();
    for (let gate = gates.firstGate; gate < gates.size; gate++) {
      if (gates.isMerged(gate)) continue;
      gates.refresh(gate);
      const low = operands[2 * gate];
      const high = operands[2 * gate + 1];
      const twin = twins.get(low, high);
      if (low === 0 || low === (high ^ 1)) gates.merge(gate, 0);
      else if (low === 1 || low === high) gates.merge(gate, high);
      else if (twin >= 0) gates.merge(gate, gates.resolve(2 * twin));
      else {
        twins.set(low, high, gate as NodeIndex);
        if (this.classes.heads[gate] === gate || wanted?.[gate] === 0) continue;
        if (!this.options.proceed()) return;
        this.place(gate, allowance);
      }
    }
  }

  /** After a sweep, merges two literals of one class, tells them apart, or gives up on them. */
  settle(a: number, b: number, conflicts: number): void {
    const [first, second] = [this.gates.resolve(a), this.gates.resolve(b)];
    const [earlier, later] = first < second ? [first, second] : [second, first];
    if (earlier === later) return;
    const answer = this.whole.compare(later, earlier, this.within(conflicts));
    if (answer === "unsatisfiable") this.gates.merge(later >> 1, earlier ^ (later & 1));
    else if (answer === "satisfiable") this.simulateModel();
  }

  /** Merges a gate, or leaves it at the head of a class, or else notes it as unresolved. */
  private place(gate: number, allowance: Allowance): void {
    const { heads } = this.classes;
    while (heads[gate] !== gate) {
      const before = this.work;
      const found = this.findEqual(gate, allowance);
      if (found === "satisfiable") {
        this.simulateModel();
        continue;
      }
      if (found === "unknown") {
        const rivals = this.unresolved.get(heads[gate]);
        if (rivals === undefined) this.unresolved.set(heads[gate], [gate]);
        else rivals.push(gate);
      } else {
        this.gates.merge(gate, found);
        this.fruitfulWork += this.work - before;
        this.options.onMerged?.();
      }
      return;
    }
  }

  /** A literal that a gate is proved to equal, by the cheapest means, or else the solver's answer. */
  private findEqual(gate: number, allowance: Allowance): number | "satisfiable" | "unknown" {
    const own = 2 * gate;
    const candidates = this.candidates(gate);
    const local = candidates.find((other) => this.cuts.provesEqual(own, other));
    if (local !== undefined) return local;
    if (!allowance.affords(gate)) return "unknown";
    const proceed = this.within(allowance.conflicts);
    for (const other of candidates) {
      if (this.near.compare(own, other, proceed) === "unsatisfiable") return other;
    }
    const answer = this.whole.compare(own, candidates[0], proceed);
    return answer === "unsatisfiable" ? candidates[0] : answer;
  }

  /** The literals that a gate may equal: its head, and the rivals nearest to it in level. */
  private candidates(gate: number): number[] {
    const { classes } = this;
    const { levels } = this.gates;
    const head = classes.heads[gate];
    const level = levels[gate];
    const distances: number[] = [];
    const nearest: number[] = [];
    const rivals = this.unresolved.get(head) ?? [];
    for (let at = Math.max(0, rivals.length - RECENT_RIVALS); at < rivals.length; at++) {
      const rival = rivals[at];
      if (classes.heads[rival] !== head) continue;
      const own = Math.abs(levels[rival] - level);
      let place = nearest.length;
      if (place === MOST_RIVALS && own > distances[--place]) continue;
      for (; place > 0 && distances[place - 1] > own; place--) {
        nearest[place] = nearest[place - 1];
        distances[place] = distances[place - 1];
      }
      nearest[place] = rival;
      distances[place] = own;
    }
    return [head, ...nearest].map((other) => classes.aligned(gate, other));
  }

  private within(limit: number): (conflicts: number) => boolean {
    return (conflicts) => conflicts < limit && this.options.proceed();
  }

  /** Simulates the solver's vector, and in the other lanes its neighbours, with one input flipped. */
  private simulateModel(): void {
    const { inputs } = this;
    const { random } = this.options;
    for (let input = 0; input < inputs.length; input++) inputs[input] = random.bits();
    const support = this.whole.readModel(inputs);
    for (let lane = 1; lane < LANES; lane++) {
      inputs[support[random.below(support.length)]] ^= 1 << lane;
    }
    this.simulate();
  }

  private simulate(): number {
    this.passes++;
    const moved = this.classes.refine(this.inputs);
    this.options.onSimulated?.(this.classes.words);
    return moved;
  }
}
