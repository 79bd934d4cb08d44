import type { Type } from "portloom/program";
import { barrier, idle, measure, reset } from "../instructions.js";
import { clbit, qubit } from "../types.js";
import { ALWAYS, type Guard } from "./conditions.js";
import { type Call, type Gate, GateScope, primitive, workOf } from "./definitions.js";
import { isType, parseConstant, parseType, parseWhole } from "./expression.js";
import { Flow } from "./flow.js";
import { type Operand, Operands } from "./operands.js";
import { quoted, type Scanner } from "./scanner.js";
import type { Source } from "./source.js";

/** A statement that acts on lines, with its gate not yet expanded. */
export interface Statement extends Call<Operand> {
  readonly offset: number;
  /** How often it is broadcast. A barrier, which takes all its lines at once, has `undefined`. */
  readonly times: number | undefined;
  readonly guards: readonly Guard[];
  readonly duration?: string;
}

/** What OpenQASM 3 has and a circuit cannot hold, by the words that start it. */
const REFUSED = new Map(
  Object.entries({
    "while break continue end switch": "control flow other than if and a loop over constants",
    "def return extern": "a subroutine",
    input: "a value that is given later",
    "duration stretch box": "timing other than a delay of fixed length",
    "array complex": "a type other than bits and single numbers",
    "cal defcal defcalgrammar": "a calibration",
    "pragma # @": "a pragma or an annotation",
  }).flatMap(([words, kind]) => words.split(" ").map((word) => [word, kind])),
);

/** Checks a whole file and what it would expand to, before anything is expanded. */
export class Parser {
  readonly operands: Operands;
  readonly statements: Statement[] = [];
  private readonly scanner: Scanner;
  private readonly scope: GateScope;
  private readonly flow: Flow;

  /**
   * The statements of OpenQASM 3, whose words are free names in version 2. Each handler reads what follows
   * the word.
   */
  private readonly newer = new Map<string, (offset: number) => void>([
    ["qubit", () => this.declaration(qubit)],
    ["bit", () => this.declaration(clbit)],
    [
      "output",
      () => {
        this.scanner.expect("bit");
        this.declaration(clbit);
      },
    ],
    ["const", () => this.constant()],
    ["let", () => this.alias()],
    ["for", () => this.flow.loop()],
    ["delay", (offset) => this.delay(offset)],
  ]);

  constructor(private readonly source: Source) {
    this.scanner = source.scanner;
    this.operands = new Operands(source);
    this.scope = new GateScope(source);
    this.flow = new Flow(source, this.operands, () => this.statement());
    if (this.scanner.kind === "end") throw this.scanner.expected("an OpenQASM statement");
    if (this.scanner.accept("OPENQASM")) this.version();
    while (this.scanner.token !== "") this.statement();
  }

  private version(): void {
    const { scanner } = this;
    if (scanner.kind !== "number") throw scanner.expected("a version");
    const version = Number(scanner.token);
    if (version !== 2 && Math.floor(version) !== 3)
      throw scanner.error(
        "unsupported",
        `OpenQASM ${version} is not supported. Versions 2.0 and 3 are.`,
      );
    this.source.version = version === 2 ? 2 : 3;
    scanner.take();
    scanner.expect(";");
  }

  private statement(): void {
    const { scanner, source, operands } = this;
    const { start, token } = scanner;
    if (this.scope.find(token) !== undefined && !this.isAssignment()) this.gateCall(start);
    else if (scanner.accept("measure")) this.measurement(undefined, start);
    else if (scanner.accept("reset")) this.finish(primitive(reset), [operands.read(qubit)], start);
    else if (scanner.accept("barrier")) this.barrier(this.qubitList(), start);
    else if (scanner.accept("if")) this.flow.branch();
    else if (token === "qreg" || token === "creg")
      this.register(scanner.take() === "qreg" ? qubit : clbit);
    else if (scanner.accept("include")) this.scope.include();
    else if (token === "gate" || token === "opaque")
      this.scope.define(scanner.take() as typeof token);
    else if (this.isAssignment()) this.assignment();
    else if (this.newer.has(token) || isType(token) || REFUSED.has(token)) {
      if (scanner.kind === "name") source.needThree();
      if (REFUSED.has(token))
        throw scanner.error(
          "unsupported",
          `${quoted(token)} is not supported: a circuit cannot hold ${REFUSED.get(token)}.`,
        );
      if (isType(token)) this.constant();
      else this.newer.get(scanner.take())?.(start);
    } else if (!scanner.accept(";")) this.gateCall(start);
  }

  private gateCall(offset: number): void {
    this.act(
      this.scope.call(undefined, () => this.operands.read(qubit)),
      offset,
    );
  }

