import { type Op, Program, type Values } from "portloom/program";
import { hasCallTraits } from "../calls/caller.js";
import type { Kernels } from "../compile/kernel.js";
import { type Executor, isBreakdown } from "../executor.js";
import { Dispatcher } from "./dispatcher.js";
import { RunError } from "./errors.js";
import { Frame } from "./frame.js";
import { type RunLimits, type Watch, WIDEST_WINDOW } from "./limits.js";
import type { Pacer } from "./pacer.js";
import { Pool } from "./pool.js";
import { type RowBatch, rowBatch } from "./row-batch.js";
import { Run } from "./run.js";
import type { TaskGraph } from "./task-graph.js";

/** The values of the inputs by position, or why a row has none. */
export type Row = unknown[] | Error;
/** The outputs of a row, or why it has none. */
export type Outcome = Values | Error;

const LARGEST_CHUNK = 1024;
/** A chunk should take ten times as long as the quickest one did, within these milliseconds. */
const [SHORTEST_CHUNK, LONGEST_CHUNK] = [20, 500];

/** Runs the rows of one stream in the fastest way that its program allows. */
export class RowRunner {
  /** How many rows `start` takes now. */
  chunkSize = 1;
  /** How many calls of `start` may be under way. */
  readonly window: number;
  /** A failure of the executor or the cache itself, which no row is to blame for. */
  breakdown: Error | undefined;
  private readonly graph: TaskGraph;
  private readonly names: string[];
  private readonly concurrency: number;
  private readonly limits: RunLimits;
  private readonly remote: ReturnType<Executor["prepare"]> | undefined;
  private readonly jobs = new Set<AbortController>();
  private readonly isPure: boolean;
  /** An ordinary function may return a promise, so batches wait until each op has given a value. */
  private readonly unproven: Set<Op>;
  /** The program to run in batches, while that is still possible. */
  private snapshot: Program | undefined;
  private batch: RowBatch | undefined;
  private readonly kernels: Kernels | undefined;
  private readonly spares: Frame[] = [];
  private pool!: Pool;
  private state: unknown[] | undefined;
  private quickest = Number.POSITIVE_INFINITY;
  private isStopped = false;

  constructor(
    program: Program,
    graph: TaskGraph,
    concurrency: number,
    limits: RunLimits & { readonly kernels?: Kernels },
  ) {
    const { executor, kernels, cache, check } = limits;
    const ops = graph.ops();
    const isStateful = graph.cells.length > 0;
    this.graph = graph;
    this.names = graph.outputs.map(({ name }) => name);
    this.concurrency = concurrency;
    this.limits = { executor, cache, check };
    this.kernels = kernels;
    // A batched call counts once against the concurrency, so the window grows by the largest batch size.
    const batch = [...ops].reduce((most, op) => Math.max(most, op.batch?.size ?? 1), 1);
    this.window = isStateful ? 1 : Math.max(batch, Math.min(concurrency * batch, WIDEST_WINDOW));
    this.isPure = graph.isPure;
    this.unproven = ops;
    // Chunks run on a copy of the program, which an open transaction does not allow.
    if (isStateful || program.journal.depth > 0) return;
    if (check || [...ops].some((op) => hasCallTraits(op) || (cache && op.cache))) return;
    if (executor !== undefined) this.remote = executor.prepare(new Program(program), this.names);
    // Nothing could interrupt a loop in a batch.
    else if (this.isPure && ![...ops].some((op) => op.async || op.control)) {
      this.snapshot = new Program(program);
    }
  }

  /** Readies it for `start`. Gives the pacer that all work on the stream must heed. */
  open(watch: Watch): Pacer {
    const onReturn = (op: Op, promised: boolean): void => {
      if (promised) this.snapshot = undefined;
      else this.unproven.delete(op);
    };
    this.pool = new Pool(this.concurrency, watch, this.limits);
    this.pool.onReturn = this.snapshot && onReturn;
    return this.pool.pacer;
  }

  /** Runs rows, and gives `done` an outcome for each, perhaps before it returns. */
  start(rows: Row[], done: (outcomes: Outcome[]) => void): void {
    if (this.remote !== undefined) void this.send(rows).then(done);
    else if (!this.runBatch(rows, done)) this.runEach(rows, done);
  }

  /** Gives up the rows under way. */
  stop(reason = new RunError("aborted", "The stream was closed.")): void {
    this.isStopped = true;
    for (const job of this.jobs) job.abort(reason);
    for (const run of [...this.pool.runs]) run.stop(reason);
  }

