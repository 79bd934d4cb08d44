import { extname } from "node:path";
import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
  workerData,
} from "node:worker_threads";
import { decode } from "../encoding.js";
import { ClusterError, reasonOf } from "../errors.js";
import { threadPreload } from "../modules/typescript.js";
import { type Reply, revive, type Task } from "../protocol.js";

const ENTRY = new URL(`entry${extname(import.meta.url)}`, import.meta.url).href;

/** What a thread starts with. */
export interface Assignment {
  readonly ops: string;
  /** A channel of our own, since the ops module and Node itself may post to `parentPort`. */
  readonly port: MessagePort;
  /** The same path as `ops`, until that module has loaded. */
  loading: string | undefined;
}

/** One thread with an ops module, which does one task at a time. Idle, it lets the process exit. */
export class Thread {
  /** Resolves once the module has loaded, or rejects with why it did not. */
  readonly loaded: Promise<void>;
  private readonly worker: Worker;
  private readonly port: MessagePort;
  private pending: { resolve(reply: Uint8Array): void; reject(reason: unknown): void } | undefined;
  private hasWorked = false;

  /** `onDeath` is called when the thread ends between tasks. */
  constructor(ops: string, onDeath: () => void) {
    const { port1, port2 } = new MessageChannel();
    const assignment: Assignment = { ops, port: port2, loading: ops };
    // A script, unlike a file, can start under any flags that the thread inherits, such as --input-type.
    this.worker = new Worker(startingScript(), {
      eval: true,
      workerData: assignment,
      transferList: [port2],
    });
    this.port = port1.on("message", (reply) => this.receive(reply));
    this.port.unref();

    let cause: unknown;
    this.worker.on("error", (error) => {
      cause = error;
    });
    this.worker.on("exit", (code) => {
      // The exit event can overtake the reply to the last task, which still counts.
      const last = this.hasWorked ? receiveMessageOnPort(this.port) : undefined;
      if (last !== undefined) this.receive(last.message);
      if (this.pending === undefined) return onDeath();
      const reason = cause === undefined ? `it exited with code ${code}` : reasonOf(cause);
      const error = new ClusterError("worker-crashed", `The thread died: ${reason}`, { cause });
      this.pending.reject(error);
    });
    this.loaded = this.nextMessage().then(
      (bytes) => {
        const reply = decode<Reply>(bytes);
        if ("failure" in reply) throw revive(reply.failure);
      },
      (error?: ClusterError) => {
        if (error?.code !== "worker-crashed") throw error;
        const message = `Cannot load ops from ${ops}. ${error.message}`;
        throw new ClusterError("invalid-module", message, { cause });
      },
    );
  }

  /** Resolves with the encoded reply. Rejects only if the thread has ended. */
  run(task: Task): Promise<Uint8Array> {
    this.hasWorked = true;
    this.port.postMessage(task);
    return this.nextMessage();
  }

  /** Ends the thread, and rejects what it was doing with `reason`. */
  stop(reason?: unknown): Promise<unknown> {
    this.pending?.reject(reason);
    this.pending = undefined;
    return this.worker.terminate();
  }

  private nextMessage(): Promise<Uint8Array> {
    this.worker.ref();
    return new Promise((resolve, reject) => {
      this.pending = { resolve, reject };
    });
  }

  private receive(reply: Uint8Array): void {
    if (this.pending === undefined) return;
    this.worker.unref();
    this.pending.resolve(reply);
    this.pending = undefined;
  }
}

/** Refuses to start threads for the module that this thread is loading, which would never end. */
export function refuseRecursion(ops: string): void {
  if ((workerData as Assignment | null)?.loading !== ops) return;
  const message =
    "its top level starts threads for itself, and so would each of those. Make the executor or worker in another module";
  throw new ClusterError("invalid-module", message);
}

function startingScript(): string {
  const urls = [threadPreload(), ENTRY].filter((url) => url !== undefined);
  return `(async () => { for (const url of ${JSON.stringify(urls)}) await import(url); })()`;
}
