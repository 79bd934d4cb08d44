import { randomUUID } from "node:crypto";
import { ClusterError, closedError } from "../errors.js";
import type { Task, Transport } from "../protocol.js";
import { Mailbox } from "./mailbox.js";
import { isRefusal, loadPeers, type Site, TICK } from "./site.js";

/** Someone who waits: for the reply to a task or, without one, for a worker to be there. */
interface Waiter {
  readonly task: Task | undefined;
  state: "unsent" | "sending" | "sent";
  /** How often the task has been posted. */
  posts: number;
  resolve(reply: Uint8Array): void;
  reject(reason: unknown): void;
}

/** A task that has gone missing this often is taken to be more than Redis can carry. */
const MOST_POSTS = 10;
/** How many tasks are looked for in Redis at a heartbeat, unless some turn out to be lost. */
const AUDIT_SIZE = 500;

/**
 * Sends tasks to a cluster, and fails them when Redis or the workers are away for too long. It keeps
 * looking for its tasks in Redis and posts the lost ones again, so none is awaited in vain.
 */
export class Dispatcher implements Transport {
  private readonly site: Site;
  private readonly workerTimeout: number;
  private readonly opened: Promise<Mailbox>;
  private readonly waiters = new Map<string, Waiter>();
  /** The waiters that the present round of the audit has yet to reach. */
  private unaudited: Iterator<[string, Waiter]> = this.waiters.entries();
  private heartbeat: NodeJS.Timeout | undefined;
  private closing: Promise<void> | undefined;
  private renewing = false;
  private auditing = false;
  // Time is counted in ticks, so that a pause of this process is not blamed on others.
  private ticksWithoutRedis = 0;
  private ticksWithoutWorker = 0;
  /**
   * Whether a task was aborted since a worker was last seen. The next task then inherits the tick counts, or
   * ops with short time-outs would fail one by one for ever and the outage never be reported.
   */
  private abandoned = false;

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
    if (this.waiters.size === 0 && !this.abandoned) {
      this.ticksWithoutRedis = this.ticksWithoutWorker = 0;
    }
    const id = randomUUID();
    return new Promise((resolve, reject) => {
      const settle = <Value>(finish: (value: Value) => void, answered: boolean) => {
        return (value: Value): void => {
          this.waiters.delete(id);
          signal?.removeEventListener("abort", abort);
          if (task && waiter.posts > 0) mailbox.withdraw(id, task, answered);
          finish(value);
        };
      };
      const waiter: Waiter = {
        task,
        state: "unsent",
        posts: 0,
        resolve: settle(resolve, true),
        reject: settle(reject, false),
      };
      const abort = (): void => {
        this.abandoned = true;
        waiter.reject(signal?.reason);
      };
      signal?.addEventListener("abort", abort);
      this.waiters.set(id, waiter);
      void this.post(mailbox, id);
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
      connect: () => {
        for (const [id, { state }] of this.waiters) {
          if (state === "unsent") void this.post(mailbox, id);
        }
      },
    });
    this.heartbeat = setInterval(() => this.tick(mailbox), TICK);
    return mailbox;
  }

  private async post(mailbox: Mailbox, id: string): Promise<void> {
    const waiter = this.waiters.get(id);
    if (waiter?.task === undefined) return;
    const fail = (fault: string): void => {
      const message = `Redis at ${this.site.address} ${fault}`;
      this.waiters.get(id)?.reject(new ClusterError("redis-unavailable", message));
    };
    waiter.state = "unsent";
    if (!mailbox.connected) return;
    if (++waiter.posts > MOST_POSTS) {
      return fail(`lost a job ${MOST_POSTS} times. Check its limits on memory and on sizes.`);
    }
    waiter.state = "sending";
    try {
      await mailbox.post(id, waiter.task);
    } catch (error) {
      if (isRefusal(error)) fail(`refused a job: ${this.site.explain(error)}`);
    }
    // A post that was cut off may have arrived or not. The audit will tell.
    waiter.state = "sent";
  }

  private tick(mailbox: Mailbox): void {
    const outage = this.outage();
    if (this.waiters.size > 0) {
      this.ticksWithoutRedis++;
      if (outage !== undefined) this.failAll(outage);
    } else if (outage !== undefined) {
      this.ticksWithoutRedis = this.ticksWithoutWorker = 0;
      this.abandoned = false;
    }
    if (mailbox.connected && !this.renewing) void this.renew(mailbox);
  }

  /** The error for Redis or the workers, if work has waited too long for either. */
  private outage(): ClusterError | undefined {
    const { site, workerTimeout } = this;
    if (this.ticksWithoutRedis * TICK >= site.timeout * 1000) return site.unavailable();
    if (this.ticksWithoutWorker * TICK <= workerTimeout * 1000) return undefined;
    const message = `No worker has served the queue "${site.queue}" at ${site.address} for ${workerTimeout} s. Start one with: portloom worker --redis URL --ops MODULE`;
    return new ClusterError("no-worker", message);
  }

  private async renew(mailbox: Mailbox): Promise<void> {
    this.renewing = true;
    try {
      const hasWorker = await mailbox.renew();
      if (!mailbox.hearing) return;
      this.site.clearFault();
      this.ticksWithoutRedis = 0;
      if (hasWorker) {
        this.ticksWithoutWorker = 0;
        this.abandoned = false;
      } else if (this.waiters.size > 0) this.ticksWithoutWorker++;
      for (const { task, resolve } of this.waiters.values()) {
        if (hasWorker && task === undefined) resolve(new Uint8Array());
      }
      if (!this.auditing) void this.audit(mailbox);
    } catch (error) {
      this.site.noteFault(error);
    } finally {
      this.renewing = false;
    }
  }

  private async audit(mailbox: Mailbox): Promise<void> {
    this.auditing = true;
    try {
      for (;;) {
        const ids = this.nextToAudit();
        const lost = ids.length === 0 ? [] : await mailbox.findLost(ids);
        await Promise.all(lost.map((id) => this.post(mailbox, id)));
        if (lost.length === 0 || ids.length < AUDIT_SIZE) break;
      }
    } catch (error) {
      this.site.noteFault(error);
    }
    this.auditing = false;
  }

  /** The ids of the next sent tasks. There are fewer than usual at the end of a round. */
  private nextToAudit(): string[] {
    const ids: string[] = [];
    while (ids.length < AUDIT_SIZE) {
      const next = this.unaudited.next();
      if (next.done) {
        this.unaudited = this.waiters.entries();
        break;
      }
      const [id, { state }] = next.value;
      if (state === "sent") ids.push(id);
    }
    return ids;
  }

  private failAll(error: ClusterError): void {
    for (const waiter of this.waiters.values()) waiter.reject(error);
  }
}
