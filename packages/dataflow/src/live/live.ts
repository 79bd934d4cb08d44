import type { NodeIndex } from "portloom/core";
import type { Change, Program, Values } from "portloom/program";
import type { CallOptions } from "../calls/caller.js";
import { EvaluationError } from "../errors.js";
import { inputValue } from "../plan.js";
import { type OutputState, States, Subscription } from "./audience.js";
import { refuseUnsuitable } from "./behaviour.js";
import { LiveError } from "./errors.js";
import { Flights, type Outcome } from "./flights.js";
import { Model } from "./model.js";
import { Roster } from "./roster.js";
import { Waiting } from "./waiting.js";

/** How often subscribers may answer a change with another before that counts as a loop. */
const MOST_ROUNDS = 100;

/** What `Live` takes. */
export interface LiveOptions extends CallOptions {
  /** Gets the errors that nobody handled when a promise ended. Without it they are unhandled rejections. */
  readonly onError?: (error: unknown) => void;
}

/**
 * A program that keeps its values, and follows changes to its inputs and committed edits of the
 * program itself. An op runs only when its result is needed and one of its operands has changed.
 * While an op that it needs has given a promise, an output is pending.
 */
export class Live<Inputs extends Values = Values, Outputs extends Values = Values> {
  private readonly program: Program;
  private readonly stopObserving: () => void;
  /** `undefined` once disposed. */
  private cells: Model | undefined;
  private readonly roster: Roster;
  private readonly flights: Flights;
  private readonly states = new States();
  private readonly subscriptions = new Map<string, Set<Subscription>>();
  private readonly waiting = new Waiting();
  /** The subscribed or awaited outputs and the impure nodes that have turned stale, or have stopped pending. */
  private readonly dueOutputs = new Set<string>();
  private readonly dueEffects = new Set<NodeIndex>();
  /** The errors that nobody has handled, while subscribers are being told of a change. */
  private unhandled: unknown[] | undefined;
  /** Whether calls in flight may have been superseded since they were last looked over. */
  private hasChanged = false;

  /** Needs a value for every input. Runs the impure nodes, and nothing that they do not need. */
  constructor(
    program: Program<Inputs, Outputs>,
    inputs: NoInfer<Inputs>,
    options: LiveOptions = {},
  ) {
    refuseUnsuitable(program);
    const { cache, check, onError } = options;
    this.program = program;
    this.roster = new Roster(program, (node) => this.noteStale(node));
    this.flights = new Flights({ cache, check }, (node, outcome) =>
      this.land(node, outcome, onError),
    );
    for (const input of program.inputs)
      this.roster.shelved.set(input.name, inputValue(input, inputs));
    this.cells = new Model(program, this.flights, (node) => this.noteStale(node));
    this.roster.enrol(this.cells, program.graph.nodes());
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
    const { roster } = this;
    if (typeof target === "string") {
      cells.assign(roster.accepting(target, value), value);
    } else {
      const entries = Object.entries(target);
      const nodes = entries.map(([name, each]) => roster.accepting(name, each));
      for (const [index, node] of nodes.entries()) cells.assign(node, entries[index][1]);
    }
    if (roster.effects.size > 0) {
      for (const node of roster.effects) {
        cells.expire(node);
        this.dueEffects.add(node);
      }
    }
    if (this.isDue() || this.flights.byNode.size > 0) this.settle();
  }

  /**
   * The current value of an output. Throws the `EvaluationError` of a failed node that it needs, or a
   * `LiveError` if it is pending.
   */
  get<Name extends keyof Outputs & string>(name: Name): Outputs[Name] {
    const cells = this.usable();
    const node = this.roster.output(name);
    const error = cells.refresh(node);
    if (error === undefined && !cells.isPending(node))
      return cells.delivered(node) as Outputs[Name];
    throw error ?? this.pendingError(name);
  }

  private pendingError(name: string): LiveError {
    this.waiting.outputs.add(name);
    return new LiveError(
      "pending",
      `The output ${JSON.stringify(name)} is pending. Use settled or state.`,
    );
  }

