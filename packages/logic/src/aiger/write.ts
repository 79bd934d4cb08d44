import type { Program } from "portloom/program";
import { type Aig, lower } from "../aig.js";
import { refuseBlackBoxes } from "../black-boxes.js";
import { requireOneClock } from "../clocking.js";
import { busComments } from "../declarations.js";
import { LogicError } from "../errors.js";
import { type Latch, latchesOf } from "../latches.js";
import { PROPERTY_KINDS, propertiesOf } from "../properties.js";
import { bySide, type Comment, type Notes, notesOf, SIDES, type Side } from "./notes.js";

/** Which form `writeAiger` writes. */
export interface AigerOptions {
  /** The compact `.aig` form, in place of the ASCII `.aag`. */
  readonly binary?: boolean;
}

/** Something that a symbol can name. Only a justice property has more than one literal. */
interface Entry {
  readonly name: string;
  readonly literals: number[];
}

const utf8 = new TextEncoder();
const MOST_BYTES_PACKED = 5;

/** The bytes of a circuit's AIGER file. Gates other than `and` and `not` are spelled in those. */
export function writeAiger(circuit: Program, { binary = false }: AigerOptions = {}): Uint8Array {
  const aig = lower(circuit);
  const latches = latchesOf(circuit);
  requireOneClock(latches, "AIGER");
  refuseBlackBoxes(circuit, "AIGER");
  const entries = entriesOf(circuit, latches, aig);
  const { symbols, ...notes } = notesOf(
    circuit,
    bySide((side) => entries[side].map(({ name }) => name)),
  );
  const comments = [...notes.comments, ...busComments(circuit)];
  const literalsOf = (side: Side): number[] => entries[side].flatMap(({ literals }) => literals);

  const ands = aig.operands.length / 2;
  const { input, latch, output, justice } = entries;
  const counts = [aig.inputCount + ands, input.length, latch.length, output.length, ands];
  const optional = PROPERTY_KINDS.map((kind) => entries[kind].length);
  while (optional.at(-1) === 0) optional.pop();
  const latchLines = literalsOf("latch").map((next, index) => {
    const own = 2 * (input.length + index + 1);
    const reset = { 0: "", 1: " 1", unknown: ` ${own}` }[latches[index].reset];
    return `${binary ? "" : `${own} `}${next}${reset}`;
  });
  return concatenate([
    encodeLines([[binary ? "aig" : "aag", ...counts, ...optional].join(" ")]),
    encodeLines(binary ? [] : literalsOf("input")),
    encodeLines(latchLines),
    encodeLines(literalsOf("output").concat(literalsOf("bad"), literalsOf("constraint"))),
    encodeLines(justice.map(({ literals }) => literals.length)),
    encodeLines(literalsOf("justice").concat(literalsOf("fairness"))),
    binary ? binaryGates(aig) : asciiGates(aig),
    encodeLines(symbolLines(symbols, binary)),
    ...(comments.length > 0 ? ["c", ...comments].map(encodeComment) : []),
  ]);
}

/** What a file lists on each side, in order. */
function entriesOf(circuit: Program, latches: readonly Latch[], aig: Aig): Record<Side, Entry[]> {
  const entries = bySide((): Entry[] => []);
  let end = 0;
  entries.input = circuit.inputs.map(({ name }, index) => ({ name, literals: [2 * (index + 1)] }));
  entries.output = circuit.outputs.map(({ name }) => ({ name, literals: [aig.outputs[end++]] }));
  entries.latch = latches.map(({ name }) => ({ name, literals: [aig.outputs[end++]] }));
  const justice = new Map<string, Entry>();
  for (const { kind, name } of propertiesOf(circuit)) {
    const entry = (kind === "justice" && justice.get(name)) || { name, literals: [] };
    if (entry.literals.length === 0) entries[kind].push(entry);
    if (kind === "justice") justice.set(name, entry);
    entry.literals.push(aig.outputs[end++]);
  }
  return entries;
}

function asciiGates({ inputCount, operands }: Aig): Uint8Array {
  const lines: string[] = [];
  for (let at = 0; at < operands.length; at += 2) {
    lines.push(`${2 * (inputCount + 1) + at} ${operands[at]} ${operands[at + 1]}`);
  }
  return encodeLines(lines);
}

function binaryGates({ inputCount, operands }: Aig): Uint8Array {
  const bytes = new Uint8Array(MOST_BYTES_PACKED * operands.length);
  let length = 0;
  const pack = (value: number): void => {
    let rest = value;
    for (; rest >= 0x80; rest >>>= 7) bytes[length++] = (rest & 0x7f) | 0x80;
    bytes[length++] = rest;
  };
  for (let at = 0; at < operands.length; at += 2) {
    const larger = Math.max(operands[at], operands[at + 1]);
    pack(2 * (inputCount + 1) + at - larger);
    pack(larger - Math.min(operands[at], operands[at + 1]));
  }
  return bytes.subarray(0, length);
}

function symbolLines(symbols: Notes["symbols"], binary: boolean): string[] {
  return SIDES.flatMap((side) =>
    symbols[side].flatMap((name, position) => {
      if (name === undefined) return [];
      const fault = faultOf(name, binary);
      if (fault === undefined) return `${side[0]}${position} ${name}`;
      const message = `AIGER cannot hold the ${side} name ${JSON.stringify(name)}: ${fault}.`;
      throw new LogicError("unwritable-name", message);
    }),
  );
}

/** Why a name would not be read back as it is. */
function faultOf(name: string, binary: boolean): string | undefined {
  if (name === "") return "it is empty";
  if (/[\n\r]/.test(name)) return "it has a line break";
  if (!binary && name !== name.trim()) return "only the binary form keeps spaces around a name";
  return undefined;
}

function encodeComment(comment: Comment): Uint8Array {
  return typeof comment === "string" ? encodeLines([comment]) : Uint8Array.from([...comment, 0x0a]);
}

function encodeLines(lines: readonly (string | number)[]): Uint8Array {
  return utf8.encode(lines.length === 0 ? "" : `${lines.join("\n")}\n`);
}

function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
