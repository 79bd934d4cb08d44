import type { NodeRef, PortIndex } from "portloom/core";
import { ProgramError } from "../errors.js";
import type { Transaction } from "../transactions/transaction.js";
import { createOp, type Op } from "./op.js";
import { accepts, type Type } from "./type.js";
import { call, keepLoose, notAWire, type Term, typeOfWire, Wire } from "./wire.js";

const openEndOps = new WeakMap<Type, Op>();

/** A wire whose source is given later. Until then, a node of its op stands in for that source. */
export class OpenEnd implements Term {
  readonly op: Op;
  readonly data = undefined;
  readonly inputs = [];
  source: Wire | undefined = undefined;
  /** Replaces the stand-in node by the real source. It is set once a transaction has added the stand-in. */
  tie: (() => void) | undefined = undefined;

  constructor(type: Type) {
    this.op =
      openEndOps.get(type) ?? createOp({ name: "open end", inputs: [], outputs: [type] }, call);
    openEndOps.set(type, this.op);
  }

  close(source: Wire): void {
    if (!(source instanceof Wire)) throw notAWire("The end of a loop", source);
    const [wanted, given] = [this.op.outputs[0], typeOfWire(source)];
    if (!accepts(wanted, given)) {
      throw new ProgramError(
        "type-mismatch",
        `Cannot close a loop of type ${wanted.name} with a ${given.name}.`,
      );
    }
    if (this.source !== undefined || resolveEnd(source).origin === this) {
      throw new ProgramError(
        "wrong-arguments",
        "A loop is closed once, and by a wire that comes from a node.",
      );
    }
    this.source = source;
    const { term } = resolveEnd(source);
    if (this.tie !== undefined) this.tie();
    else if (term !== undefined && !(term instanceof OpenEnd)) keepLoose(term);
  }
}

/** Whether an op stands in for the source of a loop that is not closed. */
export function isOpenEnd(op: Op): boolean {
  return openEndOps.get(op.outputs[0]) === op;
}

/** The wire that another stands for, through any ends that have been closed. */
export function resolveEnd(wire: Wire): Wire {
  let end = wire;
  while (end.origin instanceof OpenEnd && end.origin.source !== undefined) end = end.origin.source;
  return end;
}

/** A `keep` function for `withLooseTerms` that adds each term to a program. */
export function keepIn(tx: Transaction): (term: Term) => void {
  return (term) => {
    if (term.op.outputs.length > 0) tx.port(new Wire(term, 0, 0));
    else
      tx.add(
        term.op,
        term.inputs.map((wire) => tx.port(wire)),
        term.data,
      );
  };
}

/** Adds terms to a program where they are first used, each once in a transaction. */
export class Placer {
  private readonly placed = new Map<Term, NodeRef>();
  private readonly untied: OpenEnd[] = [];

  constructor(private readonly tx: Transaction) {}

  port(wire: Wire): PortIndex {
    const port = this.place(resolveEnd(wire));
    this.tieEnds();
    return port;
  }

  private portOf({ origin, output }: Wire): PortIndex | undefined {
    const { graph } = this.tx.program;
    const ref = this.placed.get(origin as Term);
    return ref !== undefined && graph.containsRef(ref) ? graph.output(ref.node, output) : undefined;
  }

  /** Adds what a wire needs, with a stand-in for every end of a loop, closed or not. */
  private place(wire: Wire): PortIndex {
    const { tx } = this;
    if (wire.term === undefined) return tx.port(wire);
    const pending = [wire];
    while (pending.length > 0) {
      const next = pending[pending.length - 1];
      const term = next.origin as Term;
      const waiting = pending.length;
      if (this.portOf(next) === undefined) {
        const sources = term.inputs.map((input) => this.portOf(input));
        for (let index = sources.length - 1; index >= 0; index--) {
          if (sources[index] === undefined) pending.push(term.inputs[index]);
        }
        if (pending.length > waiting) continue;
        this.placed.set(
          term,
          tx.program.graph.ref(tx.add(term.op, sources as PortIndex[], term.data)),
        );
        if (term instanceof OpenEnd) this.watch(term);
      }
      pending.pop();
    }
    return this.portOf(wire) as PortIndex;
  }

  private watch(end: OpenEnd): void {
    if (end.source !== undefined) this.untied.push(end);
    end.tie = (): void => {
      this.untied.push(end);
      this.tieEnds();
    };
  }

  private tieEnds(): void {
    const { tx } = this;
    const { graph } = tx.program;
    for (let end = this.untied.pop(); end !== undefined; end = this.untied.pop()) {
      const source = this.place(resolveEnd(end.source as Wire));
      const standIn = this.portOf(new Wire(end, 0, 0));
      if (standIn === undefined) continue;
      for (const reader of graph.portLinks(standIn)) tx.link(source, reader);
      tx.remove(graph.deref(this.placed.get(end) as NodeRef));
    }
  }
}
