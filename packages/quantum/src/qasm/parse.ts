import type { Type } from "portloom/program";
import { barrier, measure, reset } from "../instructions.js";
import { clbit, qubit } from "../types.js";
import {
  type Call,
  type Gate,
  GateScope,
  primitive,
  requireNarrow,
  workOf,
} from "./definitions.js";
import { quoted, type Scanner } from "./scanner.js";

const MOST_LINES = 100_000;
const MOST_WORK = 10_000_000;
const NO_PARAMETERS: ReadonlyMap<string, number> = new Map();

/** A whole register, or one of its lines. */
export interface Span {
  readonly first: number;
  readonly size: number;
  readonly whole: boolean;
}

/** A statement that acts on lines, with its gate not yet expanded. */
export interface Statement extends Call<Span> {
  readonly offset: number;
  /** How often it is broadcast. A barrier, which takes all its lines at once, has `undefined`. */
  readonly times: number | undefined;
  readonly guard: Guard | undefined;
}

/** The test of an `if`. */
export interface Guard {
  readonly register: Span;
  readonly equals: bigint;
}

/** Checks a whole file and what it would expand to, before anything is expanded. */
export class Parser {
  readonly lines: { name: string; type: Type }[] = [];
  readonly statements: Statement[] = [];
  private readonly registers = new Map<string, Span & { type: Type }>();
  private readonly scope: GateScope;
  /** By line, the offset of the last barrier on it. */
  private readonly lastBarrier: number[] = [];
  private work = 0;

  constructor(private readonly scanner: Scanner) {
    this.scope = new GateScope(scanner);
    if (scanner.kind === "end") throw scanner.expected("an OpenQASM statement");
    if (scanner.accept("OPENQASM")) this.version();
    while (scanner.token !== "") this.statement();
  }

  private version(): void {
    const { scanner } = this;
    if (scanner.kind !== "number") throw scanner.expected("a version");
    if (Number(scanner.token) !== 2) {
      const reason = `OpenQASM ${Number(scanner.token)} is not supported. Export OpenQASM 2.0.`;
      throw scanner.error("unsupported", reason);
    }
    scanner.take();
    scanner.expect(";");
  }

  private statement(): void {
    const { scanner } = this;
    const { start } = scanner;
    if (scanner.accept("qreg")) this.register(qubit);
    else if (scanner.accept("creg")) this.register(clbit);
    else if (scanner.accept("include")) this.include();
    else if (scanner.accept("gate")) this.scope.define("gate");
    else if (scanner.accept("opaque")) this.scope.define("opaque");
    else if (scanner.accept("barrier")) this.barrier(start);
    else if (!scanner.accept(";")) this.operation(scanner.accept("if") ? this.guard() : undefined);
  }

  private include(): void {
    const { scanner } = this;
    if (scanner.kind !== "string") throw scanner.expected("a file's name in double quotes");
    const name = scanner.token.slice(1, -1);
    if (name !== "qelib1.inc") {
      const advice =
        name === "stdgates.inc"
          ? "it belongs to OpenQASM 3. Export OpenQASM 2.0"
          : "only qelib1.inc is known. Paste its definitions here";
      throw scanner.error("unsupported", `Cannot include ${quoted(name)}: ${advice}.`);
    }
    scanner.take();
    scanner.expect(";");
    this.scope.hasLibrary = true;
  }

  private register(type: Type): void {
    const { scanner, lines } = this;
    const { start } = scanner;
    const name = scanner.identifier("a register's name");
    if (this.registers.has(name)) {
      throw scanner.error("invalid", `The register ${quoted(name)} is already declared.`, start);
    }
    scanner.expect("[");
    const size = Number(scanner.digits());
    if (lines.length + size > MOST_LINES) {
      const reason = `A file may declare at most ${MOST_LINES} qubits and bits.`;
      throw scanner.error("too-large", reason, start);
    }
    scanner.expect("]");
    scanner.expect(";");
    this.spend(size * name.length, start);
    this.registers.set(name, { first: lines.length, size, whole: true, type });
    for (let index = 0; index < size; index++) {
      lines.push({ name: `${name}[${index}]`, type });
      this.lastBarrier.push(-1);
    }
  }

