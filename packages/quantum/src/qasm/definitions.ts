import type { Op } from "portloom/program";
import { gates, parameterCount } from "../gates.js";
import { barrier, idle, opaque } from "../instructions.js";
import { type Expression, parseExpression, parseWhole } from "./expression.js";
import { definitionOf, HQSLIB, STDGATES } from "./library.js";
import { quoted, Scanner } from "./scanner.js";
import { Source } from "./source.js";

/** What a statement can apply: one op, or a body of calls. */
export interface Gate {
  readonly parameters: number;
  readonly lines: number;
  readonly op?: Op;
  readonly body: readonly Call[];
  /**
   * The standard gate with this definition's name. `isSure` means that the body is the one `writeQasm` gives
   * it.
   */
  readonly namesake?: { readonly op: Op; readonly isSure: boolean };
  /** The global phase that it has beyond its op's, which matters once it is controlled. */
  readonly phase?: (...values: number[]) => number;
  /** How many ops it expands to. */
  readonly size: number;
  /** The calls, arguments and expression terms that expanding its body goes through. */
  readonly work: number;
}

/** `ctrl` and `negctrl` take their qubits from the start of a call's arguments. `inv` is the power -1. */
export type Modifier =
  { readonly controls: number; readonly on: boolean } | { readonly power: Expression };

/** A gate with its arguments. In a body, they are positions among the enclosing gate's qubits. */
export interface Call<Argument = number> {
  readonly gate: Gate;
  /** Outermost first. */
  readonly modifiers?: readonly Modifier[];
  readonly parameters: readonly Expression[];
  readonly args: readonly Argument[];
}

/** The gate that is one op. */
export function primitive(op: Op, parameters: number = parameterCount(op) ?? 0): Gate {
  return { parameters, lines: op.inputs.length, op, body: [], size: 1, work: 0 };
}

/** What it takes to expand a call once. */
export function workOf({ gate, parameters, modifiers = [] }: Call<unknown>): number {
  const powers = modifiers.map((modifier) => ("power" in modifier ? modifier.power : [0]));
  return [...parameters, ...powers].reduce(
    (sum, { length }) => sum + length,
    1 + gate.lines + gate.work,
  );
}

const STANDARD: ReadonlyMap<string, Gate> = new Map(
  Object.values(gates).map((op) => [op.name, primitive(op)]),
);

/** The gates that need no include. OpenQASM 3's `U` differs from Qiskit's by a global phase. */
const BUILT_IN = new Map<string, Gate>([
  ["U", { ...primitive(gates.u3), phase: (theta) => theta / 2 }],
  ["CX", primitive(gates.cx)],
  ["gphase", { parameters: 1, lines: 0, body: [], phase: (angle) => angle, size: 0, work: 0 }],
]);

/** The gates that an `opaque` of the same name and shape is taken for. */
const NATIVES = new Map<string, Gate>([
  ...[gates.ecr, gates.iswap, gates.rzx, gates.ryy].map((op) => [op.name, primitive(op)] as const),
  ["delay", primitive(idle, 1)],
]);

/**
 * The gates of each file that may be included. All have every standard gate, as the tools that write them
 * assume.
 */
const LIBRARIES = new Map<string, () => ReadonlyMap<string, Gate>>([
  ["qelib1.inc", () => STANDARD],
  ["hqslib1.inc", () => new Map([...STANDARD, ...definedIn(HQSLIB)])],
  [
    "stdgates.inc",
    () =>
      new Map([
        ...STANDARD,
        ...definedIn(STDGATES),
        ["u2", { ...primitive(gates.u2), phase: (phi, lambda) => -(phi + lambda) / 2 }],
        ["u3", { ...primitive(gates.u3), phase: (_, phi, lambda) => -(phi + lambda) / 2 }],
      ]),
  ],
]);

function definedIn(text: string): ReadonlyMap<string, Gate> {
  const scanner = new Scanner(text);
  const scope = new GateScope(new Source(scanner), STANDARD);
  while (scanner.accept("gate")) scope.define("gate");
  return scope.own;
}

/** The gates that a file can use so far. Its own definitions hide those of a library. */
export class GateScope {
  readonly own = new Map<string, Gate>();
  private readonly included = new Set<string>();

  constructor(
    private readonly source: Source,
    private library: ReadonlyMap<string, Gate> = new Map(),
  ) {}

  find(name: string): Gate | undefined {
    return this.own.get(name) ?? this.library.get(name) ?? BUILT_IN.get(name);
  }

  /** Reads what follows the keyword `include`. */
  include(): void {
    const { source } = this;
    const { scanner } = source;
    if (scanner.kind !== "string") throw scanner.expected("a file's name in double quotes");
    const name = scanner.token.slice(1, -1);
    const library = LIBRARIES.get(name);
    if (library === undefined) {
      const reason = `Cannot include ${quoted(name)}: only ${[...LIBRARIES.keys()].join(", ")} are known. Paste its definitions here.`;
      throw scanner.error("unsupported", reason);
    }
    if (name === "stdgates.inc") source.version ??= 3;
    if (!this.included.has(name)) this.library = new Map([...this.library, ...library()]);
    this.included.add(name);
    scanner.take();
    scanner.expect(";");
  }

