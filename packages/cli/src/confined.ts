// Under a limit on address space (`ulimit -v`), V8 aborts when an allocation fails, and no code in
// its process can prevent that. So the command runs in a child that is set up to waste less of the
// space, and the parent turns the child's death into a refusal.
import { readFileSync } from "node:fs";
import { EXIT } from "./exit.js";
import type { Streams } from "./streams.js";

const MARKER = "PORTLOOM_SUPERVISED";
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const MEBIBYTE = 2 ** 20;
/** The mebibytes of address space that Node reserves before it runs anything. */
const NODE_ITSELF = 650;
/** The part of the rest that objects may fill. Typed arrays and the collector need the remainder. */
const HEAP_SHARE = 0.6;
const SMALLEST_HEAP = 64;
/** The first line of a crash report from V8, Node, the C++ runtime or portloom. */
const LAST_WORDS =
  /^(<--- Last few GCs|#$|FATAL ERROR|terminate called|portloom: (Unexpected error|Out of memory))/;
const OUT_OF_MEMORY = /out of memory|allocation failed|failed to allocate|bad_alloc|ENOMEM/i;

/** Whether this process is the child of `runSupervised`. */
export const isSupervised: boolean = process.env[MARKER] !== undefined;

/** Whether this process should hand its work to `runSupervised`. */
export function needsSupervisor(): boolean {
  return !isSupervised && addressLimit() !== undefined;
}

/** Runs this process's command again in a child, and returns the exit code. */
export async function runSupervised({ stderr }: Streams): Promise<number> {
  const [{ spawn }, { createInterface }, { getHeapStatistics }] = await Promise.all([
    import("node:child_process"),
    import("node:readline"),
    import("node:v8"),
  ]);
  const space = Math.round((addressLimit() ?? 0) / MEBIBYTE);
  const share = Math.max(SMALLEST_HEAP, (space - NODE_ITSELF) * HEAP_SHARE);
  const heap = Math.round(Math.min(share, getHeapStatistics().heap_size_limit / MEBIBYTE));
  // By default each thread's allocator reserves 64 MiB, and each WebAssembly memory 10 GiB.
  const env = { MALLOC_ARENA_MAX: "1", ...process.env, [MARKER]: "1" };
  const flags = ["--disable-wasm-trap-handler", `--max-old-space-size=${heap}`];
  const args = [...process.execArgv, ...flags, ...process.argv.slice(1)];
  const child = spawn(process.execPath, args, { env, stdio: ["inherit", "inherit", "pipe"] });
  const forward = (signal: NodeJS.Signals): unknown => child.kill(signal);
  for (const signal of SIGNALS) process.on(signal, forward);
  let lastWords = "";
  createInterface({ input: child.stderr }).on("line", (line) => {
    if (lastWords !== "" || LAST_WORDS.test(line)) lastWords += `${line}\n`;
    else if (line !== "") stderr.write(`${line}\n`);
  });
  const [code, signal] = await new Promise<[number | null, NodeJS.Signals | null]>((resolve) =>
    child.on("close", (...ending) => resolve(ending)),
  );
  for (const signal of SIGNALS) process.off(signal, forward);

  const allowance = `${space} MiB of address space ("ulimit -v"), with a heap of ${heap} MiB`;
  // V8 does not check every allocation, so the lack of memory may also show as a bare fault.
  const isOutOfMemory = OUT_OF_MEMORY.test(lastWords) || signal === "SIGSEGV";
  if ((code === null || code === EXIT.crashed) && isOutOfMemory) {
    const cause = signal === "SIGSEGV" ? "seems" : "is";
    stderr.write(`portloom: The input ${cause} too large for this command in ${allowance}.\n`);
    return EXIT.badInput;
  }
  stderr.write(lastWords);
  if (signal === null) return code ?? EXIT.crashed;
  if (SIGNALS.some((stop) => stop === signal)) process.kill(process.pid, signal);
  else stderr.write(`portloom: The command died of ${signal}, in ${allowance}.\n`);
  return EXIT.crashed;
}

/** In bytes. Only Linux enforces one. */
function addressLimit(): number | undefined {
  try {
    const limit = /^Max address space +(\d+)/m.exec(readFileSync("/proc/self/limits", "latin1"));
    return limit === null ? undefined : Number(limit[1]);
  } catch {
    return undefined;
  }
}
