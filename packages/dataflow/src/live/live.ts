import { GraphError, type NodeIndex } from "portloom/core";
import {
  type Change,
  type Program,
  ProgramError,
  type Terminal,
  type Values,
} from "portloom/program";
import type { EvaluationError } from "../errors.js";
import { inputValue } from "../plan.js";
import { behaviourOf, refused } from "./behaviour.js";
import { Cells } from "./cells.js";
import { LiveError } from "./errors.js";

/** How often subscribers may answer a change with another before that counts as a loop. */
const MOST_ROUNDS = 100;

interface Subscription {
  readonly onValue: (value: never) => void;
  readonly onError: ((error: EvaluationError) => void) | undefined;
  /** What the subscriber last heard of, and the time of that value. */
  value: unknown;
  since: number;
  error: EvaluationError | undefined;
}

/**
 * A program that keeps its values, and follows changes to its inputs and committed edits of the
 * program itself. An op runs only when its result is needed and one of its operands has changed.
 */
export class Live<Inputs extends Values = Values, Outputs extends Values = Values> {
  private readonly program: Program;
  private readonly stopObserving: () => void;
  /** `undefined` once disposed. */
  private cells: Cells | undefined;
  private readonly inputs = new Map<string, Terminal>();
  private readonly outputs = new Map<string, NodeIndex>();
  private readonly names = new Map<NodeIndex, string>();
  private readonly effects = new Set<NodeIndex>();
  /** The values of inputs that an edit removed, for when another brings them back. */
  private readonly shelved = new Map<string, unknown>();
  private readonly subscriptions = new Map<string, Set<Subscription>>();
  /** The subscribed outputs and the impure nodes that have turned stale. */
  private readonly dueOutputs = new Set<string>();
  private readonly dueEffects = new Set<NodeIndex>();
  /** The errors that nobody has handled, while subscribers are being told of a change. */
  private unhandled: unknown[] | undefined;

