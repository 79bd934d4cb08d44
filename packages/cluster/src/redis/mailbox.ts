import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { asBuffer } from "../encoding.js";
import type { Task } from "../protocol.js";
import {
  KEY_LIFETIME,
  type Peers,
  PREFIX,
  type Site,
  succeedsWithin,
  TICK,
  type Ticket,
} from "./site.js";

/** What a mailbox tells its owner. */
interface Listener {
  reply(id: string, bytes: Uint8Array): void;
  /** Redis may have lost what was posted: it has just connected, or the keys were gone. */
  reset(): void;
}

/** One executor's keys in Redis. They expire unless `renew` is called, so a crash leaves none. */
export class Mailbox {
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
  private readonly withdrawals = new Set<Promise<unknown>>();
  private closed = false;

  constructor(site: Site, peers: Peers, listener: Listener) {
    const { Queue, Redis } = peers;
    this.site = site;
    this.listener = listener;
    this.tasksKey = site.tasksKey(this.executor);
    this.repliesKey = site.repliesKey(this.executor);
    this.commands = site.connect(Redis).on("ready", () => this.reset().catch(site.noteFault));
    this.reader = site.connect(Redis);
    this.queue = new Queue<Ticket>(site.queue, {
      connection: this.commands,
      prefix: PREFIX,
      streams: { events: { maxLen: 0 } },
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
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
      const users = this.users.get(program.digest) ?? new Set();
      if (users.size === 0) fields.push(program.digest, program.text);
      this.users.set(program.digest, users.add(id));
    }
    // One connection keeps its order, so the task is there before its job.
    await Promise.all([
      this.commands.hset(this.tasksKey, ...fields),
      this.commands.pexpire(this.tasksKey, KEY_LIFETIME),
      this.queue.add("task", { executor: this.executor, program: program?.digest }, { jobId: id }),
    ]);
  }

  /** Removes a task. If it is unanswered its job goes too, or the worker that has it stops. */
  withdraw(id: string, { program }: Task, answered: boolean): void {
    const fields = [id];
    if (program !== undefined) {
      const users = this.users.get(program.digest);
      if (users?.delete(id) && users.size === 0) {
        this.users.delete(program.digest);
        fields.push(program.digest);
      }
    }
    const removal: Promise<unknown> = Promise.allSettled([
      this.commands.hdel(this.tasksKey, ...fields),
      answered || this.queue.remove(id),
    ]).then(() => this.withdrawals.delete(removal));
    this.withdrawals.add(removal);
  }

  /** Keeps the keys alive, and tells whether any worker is. */
  async renew(): Promise<boolean> {
    const [wasGone, workers] = await Promise.all([
      this.markOpen(),
      this.commands.exists(this.site.presenceKey),
    ]);
    if (wasGone) await this.reset();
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

  private async markOpen(): Promise<boolean> {
    const [created] = await Promise.all([
      this.commands.hsetnx(this.tasksKey, "open", 1),
      this.commands.pexpire(this.tasksKey, KEY_LIFETIME),
    ]);
    return created === 1;
  }

  private async reset(): Promise<void> {
    if (this.closed) return;
    const marking = this.markOpen();
    this.users.clear();
    this.listener.reset();
    await marking;
  }

  /** A reply is deleted only once it is read, so a broken connection loses none. */
  private async readReplies(): Promise<void> {
    const { reader, repliesKey } = this;
    while (!this.closed) {
      try {
        const streams = await reader.xreadBuffer("BLOCK", 5000, "STREAMS", repliesKey, 0);
        const entries = streams?.[0][1] ?? [];
        for (const [, [id, bytes]] of entries) this.listener.reply(id.toString(), bytes);
        if (entries.length > 0) await reader.xdel(repliesKey, ...entries.map(([entry]) => entry));
      } catch (error) {
        this.site.noteFault(error);
        await sleep(TICK, undefined, { ref: false });
      }
    }
  }
}
