import type { Queue, Worker } from "bullmq";
import type { Redis } from "ioredis";
import { ClusterError, reasonOf } from "../errors.js";
import { checkSeconds, type RedisOptions } from "../options.js";

/** What BullMQ carries. The task itself waits in its executor's hash, under the job's id. */
export interface Ticket {
  readonly executor: string;
  /** The digest of the program, for a chunk of rows. */
  readonly program?: string;
}

export const PREFIX = "portloom";

/** The milliseconds that an executor's keys outlive its last heartbeat. */
export const KEY_LIFETIME = 30_000;

/** The milliseconds between heartbeats, and between checks that a task is still wanted. */
export const TICK = 250;

/** One queue on one Redis: its keys, its connections and what last went wrong with them. */
export class Site {
  readonly queue: string;
  readonly timeout: number;
  /** The URL without its credentials. */
  readonly address: string;
  readonly #url: string;
  private readonly connections: Redis[] = [];
  private closed = false;
  private fault: string | undefined;

  constructor({ redis, queue = "default", redisTimeout = 5 }: RedisOptions) {
    const url = URL.canParse(redis) ? new URL(redis) : undefined;
    if (!url?.hostname || !/^rediss?:$/.test(url.protocol) || !/^\/?\d*$/.test(url.pathname)) {
      const message = "The address of Redis must be a URL such as redis://HOST:PORT.";
      throw new ClusterError("invalid-option", message);
    }
    if (!/^[\w.-]+$/.test(queue)) {
      const message = `The queue ${JSON.stringify(queue)} may have only letters, digits, ".", "_" and "-".`;
      throw new ClusterError("invalid-option", message);
    }
    checkSeconds("redisTimeout", redisTimeout);
    this.queue = queue;
    this.timeout = redisTimeout;
    this.address = `${url.protocol}//${url.host}`;
    this.#url = redis;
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

  /** A connection that comes back after any break, until `disconnect`. */
  connect(Client: typeof Redis): Redis {
    const connection = new Client(this.#url, {
      maxRetriesPerRequest: null,
      retryStrategy: () => (this.closed ? null : TICK),
      disconnectTimeout: TICK,
    });
    this.connections.push(connection);
    // BullMQ makes a copy to block on, and may reopen it after closing, so that must be ours too.
    connection.duplicate = (() => this.connect(Client)) as Redis["duplicate"];
    connection.on("connect", () => this.closed && connection.disconnect());
    return connection.on("error", this.noteFault).on("ready", () => {
      this.fault = undefined;
    });
  }

  /** Ends every connection for good. */
  disconnect(): void {
    this.closed = true;
    for (const connection of this.connections) connection.disconnect();
  }

  /** Keeps only the message, because the client's errors carry the password among their fields. */
  readonly noteFault = (error: unknown): void => {
    this.fault = reasonOf(error) || (error as NodeJS.ErrnoException).code;
  };

  unavailable(): ClusterError {
    const reason = this.fault === undefined ? "" : ` (${this.fault})`;
    const message = `Redis at ${this.address} has not been usable for ${this.timeout} s${reason}. Check that it is running, and the URL.`;
    return new ClusterError("redis-unavailable", message);
  }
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