  /** Needs a value for every input. Runs the impure nodes, and nothing that they do not need. */
  constructor(program: Program<Inputs, Outputs>, inputs: NoInfer<Inputs>) {
    refuseUnsuitable(program);
    this.program = program;
    for (const input of program.inputs) this.shelved.set(input.name, inputValue(input, inputs));
    this.cells = new Cells(program, (node) => this.noteStale(node));
    this.enrol(this.cells, program.graph.nodes());
    this.stopObserving = program.observe((change) => this.follow(change));
    try {
      this.settle();
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /**
   * Changes one input, or several as one change; a bad name or value changes none. Then runs every
   * impure node and tells the subscribers, and throws the first error that nobody handled.
   */
  set<Name extends keyof Inputs & string>(name: Name, value: Inputs[Name]): void;
  set(values: Partial<Inputs>): void;
  set(target: string | Values, value?: unknown): void {
    const cells = this.usable();
    if (typeof target === "string") {
      cells.assign(this.accepting(target, value), value);
    } else {
      const entries = Object.entries(target);
      const nodes = entries.map(([name, each]) => this.accepting(name, each));
      for (const [index, node] of nodes.entries()) cells.assign(node, entries[index][1]);
    }
    if (this.effects.size > 0) {
      for (const node of this.effects) {
        cells.expire(node);
        this.dueEffects.add(node);
      }
    }
    if (this.isDue()) this.settle();
  }

  /** The current value of an output. Throws the `EvaluationError` of a failed node that it needs. */
  get<Name extends keyof Outputs & string>(name: Name): Outputs[Name] {
    const cells = this.usable();
    const node = this.outputNode(name);
    const error = cells.refresh(node);
    if (error !== undefined) throw error;
    return cells.delivered(node) as Outputs[Name];
  }

  /** The current value of every output, as `evaluate` would give them. */
  values(): Outputs {
    this.usable();
    const { outputs, journal } = this.program;
    const names = journal.depth === 0 ? outputs.map(({ name }) => name) : [...this.outputs.keys()];
    return Object.fromEntries(names.map((name) => [name, this.get(name)])) as Outputs;
  }

  /**
   * Keeps an output up to date and reports each later value, or failure, that differs from the one
   * before. Returns a function that stops it.
   */
  subscribe<Name extends keyof Outputs & string>(
    name: Name,
    onValue: (value: Outputs[Name]) => void,
    onError?: (error: EvaluationError) => void,
  ): () => void {
    const cells = this.usable();
    const node = this.outputNode(name);
    const error = cells.refresh(node);
    const subscription = {
      onValue,
      onError,
      value: cells.delivered(node),
      since: cells.now,
      error,
    };
    const group = this.subscriptions.get(name) ?? new Set();
    this.subscriptions.set(name, group.add(subscription));
    return () => {
      if (group.delete(subscription) && group.size === 0) this.subscriptions.delete(name);
    };
  }

  /** Stops following the program, which otherwise keeps the model alive, and drops every value. */
  dispose(): void {
    this.stopObserving();
    this.cells = undefined;
    for (const group of this.subscriptions.values()) group.clear();
    for (const held of [this.subscriptions, this.shelved, this.dueOutputs, this.dueEffects]) {
      held.clear();
    }
  }

  private follow(change: Change): void {
    const { cells, program } = this;
    if (cells === undefined) return;
    if (cells.busy) {
      this.dispose();
      throw new LiveError("reentrant", "An op edited its own program, which ends the live model.");
    }
    if (change.compacted) {
      for (const held of [this.names, this.effects, this.dueEffects]) held.clear();
      this.cells = new Cells(program, (node) => this.noteStale(node));
      this.cells.inherit(cells);
      this.enrol(this.cells, program.graph.nodes());
      // Every effect has run, and the error of one that failed has been thrown.
      this.dueEffects.clear();
    } else {
      for (const { node } of change.removed) this.strike(cells, node);
      cells.follow(change);
      this.enrol(cells, change.added);
    }
    this.settle();
  }

  /** Takes note of the terminals and the impure nodes among new nodes. */
  private enrol(cells: Cells, nodes: readonly NodeIndex[]): void {
    for (const node of nodes) {
      const op = this.program.op(node);
      if (op.impure) {
        this.effects.add(node);
        this.dueEffects.add(node);
      }
      if (op.terminal === undefined) continue;
      const terminal = this.program.terminal(node) as Terminal;
      const { name, type } = terminal;
      this.names.set(node, name);
      if (op.terminal === "output") {
        this.outputs.set(name, node);
        this.noteStale(node);
      } else {
        this.inputs.set(name, terminal);
        const value = this.shelved.get(name);
        if (this.shelved.delete(name) && type.is(value)) cells.assign(node, value);
      }
    }
  }

  /** Forgets a node that is about to leave the cells. */
  private strike(cells: Cells, node: NodeIndex): void {
    this.effects.delete(node);
    this.dueEffects.delete(node);
    const name = this.names.get(node);
    if (name === undefined) return;
    this.names.delete(node);
    if (this.outputs.get(name) === node) {
      this.outputs.delete(name);
    } else {
      this.inputs.delete(name);
      if (cells.refresh(node) === undefined) this.shelved.set(name, cells.assigned(node));
    }
  }

  private noteStale(node: NodeIndex): void {
    if (this.effects.size > 0 && this.effects.has(node)) this.dueEffects.add(node);
    if (this.subscriptions.size === 0) return;
    const name = this.names.get(node);
    if (name !== undefined && this.subscriptions.has(name)) this.dueOutputs.add(name);
  }

  private isDue(): boolean {
    return this.dueOutputs.size + this.dueEffects.size > 0;
  }

  /**
   * Effects run at once, so that no read can pull one out of its order. The rest of a change that a
   * subscriber makes joins the loop that is already running.
   */
  private settle(): void {
    const errors = this.unhandled ?? [];
    for (const node of this.takeDueEffects()) {
      const error = this.cells?.refresh(node);
      if (error !== undefined) errors.push(error);
    }
    if (this.unhandled !== undefined) return;
    this.unhandled = errors;
    for (let round = 0; round < MOST_ROUNDS && this.isDue(); round++) {
      for (const name of drain(this.dueOutputs)) {
        for (const subscription of this.subscriptions.get(name) ?? []) {
          try {
            this.tell(name, subscription);
          } catch (error) {
            errors.push(error);
          }
        }
      }
    }
    this.unhandled = undefined;
    if (this.isDue()) {
      const message = `Subscribers were still changing the model after ${MOST_ROUNDS} rounds.`;
      throw new LiveError("unsettled", message);
    }
    if (errors.length > 0) throw errors[0];
  }

  /** Ranks rise in the order of `program.effects()`, so a few are sorted without listing them all. */
  private takeDueEffects(): NodeIndex[] {
    if (this.dueEffects.size === 0) return [];
    const { program } = this;
    return drain(this.dueEffects).sort((a, b) => program.rank(a) - program.rank(b));
  }

  /** Reads the output anew for each subscriber, as the one before may have changed it. */
  private tell(name: string, subscription: Subscription): void {
    const node = this.outputs.get(name);
    if (node === undefined || this.cells === undefined) return;
    const { onValue, onError, error: lastError } = subscription;
    const error = this.cells.refresh(node);
    subscription.error = error;
    if (error === undefined) {
      const value = this.cells.delivered(node);
      const isNews = this.cells.differs(node, subscription.value, subscription.since);
      subscription.value = value;
      subscription.since = this.cells.now;
      if (isNews || lastError !== undefined) onValue(value as never);
    } else if (error !== lastError) {
      if (onError === undefined) throw error;
      onError(error);
    }
  }

  private usable(): Cells {
    const { cells } = this;
    if (cells === undefined) throw new LiveError("disposed", "The live model has been disposed.");
    if (cells.busy) throw new LiveError("reentrant", "An op cannot use the model that runs it.");
    return cells;
  }

  /** The node of an input, if a value suits it. */
  private accepting(name: string, value: unknown): NodeIndex {
    const input = this.inputs.get(name);
    if (input === undefined) throw unknownName("input", name, this.inputs);
    if (!input.type.is(value)) inputValue(input, { [name]: value });
    return input.node;
  }

  private outputNode(name: string): NodeIndex {
    const node = this.outputs.get(name);
    if (node === undefined) throw unknownName("output", name, this.outputs);
    return node;
  }
}

function refuseUnsuitable(program: Program): void {
  if (program.journal.depth > 0) {
    throw new GraphError("in-transaction", "Cannot start a live model inside a transaction.");
  }
  for (const op of program.opCounts().keys()) {
    if (behaviourOf(op).kind !== "refuse") continue;
    const [node] = program.nodesOf(op);
    throw refused(op, program.describe(node), node);
  }
}

function unknownName(side: string, name: string, known: Map<string, unknown>): ProgramError {
  const names = [...known.keys()].slice(0, 8).map((each) => JSON.stringify(each));
  const list = names.join(", ") + (known.size > names.length ? ", ..." : "");
  const message = `The program has no ${side} named ${JSON.stringify(name)}. It has: ${list || "none"}.`;
  return new ProgramError("unknown-name", message);
}

function drain<Item>(items: Set<Item>): Item[] {
  const list = [...items];
  items.clear();
  return list;
}