  private runEach(rows: Row[], done: (outcomes: Outcome[]) => void): void {
    const outcomes = new Array<Outcome>(rows.length);
    let left = rows.length;
    for (const [index, row] of rows.entries()) {
      const settle = (outcome: Outcome): void => {
        outcomes[index] = outcome;
        if (--left === 0) done(outcomes);
      };
      if (this.isStopped) return;
      if (row instanceof Error) {
        settle(row);
        continue;
      }
      const root = this.spares.pop() ?? new Frame(this.graph, false);
      const run: Run = new Run(new Dispatcher(root, row, this.state), this.pool, (error) => {
        this.breakdown ??= run.breakdown;
        settle((run.breakdown && this.breakdown) ?? error ?? this.harvest(root));
      });
      run.advance();
    }
  }

  /** Takes the outputs and the state from a row that ended well, and keeps its frame for another. */
  private harvest(frame: Frame): Values {
    const outputs = frame.outputs();
    this.state = frame.nextState();
    frame.reset();
    this.spares.push(frame);
    return outputs;
  }

  /** Runs rows as a batch. False if they must run one by one, as after a failure, to find the row at fault. */
  private runBatch(rows: Row[], done: (outcomes: Outcome[]) => void): boolean {
    if (this.snapshot === undefined || this.unproven.size > 0 || this.isStopped) return false;
    this.batch ??= rowBatch(this.snapshot, this.names, this.kernels);
    const start = performance.now();
    const { pacer } = this.pool;
    const valid = rows.filter(isValid);
    let results: unknown[][];
    try {
      results = this.batch(valid, pacer);
    } catch {
      this.chunkSize = Math.ceil(this.chunkSize / 2);
      return false;
    }
    const count = results.length < valid.length ? rows.indexOf(valid[results.length]) : rows.length;
    this.resize(count, performance.now() - start);
    const outcomes = this.merge(rows.slice(0, count), results);
    const finish = (): void => this.start(rows.slice(count), (rest) => done(outcomes.concat(rest)));
    if (count === rows.length) done(outcomes);
    else void pacer.pause()?.then(finish);
    return true;
  }

  /** A chunk that fails is halved until the rows at fault stand alone. */
  private async send(rows: Row[]): Promise<Outcome[]> {
    const valid = rows.filter(isValid);
    if (valid.length === 0 || this.isStopped) return rows as Error[];
    const job = new AbortController();
    const start = performance.now();
    this.jobs.add(job);
    try {
      const results = (await this.remote?.(valid, job.signal)) as unknown[][];
      // Halving a failed chunk runs its rows again, so an impure program keeps to chunks of one row.
      if (this.isPure) this.resize(rows.length, performance.now() - start);
      return this.merge(rows, results);
    } catch (thrown) {
      const error = thrown instanceof Error ? thrown : new Error(String(thrown));
      if (isBreakdown(error)) {
        this.breakdown ??= error;
        return [this.breakdown];
      }
      if (rows.length === 1) return [error];
    } finally {
      this.jobs.delete(job);
    }
    const half = rows.length >> 1;
    return [...(await this.send(rows.slice(0, half))), ...(await this.send(rows.slice(half)))];
  }

  private resize(rows: number, milliseconds: number): void {
    this.quickest = Math.min(this.quickest, milliseconds);
    const target = Math.min(Math.max(10 * this.quickest, SHORTEST_CHUNK), LONGEST_CHUNK);
    const fitting = Math.ceil((rows * target) / Math.max(milliseconds, 0.001));
    this.chunkSize = Math.min(fitting, 2 * this.chunkSize, LARGEST_CHUNK);
  }

  /** Names the results of the valid rows, and puts them back among the others. */
  private merge(rows: Row[], results: unknown[][]): Outcome[] {
    const { names } = this;
    // A copy already owns every name, so assigning to one such as __proto__ is safe.
    const blank: Values = Object.fromEntries(names.map((name) => [name, undefined]));
    let next = 0;
    return rows.map((row) => {
      if (row instanceof Error) return row;
      const values = results[next++];
      const named = { ...blank };
      for (let i = 0; i < names.length; i++) named[names[i]] = values[i];
      return named;
    });
  }
}

function isValid(row: Row): row is unknown[] {
  return !(row instanceof Error);
}
