import type { Program } from "portloom/program";
import { MOST_LINES_ON_A_NODE } from "../instructions.js";
import { quoted, type Scanner } from "./scanner.js";

/** The metadata keys of a circuit that was read from OpenQASM 3, and of what its reader took for granted. */
export const VERSION = "qasm.version";
export const NOTES = "qasm.notes";

const MOST_WORK = 10_000_000;
const DEEPEST = 200;

/** What the reader of a circuit's file took for granted, each as a sentence. */
export function notesOn(circuit: Program): readonly string[] {
  return (circuit.metadata.get(NOTES) ?? []) as readonly string[];
}

/** A value that is known while a file is read. */
export interface Constant {
  readonly value: number;
  readonly isWhole: boolean;
}

/** A file that is being read: its tokens, its version and constants, and what it has used of the limits. */
export class Source {
  /** A file that states no version has none until it uses something of OpenQASM 3. */
  version: 2 | 3 | undefined;
  readonly constants = new Map<string, Constant>();
  readonly notes = new Set<string>();
  work = 0;

  constructor(readonly scanner: Scanner) {}

  /** Notes that the current token belongs to OpenQASM 3. */
  needThree(): void {
    const { scanner } = this;
    if (this.version === 2)
      throw scanner.error(
        "unsupported",
        `${quoted(scanner.token)} is OpenQASM 3, and the file says that it is 2.0.`,
      );
    this.version = 3;
  }

  spend(work: number, offset: number): void {
    this.requireRoom(work, offset);
    this.work += work;
  }

  requireRoom(work: number, offset: number): void {
    if (this.work + work <= MOST_WORK) return;
    const reason = `The file expands to more than ${MOST_WORK} gates, arguments and terms.`;
    throw this.scanner.error("too-large", reason, offset);
  }

  /** Refuses an operation on more lines than a node can have. */
  requireNarrow(lines: number, offset: number): void {
    if (lines <= MOST_LINES_ON_A_NODE) return;
    const reason = `One operation may involve at most ${MOST_LINES_ON_A_NODE} qubits and bits.`;
    throw this.scanner.error("too-large", reason, offset);
  }

  requireShallow(what: string, depth: number, offset?: number): void {
    if (depth > DEEPEST)
      throw this.scanner.error(
        "too-large",
        `${what} may nest at most ${DEEPEST} levels deep.`,
        offset,
      );
  }
}
