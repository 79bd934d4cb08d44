// The ops that change how many rows a stream has. They are impure, so they have a place in the order of
// effects: in a stream, whatever comes after one runs once for each row that it gives. Outside a stream there
// is one row, and they fail unless they give exactly one.
import { defineOp } from "./define-op.js";
import type { CallableOp } from "./signature.js";
import type { Type, ValueOf } from "./type.js";
import { type BuiltType, type Parameter, types as t } from "./types.js";

type T = Parameter<"T">;

const WHERE = "works only in a stream, outside subprograms and bodies";

/**
 * `keepIf(condition)` drops the row of a stream unless the condition holds. Later effects and outputs are
 * then not computed.
 */
export const keepIf: CallableOp<readonly [Type<boolean>], readonly []> = defineOp({
  name: "keepIf",
  inputs: [t.boolean],
  inputNames: ["condition"],
  outputs: [],
  impure: true,
  run(condition) {
    if (!condition) throw new RangeError(`dropping a row ${WHERE}`);
  },
});

/** `unnest(items)` makes a row of a stream into one for each item, and gives that item. */
export const unnest: CallableOp<readonly [BuiltType<ValueOf<T>[], "list", T>], readonly [T]> =
  defineOp({
    name: "unnest",
    inputs: [t.list(t.T)],
    inputNames: ["items"],
    outputs: [t.T],
    impure: true,
    run(items) {
      if (items.length !== 1) throw new RangeError(`making ${items.length} rows of one ${WHERE}`);
      return items[0];
    },
  });
