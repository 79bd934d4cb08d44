import { defineType, type Type } from "portloom/program";

declare const line: unique symbol;

/** What a qubit's wire carries. It has no value of its own: the state belongs to the circuit. */
export interface Qubit {
  readonly [line]: "qubit";
}

/** What a classical bit's wire carries. */
export interface Clbit {
  readonly [line]: "clbit";
}

/** A qubit, which cannot be copied or dropped. */
export const qubit: Type<Qubit> = defineType({ name: "qubit", singleUse: true });

/** A classical bit. It too passes through all that reads or writes it, which keeps those in order. */
export const clbit: Type<Clbit> = defineType({ name: "clbit", singleUse: true });

/** The data of a gate with one parameter, in radians. */
export const angle: Type<number> = defineType({ name: "angle", is: Number.isFinite });

const anglesByCount = new Map<number, Type<readonly number[]>>();

/** The data of a gate with several parameters. Gates with as many share one type. */
export function angles(count: number): Type<readonly number[]> {
  const type =
    anglesByCount.get(count) ??
    defineType<readonly number[]>({
      name: `list of ${count} angles`,
      is: (value) => Array.isArray(value) && value.length === count && value.every(Number.isFinite),
    });
  anglesByCount.set(count, type);
  return type;
}
