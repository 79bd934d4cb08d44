import { PortloomError } from "portloom/core";
import type { Domain, FileFormat } from "portloom/domain";
import { decodeText, ParseError, readProgram, writeProgram } from "portloom/program";
import { CommandError, reasonOf } from "../failure.js";
import type { Domains } from "./domains.js";

const SAVED = ".loom.json";
const SAVED_START = /"format"\s*:\s*"loom"/;
/** Enough to see past a licence in a comment. */
const BYTES_SNIFFED = 4096;

/** A format that can be written. */
export type OutputFormat = FileFormat & Required<Pick<FileFormat, "write">>;

/** The format of a file to read, from its content and then its extension. */
export async function inputFormat(
  path: string,
  bytes: Uint8Array,
  domains: Domains,
): Promise<FileFormat> {
  const start = bytes.subarray(0, BYTES_SNIFFED);
  // Binary data after a header can pass for UTF-16, so the bytes are also tried as they stand.
  const readings = [String.fromCharCode(...start), decodeText(start)];
  const placeOf = ({ signature }: FileFormat): number =>
    Math.min(...readings.map((text) => (signature ? text.search(signature) : -1) >>> 0));
  const isSigned = (format: FileFormat): boolean => placeOf(format) <= BYTES_SNIFFED;

  if (isSaved(path, domains) && readings.some((text) => SAVED_START.test(text)))
    return savedFormat(domains);

  const formats: FileFormat[] = [];
  for await (const format of formatsOf(domains)) {
    const isSure = format.signature === undefined || isSigned(format);
    // Any JSON has the signature of a saved program, so that format waits for all the others.
    if (isSure && isNamed(format, path) && !format.extensions.includes(SAVED)) return format;
    formats.push(format);
  }
  const format =
    formats
      .filter(isSigned)
      .sort((a, b) => placeOf(a) - placeOf(b))
      .at(0) ?? formats.find((format) => isNamed(format, path));
  if (format !== undefined) return format;
  const message = `Cannot read ${path}: neither its content nor its name shows a known format (${extensionsOf(formats)}).`;
  throw new CommandError("bad-input", message);
}

/** The limit on the size of files with some name, if their format has one of its own. */
export async function largestNamed(path: string, domains: Domains): Promise<number | undefined> {
  for await (const format of formatsOf(domains)) if (isNamed(format, path)) return format.largest;
  return undefined;
}

/** The format of a file to write, from its extension. */
export async function outputFormat(path: string, domains: Domains): Promise<OutputFormat> {
  if (isSaved(path, domains)) return savedFormat(domains);
  const formats: FileFormat[] = [];
  for await (const format of formatsOf(domains)) {
    if (format.write !== undefined && isNamed(format, path)) return format as OutputFormat;
    formats.push(format);
  }
  const named = formats.find((format) => isNamed(format, path));
  const cause = named === undefined ? "" : `the ${named.name} format is only read, so `;
  const choices = extensionsOf(formats.filter(({ write }) => write !== undefined));
  const message = `Cannot write ${path}: ${cause}its name must end in one of ${choices}.`;
  throw new CommandError("bad-output", message);
}

/** The formats of each domain in turn, and last that of saved programs. */
export async function* formatsOf(domains: Domains): AsyncGenerator<FileFormat> {
  for await (const domain of domains) {
    yield* domains.module.domains.includes(domain) ? forgiving(domain) : (domain.formats ?? []);
  }
  yield savedFormat(domains);
}

/** Whether a name is that of a saved program, so that no built-in domain need be asked. */
function isSaved(path: string, { module }: Domains): boolean {
  const own = module.domains.flatMap(({ formats = [] }) => formats);
  return path.toLowerCase().endsWith(SAVED) && !own.some((format) => isNamed(format, path));
}

function savedFormat(domains: Domains): OutputFormat {
  return {
    name: "loom",
    extensions: [SAVED],
    signature: /^\s*\{/,
    async read(bytes) {
      try {
        return readProgram(bytes, await domains.vocabulary());
      } catch (error) {
        // It may have names from a domain that is not loaded yet.
        if (!(error instanceof ParseError) || (await domains.loadSlow()).length === 0) throw error;
        return readProgram(bytes, await domains.vocabulary());
      }
    },
    write: (program) => writeProgram(program),
  };
}

/** A user's formats, with any error that they throw reported as a refusal of the file and not as a crash. */
function forgiving({ formats = [] }: Domain): FileFormat[] {
  async function trying<Result>(
    verb: "read" | "write",
    path: string,
    work: () => Result | Promise<Result>,
  ): Promise<Result> {
    try {
      return await work();
    } catch (cause) {
      if (cause instanceof PortloomError) throw cause;
      const message = `Cannot ${verb} ${path}: ${reasonOf(cause).replace(/\.$/, "")}.`;
      throw new CommandError(verb === "read" ? "bad-input" : "bad-output", message, { cause });
    }
  }
  return formats.map((format) => ({
    ...format,
    read: (bytes, request) => trying("read", request.path, () => format.read(bytes, request)),
    write:
      format.write &&
      ((program, request) =>
        trying("write", request.path, () => (format as OutputFormat).write(program, request))),
  }));
}

function extensionsOf(formats: readonly FileFormat[]): string {
  return [...new Set(formats.flatMap(({ extensions }) => extensions))].join(", ");
}

/** Whether a path has one of a format's extensions. A `.loom.json` file does not count as `.json`. */
function isNamed({ extensions }: FileFormat, path: string): boolean {
  const name = path.toLowerCase();
  return extensions.some(
    (ending) =>
      name.endsWith(ending.toLowerCase()) &&
      (ending.length >= SAVED.length || !name.endsWith(SAVED)),
  );
}