  /** Reads a gate's modifiers, name, parameters and arguments, up to the semicolon. */
  call<Argument>(
    formals: ReadonlyMap<string, number> | undefined,
    argument: () => Argument,
  ): Call<Argument> {
    const { source } = this;
    const { scanner } = source;
    const expression = (): Expression => parseExpression(source, { parameters: formals });
    let modifiers: Modifier[] | undefined;
    let controls = 0;
    while (this.find(scanner.token) === undefined) {
      const modifier = this.modifier(expression);
      modifiers ??= [];
      modifiers.push(modifier);
      if ("controls" in modifier) controls += modifier.controls;
    }
    const { start, token: name } = scanner;
    const gate = this.find(name) as Gate;
    scanner.take();
    const parameters = scanner.optionalList(expression);
    const args = gate.lines === 0 && scanner.token === ";" ? [] : scanner.list(argument);
    scanner.expect(";");
    this.requireCount(name, "parameter", gate.parameters, parameters.length, start);
    this.requireCount(name, "qubit", gate.lines + controls, args.length, start);
    return { gate, modifiers, parameters, args };
  }

  /** Reads what follows the keyword `gate` or `opaque`. */
  define(keyword: "gate" | "opaque"): void {
    const { source } = this;
    const { scanner } = source;
    const { start } = scanner;
    const name = scanner.identifier("a gate's name");
    if (this.own.has(name)) {
      throw scanner.error("invalid", `The gate ${quoted(name)} is already defined.`, start);
    }
    const signature = scanner.start;
    const parameters = new Map<string, number>();
    const qubits = new Map<string, number>();
    const declare = (formals: Map<string, number>): void => {
      if (parameters.has(scanner.token) || qubits.has(scanner.token)) {
        throw scanner.error("invalid", `The gate has two arguments ${quoted(scanner.token)}.`);
      }
      formals.set(scanner.identifier("an argument's name"), formals.size);
    };
    scanner.optionalList(() => declare(parameters));
    scanner.list(() => declare(qubits));
    source.requireNarrow(qubits.size, start);
    const ifAlike = (gate?: Gate): Gate | undefined =>
      gate?.lines === qubits.size && gate.parameters === parameters.size ? gate : undefined;

    if (keyword === "opaque") {
      scanner.expect(";");
      const native = ifAlike(NATIVES.get(name));
      if (native && native.op !== idle)
        source.notes.add(`The opaque gate ${name} was taken for the standard gate of that name.`);
      this.own.set(
        name,
        native ?? primitive(opaque(name, qubits.size, parameters.size), parameters.size),
      );
      return;
    }
    scanner.expect("{");
    const body: Call[] = [];
    while (!scanner.accept("}")) body.push(this.bodyCall(parameters, qubits));
    // The writer adds underscores to a name that is taken.
    const op = ifAlike(STANDARD.get(/^[^_]*(?=_*$)/.exec(name)?.[0] ?? ""))?.op;
    const ours = op && definitionOf(op.name, source.version ?? 2);
    const isSure =
      ours !== undefined &&
      body.every(({ gate }) => gate.op && this.library.get(gate.op.name) === gate) &&
      startsAlike(scanner.text.slice(signature, scanner.start), ours);
    this.own.set(name, {
      parameters: parameters.size,
      lines: qubits.size,
      body,
      namesake: op && ours ? { op, isSure } : undefined,
      size: isSure ? 1 : body.reduce((sum, call) => sum + call.gate.size, 0),
      work: isSure ? 0 : body.reduce((sum, call) => sum + workOf(call), 0),
    });
  }

  private modifier(expression: () => Expression): Modifier {
    const { source } = this;
    const { scanner } = source;
    const { start, token: word } = scanner;
    if (!["ctrl", "negctrl", "inv", "pow"].includes(word)) {
      scanner.identifier("a gate");
      const file = source.version === 3 ? "stdgates.inc" : "qelib1.inc";
      const hint = STANDARD.has(word) ? ` Add include "${file}"; above.` : "";
      throw scanner.error("invalid", `The gate ${quoted(word)} is not defined.${hint}`, start);
    }
    source.needThree();
    scanner.take();
    const isGiven = word !== "inv" && (word === "pow" || scanner.token === "(");
    if (isGiven) scanner.expect("(");
    const modifier: Modifier = word.endsWith("ctrl")
      ? { controls: isGiven ? parseWhole(source) : 1, on: word === "ctrl" }
      : { power: isGiven ? expression() : [-1] };
    if ("controls" in modifier && modifier.controls < 1)
      throw scanner.error("invalid", `${word} takes one control or more.`, start);
    if (isGiven) scanner.expect(")");
    scanner.expect("@");
    return modifier;
  }

  private bodyCall(
    parameters: ReadonlyMap<string, number>,
    qubits: ReadonlyMap<string, number>,
  ): Call {
    const { scanner } = this.source;
    const { start } = scanner;
    const argument = (): number => {
      const position = qubits.get(scanner.token);
      if (position === undefined) throw scanner.expected("one of the gate's qubits");
      scanner.take();
      return position;
    };
    if (scanner.accept("barrier")) {
      const args = [...new Set(scanner.list(argument))];
      scanner.expect(";");
      return { gate: primitive(barrier(args.length)), parameters: [], args };
    }
    const call = this.call(parameters, argument);
    if (new Set(call.args).size === call.args.length) return call;
    throw scanner.error("invalid", "A gate cannot take the same qubit twice.", start);
  }

  private requireCount(
    name: string,
    noun: string,
    wanted: number,
    given: number,
    at: number,
  ): void {
    if (wanted === given) return;
    const reason = `The gate ${quoted(name)} takes ${wanted} ${noun}${wanted === 1 ? "" : "s"}, not ${given}.`;
    throw this.source.scanner.error("invalid", reason, at);
  }
}

/** Whether a text starts with the tokens of another. */
function startsAlike(text: string, start: string): boolean {
  const [ours, theirs] = [new Scanner(start), new Scanner(text)];
  while (ours.kind !== "end") if (ours.take() !== theirs.take()) return false;
  return true;
}