  /** The current value of every output, as `evaluate` would give them. */
  values(): Outputs {
    this.usable();
    return Object.fromEntries(this.outputNames().map((name) => [name, this.get(name)])) as Outputs;
  }

  /** Whether an output is ready, failed or pending. It is the same object until that, or its value, changes. */
  state<Name extends keyof Outputs & string>(name: Name): OutputState<Outputs[Name]> {
    const state = this.states.of(name, this.usable(), this.roster.output(name));
    if (state.status === "pending") this.waiting.outputs.add(name);
    return state as OutputState<Outputs[Name]>;
  }

  /**
   * What `get` gives once an output is not pending, for the inputs as they are then. Without a name, what
   * `values` gives once no output and no impure node is pending, or the error of an impure node.
   */
  settled(): Promise<Outputs>;
  settled<Name extends keyof Outputs & string>(name: Name): Promise<Outputs[Name]>;
  async settled(name?: string): Promise<unknown> {
    const { waiting, roster } = this;
    if (name !== undefined) {
      while (this.isPending(name)) await waiting.for(name);
      return this.get(name);
    }
    for (;;) {
      const cells = this.usable();
      for (const each of this.outputNames()) this.isPending(each);
      for (const node of roster.effects) if (cells.isPending(node)) waiting.effects.add(node);
      if (waiting.isIdle) break;
      await waiting.for(undefined);
    }
    for (const node of this.inTurn([...roster.effects])) {
      const error = this.usable().refresh(node);
      if (error !== undefined) throw error;
    }
    return this.values();
  }

  /**
   * Keeps an output up to date and reports each later value, or failure, that differs from the one
   * before. `onPending` hears that it has become pending, and what follows is then always reported.
   * Returns a function that stops it.
   */
  subscribe<Name extends keyof Outputs & string>(
    name: Name,
    onValue: (value: Outputs[Name]) => void,
    onError?: (error: EvaluationError) => void,
    onPending?: () => void,
  ): () => void {
    const subscription = new Subscription(
      this.usable(),
      this.roster.output(name),
      onValue,
      onError,
      onPending,
    );
    const group = this.subscriptions.get(name) ?? new Set();
    this.subscriptions.set(name, group.add(subscription));
    return () => {
      if (!group.delete(subscription) || group.size > 0) return;
      this.subscriptions.delete(name);
      const node = this.roster.outputs.get(name);
      if (node !== undefined) this.cells?.release(node);
    };
  }

  /**
   * Aborts the model's calls, drops its values and stops following the program, which otherwise keeps the
   * model alive.
   */
  dispose(): void {
    this.stopObserving();
    this.cells = undefined;
    for (const node of [...this.flights.byNode.keys()]) this.flights.abort(node);
    this.waiting.wakeAll();
    for (const group of this.subscriptions.values()) group.clear();
    for (const held of [
      this.subscriptions,
      this.roster.shelved,
      this.states,
      this.dueOutputs,
      this.dueEffects,
    ])
      held.clear();
  }

  private follow(change: Change): void {
    const { cells, program, roster } = this;
    if (cells === undefined) return;
    if (cells.busy) {
      this.dispose();
      throw new LiveError("reentrant", "An op edited its own program, which ends the live model.");
    }
    if (change.compacted) {
      for (const held of [roster.names, roster.effects, this.waiting.effects]) held.clear();
      this.cells = new Model(program, this.flights, (node) => this.noteStale(node));
      this.cells.inherit(cells);
      roster.enrol(this.cells, program.graph.nodes());
      // Every effect has run or is pending, and the error of one that failed has been thrown.
      this.dueEffects.clear();
    } else {
      for (const { node } of change.removed) {
        // Whoever waits for an output that has gone must hear of that.
        this.noteStale(node);
        this.dueEffects.delete(node);
        this.waiting.effects.delete(node);
        roster.strike(cells, node);
      }
      cells.follow(change);
      roster.enrol(cells, change.added);
    }
    this.settle();
  }

