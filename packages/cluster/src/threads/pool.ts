import { createRequire } from "node:module";
import { extname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Piscina } from "piscina";
import { decode } from "../encoding.js";
import { ClusterError, closedError, reasonOf } from "../errors.js";
import { type Reply, revive, type Task, type Transport } from "../protocol.js";

const THREAD = fileURLToPath(new URL(`thread${extname(import.meta.url)}`, import.meta.url));

/** Threads that have each loaded one ops module. An aborted task's thread is ended and replaced. */
export class Pool implements Transport {
  private readonly threads: number;
  private readonly started: Promise<Piscina>;
  private closing: Promise<void> | undefined;

  constructor(ops: string, threads: number) {
    this.threads = threads;
    this.started = import("piscina").then(({ Piscina }) => {
      const pool = new Piscina({
        filename: THREAD,
        workerData: { ops },
        minThreads: threads,
        maxThreads: threads,
        execArgv: typeScriptFlags([ops, THREAD]),
        // Waiting on an atomic would stop the timers and sockets that an ops module keeps.
        atomics: "disabled",
      });
      // A thread that dies between tasks is replaced, and no task is the worse for it.
      return pool.on("error", () => {});
    });
    // Whoever sends a task hears of a failure to start.
    this.started.catch(() => {});
  }

  async ready(): Promise<void> {
    const probes = Array.from({ length: this.threads }, () => this.send(undefined));
    for (const reply of (await Promise.all(probes)).map(decode<Reply>)) {
      if ("failure" in reply) throw revive(reply.failure);
    }
  }

  async send(task: Task | undefined, signal?: AbortSignal): Promise<Uint8Array> {
    const pool = await this.started;
    if (this.closing) throw closedError();
    try {
      return await pool.run(task, { signal });
    } catch (cause) {
      signal?.throwIfAborted();
      if (this.closing) throw closedError();
      throw new ClusterError("worker-crashed", `The thread died: ${reasonOf(cause)}`, { cause });
    }
  }

  close(): Promise<void> {
    this.closing ??= this.started.then((pool) => pool.destroy());
    return this.closing;
  }
}

/** Node's flags for a thread that has TypeScript to load: tsx, if installed, is not inherited. */
function typeScriptFlags(files: readonly string[]): string[] | undefined {
  if (!files.some((file) => /\.[cm]?tsx?$/.test(file))) return undefined;
  const api = files.map(findTsx).find((path) => path !== undefined);
  if (api === undefined) return undefined;
  const preload = `import { register } from ${JSON.stringify(api)}; register();`;
  return ["--import", `data:text/javascript,${encodeURIComponent(preload)}`];
}

function findTsx(from: string): string | undefined {
  try {
    // Only the ES module build of its API can register the loader.
    const path = createRequire(from).resolve("tsx/esm/api");
    return pathToFileURL(path.replace(/\.cjs$/, ".mjs")).href;
  } catch {
    return undefined;
  }
}
