import {
  decodeText,
  type Program,
  type ReadProgramOptions,
  readProgram,
  writeProgram,
} from "portloom/program";
import { CommandError } from "./failure.js";
import { withBuiltInOps } from "./vocabulary.js";

/** A kind of file. It imports its package on first use. */
export interface Format {
  readonly name: string;
  /** In lower case, with the dot. */
  readonly extensions: readonly string[];
  /** Matches the start of a file's text. */
  readonly signature: RegExp;
  /** Whether a file may hold several models, among which `top` chooses. */
  readonly hasModels?: boolean;
  read(source: string | Uint8Array, user: ReadProgramOptions, top?: string): Promise<Program>;
  /** Absent if the format is only read. */
  write?(program: Program, path: string): Promise<string | Uint8Array>;
}

/** The first whose signature matches is taken. */
const FORMATS: readonly Format[] = [
  {
    name: "aiger",
    extensions: [".aig", ".aag"],
    signature: /^\s*a[ai]g\s/,
    read: async (source) => (await import("portloom/logic")).readAiger(source),
    write: async (program, path) =>
      (await import("portloom/logic")).writeAiger(program, { binary: endsIn(path, ".aig") }),
  },
  {
    name: "yosys",
    extensions: [".json"],
    signature: /^\s*\{\s*"(creator|modules|models)"\s*:/,
    hasModels: true,
    read: async (source, _, top) => (await import("portloom/logic")).readYosysJson(source, { top }),
  },
  {
    name: "loom",
    extensions: [".loom.json"],
    signature: /^\s*\{/,
    read: async (source, user) => readProgram(source, await withBuiltInOps(user)),
    write: async (program) => writeProgram(program),
  },
  {
    name: "qasm",
    extensions: [".qasm"],
    signature: /^\s*(OPENQASM\s|include\s*"|qreg\s)/m,
    read: async (source) => (await import("portloom/quantum")).readQasm(source),
    write: async (program) => (await import("portloom/quantum")).writeQasm(program),
  },
  {
    name: "blif",
    extensions: [".blif"],
    signature: /^[ \t]*\.(model|inputs|outputs|names|latch)\s/m,
    hasModels: true,
    read: async (source, _, top) => (await import("portloom/logic")).readBlif(source, { top }),
    write: async (program) => (await import("portloom/logic")).writeBlif(program),
  },
  {
    name: "bench",
    extensions: [".bench"],
    signature: /^[ \t]*(INPUT|OUTPUT)[ \t]*\(/im,
    read: async (source) => (await import("portloom/logic")).readBench(source),
    write: async (program) => (await import("portloom/logic")).writeBench(program),
  },
];

/** Enough to see past a licence in a comment. */
const BYTES_SNIFFED = 4096;

/** The format of a file to read, from its content and then its extension. */
export function inputFormat(path: string, bytes: Uint8Array): Format {
  const start = bytes.subarray(0, BYTES_SNIFFED);
  // Binary data after a header can pass for UTF-16, so the bytes are also tried as they stand.
  const readings = [String.fromCharCode(...start), decodeText(start)];
  const format =
    FORMATS.find(({ signature }) => readings.some((text) => signature.test(text))) ??
    byExtension(path);
  if (format !== undefined) return format;
  const message = `Cannot read ${path}: neither its content nor its name shows a known format (${extensionsOf(FORMATS)}).`;
  throw new CommandError("bad-input", message);
}

/** The format of a file to write, from its extension. */
export function outputFormat(path: string): Format & Required<Pick<Format, "write">> {
  const format = byExtension(path);
  if (format?.write !== undefined) return { ...format, write: format.write };
  const cause = format === undefined ? "" : `the ${format.name} format is only read, so `;
  const choices = extensionsOf(FORMATS.filter(({ write }) => write !== undefined));
  const message = `Cannot write ${path}: ${cause}its name must end in one of ${choices}.`;
  throw new CommandError("bad-output", message);
}

function extensionsOf(formats: readonly Format[]): string {
  return formats.flatMap(({ extensions }) => extensions).join(", ");
}

/** `.loom.json` also ends in `.json`, so of two formats that fit, the later in the list wins. */
function byExtension(path: string): Format | undefined {
  return FORMATS.findLast(({ extensions }) =>
    extensions.some((extension) => endsIn(path, extension)),
  );
}

function endsIn(path: string, extension: string): boolean {
  return path.toLowerCase().endsWith(extension);
}
