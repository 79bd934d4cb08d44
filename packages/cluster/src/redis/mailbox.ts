import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { asBuffer } from "../encoding.js";
import type { Task } from "../protocol.js";
import { FIND_LOST, STORE } from "./scripts.js";
import {
  LONGEST_BLOCK,
  type Peers,
  PREFIX,
  type Site,
  succeedsWithin,
  TICK,
  type Ticket,
} from "./site.js";

/** The replies to read at once. Their ids become the arguments of one call. */
const MOST_READ = 1000;

/** What a mailbox tells its owner. */
interface Listener {
  reply(id: string, bytes: Uint8Array): void;
  /** Tasks can be posted, for the first time or after a break. */
  connect(): void;
}

/** One executor's keys in Redis. They expire unless `renew` is called, so a crash leaves none. */
export class Mailbox {
  /** Whether the last attempt to read replies succeeded. */
  hearing = false;
  private readonly executor = randomUUID();
  private readonly site: Site;
  private readonly listener: Listener;
  private readonly commands: Redis;
  private readonly reader: Redis;
  private readonly queue: Queue<Ticket>;
  private readonly tasksKey: string;
  private readonly repliesKey: string;
  /** The ids of the posted tasks that need each program. */
  private readonly users = new Map<string, Set<string>>();
  /** The digests of the programs that Redis is believed to have. */
  private readonly stored = new Set<string>();
  private readonly withdrawals = new Set<Promise<unknown>>();
  /** The withdrawals that failed, to be tried again at the next renewal. */
  private readonly overdue: (() => void)[] = [];
  private closed = false;

  constructor(site: Site, peers: Peers, listener: Listener) {
    const { Queue, Redis } = peers;
    this.site = site;
    this.listener = listener;
    this.tasksKey = site.tasksKey(this.executor);
    this.repliesKey = site.repliesKey(this.executor);
    this.commands = site.connect(Redis, "fail").on("ready", () => {
      this.stored.clear();
      listener.connect();
    });
    this.reader = site.connect(Redis, "fail");
    this.queue = new Queue<Ticket>(site.queue, {
      connection: this.commands,
      prefix: PREFIX,
      streams: { events: { maxLen: 0 } },
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      // A broken connection during this check would leave the queue unusable for good. The workers check
      // instead.
      skipVersionCheck: true,
    });
    this.queue.on("error", site.noteFault);
    void this.readReplies();
  }

  get connected(): boolean {
    return this.commands.status === "ready";
  }

  /** Posting one id twice makes one job. */
  async post(id: string, { body, program }: Task): Promise<void> {
    const fields: (string | Buffer)[] = [id, asBuffer(body)];
    if (program !== undefined) {
      const { digest, text } = program;
      if (!this.stored.has(digest)) fields.push(digest, text);
      this.stored.add(digest);
      this.users.set(digest, (this.users.get(digest) ?? new Set<string>()).add(id));
    }
    // One connection keeps its order, so the task is there before its job.
    await Promise.all([
      this.store(...fields),
      this.queue.add("task", { executor: this.executor, program: program?.digest }, { jobId: id }),
    ]);
  }

  /** Those of some posted tasks that will never be answered unless they are posted again. */
  async findLost(ids: readonly string[]): Promise<string[]> {
    const queueKeys = ["wait", "active", ...ids].map((name) => this.queue.toKey(name));
    const keys = [this.tasksKey, this.repliesKey, ...queueKeys];
    const lost = (await this.commands.eval(FIND_LOST, keys.length, ...keys, ...ids)) as string[];
    if (lost.length > 0) this.stored.clear();
    return lost;
  }

  /** Removes a task. If it is unanswered its job goes too, or the worker that has it stops. */
  withdraw(id: string, { program }: Task, answered: boolean): void {
    const digest = program?.digest;
    if (digest !== undefined) {
      const users = this.users.get(digest);
      if (users?.delete(id) && users.size === 0) this.users.delete(digest);
    }
    this.remove(id, digest, answered);
  }

  /** Keeps the keys alive, and tells whether any worker is. Fails while Redis takes no writes. */
  async renew(): Promise<boolean> {
    for (const retry of this.overdue.splice(0)) retry();
    const [, workers] = await Promise.all([
      this.store("open", "1"),
      this.commands.exists(this.site.presenceKey),
    ]);
    return workers > 0;
  }

  async close(): Promise<void> {
    this.closed = true;
    if (this.connected) {
      const deletion = this.commands.del(this.tasksKey, this.repliesKey);
      await succeedsWithin(this.site.timeout, Promise.all([deletion, ...this.withdrawals]));
    }
    this.site.disconnect();
    await succeedsWithin(TICK / 1000, this.queue.close());
  }

  private store(...fields: (string | Buffer)[]): Promise<unknown> {
    return this.commands.eval(STORE, 2, this.tasksKey, this.repliesKey, ...fields);
  }

  private remove(id: string, digest: string | undefined, answered: boolean): void {
    const fields = [id];
    if (digest !== undefined && !this.users.has(digest)) {
      this.stored.delete(digest);
      fields.push(digest);
    }
    const removal: Promise<unknown> = Promise.all([
      this.commands.hdel(this.tasksKey, ...fields),
      answered || this.queue.remove(id),
    ])
      .catch(() => this.overdue.push(() => this.remove(id, digest, answered)))
      .then(() => this.withdrawals.delete(removal));
    this.withdrawals.add(removal);
  }

  /** A reply is deleted only once it is read, so a broken connection loses none. */
  private async readReplies(): Promise<void> {
    const { reader, repliesKey } = this;
    while (!this.closed) {
      try {
        // The first read does not wait, as Redis ends even the shortest wait only at its next tick.
        const streams = await (this.hearing
          ? reader.xreadBuffer("COUNT", MOST_READ, "BLOCK", LONGEST_BLOCK, "STREAMS", repliesKey, 0)
          : reader.xreadBuffer("COUNT", MOST_READ, "STREAMS", repliesKey, 0));
        const entries = streams?.[0][1] ?? [];
        for (const [, [id, bytes]] of entries) this.listener.reply(id.toString(), bytes);
        if (entries.length > 0) await reader.xdel(repliesKey, ...entries.map(([entry]) => entry));
        this.hearing = true;
      } catch (error) {
        this.hearing = false;
        this.site.noteFault(error);
        await sleep(TICK, undefined, { ref: false });
      }
    }
  }
}
