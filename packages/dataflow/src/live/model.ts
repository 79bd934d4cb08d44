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
    for (const node of rewired) wiring.unlink(node);
    for (const { node } of removed) {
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

  /** Aborts every call that none of `roots` is waiting for. */
  keepOnly(roots: readonly number[]): void {
    const { status } = this;
    const { firstPort, neededEnd, sourceNode, firstReader, nextReader, owner } = this.wiring;
    const needed = new Set(roots.filter((node) => status[node] === PENDING));
    for (const node of needed) {
      const reach = (input: number): unknown =>
        status[sourceNode[input]] === PENDING && needed.add(sourceNode[input]);
      for (let input = firstPort[node]; input < neededEnd[node]; input++) reach(input);
      if (!this.flights.byNode.has(node)) reach(this.blockedAt[node]);
    }
    this.whileBusy(() => {
      const dropped = [...this.flights.byNode.keys()].filter((node) => !needed.has(node));
      // Only what waits for a call turns stale with it. Its other readers do not need it.
      for (let node = dropped.pop(); node !== undefined; node = dropped.pop()) {
        this.abort(node);
        status[node] = STALE;
        for (let input = firstReader[node]; input !== NONE; input = nextReader[input]) {
          if (status[owner[input]] !== PENDING || needed.has(owner[input])) continue;
          status[owner[input]] = STALE;
          dropped.push(owner[input]);
        }
      }
    });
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
