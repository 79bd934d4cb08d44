import type { NodeIndex } from "portloom/core";
import type { Change } from "portloom/program";
import type { EvaluationError } from "../errors.js";
import { Cells, FAILED, FRESH, PENDING, STALE } from "./cells.js";
import type { Outcome } from "./flights.js";
import { NEVER } from "./port-values.js";
import { NONE } from "./wiring.js";

/** Cells that follow what happens between reads: edits of the program, and calls that come to an end. */
export class Model extends Cells {
  /** Takes over all that was known before a compaction, which keeps nodes in their order. */
  inherit(former: Model): void {
    const moved = new Int32Array(former.status.length);
    const ports: [number, number][] = [];
    let node = 0;
    for (const [old, behaviour] of former.wiring.behaviours.entries()) {
      if (behaviour === undefined) continue;
      const [from, to] = [former.wiring.firstOutput(old), this.wiring.firstOutput(node)];
      for (let i = 0; i < behaviour.outputs; i++) ports.push([from + i, to + i]);
      this.checkedAt[node] = former.checkedAt[old];
      this.status[node] = former.status[old];
      this.blockedAt[node] =
        former.blockedAt[old] - former.wiring.firstPort[old] + this.wiring.firstPort[node];
      if (former.released.has(old)) this.released.add(node);
      moved[old] = node++;
    }
    this.ports.inherit(former.ports, ports);
    this.mayWait = former.mayWait;
    this.flights.move(moved);
    // An error names its node, so each is made again with the new index.
    const renamed = new Map<EvaluationError, EvaluationError>();
    for (const [old, error] of former.failures) {
      if (former.status[old] !== FAILED) continue;
      if (!renamed.has(error))
        renamed.set(error, this.faults.retell(error, moved[error.node] as NodeIndex));
      this.failures.set(moved[old], renamed.get(error) as EvaluationError);
    }
  }

  /** Follows a commit, in time proportional to it and to what it makes stale. */
  follow({ added, removed, updated, rewired }: Change): void {
    const { wiring, program } = this;
    this.ports.now++;
    for (const node of rewired) {
      if (this.status[node] === PENDING) this.release(node);
      wiring.unlink(node);
    }
    for (const { node } of removed) {
      if (this.status[node] === PENDING) this.release(node);
      this.status[node] = STALE;
      const first = wiring.firstOutput(node);
      for (let i = 0; i < wiring.at(node).outputs; i++) this.ports.clear(first + i);
      this.failures.delete(node);
      if (this.mayWait) this.whileBusy(() => this.abort(node));
      wiring.remove(node);
    }
    this.add(added);
    for (const node of rewired) if (wiring.link(program, node)) this.checkedAt[node] = NEVER;
    for (const node of rewired) this.invalidate(node);
    for (const { node } of updated) {
      // The data of an input is what analyses assume of it, and no part of its value.
      if (wiring.at(node).kind === "terminal") continue;
      wiring.data[node] = program.data(node);
      this.expire(node);
    }
  }

  /**
   * Stores the outcome of a node's call, and resumes its readers. A reader is looked at only when the input
   * that it waits for has ended, so all the calls of one change together cost about as much as one pull.
   */
  land(start: number, outcome: Outcome): void {
    const { status, wiring } = this;
    this.checkedAt[start] = ++this.ports.now;
    try {
      if ("cause" in outcome) throw outcome.cause;
      this.deliver(start, outcome.result);
      status[start] = FRESH;
    } catch (cause) {
      this.checkedAt[start] = NEVER;
      this.fail(start, this.faults.failure(start as NodeIndex, cause));
    }
    const ended = [start];
    this.whileBusy(() => {
      for (let node = ended.pop(); node !== undefined; node = ended.pop()) {
        let input = wiring.firstReader[node];
        if (input === NONE || wiring.impure[node] === 1) this.onStale(node as NodeIndex);
        for (; input !== NONE; input = wiring.nextReader[input])
          if (this.unblock(input)) ended.push(wiring.owner[input]);
      }
    });
  }

  /** Resumes the node of an input, if it was waiting for that input. True if it is then no longer pending. */
  private unblock(input: number): boolean {
    const { status, blockedAt } = this;
    const { owner, neededEnd, sourceNode } = this.wiring;
    const node = owner[input];
    if (status[node] !== PENDING || blockedAt[node] !== input || this.flights.byNode.has(node))
      return false;
    let next = input;
    while (next < neededEnd[node] && status[sourceNode[next]] === FRESH) next++;
    if (next < neededEnd[node] && status[sourceNode[next]] === PENDING) {
      blockedAt[node] = next;
      return false;
    }
    status[node] = STALE;
    this.pull(node);
    return status[node] !== PENDING;
  }

  /**
   * Aborts every call that no wanted node is waiting for. Only the released nodes can have lost their last
   * reader, so the calls that a change leaves alone cost nothing.
   */
  keepOnly(isWanted: (node: NodeIndex) => boolean): void {
    const { status, released } = this;
    const { firstReader, nextReader } = this.wiring;
    // A node may be released once for each reader, so the search among its readers resumes where it stopped.
    const stoppedAt = new Map<number, number>();
    this.whileBusy(() => {
      for (const node of released) {
        if (status[node] === PENDING && !isWanted(node as NodeIndex)) {
          let input = stoppedAt.get(node) ?? firstReader[node];
          while (input !== NONE && !this.isWaitingAt(input)) input = nextReader[input];
          stoppedAt.set(node, input);
          if (input === NONE) {
            status[node] = STALE;
            this.release(node);
          }
        }
        if (status[node] === STALE) this.abort(node);
        released.delete(node);
      }
    });
  }

  /** Whether the node of an input is pending, and needs that input. */
  private isWaitingAt(input: number): boolean {
    const node = this.wiring.owner[input];
    const isNeeded = input < this.wiring.neededEnd[node] || input === this.blockedAt[node];
    return isNeeded && this.status[node] === PENDING;
  }

  /** Does work that may run an op's code, as the listeners of an aborted signal are. */
  private whileBusy(work: () => void): void {
    this.busy = true;
    try {
      work();
    } finally {
      this.busy = false;
    }
  }
}