  /** A register may have the name of a gate, so the next token decides. */
  private isAssignment(): boolean {
    const { scanner } = this;
    const { start, token } = scanner;
    if (this.operands.named.get(token)?.type !== clbit && !this.source.constants.has(token))
      return false;
    scanner.take();
    const isCall = scanner.kind === "name" || /^[($@]/.test(scanner.token);
    scanner.seek(start);
    return !isCall;
  }

  private assignment(target?: Operand): void {
    const { scanner } = this;
    const { start } = scanner;
    const bits =
      target ?? (this.source.constants.has(scanner.token) ? undefined : this.operands.read(clbit));
    if (bits !== undefined && scanner.accept("=") && scanner.accept("measure"))
      this.measurement(bits, start);
    else
      throw scanner.error(
        "unsupported",
        "An assignment is not supported, unless it is of a measurement.",
        start,
      );
  }

  private size(): number | undefined {
    if (!this.scanner.accept("[")) return undefined;
    const size = parseWhole(this.source);
    this.scanner.expect("]");
    return size;
  }

  private register(type: Type): void {
    const { scanner, operands } = this;
    const { start } = scanner;
    const name = operands.freshName("a register's name");
    if (this.source.version !== 3 && scanner.token !== "[") throw scanner.expected('"["');
    operands.declare(name, type, this.size(), start);
    scanner.expect(";");
  }

  private declaration(type: Type): void {
    const { scanner, operands } = this;
    const size = this.size();
    const { start } = scanner;
    const lines = operands.declare(operands.freshName("a register's name"), type, size, start);
    const sign = scanner.start;
    // Bits start at 0 anyway.
    if (type === qubit || !scanner.accept("=") || /^["']?0[0_]*["']?$/.test(scanner.take()))
      scanner.expect(";");
    else {
      scanner.seek(sign);
      this.assignment(lines);
    }
  }

  /** Nothing can be assigned, so a variable is a constant too. */
  private constant(): void {
    const { scanner, source } = this;
    const { isWhole, convert } = parseType(source);
    const name = this.operands.freshName("a name");
    if (!scanner.accept("="))
      throw scanner.error(
        "unsupported",
        `The variable ${quoted(name)} needs a constant value here.`,
      );
    source.constants.set(name, { value: convert(parseConstant(source, { isWhole })), isWhole });
    this.flow.forgetAtEnd(name);
    scanner.expect(";");
  }

  private alias(): void {
    const { scanner, operands } = this;
    const { start } = scanner;
    const name = operands.freshName("a name");
    scanner.expect("=");
    const listed = operands.set(() => operands.read());
    const parts = listed ?? [operands.read()];
    while (scanner.accept("+")) {
      scanner.expect("+");
      parts.push(operands.read());
    }
    scanner.expect(";");
    this.source.spend(sizeOf(parts), start);
    const [{ type, isList }] = parts;
    const lines = parts.flatMap((part) => part.lines);
    if (parts.some((part) => part.type !== type) || new Set(lines).size < lines.length)
      throw scanner.error("invalid", "An alias joins different qubits, or different bits.", start);
    operands.named.set(name, {
      type,
      lines,
      isList: isList || listed !== undefined || parts.length > 1,
    });
    this.flow.forgetAtEnd(name);
  }

  /** Reads up to the semicolon. In OpenQASM 3, an empty list means every qubit. */
  private qubitList(): Operand[] {
    const { scanner, operands } = this;
    const isAll = this.source.version === 3 && scanner.token === ";";
    const named = isAll ? operands.allQubits() : scanner.list(() => operands.read(qubit));
    scanner.expect(";");
    return named;
  }

  private barrier(args: readonly Operand[], offset: number): void {
    this.source.spend(1 + sizeOf(args), offset);
    const { size } = new Set(args.flatMap(({ lines }) => lines));
    if (size === 0) return;
    this.source.requireNarrow(size, offset);
    this.statements.push({
      gate: primitive(barrier(size)),
      parameters: [],
      args,
      offset,
      times: undefined,
      guards: ALWAYS,
    });
  }

  private delay(offset: number): void {
    const { scanner } = this;
    scanner.expect("[");
    const { start } = scanner;
    const duration =
      Number(scanner.take().replaceAll("_", "")) + scanner.take().replace(/[µμ]/, "u");
    if (!idle.data?.is(duration) || !scanner.accept("]"))
      throw scanner.error(
        "unsupported",
        "A delay needs a number and a unit, as in 160dt or 20ns.",
        start,
      );
    const args = this.qubitList();
    // Qubits that wait together also start together.
    if (sizeOf(args) > 1) this.barrier(args, offset);
    for (const operand of args)
      this.act({ gate: primitive(idle), parameters: [], args: [operand] }, offset, duration);
  }

  private measurement(given: Operand | undefined, offset: number): void {
    const { scanner, operands } = this;
    const qubits = operands.read(qubit);
    if (given === undefined) scanner.expect("->");
    const bits = given ?? operands.read(clbit);
    if (qubits.lines.length !== bits.lines.length) {
      const reason = `A measurement needs as many bits as qubits, not ${bits.lines.length} for ${qubits.lines.length}.`;
      throw scanner.error("invalid", reason, offset);
    }
    this.finish(primitive(measure), [qubits, bits], offset);
    this.flow.write(bits.lines, offset);
  }

  private finish(gate: Gate, args: readonly Operand[], offset: number): void {
    this.scanner.expect(";");
    this.act({ gate, parameters: [], args }, offset);
  }

  private act(call: Call<Operand>, offset: number, duration?: string): void {
    const { gate, modifiers, parameters, args } = call;
    const times = this.broadcast(args, offset);
    const guards = this.flow.guardsAt(offset);
    for (const { bits } of guards) {
      this.source.requireNarrow(bits.length + args.length, offset);
      this.source.spend(
        times * (workOf(call) + (bits.length > 0 ? bits.length * gate.size : 0)),
        offset,
      );
    }
    if (times > 0)
      this.statements.push({ gate, modifiers, parameters, args, offset, times, guards, duration });
  }

  /** The size that the lists among the arguments share. */
  private broadcast(args: readonly Operand[], offset: number): number {
    const times = args.find(({ isList }) => isList)?.lines.length ?? 1;
    const other = args.find(({ isList, lines }) => isList && lines.length !== times);
    if (other === undefined) return times;
    const reason = `Registers in one statement must have one size, not ${times} and ${other.lines.length}.`;
    throw this.scanner.error("invalid", reason, offset);
  }
}

function sizeOf(operands: readonly Operand[]): number {
  return operands.reduce((sum, { lines }) => sum + lines.length, 0);
}
