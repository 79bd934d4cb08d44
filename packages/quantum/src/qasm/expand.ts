// Turns statements into operations: broadcasts them, replaces defined gates by their bodies, and applies
// modifiers.
import type { Op, ParseError } from "portloom/program";
import type { Operation } from "../circuit.js";
import { dataOf, parameterCount } from "../gates.js";
import { conditional, idle, instructionOf, measure } from "../instructions.js";
import { ROUNDING } from "../optimize/angles.js";
import { type Step, stepsOf } from "../simulate/steps.js";
import { distance, matrixOf } from "../unitary/matrix.js";
import { ALWAYS, type Guard } from "./conditions.js";
import type { Call, Gate } from "./definitions.js";
import { evaluateExpression } from "./expression.js";
import { controlledBy, type Exact, gatesFor, hasRoots, raised } from "./modifiers.js";
import type { Statement } from "./parse.js";
import type { Source } from "./source.js";

/** A definition that takes more work than this is not compared with the standard gate of its name. */
const LONGEST_NAMESAKE = 200;
/** The work charged for each step under a modifier, since all of a call's steps are in memory at once. */
const STEP_WORK = 10;
const HIGHEST_POWER = 2 ** 32;

/** A call with the values of its caller's parameters, and the lines of its qubits. */
interface Application {
  readonly call: Omit<Call<unknown>, "args">;
  readonly scope: readonly number[];
  readonly lines: readonly number[];
}

export class Expansion {
  private offset = 0;
  /** Whether the call that is being taken apart has a gate on whose global phase tools disagree. */
  private hasOwnPhase = false;

  constructor(private readonly source: Source) {}

  *operations(statements: readonly Statement[]): Generator<Operation> {
    for (const statement of statements) {
      const { gate, args, guards, times, duration } = statement;
      this.offset = statement.offset;
      if (times === undefined) {
        yield { op: gate.op as Op, lines: [...new Set(args.flatMap(({ lines }) => lines))] };
        continue;
      }
      for (let turn = 0; turn < times; turn++) {
        const lines = args.map((operand) => operand.lines[operand.isList ? turn : 0]);
        if (hasRepeat(lines))
          throw this.error("invalid", "A gate cannot take the same qubit twice.");
        if (duration !== undefined) yield this.delay(lines, duration, guards[0]);
        else
          for (const guard of guards)
            yield* this.apply({ call: statement, scope: [], lines }, guard);
      }
    }
  }

