import type { NodeIndex } from "portloom/core";
import type { Strategy } from "portloom/rewrite";
import { ABSENT, FALSE, type Literal, nodeOf } from "../network/literal.js";
import { NodeMarks } from "../network/node-marks.js";
import { type PassOptions, Sweep } from "../network/sweep.js";

/** How many partners an operand tries, which keeps a very wide AND from taking quadratic time. */
const MOST_PARTNERS = 48;

/**
 * Regroups each tree of ANDs to reuse gates that the circuit has, and to be as shallow as it can.
 * With `keepDepth`, a gate is reused only where that costs the tree no level.
 */
export function balance({ keepDepth = false }: PassOptions = {}): Strategy {
  return (run) => {
    // The sweep needs no deadlines: with `keepDepth`, balancing never raises a node's level.
    const sweep = Sweep.start(run, {});
    if (sweep === undefined) return;
    const balancer = new Balancer(sweep, keepDepth);
    sweep.visitAnds((node) => balancer.visit(node));
  };
}

/** An input of a wide AND, or a planned AND of two earlier operands. */
interface Operand {
  /** `ABSENT` until the circuit has it. */
  signal: Literal;
  readonly level: number;
}

interface Gate extends Operand {
  readonly left: Operand;
  readonly right: Operand;
}

class Balancer {
  /** The ANDs of the tree at hand. */
  private readonly tree = new NodeMarks();
  /** The nodes that the tree reads, each with whether it is read inverted. */
  private readonly inputs = new NodeMarks();
  private readonly pending: Literal[] = [];
  private readonly reader: NodeIndex[] = [];
  private treeSize = 0;
  private plan: Gate[] = [];
  /** How many planned gates the circuit has outside the tree. */
  private shared = 0;

  constructor(
    private readonly sweep: Sweep,
    private readonly keepDepth: boolean,
  ) {}

  visit(root: NodeIndex): void {
    const { sweep } = this;
    const { network } = sweep;
    if (!this.isInner(network.fanin(root, 0)) && !this.isInner(network.fanin(root, 1))) return;
    if (this.isInner(2 * root) && network.readers(root, this.reader, 1) === 1) return;
    const operands = this.collect(root);
    if (operands === undefined) {
      sweep.replace("balance", root, () => FALSE);
      return;
    }
    this.plan = [];
    this.shared = 0;
    const top = this.joinByLevel(this.keepDepth ? operands : this.joinAllShared(operands));
    if (this.plan.some((gate) => gate.signal === FALSE)) {
      sweep.replace("balance", root, () => FALSE);
      return;
    }
    const gain = this.treeSize - (this.plan.length - this.shared);
    if (gain === 0 && top.level >= sweep.levels.of(2 * root)) return;
    sweep.replace("balance", root, (and) => {
      for (const gate of this.plan) {
        gate.signal = and(gate.left.signal, gate.right.signal);
        // A gate that the sweep has yet to reach still has its old level.
        if (network.isAnd(nodeOf(gate.signal))) sweep.levels.update(nodeOf(gate.signal));
      }
      return top.signal;
    });
  }

  /** Whether a signal is an uninverted AND with one reader, and so part of that reader's tree. */
  private isInner(signal: Literal): boolean {
    const { network } = this.sweep;
    const node = nodeOf(signal);
    if ((signal & 1) === 1 || !network.isAnd(node)) return false;
    return network.readerCount(node) === 1 && network.inverterOf(node) < 0;
  }

  /** The distinct inputs of a tree, or nothing if two contradict each other. */
  private collect(root: NodeIndex): Operand[] | undefined {
    const { tree, inputs, pending } = this;
    const { network, levels } = this.sweep;
    const operands: Operand[] = [];
    tree.clear();
    inputs.clear();
    this.treeSize = 0;
    for (let signal: Literal | undefined = 2 * root; signal !== undefined; signal = pending.pop()) {
      const node = nodeOf(signal);
      if (node === root || this.isInner(signal)) {
        tree.set(node, this.treeSize++);
        pending.push(network.fanin(node, 1), network.fanin(node, 0));
      } else if (inputs.get(node) < 0) {
        inputs.set(node, signal & 1);
        operands.push({ signal, level: levels.of(signal) });
      } else if (inputs.get(node) !== (signal & 1)) {
        pending.length = 0;
        return undefined;
      }
    }
    return operands;
  }

  /** Pairs operands off a level at a time, lowest first, which gives the least depth. */
  private joinByLevel(operands: Operand[]): Operand {
    operands.sort((a, b) => a.level - b.level);
    let ready: Operand[] = [];
    for (let next = 0, level = 0; next < operands.length || ready.length > 1; level++) {
      if (ready.length < 2) level = Math.max(level, operands[next].level);
      while (next < operands.length && operands[next].level <= level) ready.push(operands[next++]);
      const joined: Operand[] = [];
      const single = this.joinShared(ready, joined);
      for (let at = 1; at < single.length; at += 2) {
        joined.push(this.join(single[at - 1], single[at]));
      }
      if (single.length % 2 === 1) joined.push(single[single.length - 1]);
      ready = joined;
    }
    return ready[0];
  }

  /** Joins operands, whatever their levels, for as long as that takes no new gate. */
  private joinAllShared(operands: Operand[]): Operand[] {
    let rest = operands;
    for (let round = 0; round < MOST_PARTNERS; round++) {
      const joined: Operand[] = [];
      rest = this.joinShared(rest, joined).concat(joined);
      if (joined.length === 0) break;
    }
    return rest;
  }

  /** Adds to `joined` the pairs that have a gate outside the tree. Returns the operands left. */
  private joinShared(operands: readonly Operand[], joined: Operand[]): Operand[] {
    const single: Operand[] = [];
    for (const operand of operands) {
      const at = this.partnerOf(operand.signal, single);
      if (at < 0) single.push(operand);
      else joined.push(this.join(single.splice(at, 1)[0], operand));
    }
    return single;
  }

  /** The place of a candidate that a gate outside the tree joins with a signal, or -1. */
  private partnerOf(signal: Literal, candidates: readonly Operand[]): number {
    const { network } = this.sweep;
    if (signal < 0) return -1;
    const node = nodeOf(signal);
    if (this.inputs.get(node) >= 0 && network.readerCount(node) === 1) return -1;
    const first = Math.max(0, candidates.length - MOST_PARTNERS);
    for (let at = candidates.length - 1; at >= first; at--) {
      if (this.isOutside(network.find(candidates[at].signal, signal))) return at;
    }
    return -1;
  }

  private isOutside(signal: Literal): boolean {
    return signal !== ABSENT && (signal < 0 || this.tree.get(nodeOf(signal)) < 0);
  }

  private join(left: Operand, right: Operand): Operand {
    const signal = this.sweep.network.find(left.signal, right.signal);
    if (this.isOutside(signal)) this.shared++;
    const gate = { signal, level: 1 + Math.max(left.level, right.level), left, right };
    this.plan.push(gate);
    return gate;
  }
}
