import { evaluate } from "portloom/dataflow";
import {
  defineOp,
  fold,
  ifElse,
  many,
  map,
  program,
  subprogram,
  types as t,
  type Wire,
  whileLoop,
} from "portloom/program";

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<Actual>(value: Actual): {
  is<Expected>(proof: Same<Actual, Expected>): void;
};

const numbers = t.list(t.number);
const concat = defineOp({
  name: "concat",
  inputs: [many(numbers)],
  outputs: [numbers],
  run: (...lists) => lists.flat(),
});
const head = defineOp({
  name: "head",
  inputs: [t.list(t.T)],
  outputs: [t.T],
  run: (items) => items[0],
});
const pick = defineOp({
  name: "pick",
  inputs: [t.number, many(t.T)],
  outputs: [t.T],
  choose: (at) => at + 1,
});
const literal = defineOp({
  name: "literal",
  data: t.T,
  inputs: [],
  outputs: [t.T],
  run: (value) => value,
});
const pair = defineOp({
  name: "pair",
  inputs: [t.T, t.U],
  outputs: [t.record({ left: t.T, right: t.U })],
  run: (left, right) => ({ left, right }),
});
const clip = defineOp({
  name: "clip",
  inputs: [t.number, t.optional(t.number), t.optional(t.number)],
  outputs: [t.number],
  run: (a, low = -Infinity, high = Infinity) => Math.min(Math.max(a, low), high),
});
const split = defineOp({
  name: "split",
  data: t.number,
  inputs: [numbers],
  outputs: [many(numbers)],
  outputCount: (parts) => parts,
  run: (parts, items) => Array.from({ length: parts }, () => items),
});
const show = defineOp({ name: "show", inputs: [t.number], outputs: [t.string], run: String });
const add = defineOp({ name: "add", inputs: [t.number, t.number], outputs: [t.number] });
const less = defineOp({ name: "less", inputs: [t.number, t.number], outputs: [t.boolean] });
const double = subprogram(
  "double",
  program({ x: t.number }, ({ x }) => ({ y: add(x, x) })),
);

const p = program({ xs: numbers, n: t.number, s: t.string, c: t.boolean }, ({ xs, n, s, c }) => {
  typeOf(concat(xs, ...split(2, xs))).is<Wire<number[]>>(true);
  typeOf(head(xs)).is<Wire<number>>(true);
  typeOf(pick(n, s, s, s)).is<Wire<string>>(true);
  typeOf(literal(2)).is<Wire<number>>(true);
  typeOf(clip(clip(clip(n), n), undefined, n)).is<Wire<number>>(true);
  typeOf(map(xs, (x) => show(add(x, n)))).is<Wire<string[]>>(true);
  typeOf(map(xs, (x) => double({ x }).y)).is<Wire<number[]>>(true);
  typeOf(fold(xs, n, (sum, x) => add(sum, x))).is<Wire<number>>(true);
  typeOf(fold(xs, n, add)).is<Wire<number>>(true);
  typeOf(
    whileLoop(
      n,
      (i) => less(i, n),
      (i) => add(i, i),
    ),
  ).is<Wire<number>>(true);
  typeOf(
    whileLoop(
      n,
      s,
      (i, _text) => less(i, n),
      (i, _text) => [add(i, i), show(i)],
    ),
  ).is<[Wire<number>, Wire<string>]>(true);
  typeOf(
    ifElse(
      c,
      () => s,
      () => show(n),
    ),
  ).is<Wire<string>>(true);
  typeOf(
    ifElse(
      c,
      () => [s, n],
      () => [show(n), n],
    ),
  ).is<[Wire<string>, Wire<number>]>(true);
  // @ts-expect-error a number is not a list
  concat(xs, n);
  // @ts-expect-error the branches differ
  pick(n, s, n);
  // @ts-expect-error the first input is not optional
  clip(undefined, n);
  // @ts-expect-error the body gives a string for a number
  fold(xs, n, (_sum, x) => show(x));
  const [text, number] = [() => s, () => n];
  // @ts-expect-error the branches differ
  ifElse(c, text, number);
  return { both: pair(n, s) };
});
typeOf(evaluate(p, { xs: [], n: 1, s: "", c: true }).both).is<{ left: number; right: string }>(
  true,
);

// @ts-expect-error nothing is known of a T
defineOp({ name: "bad", inputs: [t.T], outputs: [t.T], run: () => 1 });
