import type { Program } from "portloom/program";
import { listNames } from "./wording.js";

/** The metadata key of a file's comment lines. */
export const COMMENTS = "comments";

/** The metadata key of the name of a BLIF model or a Verilog module. */
export const MODEL_NAME = "model";

/** The metadata key of what a reader assumed or left out. Every verdict repeats these clauses. */
export const ASSUMPTIONS = "logic.assumptions";

/** The metadata key of sentences about values that a file leaves open and its reader chose. */
export const WARNINGS = "logic.warnings";

/** Adds a line to those under a metadata key. */
export function addNote(circuit: Program, key: string, line: string): void {
  circuit.metadata.set(key, [...textLinesOf(circuit, key), line]);
}

/** Notes that the outputs with some names were listed more than once. */
export function noteRepeated(circuit: Program, names: readonly string[]): void {
  if (names.length === 0) return;
  addNote(
    circuit,
    WARNINGS,
    `The output ${listNames([...new Set(names)])} is listed more than once, and is kept once.`,
  );
}

/** Notes that a file has inputs on which it does not care about an output. */
export function noteDontCares(circuit: Program): void {
  addNote(
    circuit,
    WARNINGS,
    "The don't-cares of the file are dropped. The circuit keeps the values that the rest gives there.",
  );
  addNote(
    circuit,
    ASSUMPTIONS,
    "don't-cares were dropped, so a difference may lie where it does not matter",
  );
}

/** The lines of plain text under a metadata key. Binary data, such as ABC's in AIGER, is left out. */
export function textLinesOf({ metadata }: Program, key: string): string[] {
  return [metadata.get(key)]
    .flat()
    .flatMap((text) => (typeof text === "string" ? text.split(/\r\n?|\n/) : []))
    .filter((line) => !/(?!\t)\p{Cc}/u.test(line));
}

/** Keeps the `#` lines that open a text file as a circuit's comments. */
export function adoptHeading(circuit: Program, text: string): void {
  const comments: string[] = [];
  const comment = /\s*# ?([^\n]*)/y;
  for (let match = comment.exec(text); match !== null; match = comment.exec(text)) {
    comments.push(match[1].trimEnd());
  }
  if (comments.length > 0) circuit.metadata.set(COMMENTS, comments);
}

/** A circuit's comments, and more, as `#` lines. A blank line follows, in case the last ends in a backslash. */
export function headingOf(circuit: Program, more: readonly string[]): string[] {
  const lines = [...textLinesOf(circuit, COMMENTS), ...more].map((line) => `# ${line}`.trimEnd());
  return lines.length > 0 ? [...lines, ""] : [];
}
