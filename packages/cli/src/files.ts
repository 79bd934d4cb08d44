import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { CommandError, reasonOf } from "./failure.js";

const MEBIBYTE = 2 ** 20;
const LARGEST_FILE = 256 * MEBIBYTE;

/** The signals that ask a command to stop. */
export const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** The bytes of a file or a pipe. `largest` is asked for another limit only if the usual one is passed. */
export async function readInput(
  path: string,
  largest?: () => Promise<number | undefined>,
): Promise<Uint8Array> {
  const requireSmall = async (size: number): Promise<void> => {
    const limit = (size > LARGEST_FILE && (await largest?.())) || LARGEST_FILE;
    if (size > limit)
      throw new Error(`it is over the limit of ${Math.round(limit / MEBIBYTE)} MiB`);
  };
  try {
    const stats = fs.statSync(path);
    await requireSmall(stats.size);
    if (stats.isFile() && stats.size > 0) return fs.readFileSync(path);
    // A pipe has no size until it has been read.
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of fs.createReadStream(path, { highWaterMark: MEBIBYTE })) {
      size += chunk.length;
      await requireSmall(size);
      chunks.push(chunk);
    }
    if (size === 0) throw new Error("it is empty");
    return Buffer.concat(chunks);
  } catch (cause) {
    throw new CommandError("bad-input", `Cannot read ${path}: ${reasonOf(cause)}.`, { cause });
  }
}

/** Refuses a path that `writeOutput` would fail on, before any time is spent on its content. */
export function requireWritable(path: string): void {
  writing(path, (target, existing) => {
    const folder = dirname(target);
    if (!fs.existsSync(folder)) throw new Error(`the folder ${folder} does not exist`);
    fs.accessSync(folder, fs.constants.W_OK);
    if (existing === undefined) return;
    if (!existing.isFile()) throw new Error("it is not a regular file");
    fs.accessSync(target, fs.constants.W_OK);
  });
}

/** Writes a file whole or not at all. A file that it replaces keeps its permissions. */
export function writeOutput(path: string, content: string | Uint8Array): void {
  writing(path, (target, existing) => {
    const draft = draftFor(target);
    try {
      fs.writeFileSync(draft, content, { flag: "wx", mode: existing?.mode, flush: true });
      if (existing !== undefined) fs.chmodSync(draft, existing.mode);
      fs.renameSync(draft, target);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  });
}

/** `writeOutput` for text that comes in pieces. If they fail or a signal comes, nothing is left. */
export async function streamOutput(path: string, pieces: AsyncIterable<string>): Promise<void> {
  let [target, draft, descriptor] = ["", "", -1];
  writing(path, (real, existing) => {
    [target, draft] = [real, draftFor(real)];
    descriptor = fs.openSync(draft, "wx", existing?.mode);
    if (existing !== undefined) fs.fchmodSync(descriptor, existing.mode);
  });
  const discard = (): void => {
    for (const signal of STOP_SIGNALS) process.off(signal, quit);
    fs.closeSync(descriptor);
    fs.rmSync(draft, { force: true });
  };
  const quit = (signal: NodeJS.Signals): void => {
    discard();
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, quit);
  try {
    for await (const piece of pieces) {
      writing(path, () => fs.writeFileSync(descriptor, piece));
      // Signals are heard only between turns of the event loop.
      await setImmediate();
    }
    writing(path, () => {
      fs.fsyncSync(descriptor);
      fs.renameSync(draft, target);
    });
  } finally {
    discard();
  }
}

function draftFor(target: string): string {
  return join(dirname(target), `.portloom-${randomUUID()}.tmp`);
}

/** Refuses a path for a by-product that would overwrite another of the command's files. */
export function requireOwnFile(
  path: string,
  what: string,
  others: readonly (string | undefined)[],
): void {
  requireWritable(path);
  if (others.some((other) => other !== undefined && isSameFile(path, other))) {
    throw new CommandError(
      "bad-output",
      `Cannot write ${path}: the ${what} needs a file of its own.`,
    );
  }
}

/** Whether two paths lead to one file, which need not exist yet. */
function isSameFile(first: string, second: string): boolean {
  return realPath(first) === realPath(second);
}

function realPath(path: string): string {
  if (fs.existsSync(path)) return fs.realpathSync(path);
  const folder = dirname(path);
  return fs.existsSync(folder) ? join(fs.realpathSync(folder), basename(path)) : resolve(path);
}

/** Acts on the file behind any symbolic link, and words a failure. */
function writing(
  path: string,
  act: (target: string, existing: fs.Stats | undefined) => void,
): void {
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    act(existing === undefined ? path : fs.realpathSync(path), existing);
  } catch (cause) {
    throw new CommandError("bad-output", `Cannot write ${path}: ${reasonOf(cause)}.`, { cause });
  }
}
