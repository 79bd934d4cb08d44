import { closedError } from "../errors.js";
import type { Task, Transport } from "../protocol.js";
import { refuseRecursion, Thread } from "./thread.js";

interface Job {
  readonly task: Task;
  /** Its thread, while it runs. */
  thread?: Thread;
  resolve(reply: Uint8Array): void;
  reject(reason: unknown): void;
}

/**
 * Threads that have each loaded one ops module. Tasks start in the order they came, and only on a
 * thread that has finished loading. An aborted task's thread is ended and replaced.
 */
export class Pool implements Transport {
  private readonly ops: string;
  private readonly size: number;
  private readonly threads = new Set<Thread>();
  private readonly idle: Thread[] = [];
  private readonly waiting = new Set<Job>();
  /** Gives the oldest waiting job. A new iterator for each would pass all the deleted ones again. */
  private readonly oldest = this.waiting.values();
  private closing: Promise<unknown> | undefined;

  constructor(ops: string, size: number) {
    refuseRecursion(ops);
    this.ops = ops;
    this.size = size;
    this.fill();
  }

  async ready(): Promise<void> {
    if (this.closing) throw closedError();
    this.fill();
    await Promise.all(Array.from(this.threads, ({ loaded }) => loaded));
  }

  async send(task: Task, signal: AbortSignal): Promise<Uint8Array> {
    if (this.closing) throw closedError();
    signal.throwIfAborted();
    this.fill();
    let job: Job;
    const abort = (): void => {
      job.reject(signal.reason);
      this.waiting.delete(job);
      if (job.thread !== undefined) this.drop(job.thread);
    };
    signal.addEventListener("abort", abort);
    return new Promise<Uint8Array>((resolve, reject) => {
      job = { task, resolve, reject };
      this.waiting.add(job);
      this.assign();
    }).finally(() => signal.removeEventListener("abort", abort));
  }

  async close(): Promise<void> {
    this.failWaiting(closedError());
    this.closing ??= Promise.all(Array.from(this.threads, (thread) => thread.stop(closedError())));
    await this.closing;
  }

  /** Starts the missing threads. A failed load does not call this, so a bad module cannot cause a loop. */
  private fill(): void {
    while (this.threads.size < this.size && !this.closing) {
      const thread = new Thread(this.ops, () => this.drop(thread));
      this.threads.add(thread);
      thread.loaded.then(
        () => this.offer(thread),
        (error) => {
          this.drop(thread);
          if (this.threads.size === 0) this.failWaiting(error);
        },
      );
    }
  }

  private offer(thread: Thread): void {
    if (this.threads.has(thread)) this.idle.push(thread);
    this.assign();
  }

  private assign(): void {
    while (this.waiting.size > 0 && this.idle.length > 0) {
      const job = this.oldest.next().value as Job;
      this.waiting.delete(job);
      void this.run(job, this.idle.pop() as Thread);
    }
  }

  private async run(job: Job, thread: Thread): Promise<void> {
    job.thread = thread;
    try {
      job.resolve(await thread.run(job.task));
      job.thread = undefined;
      this.offer(thread);
    } catch (error) {
      job.reject(error);
      this.drop(thread);
    }
    this.fill();
  }

  private drop(thread: Thread): void {
    void thread.stop();
    this.threads.delete(thread);
    if (this.idle.includes(thread)) this.idle.splice(this.idle.indexOf(thread), 1);
  }

  private failWaiting(error: unknown): void {
    for (const job of this.waiting) job.reject(error);
    this.waiting.clear();
  }
}