  private land(node: number, outcome: Outcome, onError: LiveOptions["onError"]): void {
    try {
      this.cells?.land(node, outcome);
      this.settle(true);
    } catch (error) {
      if (onError === undefined) throw error;
      onError(error);
    }
  }

  private noteStale(node: NodeIndex): void {
    const { effects, names } = this.roster;
    if (effects.size > 0 && effects.has(node)) this.dueEffects.add(node);
    if (this.subscriptions.size + this.waiting.outputs.size === 0) return;
    const name = names.get(node);
    if (name !== undefined && this.isWatched(name)) this.dueOutputs.add(name);
  }

  private isWatched(name: string): boolean {
    return this.subscriptions.has(name) || this.waiting.outputs.has(name);
  }

  private isDue(): boolean {
    return this.dueOutputs.size + this.dueEffects.size > 0;
  }

  /**
   * Runs the due effects, and then tells subscribers. Effects go first, so that no read can pull one out of
   * order. When a subscriber makes a change, only the effects run here, and the outer call tells of the rest.
   */
  private settle(isLanding = false): void {
    const { waiting } = this;
    const errors = this.unhandled ?? [];
    if (this.dueEffects.size > 0) {
      for (const node of this.inTurn(drain(this.dueEffects))) {
        const error = this.cells?.refresh(node);
        if (!this.cells?.isPending(node)) waiting.effects.delete(node);
        if (error !== undefined && !(isLanding && waiting.hears(undefined))) errors.push(error);
      }
    }
    this.hasChanged ||= !isLanding;
    if (this.unhandled !== undefined) return;
    this.unhandled = errors;
    for (let round = 0; round < MOST_ROUNDS && this.isDue(); round++) {
      for (const name of drain(this.dueOutputs)) this.update(name, errors, isLanding);
    }
    this.unhandled = undefined;
    if (this.hasChanged && this.flights.byNode.size > 0) {
      const { names, effects } = this.roster;
      this.cells?.keepOnly(
        (node) =>
          effects.has(node) || (names.has(node) && this.isWatched(names.get(node) as string)),
      );
    }
    this.hasChanged = false;
    if (waiting.isIdle) waiting.wake(undefined);
    if (this.isDue()) {
      const message = `Subscribers were still changing the model after ${MOST_ROUNDS} rounds.`;
      throw new LiveError("unsettled", message);
    }
    if (errors.length > 0) throw errors[0];
  }

  /** Sorts effects into program order. Ranks follow that order, so `program.effects()` need not be listed. */
  private inTurn(effects: NodeIndex[]): NodeIndex[] {
    return effects.sort((a, b) => this.program.rank(a) - this.program.rank(b));
  }

  private update(name: string, errors: unknown[], isLanding: boolean): void {
    const { waiting, roster } = this;
    for (const subscription of this.subscriptions.get(name) ?? []) {
      const node = roster.outputs.get(name);
      try {
        if (node !== undefined && this.cells !== undefined) subscription.tell(this.cells, node);
      } catch (error) {
        if (!(isLanding && error instanceof EvaluationError && waiting.hears(name)))
          errors.push(error);
      }
    }
    if (!waiting.outputs.delete(name)) return;
    if (!(this.cells && roster.outputs.has(name) && this.isPending(name))) waiting.wake(name);
  }

  /** Starts what an output needs. If that takes time, the output is kept up to date until it has a result. */
  private isPending(name: string): boolean {
    const [cells, node] = [this.usable(), this.roster.output(name)];
    cells.refresh(node);
    if (cells.isPending(node)) this.waiting.outputs.add(name);
    return cells.isPending(node);
  }

  private outputNames(): string[] {
    const { outputs, journal } = this.program;
    return journal.depth === 0 ? outputs.map(({ name }) => name) : [...this.roster.outputs.keys()];
  }

  private usable(): Model {
    const { cells } = this;
    if (cells === undefined) throw new LiveError("disposed", "The live model has been disposed.");
    if (cells.busy) throw new LiveError("reentrant", "An op cannot use the model that runs it.");
    return cells;
  }
}

function drain<Item>(items: Set<Item>): Item[] {
  const list = [...items];
  items.clear();
  return list;
}
