import type { Either } from "fp-ts/lib/Either.js";
import { attempt } from "portloom/core";
import { decodeText, type Op, ParseError, type Program } from "portloom/program";
import { circuitOf, type Operation } from "../circuit.js";
import { dataOf } from "../gates.js";
import { conditional, instructionOf, measure } from "../instructions.js";
import type { Gate } from "./definitions.js";
import { type Expression, evaluateExpression } from "./expression.js";
import { type Guard, linesIn, Parser, type Statement } from "./parse.js";
import { Scanner } from "./scanner.js";

/**
 * Reads OpenQASM 2.0. Each qubit and bit is an input and an output named as in `q[0]`, in the order
 * of declaration. A gate that the file defines is replaced by its body. Throws `ParseError`.
 */
export function readQasm(source: string | Uint8Array): Program {
  const scanner = new Scanner(decodeText(source));
  const { lines, statements } = new Parser(scanner);
  return circuitOf(lines, expand(statements, scanner));
}

/** `readQasm`, with a faulty file as a `Left`. */
export function tryReadQasm(source: string | Uint8Array): Either<ParseError, Program> {
  return attempt(ParseError, () => readQasm(source));
}

/** A gate with values for its parameters and lines for its qubits. */
interface Application {
  readonly gate: Gate;
  readonly values: readonly number[];
  readonly lines: readonly number[];
}

function* expand(statements: readonly Statement[], scanner: Scanner): Generator<Operation> {
  const pending: Application[] = [];
  for (const statement of statements) {
    const { gate, parameters, guard, offset, times = 1 } = statement;
    const values = evaluateAll(parameters, []);
    for (let turn = 0; turn < times; turn++) {
      const lines = linesAt(statement, turn);
      if (statement.times !== undefined && hasRepeat(lines)) {
        throw scanner.error("invalid", "A gate cannot take the same qubit twice.", offset);
      }
      pending.push({ gate, values, lines });
      for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
        if (!next.values.every(Number.isFinite)) {
          const reason = `A parameter comes to ${next.values.find((value) => !Number.isFinite(value))}, which is no angle.`;
          throw scanner.error("invalid", reason, offset);
        }
        const { op } = next.gate;
        if (op === undefined) pushBody(next, pending);
        else yield guarded(op, next.lines, dataOf(next.values), guard);
      }
    }
  }
}

/** Pushes a gate's calls so that the first is popped first. */
function pushBody({ gate: { body }, values, lines }: Application, pending: Application[]): void {
  for (let index = body.length - 1; index >= 0; index--) {
    const { gate, parameters, args } = body[index];
    pending.push({
      gate,
      values: evaluateAll(parameters, values),
      lines: args.map((position) => lines[position]),
    });
  }
}

function evaluateAll(expressions: readonly Expression[], values: readonly number[]): number[] {
  return expressions.map((expression) => evaluateExpression(expression, values));
}

function linesAt({ args, times }: Statement, turn: number): number[] {
  if (times === undefined) return args.flatMap(linesIn);
  return args.map(({ first, whole }) => (whole ? first + turn : first));
}

function hasRepeat(lines: readonly number[]): boolean {
  return lines.length <= 2 ? lines[0] === lines[1] : new Set(lines).size < lines.length;
}

function guarded(op: Op, lines: readonly number[], data: unknown, guard?: Guard): Operation {
  if (guard === undefined || instructionOf(op)?.kind === "barrier") return { op, lines, data };
  const { register, equals } = guard;
  const bits = linesIn(register);
  const target = op === measure && bits.includes(lines[1]) ? lines[1] - register.first : undefined;
  return {
    op: conditional(op, register.size, target),
    lines: [...bits, ...(target === undefined ? lines : [lines[0]])],
    data: data === undefined ? { equals } : { equals, data },
  };
}
