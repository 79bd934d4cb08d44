import { defineOp } from "../ops/define-op.js";
import type { CallableOp, RunningBody } from "../ops/signature.js";
import type { Type, ValueOf } from "../ops/type.js";
import { type BuiltType, type Many, many, type Parameter, types as t } from "../ops/types.js";

type T = Parameter<"T">;
type U = Parameter<"U">;
type List<Item> = BuiltType<ValueOf<Item>[], "list", Item>;
type Any = Many<never>;
type Body<Inputs, Outputs> = {
  readonly inputs: Readonly<Inputs>;
  readonly outputs: Readonly<Outputs>;
};

/** A row takes far more memory than its item, so a long list is mapped in parts. */
const ROWS_AT_ONCE = 1 << 14;

/** `map(items, (item) => ...)` makes a list of what its body gives for each item. */
export const map: CallableOp<
  readonly [List<T>],
  readonly [List<U>],
  never,
  readonly [Body<[T], [U]>]
> = defineOp({
  name: "map",
  inputs: [t.list(t.T)],
  inputNames: ["items"],
  outputs: [t.list(t.U)],
  bodies: [{ inputs: [t.T], outputs: [t.U] }],
  *control(items, body) {
    const results = [];
    for (let first = 0; first < items.length; first += ROWS_AT_ONCE) {
      const rows = Array.from(items.slice(first, first + ROWS_AT_ONCE), (item) => [item] as const);
      for (const result of yield* body.each(rows)) results.push(result);
    }
    return results;
  },
});

/** `fold(items, start, (sofar, item) => ...)` passes a value through its body once for each item. */
export const fold: CallableOp<
  readonly [List<T>, U],
  readonly [U],
  never,
  readonly [Body<[U, T], [U]>]
> = defineOp({
  name: "fold",
  inputs: [t.list(t.T), t.U],
  inputNames: ["items", "start"],
  outputs: [t.U],
  bodies: [{ inputs: [t.U, t.T], outputs: [t.U] }],
  *control(items, start, body) {
    let value = start;
    for (const item of items) value = yield* body(value, item);
    return value;
  },
});

/**
 * `whileLoop(a, b, (a, b) => goOn, (a, b) => [nextA, nextB])` steps any number of values for as long
 * as the first body says so, and gives the last ones.
 */
export const whileLoop: CallableOp<
  readonly [Any],
  readonly [Any],
  never,
  readonly [Body<[Any], [Type<boolean>]>, Body<[Any], [Any]>]
> = defineOp({
  name: "while",
  inputs: [many()],
  outputs: [many()],
  bodies: [
    { inputs: [many()], outputs: [t.boolean] },
    { inputs: [many()], outputs: [many()] },
  ],
  *control(...operands) {
    let values: unknown[] = operands.slice(0, -2);
    const [goesOn, step] = operands.slice(-2) as [
      RunningBody<unknown[], boolean>,
      RunningBody<unknown[], unknown[]>,
    ];
    while (yield* goesOn(...values)) values = yield* step(...values);
    return values;
  },
});

/** `ifElse(condition, () => ..., () => ...)` runs one of its bodies, effects included, and not the other. */
export const ifElse: CallableOp<
  readonly [Type<boolean>],
  readonly [Any],
  never,
  readonly [Body<[], [Any]>, Body<[], [Any]>]
> = defineOp({
  name: "if",
  inputs: [t.boolean],
  inputNames: ["condition"],
  outputs: [many()],
  bodies: [
    { inputs: [], outputs: [many()] },
    { inputs: [], outputs: [many()] },
  ],
  *control(condition, whenTrue, whenFalse) {
    return yield* (condition ? whenTrue : whenFalse)();
  },
});
