import { CycleError, type NodeIndex } from "portloom/core";
import type { Change, Program } from "portloom/program";
import { checkedChoice, EvaluationError, opFailed, wrongResults } from "../errors.js";
import { metPromise, refusePromise } from "../steps.js";
import { type Behaviour, refused } from "./behaviour.js";
import { NEVER, PortValues } from "./port-values.js";
import { grown, NONE, Wiring } from "./wiring.js";

const STALE = 0;
const FRESH = 1;
/** Up to date, and the result is an error: the node's own or that of a node it needs. */
const FAILED = 2;

/**
 * The value on every output of a program. A change pushes staleness forwards and runs nothing; a
 * read pulls values through the stale nodes it needs, and runs those with a changed operand.
 * Whatever needs a stale node is stale too, so both walks stop early.
 */
export class Cells {
  /** Whether an op may be running. */
  busy = false;
  private readonly program: Program;
  private readonly onStale: (node: NodeIndex) => void;
  private readonly wiring = new Wiring();
  private readonly ports = new PortValues();
  private readonly failures = new Map<number, EvaluationError>();
  private stack = new Int32Array(0);
  /** By node. */
  private status = new Uint8Array(0);
  private checkedAt = new Float64Array(0);

  /** `onStale` hears of each node that turns stale and is impure or has no readers. */
  constructor(program: Program, onStale: (node: NodeIndex) => void) {
    this.program = program;
    this.onStale = onStale;
    this.add(program.graph.nodes());
  }

  get now(): number {
    return this.ports.now;
  }