  private span(type: Type): Span {
    const { scanner } = this;
    const { start } = scanner;
    const name = scanner.identifier("a register");
    const register = this.registers.get(name);
    if (register?.type !== type) {
      const wrong = type === qubit ? "holds bits, not qubits" : "holds qubits, not bits";
      const reason = `The register ${quoted(name)} ${register ? wrong : "is not declared"}.`;
      throw scanner.error("invalid", reason, start);
    }
    if (!scanner.accept("[")) return register;
    const index = Number(scanner.digits());
    if (index >= register.size) {
      const reason = `The register ${quoted(name)} has size ${register.size}, so it has no index ${index}.`;
      throw scanner.error("invalid", reason, start);
    }
    scanner.expect("]");
    return { first: register.first + index, size: 1, whole: false };
  }

  private guard(): Guard {
    const { scanner } = this;
    scanner.expect("(");
    const { start } = scanner;
    const register = this.span(clbit);
    if (!register.whole || register.size === 0) {
      throw scanner.error(
        "invalid",
        "A condition tests a whole register of one bit or more.",
        start,
      );
    }
    scanner.expect("==");
    const equals = BigInt(scanner.digits());
    scanner.expect(")");
    return { register, equals };
  }

  private barrier(offset: number): void {
    const named = this.scanner.list(() => this.span(qubit));
    this.scanner.expect(";");
    this.spend(1 + sizeOf(named), offset);
    const args = this.distinctRuns(named, offset);
    const size = sizeOf(args);
    if (size === 0) return;
    requireNarrow(this.scanner, size, offset);
    const gate = primitive(barrier(size));
    this.statements.push({
      gate,
      parameters: [],
      args,
      offset,
      times: undefined,
      guard: undefined,
    });
  }

  /** The lines of a barrier's spans, each once, with neighbours joined so that they take little room. */
  private distinctRuns(spans: readonly Span[], offset: number): Span[] {
    const runs: { first: number; size: number; whole: false }[] = [];
    for (const { first, size } of spans) {
      for (let line = first; line < first + size; line++) {
        if (this.lastBarrier[line] === offset) continue;
        this.lastBarrier[line] = offset;
        const run = runs.at(-1);
        if (run !== undefined && run.first + run.size === line) run.size++;
        else runs.push({ first: line, size: 1, whole: false });
      }
    }
    return runs;
  }

  private operation(guard: Guard | undefined): void {
    const { scanner } = this;
    const offset = scanner.start;
    const call = this.call();
    const { gate, parameters, args } = call;
    const times = this.broadcast(args, offset);
    const width = guard?.register.size ?? 0;
    requireNarrow(scanner, width + gate.lines, offset);
    if (gate.op === measure && times > 1 && args[1] === guard?.register) {
      const reason =
        "Measuring into the whole register that the condition tests would change the condition partway. Measure one qubit at a time.";
      throw scanner.error("unsupported", reason, offset);
    }
    if (times === 0) return;
    this.spend(times * (workOf(call) + (width > 0 ? width * gate.size : 0)), offset);
    this.statements.push({ gate, parameters, args, offset, times, guard });
  }

  private call(): Call<Span> {
    const { scanner } = this;
    const finish = (gate: Gate, ...args: Span[]): Call<Span> => {
      scanner.expect(";");
      return { gate, parameters: [], args };
    };
    const { start } = scanner;
    if (scanner.accept("reset")) return finish(primitive(reset), this.span(qubit));
    if (!scanner.accept("measure")) return this.scope.call(NO_PARAMETERS, () => this.span(qubit));
    const source = this.span(qubit);
    scanner.expect("->");
    const target = this.span(clbit);
    if (source.size === target.size) return finish(primitive(measure), source, target);
    const reason = `A measurement needs as many bits as qubits, not ${target.size} for ${source.size}.`;
    throw scanner.error("invalid", reason, start);
  }

  /** The size that the whole registers among the arguments share. */
  private broadcast(args: readonly Span[], offset: number): number {
    const times = args.find(({ whole }) => whole)?.size ?? 1;
    const other = args.find(({ whole, size }) => whole && size !== times);
    if (other === undefined) return times;
    const reason = `Registers in one statement must have one size, not ${times} and ${other.size}.`;
    throw this.scanner.error("invalid", reason, offset);
  }

  private spend(work: number, offset: number): void {
    this.work += work;
    if (this.work <= MOST_WORK) return;
    const reason = `The file expands to more than ${MOST_WORK} gates, arguments and terms.`;
    throw this.scanner.error("too-large", reason, offset);
  }
}

function sizeOf(spans: readonly Span[]): number {
  return spans.reduce((sum, { size }) => sum + size, 0);
}

/** The lines of a span, in order. */
export function linesIn({ first, size }: Span): number[] {
  return new Array<number>(size).fill(first).map((line, index) => line + index);
}
