import type { NodeIndex } from "portloom/core";
import type { Program } from "portloom/program";
import { checkedChoice, type EvaluationError, wrongResults } from "../errors.js";
import { isPromised } from "../steps.js";
import type { Behaviour } from "./behaviour.js";
import { Faults } from "./faults.js";
import type { Flights } from "./flights.js";
import { NEVER, PortValues } from "./port-values.js";
import { grown, NONE, Wiring } from "./wiring.js";

// The statuses of a node. `FRESH` and `PENDING` are odd, so that `pull` skips both with one test.
export const STALE = 0;
export const FRESH = 1;
/** Up to date, and the result is an error: the node's own or that of a node it needs. */
export const FAILED = 2;
/** Its own call is in flight, or that of a node it needs. */
export const PENDING = 3;

/**
 * The value on every output of a program. A change pushes staleness forwards and runs nothing; a
 * read pulls values through the stale nodes it needs, and runs those with a changed operand.
 * Whatever needs a stale node is stale too, so both walks stop early.
 */
export class Cells {
  /** Whether an op may be running. */
  busy = false;
  protected readonly program: Program;
  protected readonly onStale: (node: NodeIndex) => void;
  protected readonly wiring = new Wiring();
  protected readonly ports = new PortValues();
  protected readonly failures = new Map<number, EvaluationError>();
  protected readonly flights: Flights;
  protected readonly faults: Faults;
  /** The nodes that something has stopped waiting for, so that nothing may need them any more. */
  protected readonly released = new Set<number>();
  /** Whether any node has ever been pending, or calls are checked. While false, `pull` takes a fast path. */
  protected mayWait: boolean;
  private stack = new Int32Array(0);
  /** By node. */
  protected status = new Uint8Array(0);
  protected checkedAt = new Float64Array(0);
  /** For each node that waits for another's call: the first of its inputs that is pending. */
  protected blockedAt = new Int32Array(0);

  /** `onStale` hears of each node that turns stale and is impure or has no readers. */
  constructor(program: Program, flights: Flights, onStale: (node: NodeIndex) => void) {
    this.flights = flights;
    this.mayWait = flights.isChecking;
    this.faults = new Faults(program, this.wiring);
    this.program = program;
    this.onStale = onStale;
    this.add(program.graph.nodes());
  }

  get now(): number {
    return this.ports.now;
  }

  /** Gives an input node a value. */
  assign(node: NodeIndex, value: unknown): void {
    this.ports.now++;
    const isChange = this.ports.admit(this.wiring.firstPort[node], value);
    if (isChange || this.status[node] !== FRESH) this.announce(node);
    if (!this.ports.hasSeenTampering) return;
    for (const port of this.ports.useSpares()) this.announce(this.wiring.owner[port]);
  }

  /** Makes a node run when it is next needed, even on the same operands. */
  expire(node: NodeIndex): void {
    this.ports.now++;
    this.checkedAt[node] = NEVER;
    this.invalidate(node);
  }

  /** Brings a node up to date, and returns its error if it has one. */
  refresh(node: NodeIndex): EvaluationError | undefined {
    if (this.status[node] === STALE) {
      this.busy = true;
      try {
        this.pull(node);
      } finally {
        this.busy = false;
      }
    }
    return this.status[node] === FAILED ? this.failures.get(node) : undefined;
  }

  isPending(node: NodeIndex): boolean {
    return this.status[node] === PENDING;
  }

  /** The value at an output node that has been refreshed. */
  delivered(node: NodeIndex): unknown {
    return this.ports.values[this.wiring.source[this.wiring.firstPort[node]]];
  }

  /** Whether a refreshed output node delivers anything but the value that it did at an earlier time. */
  differs(node: NodeIndex, before: unknown, since: number): boolean {
    const { ports } = this;
    const port = this.wiring.source[this.wiring.firstPort[node]];
    if (ports.changedAt[port] <= since && Object.is(before, ports.values[port])) return false;
    return !ports.isSame(before, ports.values[port], since);
  }

  /** The value of an input node that has been assigned. */
  assigned(node: NodeIndex): unknown {
    return this.ports.values[this.wiring.firstPort[node]];
  }

  protected add(nodes: readonly NodeIndex[]): void {
    const { wiring, program } = this;
    const { nodeBound, portBound } = program.graph;
    wiring.reserve(program);
    this.ports.reserve(portBound);
    this.checkedAt = grown(this.checkedAt, nodeBound);
    this.blockedAt = grown(this.blockedAt, nodeBound);
    this.stack = grown(this.stack, 3 * nodeBound);
    this.status = grown(this.status, nodeBound);
    for (const node of nodes) {
      wiring.add(program, node);
      this.checkedAt[node] = NEVER;
      this.status[node] = STALE;
    }
    for (const node of nodes) wiring.link(program, node);
  }

