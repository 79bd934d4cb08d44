import { realpathSync } from "node:fs";
import { dirname, resolve, sep } from "node:path";
import type { Domain, ReadRequest } from "portloom/domain";
import { ParseError, Program, ProgramError } from "portloom/program";
import { Domains } from "./domains/domains.js";
import { formatsOf, inputFormat, largestNamed } from "./domains/formats.js";
import type { TypedFlags } from "./domains/options.js";
import { CommandError, listed, reasonOf } from "./failure.js";
import { readInput } from "./files.js";

/** The flags of every command that loads a file. */
export interface LoadOptions {
  readonly ops?: string;
  readonly top?: readonly string[];
  readonly json?: boolean;
  readonly typedFlags?: TypedFlags;
}

/** A program, and where it came from. */
export interface Loaded {
  readonly program: Program;
  readonly path: string;
  readonly format: string;
  /** The model that `--top` chose in this file. */
  readonly top?: string;
  readonly domains: Domains;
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
  const domains = await Domains.load(ops);
  const loaded: Loaded[] = [];
  for (const [at, path] of paths.entries()) {
    const bytes = await readInput(path, () => largestNamed(path, domains));
    const format = await inputFormat(path, bytes, domains);
    const model = format.hasModels ? (top[at] ?? top[0]) : undefined;
    const request = { path, top: model, readBeside: readerBeside(path, format.largest) };
    const program = await parsing(path, () => format.read(bytes, request));
    if (!(program instanceof Program)) {
      const message = `Cannot read ${path}: the reader of the ${format.name} format gave no program.`;
      throw new CommandError("bad-input", message);
    }
    loaded.push({ program, path, format: format.name, top: model, domains });
  }
  if (top.length === 0 || loaded.some((file) => file.top !== undefined)) return loaded;
  const takers: string[] = [];
  for await (const { hasModels, name, title = name } of formatsOf(domains))
    if (hasModels) takers.push(title);
  throw new CommandError("bad-input", `--top applies only to ${listed(takers)} files.`);
}

/** The domain of some files. Its analyses must accept each, and from now on guard its program. */
export async function domainOf(...files: Loaded[]): Promise<Domain> {
  const domain = await files[0].domains.of(...files.map(({ program }) => program));
  for (const { program, path } of files) {
    try {
      for (const analysis of domain.analyses ?? []) program.enforce(analysis);
    } catch (cause) {
      if (!(cause instanceof ProgramError)) throw cause;
      throw new CommandError("bad-input", `${path}: ${cause.message}`, { cause });
    }
  }
  return domain;
}

/**
 * Reads the files that a file names. Its content chooses the names, so none may lead out of its folder, even
 * by a link.
 */
export function readerBeside(path: string, largest?: number): ReadRequest["readBeside"] {
  return async (name) => {
    let target: string;
    try {
      const folder = realpathSync(dirname(path));
      target = realpathSync(resolve(folder, name));
      if (!target.startsWith(folder.endsWith(sep) ? folder : folder + sep))
        throw new Error("it is outside that file's folder");
    } catch (cause) {
      const message = `Cannot read ${JSON.stringify(name)}, which ${path} names: ${reasonOf(cause)}.`;
      throw new CommandError("bad-input", message, { cause });
    }
    return readInput(target, async () => largest);
  };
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
