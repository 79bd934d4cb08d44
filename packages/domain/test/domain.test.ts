import fc from "fast-check";
import {
  comparePrograms,
  defineAnalysis,
  defineDomain,
  defineOp,
  defineType,
  evaluate,
  map,
  program,
  types as t,
} from "portloom";
import { add, constant, equal, select } from "portloom/math";
import { describe, expect, test } from "vitest";

const list = t.list(t.number);
const through = (type, run) => {
  const op = defineOp({ name: "f", inputs: [type], outputs: [t.unknown], run });
  return program({ x: type }, ({ x }) => ({ y: op(x) }));
};

describe("comparePrograms", () => {
  test("agrees with trying every row of two truth tables", async () => {
    const table = fc.array(fc.boolean(), { minLength: 4, maxLength: 4 });
    const programOf = (rows) => {
      const inputs = [t.boolean, t.boolean];
      const op = defineOp({
        name: "f",
        inputs,
        outputs: [t.boolean],
        run: (a, b) => rows[2 * a + b],
      });
      return program({ a: t.boolean, b: t.boolean }, ({ a, b }) => ({ y: op(a, b) }));
    };
    await fc.assert(
      fc.asyncProperty(table, table, async (first, second) => {
        const { verdict } = await comparePrograms(programOf(first), programOf(second));
        expect(verdict).toBe(first.join() === second.join() ? "proved" : "different");
      }),
    );
  });

  test.each([
    ["an empty list", list, (xs) => xs.length === 0],
    ["a list in a list", t.list(list), (rows) => rows[2]?.length === 3],
    ["a field", t.record({ n: t.bigint, on: t.boolean }), ({ n, on }) => on && n === 1n],
    ["a missing value", t.list(t.optional(t.string)), (xs) => xs.includes(undefined)],
  ])("finds a difference that needs %s", async (_, type, isSpecial) => {
    const [a, b] = [through(type, isSpecial), through(type, () => false)];
    const { verdict, counterexample } = await comparePrograms(a, b);
    expect([verdict, evaluate(a, counterexample.inputs).y]).toEqual(["different", true]);
    expect((await comparePrograms(a, a, { vectors: 50 })).verdict).toBe("tested");
  });

  test("tries the constants inside bodies", async () => {
    const mapped = (body) => program({ xs: list }, ({ xs }) => ({ ys: map(xs, body) }));
    const odd = mapped((x) => select(equal(x, constant(1234.5)), add(x, x), x));
    expect(
      (
        await comparePrograms(
          odd,
          mapped((x) => x),
        )
      ).verdict,
    ).toBe("different");
  });

  test("takes samples and a tolerance for a type that it cannot guess", async () => {
    const vector = defineType({ name: "vector", is: (value) => value instanceof Float32Array });
    const [a, b] = [through(vector, ([x]) => x), through(vector, ([x]) => x + 1e-9)];
    await expect(comparePrograms(a, b)).rejects.toMatchObject({ code: "incomparable" });
    await expect(comparePrograms(a, b, { sample: () => 1 })).rejects.toThrow(/of type vector/);
    const options = { vectors: 50, sample: (_, random) => Float32Array.of(random.fraction()) };
    expect((await comparePrograms(a, b, options)).verdict).toBe("different");
    const same = (x, y) => Math.abs(x - y) < 1e-6;
    expect(await comparePrograms(a, b, { ...options, same })).toMatchObject({
      verdict: "tested",
      assumptions: [expect.stringMatching(/may allow a difference/)],
    });
  });

  test("calls no difference on samples that may break an input's facts", async () => {
    const length = defineAnalysis("length", () => Infinity);
    const [whole, cut] = [through(list, (xs) => xs), through(list, (xs) => xs.slice(0, 2))];
    whole.transact((tx) => tx.assume(whole.input("x").port, length, 2));
    expect(await comparePrograms(whole, cut)).toMatchObject({
      verdict: "undecided",
      reason: expect.stringMatching(/facts .* "x"/),
    });
    const pairs = { vectors: 50, sample: (_, random) => [random.fraction(), 1] };
    expect((await comparePrograms(whole, cut, pairs)).verdict).toBe("tested");
    expect(
      (
        await comparePrograms(
          whole,
          through(list, () => []),
          pairs,
        )
      ).verdict,
    ).toBe("different");
  });

  test("refuses other inputs", async () => {
    const [a, b] = [through(list, () => 0), through(t.number, () => 0)];
    await expect(comparePrograms(a, b)).rejects.toMatchObject({ code: "interface-mismatch" });
  });
});

test.each([
  [{}, /ops must be a list/],
  [{ ops: [undefined] }, /ops must be a list/],
  [{ ops: [], rule: [] }, /has no "rule"/],
  [{ ops: [], measure: {} }, /measure must be a function/],
  [{ ops: [], cost: () => 1 }, /nodeCost/],
  [{ ops: [], symbols: { take: {} } }, /Map/],
  [{ ops: [], layout: "round" }, /layout must be one of/],
  [{ ops: [], formats: [{ name: "a", extensions: ["a"], read() {} }] }, /extensions such as/],
  [{ ops: [], flags: { "keep-depth": { commands: ["run"] } } }, /camel case/],
  [{ ops: [], flags: { loud: { commands: ["draw"] } } }, /loud needs commands/],
])("defineDomain refuses %j", (definition, message) => {
  expect(() => defineDomain(definition)).toThrow(message);
});
