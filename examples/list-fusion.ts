// Fuses a pipeline of maps and folds into single passes, inside bodies too.
import assert from "node:assert/strict";
import {
  type CapturedBody,
  evaluate,
  fold,
  map,
  type Program,
  program,
  rewrite,
  rule,
  showProgram,
  types as t,
  type Wire,
} from "portloom";
import { add, constant, mul, sub } from "portloom/math";

// Fusing interleaves two loops, which would change the order of their effects.
const isPure = (body: Program): boolean => body.effects().length === 0;

// With `sharing: "never"`, a list that something else reads is not computed a second time.
const mapMap = rule("map of map", {
  from: (xs: Wire<unknown[]>, f: CapturedBody, g: CapturedBody) => map(map(xs, f), g),
  sharing: "never",
  when: (_xs, f) => isPure(f),
  to: (xs, f, g) => map(xs, (x) => g(f(x))),
});
const foldMap = rule("fold of map", {
  from: (xs: Wire<unknown[]>, f: CapturedBody, start: Wire, g: CapturedBody) =>
    fold(map(xs, f), start, g),
  sharing: "never",
  when: (_xs, f) => isPure(f),
  to: (xs, f, start, g) => fold(xs, start, (sofar, x) => g(sofar, f(x))),
});

// The squared distance of a table's cells from a target, which the innermost body reads from outside.
const error = program(
  { table: t.list(t.list(t.number)), target: t.number },
  ({ table, target }) => {
    const byRow = map(table, (row) => {
      const offsets = map(row, (cell) => sub(cell, target));
      const squares = map(offsets, (offset) => mul(offset, offset));
      return fold(squares, constant(0), add);
    });
    return { total: fold(byRow, constant(0), add) };
  },
);
const values = {
  table: [
    [1, 2],
    [3, 5],
  ],
  target: 2,
};
assert.deepEqual(evaluate(error, values), { total: 11 });

const report = rewrite(error, [mapMap, foldMap], { deep: true });
console.log(report.byRule);
console.log(error);

assert.doesNotMatch(showProgram(error), /map/);
assert.deepEqual(evaluate(error, values), { total: 11 });
