import type { NodeIndex } from "portloom/core";
import { countBits } from "../../bits.js";
import type { Levels } from "../../network/levels.js";
import { FALSE, isAbsent, type Literal, nodeOf } from "../../network/literal.js";
import type { Network } from "../../network/network.js";
import type { Recipe } from "../../network/sweep.js";
import { LEAVES, SIZE, TRUTH } from "./cut-sets.js";
import {
  AFTER,
  CutLibrary,
  GATE_FIELDS,
  type GateTree,
  LEFT,
  MOST_SIGNALS,
  OUTPUT,
  RIGHT,
  SIGNAL,
} from "./library.js";
import { RecentAnds } from "./recent-ands.js";
import { Savings } from "./savings.js";
import { VARIABLES } from "./truth.js";

/** Finds the library circuit, over any of a node's cuts, that saves the most gates. */
export class Matcher {
  /** The cut under the best circuit so far, or -1. */
  bestCut = -1;
  private bestGain = 0;
  private bestLevel = 0;
  /** Where the best circuit's last gate is in its tree, or -1 if it has no gate. */
  private bestGate = -1;
  private root = -1 as NodeIndex;
  private deadline = 0;
  private readonly library = CutLibrary.shared();
  private readonly savings: Savings;
  private readonly ands: RecentAnds;
  /** For each signal of the circuit being tried: its literal, if the network has it, and its level. */
  private readonly literals = new Int32Array(MOST_SIGNALS);
  private readonly signalLevels = new Int32Array(MOST_SIGNALS);
  /** For each signal, the gain if the circuit ended there. */
  private readonly gains = new Int32Array(MOST_SIGNALS);

  constructor(
    network: Network,
    private readonly levels: Levels,
    private readonly zeroGain: boolean | "shallower",
  ) {
    this.savings = new Savings(network);
    this.ands = new RecentAnds(network);
  }

  /** Turns to another node. The only edit since the last may be to have built its best circuit. */
  begin(root: NodeIndex): void {
    if (this.bestCut >= 0) this.ands.forget();
    this.root = root;
    this.deadline = this.levels.deadline(root);
    this.savings.measure(root);
    this.bestCut = -1;
    this.bestGain = this.zeroGain ? 0 : 1;
    this.bestLevel = this.zeroGain === "shallower" ? this.levels.of(2 * root) : this.deadline + 1;
  }

  tryCut(pool: Int32Array, cut: number): void {
    const { savings } = this;
    const size = pool[cut + SIZE];
    let freed = savings.all;
    for (let at = 0; at < size; at++) {
      freed &= ~savings.keptBy(pool[cut + LEAVES + at] as NodeIndex);
    }
    const saved = countBits(freed);
    if (saved < this.bestGain) return;
    if (size < 2)
      this.offer(cut, -1, saved, size === 0 ? 0 : this.levels.of(2 * pool[cut + LEAVES]));
    else this.tryCircuits(this.wire(pool, cut), cut, saved, freed);
  }

  /** Builds the best circuit. */
  recipe(pool: Int32Array): Recipe {
    const { bestCut, bestGate, literals } = this;
    const truth = pool[bestCut + TRUTH];
    // A constant or a lone leaf is inverted just if it is true in the row of all zeros.
    if (pool[bestCut + SIZE] === 0) return () => FALSE ^ (truth & 1);
    if (pool[bestCut + SIZE] === 1) return () => (2 * pool[bestCut + LEAVES]) ^ (truth & 1);
    return (and) => {
      const tree = this.wire(pool, bestCut);
      for (let gate = 0; gate <= bestGate; gate += GATE_FIELDS) {
        if (tree[gate + AFTER] <= bestGate) continue;
        const left = this.operand(tree[gate + LEFT]);
        literals[tree[gate + SIGNAL]] = and(left, this.operand(tree[gate + RIGHT]));
      }
      const inversion = tree[bestGate + OUTPUT] ^ this.library.classes.inversionOf(truth);
      return literals[tree[bestGate + SIGNAL]] ^ inversion;
    };
  }

  /** Connects a cut's leaves to the inputs of its class, and gives the circuits of that class. */
  private wire(pool: Int32Array, cut: number): GateTree {
    const { classes } = this.library;
    const truth = pool[cut + TRUTH];
    for (let variable = 0; variable < pool[cut + SIZE]; variable++) {
      const wiring = classes.wiringOf(truth, variable);
      const leaf = 2 * pool[cut + LEAVES + variable];
      this.literals[wiring >> 1] = leaf ^ (wiring & 1);
      this.signalLevels[wiring >> 1] = this.levels.of(leaf);
    }
    return this.library.treeOf(classes.classOf(truth));
  }

  /** Walks a tree, and leaves a branch as soon as it costs too much or comes too late. */
  private tryCircuits(tree: GateTree, cut: number, saved: number, freed: number): void {
    const { literals, signalLevels, gains, savings } = this;
    gains[VARIABLES - 1] = saved;
    for (let gate = 0; gate < tree.length; ) {
      const signal = tree[gate + SIGNAL];
      const left = tree[gate + LEFT];
      const right = tree[gate + RIGHT];
      const found = this.ands.find(this.operand(left), this.operand(right));
      let gain = gains[signal - 1];
      let level: number;
      if (isAbsent(found)) {
        level = 1 + Math.max(signalLevels[left >> 1], signalLevels[right >> 1]);
        gain--;
      } else {
        level = this.levels.of(found);
        if (found >= 0 && (savings.keptBy(nodeOf(found)) & freed) !== 0) gain--;
      }
      const isInner = tree[gate + OUTPUT] < 0;
      // If this gate costs one, so will the gate that reads it.
      const bound = isInner && gain < gains[signal - 1] ? gain - 1 : gain;
      if (bound < this.bestGain || level > this.deadline || nodeOf(found) === this.root) {
        gate = tree[gate + AFTER];
        continue;
      }
      literals[signal] = found;
      signalLevels[signal] = level;
      gains[signal] = gain;
      if (!isInner) this.offer(cut, gate, gain, level);
      gate += GATE_FIELDS;
    }
  }

  private operand(code: number): Literal {
    return this.literals[code >> 1] ^ (code & 1);
  }

  /** Takes a circuit whose gain is at least the best so far, if its gain is higher or its level lower. */
  private offer(cut: number, gate: number, gain: number, level: number): void {
    if (level > this.deadline || (gain === this.bestGain && level >= this.bestLevel)) return;
    this.bestCut = cut;
    this.bestGate = gate;
    this.bestGain = gain;
    this.bestLevel = level;
  }
}
