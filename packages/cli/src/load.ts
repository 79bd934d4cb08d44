import { ParseError, type Program, type ReadProgramOptions } from "portloom/program";
import { CommandError } from "./failure.js";
import { readInput } from "./files.js";
import { inputFormat } from "./formats.js";

/** The flags of every command that loads a file. */
export interface LoadOptions {
  readonly ops?: string;
  readonly top?: readonly string[];
  readonly json?: boolean;
}

/** A program, and where it came from. */
export interface Loaded {
  readonly program: Program;
  readonly path: string;
  readonly format: string;
  /** The model that `--top` chose in this file. */
  readonly top?: string;
}

/** Reads a program from a file of any format. */
export async function load(path: string, options: LoadOptions): Promise<Loaded> {
  return (await loadAll([path], options))[0];
}

/** Reads the files of one command. One `--top` is for all of them, and several are for one each. */
export async function loadAll(
  paths: readonly string[],
  { ops, top = [] }: LoadOptions,
): Promise<Loaded[]> {
  if (top.length > paths.length)
    throw new CommandError("bad-input", "Give --top at most once for each file.");
  const loaded: Loaded[] = [];
  for (const [at, path] of paths.entries()) {
    const bytes = await readInput(path);
    const format = inputFormat(path, bytes);
    const user = await userOps(ops);
    const model = format.hasModels ? (top[at] ?? top[0]) : undefined;
    const program = await parsing(path, () => format.read(bytes, user, model));
    loaded.push({ program, path, format: format.name, top: model });
  }
  if (top.length > 0 && loaded.every((file) => file.top === undefined))
    throw new CommandError("bad-input", "--top applies only to BLIF and Yosys JSON files.");
  return loaded;
}

/** What a circuit's file left open and its reader chose, as the reader noted it. */
export function readingWarnings({ metadata }: Program): string[] {
  return [metadata.get("logic.warnings")].flat().filter((line) => typeof line === "string");
}

/** Runs a reader, and names the file in what it finds wrong. */
export async function parsing<Content>(
  path: string,
  read: () => Content | Promise<Content>,
): Promise<Content> {
  try {
    return await read();
  } catch (cause) {
    if (!(cause instanceof ParseError)) throw cause;
    const { place } = cause;
    const where = "byte" in place ? ` byte ${place.byte}` : `${place.line}:${place.column}`;
    const reason = cause.reason
      .replace(/Pass it among the \w+ to read with\.$/, "Name a module that exports it with --ops.")
      .replace(/the option `top`\.$/, "--top.");
    throw new CommandError("bad-input", `${path}:${where}: ${reason}`, { cause });
  }
}

/** The ops and types that a module exports, alone or in arrays, and its `resolveOp`. */
export async function userOps(path: string | undefined): Promise<ReadProgramOptions> {
  if (path === undefined) return { ops: [] };
  return (await import("portloom/cluster")).loadOps(path);
}