  /** Tells the readers of a node that was given a value without running. */
  private announce(node: number): void {
    this.invalidate(node);
    if (this.wiring.at(node).kind === "terminal") this.status[node] = FRESH;
  }

  protected invalidate(start: number): void {
    const { status, stack } = this;
    const { firstReader, nextReader, owner, impure } = this.wiring;
    if (status[start] === STALE) return;
    if (status[start] === PENDING) this.release(start);
    status[start] = STALE;
    stack[0] = start;
    for (let depth = 1; depth > 0; ) {
      const node = stack[--depth];
      let input = firstReader[node];
      if (input === NONE || impure[node] === 1) this.onStale(node as NodeIndex);
      for (; input !== NONE; input = nextReader[input]) {
        const reader = owner[input];
        if (status[reader] === STALE) continue;
        if (status[reader] === PENDING) this.release(reader);
        status[reader] = STALE;
        stack[depth++] = reader;
      }
    }
  }

  /** A depth-first walk, in which `node` waits for its inputs from `input` up to `end`. */
  protected pull(root: number): void {
    const { status, stack, wiring } = this;
    const { firstPort, neededEnd, sourceNode } = wiring;
    let depth = 0;
    let node = root;
    let input = firstPort[node];
    let end = neededEnd[node];
    for (;;) {
      while (input < end && (status[sourceNode[input]] & 1) === 1) input++;
      if (
        this.mayWait &&
        (input === end || status[sourceNode[input]] === FAILED) &&
        this.blocks(node, input, end)
      ) {
        status[node] = PENDING;
      } else if (input === end && !this.mayWait && wiring.at(node).isBinary) {
        this.settleBinary(node, wiring.at(node), end);
      } else if (input === end) {
        const branch = this.settle(node, end);
        if (branch !== NONE) {
          input = branch;
          end = branch + 1;
          continue;
        }
      } else if (status[sourceNode[input]] === STALE && depth + 3 > stack.length) {
        // A path with more nodes than the program has goes round a loop.
        this.fail(node, this.faults.loop(this.cycleTo(node, depth)));
      } else if (status[sourceNode[input]] === STALE) {
        stack[depth++] = node;
        stack[depth++] = input;
        stack[depth++] = end;
        node = sourceNode[input];
        input = firstPort[node];
        end = neededEnd[node];
        continue;
      } else {
        this.fail(node, this.failures.get(sourceNode[input]) as EvaluationError);
      }
      if (depth === 0) return;
      end = stack[--depth];
      input = stack[--depth];
      node = stack[--depth];
    }
  }

  /**
   * Whether a node must wait for one of its inputs before `stop`. If so its own call, which was for other
   * operands, is given up. A failed input counts only when all before it have values, as in `evaluate`.
   */
  private blocks(node: number, stop: number, end: number): boolean {
    const { firstPort, neededEnd, sourceNode } = this.wiring;
    let input = end > neededEnd[node] ? end - 1 : firstPort[node];
    while (input < stop && this.status[sourceNode[input]] !== PENDING) input++;
    if (input === stop) return false;
    this.blockedAt[node] = input;
    this.abort(node);
    return true;
  }

  /** `settle` for the commonest kind of node. It is small, so that V8 inlines it. */
  private settleBinary(node: number, { run }: Behaviour, end: number): void {
    const { ports } = this;
    const { source } = this.wiring;
    const left = source[end - 2];
    const right = source[end - 1];
    const checkedAt = this.checkedAt[node];
    try {
      if (ports.changedAt[left] > checkedAt || ports.changedAt[right] > checkedAt) {
        const result = run(ports.values[left], ports.values[right]);
        if (typeof result === "object" && this.awaits(node, result)) return;
        ports.store(end, result);
      }
      this.checkedAt[node] = ports.now;
      this.status[node] = FRESH;
    } catch (cause) {
      this.fail(node, this.faults.failure(node as NodeIndex, cause));
    }
  }

