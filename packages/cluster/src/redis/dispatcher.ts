import { randomUUID } from "node:crypto";
import { ClusterError, closedError, reasonOf } from "../errors.js";
import type { Task, Transport } from "../protocol.js";
import { Mailbox } from "./mailbox.js";
import { loadPeers, type Site, TICK } from "./site.js";

/** Someone who waits: for the reply to a task or, without one, for a worker to be there. */
interface Waiter {
  readonly task: Task | undefined;
  resolve(reply: Uint8Array): void;
  reject(reason: unknown): void;
}

/** Sends tasks to a cluster, and fails them when Redis or the workers are away for too long. */
export class Dispatcher implements Transport {
  private readonly site: Site;
  private readonly workerTimeout: number;
  private readonly opened: Promise<Mailbox>;
  private readonly waiters = new Map<string, Waiter>();
  private heartbeat: NodeJS.Timeout | undefined;
  private closing: Promise<void> | undefined;
  private renewing = false;
  // Time is counted in ticks, so that a pause of this process is not blamed on others.
  private ticksWithoutRedis = 0;
  private ticksWithoutWorker = 0;

  constructor(site: Site, workerTimeout: number) {
    this.site = site;
    this.workerTimeout = workerTimeout;
    this.opened = this.open();
    // Whoever sends a task hears of a failure to open.
    this.opened.catch(() => {});
  }

  async ready(): Promise<void> {
    await this.send(undefined);
  }

  async send(task: Task | undefined, signal?: AbortSignal): Promise<Uint8Array> {
    const mailbox = await this.opened;
    if (this.closing) throw closedError();
    signal?.throwIfAborted();
    if (this.waiters.size === 0) this.ticksWithoutRedis = this.ticksWithoutWorker = 0;
    const id = randomUUID();
    return new Promise((resolve, reject) => {
      const settle = <Value>(finish: (value: Value) => void, answered: boolean) => {
        return (value: Value): void => {
          this.waiters.delete(id);
          signal?.removeEventListener("abort", abort);
          if (task) mailbox.withdraw(id, task, answered);
          finish(value);
        };
      };
      const waiter = { task, resolve: settle(resolve, true), reject: settle(reject, false) };
      const abort = (): void => waiter.reject(signal?.reason);
      signal?.addEventListener("abort", abort);
      this.waiters.set(id, waiter);
      if (mailbox.connected) this.post(mailbox, id, task);
    });
  }

  close(): Promise<void> {
    this.closing ??= this.opened.then(
      (mailbox) => {
        clearInterval(this.heartbeat);
        this.failAll(closedError());
        return mailbox.close();
      },
      () => {},
    );
    return this.closing;
  }

  private async open(): Promise<Mailbox> {
    const mailbox: Mailbox = new Mailbox(this.site, await loadPeers(), {
      reply: (id, bytes) => this.waiters.get(id)?.resolve(bytes),
      reset: () => {
        for (const [id, { task }] of this.waiters) this.post(mailbox, id, task);
      },
    });
    this.heartbeat = setInterval(() => this.tick(mailbox), TICK);
    return mailbox;
  }

  private post(mailbox: Mailbox, id: string, task: Task | undefined): void {
    if (task === undefined) return;
    mailbox.post(id, task).catch((error) => {
      const message = `Redis at ${this.site.address} refused a job: ${reasonOf(error)}`;
      this.waiters.get(id)?.reject(new ClusterError("redis-unavailable", message));
    });
  }

  private tick(mailbox: Mailbox): void {
    const { site, workerTimeout } = this;
    if (++this.ticksWithoutRedis * TICK > site.timeout * 1000) this.failAll(site.unavailable());
    if (this.ticksWithoutWorker * TICK > workerTimeout * 1000) {
      const message = `No worker has served the queue "${site.queue}" at ${site.address} for ${workerTimeout} s. Start one with: portloom worker --redis URL --ops MODULE`;
      this.failAll(new ClusterError("no-worker", message));
    }
    if (mailbox.connected && !this.renewing) void this.renew(mailbox);
  }

  private async renew(mailbox: Mailbox): Promise<void> {
    this.renewing = true;
    try {
      const hasWorker = await mailbox.renew();
      this.ticksWithoutRedis = 0;
      this.ticksWithoutWorker = hasWorker ? 0 : this.ticksWithoutWorker + 1;
      for (const { task, resolve } of this.waiters.values()) {
        if (hasWorker && task === undefined) resolve(new Uint8Array());
      }
    } catch (error) {
      this.site.noteFault(error);
    } finally {
      this.renewing = false;
    }
  }

  private failAll(error: ClusterError): void {
    for (const waiter of this.waiters.values()) waiter.reject(error);
  }
}
