// A thread that is busy rewriting never hears a signal. So the command runs on a second thread,
// while the main one prints for it and passes Ctrl-C on through shared memory.
import { createRequire } from "node:module";
import { extname } from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { isSupervised } from "./confined.js";
import { EXIT, reportUnexpected } from "./exit.js";
import type { Interruption, Streams } from "./streams.js";

/** What the thread starts with. */
export interface Assignment {
  readonly args: readonly string[];
  readonly terminal: { readonly isTTY?: boolean; readonly columns?: number };
  readonly phase: Int32Array;
}

/** What the thread sends: text to print, and at last its exit code. */
export type Message = readonly [stream: "stdout" | "stderr", text: string] | number;

const PHASE = { working: 0, stopping: 1, quitting: 2, writing: 3 } as const;
/** npm and the supervisor forward a Ctrl-C that the terminal delivers too, so a repeat this soon is ignored. */
const ECHO_MILLISECONDS = process.env.npm_command !== undefined || isSupervised ? 300 : 0;
/** A thread reserves far more address space for compiled code than it uses. */
const RESOURCE_LIMITS = isSupervised ? { codeRangeSizeMb: 32 } : undefined;
const NOTICE =
  "portloom: Stopping to check and write the best result so far. Ctrl-C again quits without it.\n";
const CUT_SHORT = "portloom: The thread ended before the command was done.\n";

/** Runs the command line so that one Ctrl-C asks it to stop, and a second ends the process. */
export function runInterruptibly(args: readonly string[], streams: Streams): Promise<number> {
  const { isTTY, columns } = streams.stderr;
  const phase = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  let firstAt = Number.NaN;
  const interrupt = (): void => {
    if (advance(phase, PHASE.working, PHASE.stopping)) {
      firstAt = performance.now();
      streams.stderr.write(isTTY ? `\r\x1b[K${NOTICE}` : NOTICE);
    } else if (performance.now() - firstAt >= ECHO_MILLISECONDS) {
      if (!advance(phase, PHASE.stopping, PHASE.quitting)) return;
      process.off("SIGINT", interrupt).kill(process.pid, "SIGINT");
    }
  };
  process.on("SIGINT", interrupt);

  const thread = startThread({ args, terminal: { isTTY, columns }, phase });
  return new Promise<number>((resolve) => {
    let exitCode: number | undefined;
    let failure: number | undefined;
    thread.on("message", (message: Message) => {
      if (typeof message === "number") exitCode = message;
      else streams[message[0]].write(message[1]);
      // A thread that a user's module keeps alive must not hold off Ctrl-C for good.
      if (exitCode !== undefined) process.off("SIGINT", interrupt);
    });
    thread.on("error", (error) => {
      failure = reportUnexpected(error, streams.stderr);
    });
    thread.on("exit", () => {
      if ((failure ?? exitCode) === undefined) streams.stderr.write(CUT_SHORT);
      resolve(failure ?? exitCode ?? EXIT.crashed);
    });
  }).finally(() => process.off("SIGINT", interrupt));
}

/** The thread's side of the shared phase. */
export function interruptionOf(phase: Int32Array): Interruption {
  return {
    get aborted(): boolean {
      return Atomics.load(phase, 0) !== PHASE.working;
    },
    holdOff(): void {
      if (advance(phase, PHASE.working, PHASE.writing)) return;
      if (advance(phase, PHASE.stopping, PHASE.writing)) return;
      // The process is about to end, and must not leave half a file.
      Atomics.wait(phase, 0, PHASE.quitting);
    },
  };
}

function advance(phase: Int32Array, from: number, to: number): boolean {
  return Atomics.compareExchange(phase, 0, from, to) === from;
}

function startThread(workerData: Assignment): Worker {
  const extension = extname(import.meta.url);
  const entry = new URL(`thread${extension}`, import.meta.url);
  const options = { workerData, resourceLimits: RESOURCE_LIMITS };
  if (extension === ".js") return new Worker(entry, options);
  // Run from source, a thread does not inherit tsx.
  const api = createRequire(entry)
    .resolve("tsx/esm/api")
    .replace(/\.cjs$/, ".mjs");
  const preload = `import { register } from ${JSON.stringify(pathToFileURL(api))}; register();`;
  const execArgv = ["--import", `data:text/javascript,${encodeURIComponent(preload)}`];
  return new Worker(entry, { ...options, execArgv });
}
