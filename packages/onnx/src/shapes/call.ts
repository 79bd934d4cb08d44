import type { Attributes } from "../ops/data.js";
import { areNumbers, type Dimension, type TensorInfo } from "./info.js";

/** Thrown where something that is needed is not known, or makes no sense. `ifKnown` catches it. */
const UNKNOWN = Symbol("unknown");

/** Returns a value. If it is `undefined` or `false`, abandons the enclosing `ifKnown`. */
export function need<Value>(value: Value | undefined | false): Value {
  if (value === undefined || value === false) throw UNKNOWN;
  return value;
}

/** The result of some work, or nothing if it needed what is not known. */
export function ifKnown<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error === UNKNOWN) return undefined;
    throw error;
  }
}

/** An axis from the front, given one that may count from the back. */
export function axisIn(rank: number, axis: number): number {
  need(Number.isInteger(axis) && axis >= -rank && axis < rank);
  return axis < 0 ? axis + rank : axis;
}

/** One node as its attributes and what is known of its inputs. Reading what is not known throws, as `need` does. */
export class Call {
  constructor(
    readonly attributes: Attributes,
    /** With a gap for each one that is left out. */
    readonly inputs: readonly (TensorInfo | undefined)[],
    /** The output that is asked about. */
    readonly output = 0,
  ) {}

  shape(input = 0): readonly Dimension[] {
    return need(this.inputs[input]?.shape);
  }

  items(input: number): readonly Dimension[] {
    return need(this.inputs[input]?.items);
  }

  number(name: string, usual?: number): number {
    const value = this.attributes[name] ?? usual;
    return Number(need((typeof value === "number" || typeof value === "bigint") && value));
  }

  text(name: string, usual: string): string {
    const value = this.attributes[name] ?? usual;
    return need(typeof value === "string" && value);
  }

  /** A list that early opsets have as an attribute and later ones as an input. Nothing if it is left out. */
  list(name: string, input?: number): readonly Dimension[] | undefined {
    const value = this.attributes[name];
    if (value !== undefined) return need(Array.isArray(value) && value).map(Number);
    return input === undefined || this.inputs[input] === undefined ? undefined : this.items(input);
  }

  /** The same, where all must be numbers. */
  numbers(name: string, input?: number): readonly number[] | undefined {
    const list = this.list(name, input);
    return list && need(areNumbers(list) && list.every((item) => !Number.isNaN(item)) && list);
  }
}
