import { type Op, Program } from "portloom/program";
import { Dispatcher } from "../async/dispatcher.js";
import { RunError } from "../async/errors.js";
import { Frame } from "../async/frame.js";
import { Watch } from "../async/limits.js";
import { Pool } from "../async/pool.js";
import { Run } from "../async/run.js";
import { TaskGraph } from "../async/task-graph.js";
import type { CallOptions } from "../calls/caller.js";
import { Context, waitIn } from "../calls/context.js";
import { runsBodies } from "../control.js";
import { isAsynchronous } from "../steps.js";
import { type Behaviour, bodyRunner } from "./behaviour.js";

/** The call of an op for a node. */
export class Flight extends Context {
  node = 0;

  /** An op that is not asynchronous fails at once in a live model, as it does in `evaluate`. */
  override holdForRetry(): boolean {
    return false;
  }
}

/** How a call has ended. */
export type Outcome = { readonly result: unknown } | { readonly cause: unknown };

/** The calls of a live model that it is waiting for, at most one for each node. */
export class Flights {
  byNode = new Map<number, Flight>();
  /** The `this` of the next call. It is used again until a call gives a promise. */
  next = new Flight();
  readonly isChecking: boolean;
  /** The ops whose bodies have turned out to be asynchronous. */
  private readonly promising = new WeakSet<Op>();
  private pool: Pool | undefined;

  /** `onLand` hears of each call that ends while it is still wanted. */
  constructor(
    private readonly options: CallOptions,
    private readonly onLand: (node: number, outcome: Outcome) => void,
  ) {
    this.isChecking = options.check === true;
  }

  /** Calls an op as an asynchronous run would. There is a promise only if there is something to wait for. */
  call({ op, run, isManaged }: Behaviour, operands: unknown[]): unknown {
    if (runsBodies(op) && !isManaged && !this.promising.has(op)) {
      try {
        return (this.isChecking ? bodyRunner(op, true) : run)(...operands);
      } catch (error) {
        // An ordinary function may return a promise. If nothing has had an effect, the bodies can start again.
        if (op.impure || !isAsynchronous(error)) throw error;
        this.promising.add(op);
      }
    }
    this.pool ??= new Pool(Number.POSITIVE_INFINITY, new Watch({}, () => undefined), this.options);
    return runsBodies(op)
      ? runAlone(op, operands, this.pool, this.next)
      : this.pool.caller.call(op, operands, this.next);
  }

  /** Waits for the promise that the latest call gave. */
  follow(node: number, promise: PromiseLike<unknown>): void {
    const flight = this.next;
    this.next = new Flight();
    flight.node = node;
    this.byNode.set(node, flight);
    const land = (outcome: Outcome): void => {
      if (this.byNode.get(flight.node) !== flight) return;
      this.byNode.delete(flight.node);
      this.onLand(flight.node, outcome);
    };
    Promise.resolve(promise).then(
      (result) => land({ result }),
      (cause) => land({ cause }),
    );
  }

  /** Gives up a node's call, and returns whether it had one. */
  abort(node: number): boolean {
    const flight = this.byNode.get(node);
    this.byNode.delete(node);
    flight?.abort(new RunError("aborted", "The result is no longer wanted."));
    return flight !== undefined;
  }

  /** Follows a compaction. */
  move(moved: ArrayLike<number>): void {
    const flights = [...this.byNode.values()];
    for (const flight of flights) flight.node = moved[flight.node];
    this.byNode = new Map(flights.map((flight) => [flight.node, flight]));
  }
}

/** For each op, the program of one node that it last ran in. */
const alone = new WeakMap<Op, { readonly data: unknown; readonly graph: TaskGraph }>();

function graphFor(op: Op, data: unknown): TaskGraph {
  const known = alone.get(op);
  if (known !== undefined && known.data === data) return known.graph;
  const program = new Program();
  program.transact((tx) => {
    const node = tx.add(
      op,
      op.inputs.map((type, at) => tx.addInput(`${at}`, type)),
      data,
    );
    for (const [at, port] of program.graph.outputs(node).entries()) tx.addOutput(`${at}`, port);
  });
  alone.set(op, { data, graph: new TaskGraph(program, undefined, true) });
  return graphFor(op, data);
}

/** Runs an op with bodies on the scheduler, as a program of its own. It gives no promise if it ends at once. */
function runAlone(op: Op, operands: unknown[], pool: Pool, context: Context): unknown {
  const root = new Frame(graphFor(op, op.data && operands.shift()), false);
  let end: { error: Error | undefined } | undefined;
  let onEnd: (() => void) | undefined;
  const run = new Run(new Dispatcher(root, operands), pool, (error) => {
    end = { error };
    onEnd?.();
  });
  const result = (): unknown => {
    // The error is that of the one node, which the model will name in its own way.
    if (end?.error !== undefined) throw end.error.cause;
    return op.outputs.length === 1 ? root.results()[0] : root.results();
  };
  run.advance();
  if (end !== undefined) return result();
  return waitIn<void>(context, ({ resolve }) => {
    onEnd = resolve;
    return () => run.stop(context.reason as Error);
  }).then(result);
}
