import type { Values } from "portloom/program";
import { inputValue } from "../plan.js";
import { Chain, type Linked } from "./chain.js";
import { RowError } from "./errors.js";
import { Feed } from "./feed.js";
import { type RunLimits, Watch } from "./limits.js";
import type { Pacer } from "./pacer.js";
import type { Outcome, Row, RowRunner } from "./row-runner.js";
import type { Stage } from "./stages.js";
import type { TaskGraph } from "./task-graph.js";

/** A stage that is ready for rows. */
export interface Running extends Stage {
  readonly graph: TaskGraph;
  readonly runner: RowRunner;
}

/** What a stage does besides running its rows, when it is one of several. */
interface Link {
  /** The number of the source's row that its next result comes from. */
  nextRow(): number;
  /** Hears that it is ending, so that the stages before it need not go on. */
  onEnd?(): void;
}

export type Rows = Iterable<Values | RowError> | AsyncIterable<Values | RowError>;

type Options = RunLimits & { readonly keepGoing?: boolean };

/** Some rows that were started together. */
class Chunk implements Linked<Chunk> {
  before: Chunk | undefined;
  after: Chunk | undefined;
  outcomes: Outcome[] | undefined;
}

/**
 * The results of one stage, in order. The state is in `Pump`, since a generator saves all its local variables
 * at each `yield`.
 */
export async function* flow(
  stage: Running,
  source: Rows,
  options: Options,
  link?: Link,
): AsyncGenerator<Values | RowError, void> {
  const pump = new Pump(stage, source, options, link);
  try {
    for (let next = pump.advance(); next !== undefined; next = pump.advance()) {
      if (next instanceof Promise) await next;
      else
        for (let at = 0; at < next.length; at++) {
          const pause = pump.pacer.pause();
          if (pause) await pause;
          yield pump.resultOf(next[at]);
        }
    }
  } finally {
    await pump.close();
  }
}

/** Keeps a window of rows under way. */
class Pump {
  readonly pacer: Pacer;
  private readonly runner: RowRunner;
  private readonly feed: Feed<Values | RowError, Row>;
  private readonly watch: Watch;
  private readonly chunks = new Chain<Chunk>();
  private chunkCount = 0;
  private count = 0;
  private wake: (() => void) | undefined;

  constructor(
    private readonly stage: Running,
    source: Rows,
    private readonly options: Options,
    private readonly link: Link | undefined,
  ) {
    const { graph, runner, isFirst } = stage;
    this.runner = runner;
    this.feed = new Feed(
      source,
      isFirst ? (named) => toRow(graph, named as Values) : (named) => carried(graph, named),
      () => this.wake?.(),
      () => this.pacer.pause() !== undefined,
    );
    this.watch = new Watch(options, (error) => {
      runner.stop(error);
      link?.onEnd?.();
      this.wake?.();
    });
    this.pacer = runner.open(this.watch);
  }

  /** The next outcomes, or something to wait for, or nothing at the end. */
  advance(): Outcome[] | Promise<void> | undefined {
    const { chunks, runner, feed, pacer } = this;
    this.check();
    while (
      this.chunkCount < runner.window &&
      chunks.first?.outcomes === undefined &&
      !pacer.pause()
    ) {
      const rows = feed.take(runner.chunkSize);
      if (rows === undefined) break;
      const chunk = new Chunk();
      chunks.append(chunk);
      this.chunkCount++;
      runner.start(rows, (outcomes) => {
        chunk.outcomes = outcomes;
        this.wake?.();
      });
    }
    this.check();
    const { first } = chunks;
    if (first?.outcomes !== undefined) {
      chunks.delete(first);
      this.chunkCount--;
      return first.outcomes;
    }
    if (first !== undefined || !feed.isDrained) {
      return (
        pacer.pause() ??
        new Promise((resolve) => {
          this.wake = resolve;
        })
      );
    }
    if (feed.failure !== undefined) throw feed.failure.error;
    return undefined;
  }

  /** What the consumer gets for the next outcome. Throws if that ends the stream. */
  resultOf(outcome: Outcome): Values | RowError {
    if (this.watch.error !== undefined) throw this.watch.error;
    this.count = this.link ? this.link.nextRow() : this.count + 1;
    if (!(outcome instanceof Error)) return outcome;
    if (outcome === this.runner.breakdown) throw this.stage.retell(outcome);
    if (!this.stage.isFirst && outcome instanceof RowError) return outcome;
    const error = new RowError(this.count, this.stage.retell(outcome));
    if (this.options.keepGoing) return error;
    throw error;
  }

  close(): Promise<void> {
    this.watch.close();
    this.runner.stop();
    this.link?.onEnd?.();
    return this.feed.close();
  }

  private check(): void {
    this.watch.check();
    if (this.watch.error !== undefined) throw this.watch.error;
  }
}

/** A row from an earlier stage. Its values are results of ops, so their types are not checked. */
function carried({ inputs }: TaskGraph, named: Values | RowError): Row {
  return named instanceof RowError ? named : inputs.map(({ name }) => named[name]);
}

function toRow({ inputs }: TaskGraph, named: Values): Row {
  if (typeof named !== "object" || named === null) {
    return new TypeError("A row must be an object with a value for each input.");
  }
  try {
    return inputs.map((input) => inputValue(input, named));
  } catch (error) {
    return error as Error;
  }
}