  private *apply(start: Application, guard: Guard): Generator<Operation> {
    const pending = [start];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      const { call, lines } = next;
      if (call.modifiers !== undefined) {
        for (const step of this.exact(next, 0).steps) {
          const most = step.controls.length > 1 ? 2 ** (step.controls.length + 2) : 1;
          this.source.spend(most * (STEP_WORK / 2 + guard.bits.length), this.offset);
          for (const part of gatesFor(step)) yield guarded(part, guard);
        }
        continue;
      }
      const values = this.valuesOf(next);
      const op = call.gate.op ?? this.standardFor(call.gate, values);
      if (op === undefined) pushBody(call.gate, values, lines, pending);
      else if (op === idle) yield this.delay(lines, this.ticks(values[0]), guard);
      else yield guarded({ op, lines, data: dataOf(values) }, guard);
    }
  }

  /** The standard gate of a definition's name, if the body does what that gate does at these values. */
  private standardFor(gate: Gate, values: readonly number[]): Op | undefined {
    const { op, isSure } = gate.namesake ?? {};
    if (op === undefined || isSure) return op;
    if (gate.lines > 2 || gate.work > LONGEST_NAMESAKE) return undefined;
    const lines = [0, 1].slice(0, gate.lines);
    const call = {
      gate: { ...gate, namesake: undefined },
      parameters: values.map((value) => [value]),
    };
    const parts = [...this.apply({ call, scope: [], lines }, ALWAYS[0])];
    if (parts.some((part) => parameterCount(part.op) === undefined)) return undefined;
    return distance(matrixOf(parts), matrixOf([{ op, lines, data: dataOf(values) }])) < ROUNDING
      ? op
      : undefined;
  }

  /** What a call does, with its modifiers and its global phase. */
  private exact(start: Application, depth: number): Exact {
    const { source, offset } = this;
    source.requireShallow("Gates with modifiers", depth, offset);
    const { modifiers = [], gate } = start.call;
    let taken = start.lines.length - gate.lines;
    const steps: Step[] = [];
    let phase = 0;
    const pending = [
      {
        ...start,
        call: { ...start.call, modifiers: undefined },
        lines: start.lines.slice(taken),
      } as Application,
    ];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      const part =
        next.call.modifiers === undefined ? this.plain(next, pending) : this.exact(next, depth + 1);
      source.spend(STEP_WORK * part.steps.length, offset);
      for (const step of part.steps) steps.push(step);
      phase += part.phase;
    }
    let result: Exact = { steps, phase };
    for (const modifier of modifiers.toReversed()) {
      if ("controls" in modifier) {
        if (this.hasOwnPhase)
          source.notes.add(
            "Under a control, U, u2 and u3 have the specification's global phases, which are not Qiskit's.",
          );
        taken -= modifier.controls;
        source.spend((result.steps.length + 2) * (start.lines.length - taken), offset);
        result = controlledBy(
          result,
          start.lines.slice(taken, taken + modifier.controls),
          modifier.on,
        );
        continue;
      }
      const exponent = this.finite(evaluateExpression(modifier.power, start.scope));
      if (Math.abs(exponent) > HIGHEST_POWER)
        throw this.error(
          "too-large",
          `A power may be at most ${HIGHEST_POWER}, past which rounding would show.`,
        );
      const isRepeated = !hasRoots(result);
      if (isRepeated && !Number.isInteger(exponent))
        throw this.error(
          "unsupported",
          `pow(${exponent}) of this gate on several qubits is not supported.`,
        );
      source.spend(STEP_WORK * result.steps.length * (isRepeated ? Math.abs(exponent) : 1), offset);
      result = raised(result, exponent);
    }
    if (depth === 0) this.hasOwnPhase = false;
    return result;
  }

  /** The steps of a call without modifiers. Those of a body are left in `pending`. */
  private plain(application: Application, pending: Application[]): Exact {
    const {
      call: { gate },
      lines,
    } = application;
    const values = this.valuesOf(application);
    const phase = gate.phase?.(...values) ?? 0;
    pushBody(gate, values, lines, pending);
    if (gate.op === undefined) return { steps: [], phase };
    if (parameterCount(gate.op) === undefined)
      throw this.error(
        "unsupported",
        "A gate with a modifier cannot be opaque, or hold a barrier.",
      );
    this.hasOwnPhase ||= phase !== 0;
    return { steps: stepsOf(gate.op, dataOf(values), lines), phase };
  }

  private valuesOf({ call, scope }: Application): number[] {
    return call.parameters.map((expression) => this.finite(evaluateExpression(expression, scope)));
  }

  private finite(value: number): number {
    if (Number.isFinite(value)) return value;
    throw this.error("invalid", `A parameter comes to ${value}, which is no angle.`);
  }

  /** A delay changes no state, and a circuit has no conditional one. */
  private delay(lines: readonly number[], duration: string, guard: Guard | undefined): Operation {
    if (guard?.bits.length)
      this.source.notes.add("A delay under a condition was kept without it, so it always waits.");
    return { op: idle, lines, data: duration };
  }

  private ticks(value: number): string {
    if (value >= 0) return `${value}dt`;
    throw this.error("invalid", `A delay cannot last ${value}.`);
  }

  private error(code: ParseError["code"], reason: string): ParseError {
    return this.source.scanner.error(code, reason, this.offset);
  }
}

/** Pushes a gate's calls so that the first is popped first. */
function pushBody(
  { body }: Gate,
  scope: readonly number[],
  lines: readonly number[],
  pending: Application[],
): void {
  for (let index = body.length - 1; index >= 0; index--) {
    const call = body[index];
    pending.push({ call, scope, lines: call.args.map((position) => lines[position]) });
  }
}

function hasRepeat(lines: readonly number[]): boolean {
  return lines.length === 2
    ? lines[0] === lines[1]
    : lines.length > 2 && new Set(lines).size < lines.length;
}

function guarded(operation: Operation, { bits, equals }: Guard): Operation {
  const { op, lines, data } = operation;
  if (bits.length === 0 || instructionOf(op)?.kind === "barrier") return operation;
  const target = op === measure && bits.includes(lines[1]) ? bits.indexOf(lines[1]) : undefined;
  return {
    op: conditional(op, bits.length, target),
    lines: [...bits, ...(target === undefined ? lines : [lines[0]])],
    data: data === undefined ? { equals } : { equals, data },
  };
}
