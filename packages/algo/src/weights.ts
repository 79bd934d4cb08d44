import type { Graph } from "portloom/core";
import { AlgoError } from "./errors.js";
import type { DataGraph } from "./read.js";

/** What every algorithm that weighs edges takes. */
export interface WeightOptions {
  /**
   * By default, an edge's data if that is a quantity, or else its data's `weight`. An edge with
   * neither weighs 1.
   */
  readonly weight?: (edge: number) => number;
}

/** Text that is meant as a quantity, though it may be no plain number: "1,5", "12 km", "$3". */
const QUANTITY = /^(?:[-+]?\p{Sc}?\.?\d[\d.,_]*\s*[\p{L}\p{Sc}%]*|NaN)$/u;

/**
 * The weight of each edge under some options: a number above minus infinity. The function throws an
 * `AlgoError` for an edge whose weight is anything else.
 */
export function weightOf(graph: Graph, { weight }: WeightOptions): (edge: number) => number {
  if (weight !== undefined) return (edge) => checked(weight(edge), edge);
  if (!("edgeData" in graph)) return () => 1;
  return (edge) => {
    const data = (graph as DataGraph<unknown, unknown>).edgeData(edge);
    const stated = typeof data === "number" ? data : statedWeight(data);
    return stated === undefined ? 1 : checked(stated, edge);
  };
}

/** What an edge's data gives as its weight, usable or not; `undefined` if it gives none. */
export function statedWeight(data: unknown): unknown {
  if (typeof data === "object" && data !== null) {
    const field = data instanceof Map ? data.get("weight") : (data as { weight?: unknown }).weight;
    if (field !== undefined) return field;
  }
  const value = unboxed(data);
  if (typeof value === "number" || typeof value === "bigint") return value;
  if (typeof value !== "string") return undefined;
  return numberIn(value) !== undefined || QUANTITY.test(value.trim()) ? value : undefined;
}

/** The number that a stated weight stands for, if there is no doubt of it. */
export function numberIn(stated: unknown): number | undefined {
  const value = unboxed(stated);
  if (typeof value === "number") return value;
  if (typeof value === "bigint") {
    return Number.isSafeInteger(Number(value)) ? Number(value) : undefined;
  }
  if (typeof value !== "string" || value.trim() === "") return undefined;
  return Number.isNaN(Number(value)) ? undefined : Number(value);
}

/** The primitive inside a boxed number or a decimal library's object. A date is no quantity. */
function unboxed(value: unknown): unknown {
  if (typeof value !== "object" || value === null || value instanceof Date) return value;
  return typeof value.valueOf === "function" ? value.valueOf() : value;
}

function checked(stated: unknown, edge: number): number {
  const weight = typeof stated === "number" ? stated : numberIn(stated);
  if (weight !== undefined && weight > Number.NEGATIVE_INFINITY) return weight;
  throw refusal(stated, edge);
}

function refusal(stated: unknown, edge: number): AlgoError {
  const what =
    Object(stated) === stated
      ? `a weight of type ${typeof stated}`
      : `the weight ${typeof stated === "string" ? JSON.stringify(stated) : String(stated)}`;
  const fault = typeof stated === "bigint" ? "is too large to add exactly" : "cannot be used";
  const message = `Edge ${edge} has ${what}, which ${fault}. Correct it, or pass a \`weight\` function that gives a number for every edge.`;
  return new AlgoError("invalid-weight", message, edge);
}
