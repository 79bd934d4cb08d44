import type { Op, Program } from "portloom/program";
import { isPhysical, listingOf, type Operation } from "../circuit.js";
import { QuantumError } from "../errors.js";
import { gates, parametersOf } from "../gates.js";
import {
  barrier,
  type Condition,
  type Instruction,
  idle,
  instructionOf,
  valueKey,
  withoutCondition,
} from "../instructions.js";
import { qubit } from "../types.js";
import { angleText } from "./angle.js";
import { definitionOf } from "./library.js";
import { freshName, type Register, registersOf } from "./registers.js";
import { isIdentifier, quoted } from "./scanner.js";
import { VERSION } from "./source.js";

/** Just under the longest string that V8 can make. */
const MOST_CHARACTERS = 2 ** 29 - 2 ** 10;

/** In OpenQASM 3 a register cannot have one of these names, nor a gate's. */
const RESERVED =
  `angle array bit bool box break cal case complex const continue cphase ctrl def default defcal delay
  duration else end euler extern false float for gphase im in input int inv let negctrl output phase pow pragma qubit
  return stretch switch tau true uint while`.split(/\s+/);

/** What `writeQasm` takes. */
export interface WriteQasmOptions {
  /** By default it is 3 for a circuit that was read from OpenQASM 3, and otherwise 2. */
  readonly version?: 2 | 3;
}

/**
 * Writes a circuit as OpenQASM, defining each gate that the specification's library lacks.
 * Angles read back to the same bits. Qubits that end on another's output are swapped there.
 */
