import type { Op, Program } from "portloom/program";
import { listingOf, type Operation } from "../circuit.js";
import { QuantumError } from "../errors.js";
import { gates, parametersOf } from "../gates.js";
import { type Condition, type Instruction, instructionOf } from "../instructions.js";
import { qubit } from "../types.js";
import { angleText } from "./angle.js";
import { DEFINITIONS } from "./library.js";
import { freshName, type Register, registersOf } from "./registers.js";
import { isIdentifier, quoted } from "./scanner.js";

/** Just under the longest string that V8 can make. */
const MOST_CHARACTERS = 2 ** 29 - 2 ** 10;

/**
 * Writes a circuit as OpenQASM 2.0, defining each gate that the specification's qelib1.inc lacks.
 * Angles read back to the same bits. Qubits that end on another's output are swapped there.
 */
export function writeQasm(circuit: Program): string {
  const { operations, outputLines } = listingOf(circuit);
  const all = [...operations, ...closingSwaps(circuit, outputLines)];
  const registers = registersOf(circuit.inputs);
  const { names, declarations } = declareGates(all, registers);
  const writer = new StatementWriter(registers, names);
  const lines = [
    "OPENQASM 2.0;",
    'include "qelib1.inc";',
    ...declarations,
    ...registers.map(
      ({ name, type, lines }) => `${type === qubit ? "qreg" : "creg"} ${name}[${lines.length}];`,
    ),
  ];
  let length = lines.reduce((sum, line) => sum + line.length + 1, 0);
  for (const operation of all) {
    const statement = writer.statement(operation);
    length += statement.length + 1;
    if (length > MOST_CHARACTERS) {
      const message = `As OpenQASM the circuit takes more than ${MOST_CHARACTERS} characters.`;
      throw new QuantumError("too-large", message);
    }
    lines.push(statement);
  }
  lines.push("");
  return lines.join("\n");
}

function refusal(reason: string): QuantumError {
  return new QuantumError("unsupported", `OpenQASM cannot hold this circuit: ${reason}.`);
}

/** The swaps that bring the line which output i ends to position i. */
function closingSwaps({ inputs }: Program, outputLines: readonly number[]): Operation[] {
  const lineAt = [...inputs.keys()];
  const positionOf = [...lineAt];
  const swaps: Operation[] = [];
  for (const [output, line] of outputLines.entries()) {
    const from = positionOf[line];
    if (from === output) continue;
    if (inputs[output].type !== qubit || inputs[line].type !== qubit) {
      throw refusal(
        `the line ${quoted(inputs[line].name)} ends out of order, and bits cannot be swapped`,
      );
    }
    swaps.push({ op: gates.swap, lines: [output, from] });
    lineAt[from] = lineAt[output];
    positionOf[lineAt[from]] = from;
  }
  return swaps;
}

/** Declares the opaque gates and those outside qelib1.inc, and gives the name of each. */
function declareGates(
  operations: readonly Operation[],
  registers: readonly Register[],
): { names: Map<Op, string>; declarations: string[] } {
  const used = new Set<Op>();
  for (const { op } of operations) {
    const instruction = instructionOf(op);
    used.add(instruction?.kind === "conditional" ? instruction.inner : op);
  }
  const names = new Map<Op, string>();
  const declarations: string[] = [];
  const taken = new Set(Object.keys(gates).filter((name) => !DEFINITIONS.has(name)));
  const formals = (letter: string, length: number): string =>
    Array.from({ length }, (_, index) => letter + index).join(",");
  for (const op of used) {
    const instruction = instructionOf(op);
    if (instruction?.kind !== "opaque") continue;
    const { name, parameters } = instruction;
    if (!isIdentifier(name) || taken.has(name)) {
      throw refusal(`the name of the opaque gate ${quoted(name)} is taken or is no identifier`);
    }
    taken.add(name);
    names.set(op, name);
    const signature = parameters === 0 ? "" : `(${formals("p", parameters)})`;
    declarations.push(`opaque ${name}${signature} ${formals("a", op.inputs.length)};`);
  }
  for (const { name } of registers) taken.add(name);
  for (const op of Object.values(gates)) {
    if (!used.has(op) || !DEFINITIONS.has(op.name)) continue;
    names.set(op, freshName(op.name, taken));
    declarations.push(`gate ${names.get(op)}${DEFINITIONS.get(op.name)}`);
  }
  return { names, declarations };
}

class StatementWriter {
  private readonly lineNames: string[] = [];
  /** A long number is slow to print, and one condition may be on many gates. */
  private readonly numerals = new Map<bigint, string>();
  private readonly byFirstLine = new Map<number, Register>();

  constructor(
    registers: readonly Register[],
    private readonly gateNames: ReadonlyMap<Op, string>,
  ) {
    for (const register of registers) {
      const { name, lines } = register;
      this.byFirstLine.set(lines[0], register);
      for (const [index, line] of lines.entries()) this.lineNames[line] = `${name}[${index}]`;
    }
  }

  statement({ op, lines, data }: Operation): string {
    const instruction = instructionOf(op) as Instruction;
    if (instruction.kind === "conditional") {
      const { inner, width, target } = instruction;
      const { equals, data: innerData } = data as Condition;
      const innerLines = target === undefined ? lines.slice(width) : [lines[width], lines[target]];
      const body = this.statement({ op: inner, lines: innerLines, data: innerData });
      const numeral = this.numerals.get(equals) ?? String(equals);
      this.numerals.set(equals, numeral);
      return `if(${this.registerName(lines.slice(0, width))}==${numeral}) ${body}`;
    }
    const args = lines.map((line) => this.lineNames[line]);
    if (instruction.kind === "measure") return `measure ${args.join(" -> ")};`;
    if (instruction.kind === "barrier") return `barrier ${args.join(",")};`;
    const parameters = data === undefined ? "" : `(${parametersOf(data).map(angleText).join(",")})`;
    return `${this.gateNames.get(op) ?? op.name}${parameters} ${args.join(",")};`;
  }

  private registerName(bits: readonly number[]): string {
    const register = this.byFirstLine.get(bits[0]);
    if (
      register?.lines.length === bits.length &&
      register.lines.every((line, at) => line === bits[at])
    ) {
      return register.name;
    }
    throw refusal(
      `a condition on ${this.lineNames[bits[0]]} does not test one whole register in order`,
    );
  }
}
