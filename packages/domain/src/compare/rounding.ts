import { sameValue } from "portloom/program";

const TOLERANCE = 1e-9;
/** Deeper than this, as in a value that contains itself, parts must be the very same. */
const DEEPEST = 8;

/** Whether two values differ at most by rounding, in any numbers that their lists and records hold. */
export function nearlySame(a: unknown, b: unknown, depth = 0): boolean {
  if (sameValue(a, b)) return true;
  if (typeof a === "number" && typeof b === "number") {
    const scale = Math.max(1, Math.abs(a), Math.abs(b));
    return Number.isFinite(scale) && Math.abs(a - b) <= TOLERANCE * scale;
  }
  if (typeof a !== "object" || typeof b !== "object" || !a || !b || depth === DEEPEST) return false;
  const isPlain = Array.isArray(a) || ArrayBuffer.isView(a) || a.constructor === Object;
  const keys = Object.keys(a);
  return (
    isPlain &&
    a.constructor === b.constructor &&
    keys.length > 0 &&
    sameValue(keys, Object.keys(b)) &&
    keys.every((key) => nearlySame(Reflect.get(a, key), Reflect.get(b, key), depth + 1))
  );
}
