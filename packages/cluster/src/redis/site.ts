import type { Queue, Worker } from "bullmq";
import type { Redis } from "ioredis";
import { ClusterError, reasonOf } from "../errors.js";
import { checkSeconds, type RedisOptions } from "../options.js";
import { type Endpoint, parseUrl } from "./url.js";

/** What BullMQ carries. The task itself waits in its executor's hash, under the job's id. */
export interface Ticket {
  readonly executor: string;
  /** The digest of the program, for a chunk of rows. */
  readonly program?: string;
}

export const PREFIX = "portloom";

/** The milliseconds between heartbeats, and between checks that a task is still wanted. */
export const TICK = 250;

/** The milliseconds that a blocking read waits, and so that a sound connection may be silent. */
export const LONGEST_BLOCK = 1000;

/** One queue on one Redis: its keys, its connections and what last went wrong with them. */
export class Site {
  readonly queue: string;
  readonly timeout: number;
  /** The URL without its credentials. */
  readonly address: string;
  closed = false;
  readonly #parts: Endpoint["parts"];
  readonly #connections: Redis[] = [];
  private readonly watchdogs: NodeJS.Timeout[] = [];
  private fault: string | undefined;

  constructor({ redis, queue = "default", redisTimeout = 5 }: RedisOptions) {
    const { address, parts } = parseUrl(redis);
    if (!/^[\w.-]+$/.test(queue)) {
      const message = `The queue ${JSON.stringify(queue)} may have only letters, digits, ".", "_" and "-".`;
      throw new ClusterError("invalid-option", message);
    }
    checkSeconds("redisTimeout", redisTimeout);
    this.queue = queue;
    this.timeout = redisTimeout;
    this.address = address;
    this.#parts = parts;
  }

  /** A hash of an executor's unanswered tasks and their programs. */
  tasksKey(executor: string): string {
    return `${PREFIX}:${this.queue}:tasks:${executor}`;
  }

  /** A stream of the replies that an executor has yet to read. */
  repliesKey(executor: string): string {
    return `${PREFIX}:${this.queue}:replies:${executor}`;
  }

  /** A key that exists while any worker lives. */
  get presenceKey(): string {
    return `${PREFIX}:${this.queue}:presence`;
  }

  /** Whether none of the connections is waiting to come back. */
  get connected(): boolean {
    return this.#connections.every(({ status }) => status === "ready" || status === "end");
  }

  /**
   * A connection that comes back after any break, until `disconnect`. A break fails the commands
   * under way, or has them sent again. Only small commands may be resent, because Redis hangs up
   * on one that is over its limits, and would do so for ever.
   */
  connect(Client: typeof Redis, onBreak: "fail" | "resend"): Redis {
    const connection = new Client({
      ...this.#parts,
      maxRetriesPerRequest: onBreak === "fail" ? 0 : null,
      retryStrategy: () => (this.closed ? null : TICK),
      // After a failover the address leads to the new primary, and this connection does not.
      reconnectOnError: ({ message }) => message.startsWith("READONLY"),
      disconnectTimeout: TICK,
      // The client would follow a server's notice of a move with `duplicate`, which is ours below.
      maintNotifications: "disabled",
    });
    this.#connections.push(connection);
    this.watch(connection);
    // BullMQ makes a copy to block on, and may reopen it after closing, so that must be ours too.
    connection.duplicate = (() => this.connect(Client, onBreak)) as Redis["duplicate"];
    // The client hears only a socket's first error. TLS can raise a second, which would end the process.
    connection.on("connecting", () => setImmediate(() => connection.stream?.on("error", () => {})));
    connection.on("connect", () => this.closed && connection.disconnect());
    return connection.on("error", (error: Error & { command?: { name: string } }) => {
      this.noteFault(error);
      // If SELECT is refused, the client would otherwise carry on in database 0.
      if (error.command?.name === "select") connection.disconnect(true);
    });
  }

  /** Ends every connection for good. */
  disconnect(): void {
    this.closed = true;
    for (const watchdog of this.watchdogs) clearInterval(watchdog);
    for (const connection of this.#connections) connection.disconnect();
  }

  /**
   * What may be shown of an error from the client. Its fields can hold the password, and so can its
   * message, when Redis repeats a command that it does not know.
   */
  explain(error: unknown): string {
    if (isCutOff(error)) return "the connection broke";
    const { password } = this.#parts;
    const message = reasonOf(error) || String((error as NodeJS.ErrnoException).code);
    const reason = message.replace(/, with args beginning with.*/s, "");
    return password ? reason.replaceAll(password, "***") : reason;
  }

  /** Keeps the reason for `unavailable` to give. A command that a break cut off has none. */
  readonly noteFault = (error: unknown): void => {
    if (!isCutOff(error)) this.fault = this.explain(error);
  };

  clearFault(): void {
    this.fault = undefined;
  }

  unavailable(): ClusterError {
    const reason = this.fault === undefined ? "" : ` (${this.fault})`;
    const advice = /self.signed|unable to (get|verify)/.test(reason)
      ? "To trust a private authority, add ?ca=FILE to the URL."
      : "Check that it is running, and the URL.";
    const message = `Redis at ${this.address} has not been usable for ${this.timeout} s${reason}. ${advice}`;
    return new ClusterError("redis-unavailable", message);
  }

  /** Breaks a connection that has gone silent, which the system may take many minutes to do. */
  private watch(connection: Redis): void {
    let bytesRead = 0;
    let silence = 0;
    const look = (): void => {
      const { stream, commandQueue } = connection;
      const isSilent = commandQueue.length > 0 && stream.bytesRead === bytesRead;
      bytesRead = stream?.bytesRead;
      silence = isSilent ? silence + TICK : 0;
      if (silence <= this.timeout * 1000 + LONGEST_BLOCK) return;
      silence = 0;
      stream.destroy(new Error("it does not answer"));
    };
    this.watchdogs.push(setInterval(look, TICK).unref());
  }
}

/** Whether Redis itself said no, rather than being out of reach. */
export function isRefusal(error: unknown): boolean {
  return error instanceof Error && error.name === "ReplyError";
}

/** Whether a command failed only because its connection broke. */
function isCutOff(error: unknown): boolean {
  return error instanceof Error && error.name === "MaxRetriesPerRequestError";
}

/** What is used of the optional peer dependencies. */
export interface Peers {
  readonly Queue: typeof Queue;
  readonly Worker: typeof Worker;
  readonly Redis: typeof Redis;
}

/** Imports the optional dependencies, or says what to install. */
export async function loadPeers(): Promise<Peers> {
  try {
    const [bullmq, ioredis] = await Promise.all([import("bullmq"), import("ioredis")]);
    return { Queue: bullmq.Queue, Worker: bullmq.Worker, Redis: ioredis.Redis };
  } catch (cause) {
    const message = "A cluster needs BullMQ and ioredis. Run: npm install bullmq ioredis";
    throw new ClusterError("missing-dependency", message, { cause });
  }
}

/** Whether `work` succeeds within some seconds. */
export function succeedsWithin(seconds: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, seconds * 1000, false);
    const finish = (success: boolean) => (): void => {
      clearTimeout(timer);
      resolve(success);
    };
    work.then(finish(true), finish(false));
  });
}
