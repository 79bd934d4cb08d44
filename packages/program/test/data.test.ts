import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { sameValue, showValue } from "portloom/program";
import { expect, test, vi } from "vitest";

const tag = Symbol("tag");
const named = (list, more) => Object.assign(list, more);
const hidden = (object, value) => Object.defineProperty(object, "hidden", { value });
const nest = (levels, wrap, core) => Array.from({ length: levels }).reduce(wrap, core);
const zeros = (length) => new Array(length).fill(0);

const pairs = {
  "the order of keys": [() => ({ a: 1, b: 2 }), () => ({ b: 2, a: 1 })],
  "the length of an empty list": [() => new Array(2), () => new Array(2 ** 32 - 1)],
  "a hole": [() => named([], { 1: 1 }), () => [undefined, 1]],
  "the sign of zero": [() => [{ a: 0 }], () => [{ a: -0 }]],
  "the sign of zero in a typed array": [() => Float64Array.of(0), () => Float64Array.of(-0)],
  "a symbol": [() => ({ [tag]: [1] }), () => ({ [tag]: [2] })],
  "a hidden property": [() => hidden({}, 1), () => hidden({}, 2)],
  "a hidden property of a list": [() => hidden([1], 1), () => [1]],
  "what is enumerable": [() => hidden({}, 1), () => ({ hidden: 1 })],
  "a prototype": [() => Object.create(null), () => ({})],
  "the kind of typed array": [() => Uint8Array.of(1), () => Buffer.of(1)],
  "where a match was": [() => /b/.exec("ab"), () => /b/.exec("ba")],
};
for (const n of [2, 1000]) {
  pairs[`a name on a list of ${n}`] = [() => named(zeros(n), { shape: [n] }), () => zeros(n)];
  pairs[`a symbol on a list of ${n}`] = [() => named(zeros(n), { [tag]: 1 }), () => zeros(n)];
}

test.each(Object.entries(pairs))("sameValue sees %s", (_, [one, other]) => {
  expect([sameValue(one(), one()), sameValue(other(), other())]).toEqual([true, true]);
  expect([sameValue(one(), other()), sameValue(other(), one())]).toEqual([false, false]);
  // What is learnt of a frozen value is kept, so the second answer comes another way.
  const frozen = [one(), other()].map((each) =>
    ArrayBuffer.isView(each) ? each : Object.freeze(each),
  );
  expect([sameValue(...frozen), sameValue(...frozen)]).toEqual([false, false]);
});

test("what may hide something is the same only as itself, and no getter is called", () => {
  const get = vi.fn();
  class Tagged extends Array {}
  class Pixels extends Uint8Array {}
  const makers = [
    () => Object.defineProperty({}, "now", { get }),
    () => Object.defineProperty([0], 0, { get }),
    () => new Tagged(),
    () => new Pixels(1),
    () => new Date(0),
    () => new Map(),
  ];
  for (const make of makers) {
    const value = make();
    expect([sameValue([value], [value]), sameValue([value], [make()])]).toEqual([true, false]);
  }
  expect(get).not.toHaveBeenCalled();
});

test("freezing makes no difference, and lists of another realm have content", () => {
  expect(sameValue(Object.freeze([Object.freeze({ a: 1 })]), [{ a: 1 }])).toBe(true);
  expect(sameValue(...runInNewContext("[[Int8Array.of(1)], [Int8Array.of(1)]]"))).toBe(true);
});

test("values may be deep, share parts and contain themselves", () => {
  const deep = (core) => nest(100_000, (inner) => ({ inner }), core);
  const shared = (core) => nest(200, (inner) => [inner, inner], core);
  const ring = (label) => {
    const first = { label };
    return Object.assign(first, { next: { next: first } });
  };
  for (const make of [deep, shared, (label) => [ring(0), ring(label)]]) {
    expect([sameValue(make(1), make(1)), sameValue(make(1), make(2))]).toEqual([true, false]);
  }
});

test("two values are the same exactly if they print the same in full", () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(0, -0, Number.NaN, undefined),
      fc.sparseArray(tie("value"), { maxLength: 2 }),
      fc
        .array(fc.tuple(fc.constantFrom("a", "b", tag), tie("value")), { maxLength: 2 })
        .map(Object.fromEntries),
    ),
  }));
  const print = (each) => inspect(each, { depth: null, showHidden: true });
  const property = fc.property(fc.array(value, { minLength: 30 }), (values) => {
    const texts = values.map(print);
    const verdicts = values.flatMap((a) => values.map((b) => sameValue(a, b)));
    expect(verdicts).toEqual(texts.flatMap((a) => texts.map((b) => a === b)));
  });
  fc.assert(property, { numRuns: 50 });
});

test("showValue reads only what it shows", () => {
  let reads = 0;
  const counted = () =>
    new Proxy(zeros(1000), {
      get: (list, key) => ++reads && list[key],
      getOwnPropertyDescriptor: (list, key) =>
        ++reads && Reflect.getOwnPropertyDescriptor(list, key),
    });
  const wide = Object.fromEntries(zeros(1000).map((_, at) => [`k${at}`, counted()]));
  expect(showValue(wide)).toBe(`{ k0: [${"0, ".repeat(16)}0,...`);
  expect(reads).toBeLessThan(30);
  expect(showValue(new Array(2 ** 32 - 1))).toHaveLength(60);
  expect(showValue([1n << 10_000_000n])).toBe("[a huge bigint]");
  const trap = Object.defineProperty({}, "a", { enumerable: true, get: expect.unreachable });
  expect(showValue(trap)).toBe("{ a: a getter }");
});
