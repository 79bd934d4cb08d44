// The agents and rules of ackermann.ts on typed arrays, with no matcher, checks or rollback.
import assert from "node:assert/strict";
import type { Reduction } from "./ackermann.js";

// An agent is the number of its principal port, and its other ports are the next two. Those of
// ACK and INNER are the second operand and the result.
const PORTS = 4;
const ZERO = 0;
const SUCC = 1;
const DUP = 2;
const ERASE = 3;
const ACK = 4;
const INNER = 5;
const MOST_AGENTS = 1 << 20;

class Net {
  private readonly kinds = new Uint8Array(MOST_AGENTS);
  private readonly peers = new Int32Array(MOST_AGENTS * PORTS);
  /** One agent of each pair whose principal ports are linked. */
  private readonly active = new Int32Array(MOST_AGENTS);
  private activeCount = 0;
  /** Agent 0 holds the result at port 1. Freed agents are chained through their principal ports. */
  private bound = PORTS;
  private firstFree = 0;

  constructor(m: number, n: number) {
    this.link(this.call(ACK, this.unary(m), this.unary(n)), 1);
  }

  reduce(): Reduction {
    const { kinds, peers, active } = this;
    let steps = 0;
    for (; this.activeCount > 0; steps++) {
      const agent = active[--this.activeCount];
      if (kinds[agent >> 2] <= SUCC) this.interact(peers[agent], agent);
      else this.interact(agent, peers[agent]);
    }
    let [value, agent] = [0, peers[1]];
    for (; kinds[agent >> 2] === SUCC; agent = peers[agent + 1]) value++;
    assert.equal(kinds[agent >> 2], ZERO);
    return { value, steps };
  }

  private interact(reader: number, number: number): void {
    const { kinds, peers } = this;
    const kind = kinds[reader >> 2];
    const isZero = kinds[number >> 2] === ZERO;
    const less = peers[number + 1];
    const first = peers[reader + 1];
    const second = peers[reader + 2];
    peers[reader] = this.firstFree;
    peers[number] = reader;
    this.firstFree = number;

    if (kind === ERASE) {
      if (!isZero) this.feed(ERASE, less);
    } else if (kind === DUP && isZero) {
      this.link(this.add(ZERO), first);
      this.link(this.add(ZERO), second);
    } else if (kind === DUP) {
      const dup = this.feed(DUP, less);
      this.link(this.succ(dup + 1), first);
      this.link(this.succ(dup + 2), second);
    } else if (kind === ACK && isZero) {
      this.link(this.succ(first), second);
    } else if (kind === ACK) {
      const dup = this.feed(DUP, less);
      this.link(this.call(ACK, dup + 1, this.call(INNER, first, dup + 2)), second);
    } else if (isZero) {
      this.feed(ERASE, first);
      this.link(this.succ(this.add(ZERO)), second);
    } else {
      this.link(this.call(ACK, this.succ(first), less), second);
    }
  }

  private unary(n: number): number {
    return n === 0 ? this.add(ZERO) : this.succ(this.unary(n - 1));
  }

  private succ(operand: number): number {
    const agent = this.add(SUCC);
    this.link(agent + 1, operand);
    return agent;
  }

  /** Adds an agent with two operands, and gives the port of its result. */
  private call(kind: number, first: number, second: number): number {
    const agent = this.feed(kind, first);
    this.link(agent + 1, second);
    return agent + 2;
  }

  /** Adds an agent whose principal port reads a number. */
  private feed(kind: number, operand: number): number {
    const agent = this.add(kind);
    this.link(agent, operand);
    return agent;
  }

  private add(kind: number): number {
    let agent = this.firstFree;
    if (agent !== 0) this.firstFree = this.peers[agent];
    else {
      agent = this.bound;
      this.bound += PORTS;
      assert(this.bound <= this.peers.length, "The net has outgrown its arrays.");
    }
    this.kinds[agent >> 2] = kind;
    return agent;
  }

  private link(a: number, b: number): void {
    this.peers[a] = b;
    this.peers[b] = a;
    if (((a | b) & (PORTS - 1)) === 0) this.active[this.activeCount++] = a;
  }
}

export function ackermannByHand(m: number, n: number): Reduction {
  return new Net(m, n).reduce();
}