  /** Finishes a node whose inputs up to `end` are fresh, or returns the input a selector needs. */
  private settle(node: number, end: number): number {
    const behaviour = this.wiring.at(node);
    const first = this.wiring.firstPort[node];
    try {
      if (behaviour.kind === "run") {
        if (this.isOutdated(node, first, end)) this.run(node, behaviour, first);
        if (this.mayWait && this.flights.byNode.has(node)) {
          this.status[node] = PENDING;
          return NONE;
        }
      } else if (behaviour.kind === "select") {
        const branch = end === first + 1 ? first + this.choice(behaviour, first) : end - 1;
        if (branch >= end) return branch;
        this.store(node, first + behaviour.inputs, this.ports.values[this.wiring.source[branch]]);
      } else if (behaviour.kind === "refuse" || behaviour.inputs === 0) {
        this.fail(node, this.faults.refusal(node as NodeIndex));
        return NONE;
      }
      this.checkedAt[node] = this.ports.now;
      this.status[node] = FRESH;
    } catch (cause) {
      this.fail(node, this.faults.failure(node as NodeIndex, cause));
    }
    return NONE;
  }

  private isOutdated(node: number, first: number, end: number): boolean {
    const checkedAt = this.checkedAt[node];
    for (let input = first; input < end; input++) {
      if (this.ports.changedAt[this.wiring.source[input]] > checkedAt) return true;
    }
    return checkedAt === NEVER;
  }

  private run(node: number, behaviour: Behaviour, first: number): void {
    const { run, inputs, hasData, op } = behaviour;
    const { values } = this.ports;
    const { source, data } = this.wiring;
    const { flights } = this;
    if (this.mayWait) this.abort(node);
    let result: unknown;
    if (behaviour.isManaged || flights.isChecking || op.run === undefined)
      result = flights.call(behaviour, this.operands(node, behaviour, first));
    else if (inputs === 1 && !hasData) result = run.call(flights.next, values[source[first]]);
    else if (inputs === 1) result = run.call(flights.next, data[node], values[source[first]]);
    else result = run.apply(flights.next, this.operands(node, behaviour, first));
    if (typeof result !== "object" || !this.awaits(node, result)) this.deliver(node, result);
  }

  /** Makes a node pending if its op has given a promise. */
  private awaits(node: number, result: unknown): boolean {
    if (!isPromised(result, this.wiring.at(node).op)) return false;
    this.flights.follow(node, result);
    this.mayWait = true;
    this.checkedAt[node] = this.ports.now;
    this.status[node] = PENDING;
    return true;
  }

  /** Gives up a node's call, if it has one in flight. */
  protected abort(node: number): void {
    if (this.flights.abort(node)) this.checkedAt[node] = NEVER;
  }

  /** Notes that a node may have stopped waiting, both for its own call and for its pending inputs. */
  release(node: number): void {
    const { firstPort, sourceNode } = this.wiring;
    this.released.add(node);
    for (let input = firstPort[node], end = this.wiring.firstOutput(node); input < end; input++)
      if (this.status[sourceNode[input]] === PENDING) this.released.add(sourceNode[input]);
  }

  /** Puts what an op returned on its node's outputs. */
  protected deliver(node: number, result: unknown): void {
    const { outputs } = this.wiring.at(node);
    const first = this.wiring.firstOutput(node);
    if (outputs === 1) this.store(node, first, result);
    if (outputs <= 1) return;
    if (!Array.isArray(result) || result.length !== outputs) throw wrongResults(outputs, result);
    for (let i = 0; i < outputs; i++) this.store(node, first + i, result[i]);
  }

  private operands(node: number, { inputs, hasData }: Behaviour, first: number): unknown[] {
    const operands = hasData ? [this.wiring.data[node]] : [];
    for (let i = 0; i < inputs; i++)
      operands.push(this.ports.values[this.wiring.source[first + i]]);
    return operands;
  }

  private choice({ op, inputs }: Behaviour, first: number): number {
    return checkedChoice(
      op.choose?.(this.ports.values[this.wiring.source[first]] as never),
      inputs,
    );
  }

  private store(node: number, port: number, value: unknown): void {
    if (this.wiring.impure[node] === 1) this.ports.admit(port, value);
    else this.ports.store(port, value);
  }

  protected fail(node: number, error: EvaluationError): void {
    if (this.mayWait) this.abort(node);
    if (this.mayWait) this.release(node);
    this.failures.set(node, error);
    this.status[node] = FAILED;
  }

  /** The loop that a pull has gone round, back from a node that it has met twice. */
  private cycleTo(node: number, depth: number): NodeIndex[] {
    const cycle = [node];
    for (let at = depth - 3; at >= 0 && this.stack[at] !== node; at -= 3)
      cycle.push(this.stack[at]);
    return cycle as NodeIndex[];
  }
}
