import type { NodeIndex, PortIndex } from "portloom/core";
import { type Op, Program, type Transaction, type Type } from "portloom/program";
import type { Pattern, PatternSource } from "portloom/rewrite";
import { Recent } from "./recent.js";

/**
 * A value that later nodes may read. A single-use value that enters and leaves an op at the same
 * offset stays one slot, as a qubit stays one line of a circuit.
 */
export interface Slot {
  readonly type: Type;
  port: PortIndex;
  /** Whether it becomes an output of the program. */
  exposed: boolean;
}

/** A node that has been added. */
export interface Placed {
  readonly op: Op;
  readonly data: unknown;
  readonly operands: readonly Slot[];
}

/** How far back a pick reaches. Reading recent values makes deep, shared programs. */
export const RECENT = 3;
const UNLINKED = -1 as PortIndex;
const LETTERS = "abcdefghijklmnopqrstuvwxyz";

/** A program under construction that comes out valid whatever is chosen. Inputs appear on demand. */
export class Draft {
  readonly placed: Placed[] = [];
  /** What may still be read, newest last. */
  private readonly live = new Recent<Slot>();
  private readonly inputNames = new Map<Slot, string>();
  private readonly inputsByType = new Map<Type, Slot[]>();

  static build(fill: (draft: Draft) => void): Program {
    const program = new Program();
    program.transact((tx) => {
      const draft = new Draft(tx);
      fill(draft);
      draft.addOutputs();
    });
    return program;
  }

  /** A body, whose outputs are what `fill` returns. Inputs that appear on demand follow those passed. */
  static body(passed: readonly Type[], fill: (draft: Draft, passed: Slot[]) => Slot[]): Program {
    const program = new Program();
    program.transact((tx) => {
      const draft = new Draft(tx);
      const results = fill(
        draft,
        passed.map((type) => draft.input(type)),
      );
      for (const [index, { port }] of results.entries()) tx.addOutput(`out${index}`, port);
    });
    return program;
  }

  private constructor(private readonly tx: Transaction) {}

  /**
   * A slot for each type. A pick of 0, 1, ... counts back from the newest value that fits, and one of -1, -2,
   * ... names an input. A pick that is a slot is used if it can still be read. A single-use slot that is
   * chosen can no longer be read.
   */
  choose(types: readonly Type[], picks: readonly (number | Slot)[]): Slot[] {
    const { live } = this;
    return types.map((type, index) => {
      const pick = picks[index];
      const wanted = typeof pick !== "number" ? pick : pick < 0 && this.input(type, -1 - pick);
      const back = typeof pick === "number" ? Math.abs(pick) % (RECENT + 1) : 0;
      const slot =
        wanted && live.has(wanted) ? wanted : (live.pick(type, back) ?? this.input(type));
      if (slot.type.singleUse) live.delete(slot);
      return slot;
    });
  }

  /** Adds a node and returns its outputs. */
  add(op: Op, data: unknown, operands: readonly Slot[]): Slot[] {
    return this.outputsOf(this.node(op, data, operands), operands);
  }

  private node(op: Op, data: unknown, operands: readonly Slot[]): NodeIndex {
    const { tx } = this;
    const sources = operands.map(({ port }) => port);
    this.placed.push({ op, data, operands });
    if (!sources.includes(UNLINKED)) return tx.add(op, sources, data);
    const node = tx.add(op, [], data);
    for (const [at, input] of tx.program.graph.inputs(node).entries()) {
      if (sources[at] !== UNLINKED) tx.link(sources[at], input);
    }
    return node;
  }

  /** Marks a new node's operands as read, and makes a slot of each output. */
  private outputsOf(node: NodeIndex, operands: readonly Slot[]): Slot[] {
    for (const slot of operands) {
      if (slot.type.singleUse) this.live.delete(slot);
      else slot.exposed = false;
    }
    return this.tx.program.op(node).outputs.map((type, index) => {
      const port = this.tx.program.graph.output(node, index) as PortIndex;
      const continues = type.singleUse && operands[index]?.type === type;
      const slot = Object.assign(continues ? operands[index] : {}, { type, port, exposed: true });
      this.live.add(slot);
      return slot;
    });
  }

  /** Adds a plain pattern's nodes, given a pick for each wire variable and a value for each capture. */
  plant(pattern: Pattern, picks: readonly number[], captured: readonly unknown[]): void {
    const wires = this.choose(typesOf(pattern, "wire"), picks);
    const unbound = { wire: wires.values(), data: captured.values() };
    const values = pattern.variables.map(
      ({ kind }) => unbound[kind as "wire" | "data"].next().value,
    );
    const results: Slot[][] = [];
    const slotOf = (source: PatternSource): Slot =>
      source.variable === undefined
        ? results[source.node][source.output]
        : (values[source.variable] as Slot);
    const loops: [PatternSource, PortIndex][] = [];
    for (const { op, inputs, capture, data } of pattern.nodes) {
      const own = capture === undefined ? data : values[capture];
      // An input that reads a later node closes a loop, and is linked once that node is there.
      const isLater = (source: PatternSource): boolean =>
        source.variable === undefined && source.node >= results.length;
      const operands = inputs.map((source, at) =>
        isLater(source) ? { type: op.inputs[at], port: UNLINKED, exposed: false } : slotOf(source),
      );
      const node = this.node(op, own, operands);
      for (const [at, source] of inputs.entries()) {
        if (isLater(source)) loops.push([source, this.tx.program.graph.inputs(node)[at]]);
      }
      results.push(this.outputsOf(node, operands));
    }
    for (const [source, input] of loops) {
      const slot = slotOf(source);
      this.tx.link(slot.port, input);
      if (slot.type.singleUse) this.live.delete(slot);
    }
    for (const slot of results.flat()) slot.exposed = false;
    for (const source of pattern.outputs) slotOf(source).exposed = true;
  }

  /** The input of a type with some number, added if need be; without a number, a new one. */
  private input(type: Type, number?: number): Slot {
    const inputs = this.inputsByType.get(type) ?? [];
    this.inputsByType.set(type, inputs);
    const index = number ?? inputs.length;
    if (inputs[index] === undefined) {
      const name = LETTERS[this.inputNames.size] ?? `x${this.inputNames.size}`;
      inputs[index] = { type, port: this.tx.addInput(name, type), exposed: false };
      this.inputNames.set(inputs[index], name);
      this.live.add(inputs[index]);
    }
    return inputs[index];
  }

  /** Single-use slots that began as inputs come first, with the names and in the order of those inputs. */
  private addOutputs(): void {
    for (const [slot, name] of this.inputNames) {
      if (slot.type.singleUse && this.live.delete(slot)) this.tx.addOutput(name, slot.port);
    }
    const others = this.live.all().filter(({ type, exposed }) => exposed || type.singleUse);
    for (const [index, { port }] of others.entries()) {
      this.tx.addOutput(others.length === 1 ? "out" : `out${index}`, port);
    }
  }
}

/** The types of a pattern's variables of one kind, in order. */
export function typesOf({ variables }: Pattern, kind: "wire" | "data"): Type[] {
  return variables.filter((variable) => variable.kind === kind).map(({ type }) => type);
}

/** The picks that give each wire variable of a pattern an input of its own. */
export function ownInputs(pattern: Pattern): number[] {
  return typesOf(pattern, "wire").map((_, index) => -1 - index);
}

/** A pattern alone, as a program. */
export function leftSide(pattern: Pattern, captured: readonly unknown[]): Program {
  return Draft.build((draft) => draft.plant(pattern, ownInputs(pattern), captured));
}