export function writeQasm(circuit: Program): string;
export function writeQasm(circuit: Program, options: WriteQasmOptions): string;
export function writeQasm(circuit: Program, options: WriteQasmOptions = {}): string {
  const { operations, outputLines } = listingOf(circuit);
  const version = options.version ?? (circuit.metadata.get(VERSION) === 3 ? 3 : 2);
  const all: Operation[] = [...operations, ...closingSwaps(circuit, outputLines)];
  const registers = renamed(registersOf(circuit.inputs, version), version);
  // Physical qubits are not declared, so the highest must be used for a reader to find them all.
  const highest = registers.findLast(({ name }) => isPhysical(name))?.lines[0];
  if (highest !== undefined && !all.some(({ lines }) => lines.includes(highest)))
    all.push({ op: barrier(1), lines: [highest] });
  const { names, declarations } = declareGates(all, registers, version);
  const writer = new StatementWriter(registers, names, version);
  const lines = [
    `OPENQASM ${version}.0;`,
    `include "${version === 2 ? "qelib1" : "stdgates"}.inc";`,
    ...declarations,
    ...registers
      .filter(({ name }) => !isPhysical(name))
      .map((register) => declarationOf(register, version)),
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

function refusal(reason: string, version?: 2 | 3): QuantumError {
  const advice =
    version === undefined ? "" : ` Version ${5 - version} can: write a .qasm${5 - version} file.`;
  return new QuantumError(
    "unsupported",
    `OpenQASM${version ? ` ${version}` : ""} cannot hold this circuit: ${reason}.${advice}`,
  );
}

function renamed(registers: Register[], version: 2 | 3): Register[] {
  if (version === 2) return registers;
  const reserved = new Set([
    ...RESERVED,
    ...Object.keys(gates).filter((name) => !definitionOf(name, 3)),
  ]);
  const taken = new Set([...reserved, ...registers.map(({ name }) => name)]);
  return registers.map((register) =>
    reserved.has(register.name) ? { ...register, name: freshName(register.name, taken) } : register,
  );
}

function declarationOf({ name, type, lines, isSingle }: Register, version: 2 | 3): string {
  if (version === 2) return `${type === qubit ? "qreg" : "creg"} ${name}[${lines.length}];`;
  return `${type === qubit ? "qubit" : "bit"}${isSingle ? "" : `[${lines.length}]`} ${name};`;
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

/** Declares the opaque gates and those that the version's library lacks, and gives the name of each. */
function declareGates(
  operations: readonly Operation[],
  registers: readonly Register[],
  version: 2 | 3,
): { names: Map<Op, string>; declarations: string[] } {
  const used = new Set(operations.map(({ op }) => withoutCondition(op)));
  const names = new Map<Op, string>();
  const declarations: string[] = [];
  const taken = new Set(Object.keys(gates).filter((name) => !definitionOf(name, version)));
  if (version === 2 && used.has(idle)) {
    taken.add("delay");
    declarations.push("opaque delay(t) a;");
  }
  const formals = (letter: string, length: number): string =>
    Array.from({ length }, (_, index) => letter + index).join(",");
  for (const op of used) {
    const instruction = instructionOf(op);
    if (instruction?.kind !== "opaque") continue;
    const { name, parameters } = instruction;
    if (version === 3) throw refusal(`it has the opaque gate ${quoted(name)}`, 3);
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
    const definition = definitionOf(op.name, version);
    if (!used.has(op) || definition === undefined) continue;
    names.set(op, freshName(op.name, taken));
    declarations.push(`gate ${names.get(op)}${definition}`);
  }
  return { names, declarations };
}

class StatementWriter {
  private readonly lineNames: string[] = [];
  /** A long number is slow to print, and one condition may be on many gates. */
  private readonly numerals = new Map<string, string>();
  private readonly byFirstLine = new Map<number, Register>();

  constructor(
    registers: readonly Register[],
    private readonly gateNames: ReadonlyMap<Op, string>,
    private readonly version: 2 | 3,
  ) {
    for (const register of registers) {
      const { name, lines, isSingle } = register;
      this.byFirstLine.set(lines[0], register);
      for (const [index, line] of lines.entries())
        this.lineNames[line] = isSingle && version === 3 ? name : `${name}[${index}]`;
    }
  }

  statement({ op, lines, data }: Operation): string {
    const instruction = instructionOf(op) as Instruction;
    if (instruction.kind === "conditional") {
      const { inner, width, target } = instruction;
      const { equals, data: innerData } = data as Condition;
      const innerLines = target === undefined ? lines.slice(width) : [lines[width], lines[target]];
      const body = this.statement({ op: inner, lines: innerLines, data: innerData });
      return this.conditional(lines.slice(0, width), equals, body);
    }
    const args = lines.map((line) => this.lineNames[line]);
    if (instruction.kind === "measure")
      return this.version === 2
        ? `measure ${args.join(" -> ")};`
        : `${args[1]} = measure ${args[0]};`;
    if (op === idle) return this.delay(data as string, args[0]);
    if (instruction.kind === "barrier") return `barrier ${args.join(",")};`;
    const parameters = data === undefined ? "" : `(${parametersOf(data).map(angleText).join(",")})`;
    return `${this.gateNames.get(op) ?? op.name}${parameters} ${args.join(",")};`;
  }

  private delay(duration: string, line: string): string {
    if (this.version === 3) return `delay[${duration}] ${line};`;
    if (duration.endsWith("dt")) return `delay(${duration.slice(0, -2)}) ${line};`;
    throw refusal(`the delay of ${duration} is not in the device's own unit`, 2);
  }

  private conditional(bits: readonly number[], equals: bigint, body: string): string {
    const register = this.byFirstLine.get(bits[0]);
    if (
      register?.lines.length === bits.length &&
      register.lines.every((line, at) => line === bits[at])
    ) {
      const key = valueKey(equals);
      const numeral = this.numerals.get(key) ?? String(equals);
      this.numerals.set(key, numeral);
      if (this.version === 2) return `if(${register.name}==${numeral}) ${body}`;
      if (!register.isSingle || equals > 1n)
        return `if (${register.name} == ${numeral}) { ${body} }`;
    }
    if (this.version === 2)
      throw refusal(
        `a condition on ${this.lineNames[bits[0]]} does not test one whole register in order`,
        2,
      );
    const digits = equals.toString(2).padStart(bits.length, "0");
    const tests = bits.map(
      (line, at) => (digits.at(-1 - at) === "1" ? "" : "!") + this.lineNames[line],
    );
    return `if (${digits.length > bits.length ? "false" : tests.join(" && ")}) { ${body} }`;
  }
}
