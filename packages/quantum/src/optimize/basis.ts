import type { Op } from "portloom/program";
import type { Strategy } from "portloom/rewrite";
import type { Operation } from "../circuit.js";
import { QuantumError } from "../errors.js";
import { type GateName, gates, parameterCount, parametersOf } from "../gates.js";
import { type Condition, conditional, instructionOf } from "../instructions.js";
import { phaseOf } from "./angles.js";
import { RECIPES } from "./recipes.js";
import { replace } from "./wires.js";

/** The gates that phase folding and the rules are written for. */
export const WORKING_GATES: readonly Op[] = [gates.h, gates.x, gates.rz, gates.cx];

/** No gate needs recipes within recipes deeper than this. */
const DEEPEST = 8;

/** A spelling may be this much longer to save one gate on several qubits. */
const ENTANGLER_LENGTH = 16;

function lengthOf(parts: readonly Operation[]): number {
  return parts.reduce((sum, { lines }) => sum + (lines.length > 1 ? ENTANGLER_LENGTH : 1), 0);
}

/** A set of gates, which writes other gates with its own. */
export class Basis {
  private readonly spellings = new Map<string, Operation[] | undefined>();
  readonly ops: ReadonlySet<Op>;

  constructor(ops: Iterable<Op>) {
    this.ops = new Set(ops);
  }

  /** Refuses an unknown name, and a set that cannot write H, T and CNOT. */
  static named(names: readonly string[]): Basis {
    const unknown = names.find((name) => !Object.hasOwn(gates, name));
    if (unknown !== undefined) {
      const message = `The basis has ${JSON.stringify(unknown)}, which is not a standard gate.`;
      throw new QuantumError("invalid-basis", message);
    }
    const basis = new Basis(names.map((name) => gates[name as GateName]));
    for (const op of [gates.h, gates.t, gates.cx]) basis.lowered(op, undefined);
    return basis;
  }

  /** Whether it can write every gate. */
  get isUniversal(): boolean {
    return (
      this.spell(gates.cx, undefined) !== undefined && this.spell(gates.u3, [1, 2, 3]) !== undefined
    );
  }

  /**
   * A short way to write a gate, if there is one. Allowing one more level of recipes at a time
   * keeps recipes that refer to each other from being followed round and round.
   */
  spell(op: Op, data: unknown): Operation[] | undefined {
    for (let depth = 1; depth <= DEEPEST; depth++) {
      if (this.within(depth, op, data) !== undefined) return this.within(depth + 1, op, data);
    }
    return undefined;
  }

  /** What replaces an op, or `undefined` if it stays. Throws if it cannot be written. */
  lowered(op: Op, data: unknown): Operation[] | undefined {
    const instruction = instructionOf(op);
    if (instruction?.kind === "conditional") {
      const { inner, width } = instruction;
      const { equals, data: innerData } = data as Condition;
      const bits = Array.from({ length: width }, (_, bit) => bit);
      return this.lowered(inner, innerData)?.map((part) => ({
        op: conditional(part.op, width),
        lines: [...bits, ...part.lines.map((line) => line + width)],
        data: part.data === undefined ? { equals } : { equals, data: part.data },
      }));
    }
    if (parameterCount(op) === undefined || this.ops.has(op)) return undefined;
    const parts = this.spell(op, data);
    if (parts !== undefined) return parts;
    const gate = data === undefined ? op.name : `${op.name}(${data})`;
    const names = [...this.ops].map(({ name }) => name).join(",");
    const message = `The gate ${gate} cannot be written in the basis "${names}". Try h,x,rz,cx.`;
    throw new QuantumError("invalid-basis", message);
  }

  private within(depth: number, op: Op, data: unknown): Operation[] | undefined {
    if (phaseOf(op, data) === 0) return [];
    if (this.ops.has(op)) return [{ op, data, lines: op.inputs.map((_, line) => line) }];
    if (depth === 0) return undefined;
    const key = `${depth} ${op.name} ${data}`;
    if (this.spellings.has(key)) return this.spellings.get(key);
    let shortest: Operation[] | undefined;
    for (const recipe of RECIPES[op.name as GateName](...parametersOf(data))) {
      const parts = this.expand(depth - 1, recipe);
      if (parts !== undefined && (!shortest || lengthOf(parts) < lengthOf(shortest)))
        shortest = parts;
    }
    this.spellings.set(key, shortest);
    return shortest;
  }

  private expand(depth: number, recipe: readonly Operation[]): Operation[] | undefined {
    const parts: Operation[] = [];
    for (const { op, data, lines } of recipe) {
      const inner = this.within(depth, op, data);
      if (inner === undefined) return undefined;
      for (const part of inner) parts.push({ ...part, lines: part.lines.map((at) => lines[at]) });
    }
    return parts;
  }
}

/** Writes every standard gate in a basis, and gives each part of a conditional gate its condition. */
export function lowerInto(basis: Basis): Strategy {
  return (run) => {
    for (const node of run.program.order()) {
      const parts = basis.lowered(run.program.op(node), run.program.data(node));
      if (parts === undefined) continue;
      if (!run.proceed()) return;
      run.step("lower", [node], (tx) => void replace(tx, node, parts));
    }
  };
}

/** Writes every standard gate with the named ones. Throws a `QuantumError` if it cannot. */
export function lowerGates(basis: readonly string[]): Strategy {
  return lowerInto(Basis.named(basis));
}