  /** Takes over all that was known before a compaction, which keeps nodes in their order. */
  inherit(former: Cells): void {
    const moved = new Int32Array(former.status.length);
    const ports: [number, number][] = [];
    let node = 0;
    for (const [old, behaviour] of former.wiring.behaviours.entries()) {
      if (behaviour === undefined) continue;
      const [from, to] = [former.wiring.firstOutput(old), this.wiring.firstOutput(node)];
      for (let i = 0; i < behaviour.outputs; i++) ports.push([from + i, to + i]);
      this.checkedAt[node] = former.checkedAt[old];
      this.status[node] = former.status[old];
      moved[old] = node++;
    }
    this.ports.inherit(former.ports, ports);
    // An error names its node, so each is made again with the new index.
    const renamed = new Map<EvaluationError, EvaluationError>();
    for (const [old, error] of former.failures) {
      if (former.status[old] !== FAILED) continue;
      if (!renamed.has(error))
        renamed.set(error, this.retell(error, moved[error.node] as NodeIndex));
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

  private add(nodes: readonly NodeIndex[]): void {
    const { wiring, program } = this;
    const { nodeBound, portBound } = program.graph;
    wiring.reserve(program);
    this.ports.reserve(portBound);
    this.checkedAt = grown(this.checkedAt, nodeBound);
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

  private invalidate(start: number): void {
    const { status, stack } = this;
    const { firstReader, nextReader, owner, impure } = this.wiring;
    if (status[start] === STALE) return;
    status[start] = STALE;
    stack[0] = start;
    for (let depth = 1; depth > 0; ) {
      const node = stack[--depth];
      let input = firstReader[node];
      if (input === NONE || impure[node] === 1) this.onStale(node as NodeIndex);
      for (; input !== NONE; input = nextReader[input]) {
        const reader = owner[input];
        if (status[reader] === STALE) continue;
        status[reader] = STALE;
        stack[depth++] = reader;
      }
    }
  }

  /** A depth-first walk, in which `node` waits for its inputs from `input` up to `end`. */
  private pull(root: number): void {
    const { status, stack, wiring } = this;
    const { firstPort, neededEnd, sourceNode } = wiring;
    let depth = 0;
    let node = root;
    let input = firstPort[node];
    let end = neededEnd[node];
    for (;;) {
      while (input < end && status[sourceNode[input]] === FRESH) input++;
      if (input === end) {
        const branch = this.settle(node, end);
        if (branch !== NONE) {
          input = branch;
          end = branch + 1;
          continue;
        }
      } else if (status[sourceNode[input]] === STALE && depth + 3 > stack.length) {
        // A path with more nodes than the program has goes round a loop.
        this.fail(node, this.looped(node as NodeIndex, depth));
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

  /** Finishes a node whose inputs up to `end` are fresh, or returns the input a selector needs. */
  private settle(node: number, end: number): number {
    const behaviour = this.wiring.at(node);
    const first = this.wiring.firstPort[node];
    try {
      if (behaviour.isBinary) {
        const { values, changedAt } = this.ports;
        const left = this.wiring.source[first];
        const right = this.wiring.source[first + 1];
        const checkedAt = this.checkedAt[node];
        if (changedAt[left] > checkedAt || changedAt[right] > checkedAt) {
          const { run } = behaviour;
          const result = run(values[left], values[right]);
          if (typeof result === "object") refusePromise(result, behaviour.op);
          this.ports.store(end, result);
        }
      } else if (behaviour.kind === "run") {
        if (this.isOutdated(node, first, end)) this.run(node, behaviour, first);
      } else if (behaviour.kind === "select") {
        const branch = end === first + 1 ? first + this.choice(behaviour, first) : end - 1;
        if (branch >= end) return branch;
        this.store(node, first + behaviour.inputs, this.ports.values[this.wiring.source[branch]]);
      } else if (behaviour.kind === "refuse" || behaviour.inputs === 0) {
        this.fail(node, this.refusal(node as NodeIndex));
        return NONE;
      }
      this.checkedAt[node] = this.ports.now;
      this.status[node] = FRESH;
    } catch (cause) {
      this.fail(node, this.failure(node as NodeIndex, cause));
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
    const { run, inputs, outputs, hasData } = behaviour;
    const { values } = this.ports;
    const { source, data } = this.wiring;
    let result: unknown;
    if (inputs === 1 && !hasData) result = run(values[source[first]]);
    else if (inputs === 1) result = run(data[node], values[source[first]]);
    else result = run(...this.operands(node, behaviour, first));
    if (typeof result === "object") refusePromise(result, behaviour.op);
    if (outputs === 1) this.store(node, first + inputs, result);
    if (outputs <= 1) return;
    if (!Array.isArray(result) || result.length !== outputs) throw wrongResults(outputs, result);
    for (let i = 0; i < outputs; i++) this.store(node, first + inputs + i, result[i]);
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

  private fail(node: number, error: EvaluationError): void {
    this.failures.set(node, error);
    this.status[node] = FAILED;
  }

  private failure(node: NodeIndex, cause: unknown): EvaluationError {
    const isPromise = metPromise(this.wiring.at(node).op, cause);
    return isPromise ? this.promised(node) : opFailed(this.describe(node), node, cause);
  }

  private looped(node: NodeIndex, depth: number): EvaluationError {
    const cycle = [node];
    for (let at = depth - 3; at >= 0 && this.stack[at] !== node; at -= 3)
      cycle.push(this.stack[at] as NodeIndex);
    const cause = new CycleError(cycle, (member) => this.describe(member));
    return new EvaluationError("not-runnable", cause.message, node, { cause });
  }

  private promised(node: NodeIndex): EvaluationError {
    const message = `${this.describe(node)} returned a promise. Use evaluateAsync.`;
    return new EvaluationError("asynchronous", message, node);
  }

  /** The same error for a node that has moved. */
  private retell({ code, cause }: EvaluationError, node: NodeIndex): EvaluationError {
    if (cause instanceof CycleError)
      return new EvaluationError(code, cause.message, node, { cause });
    if (code === "op-failed") return opFailed(this.describe(node), node, cause);
    return this.wiring.at(node).kind === "run" ? this.promised(node) : this.refusal(node);
  }

  /** The error of a node that cannot run, or of an input that has not been assigned. */
  private refusal(node: NodeIndex): EvaluationError {
    const { op } = this.wiring.at(node);
    const subject = this.describe(node);
    return op.terminal === undefined
      ? refused(op, subject, node)
      : new EvaluationError("missing-input", `No value for the ${subject}.`, node);
  }

  /** During a transaction the index may already belong to another node. */
  private describe(node: NodeIndex): string {
    if (this.program.journal.depth === 0) return this.program.describe(node);
    return `${this.wiring.at(node).op.name} (node ${node})`;
  }
}
