import fc from "fast-check";
import { and, bit, not, or, Simulator, verifyCircuits, xnor, xor } from "portloom/logic";
import { program, types } from "portloom/program";
import { expect, test } from "vitest";
import { seeded } from "../../../test/support/environment.js";
import { circuits, overBuses } from "./circuits.js";

const { boolean } = types;
const all = (wires) => wires.reduce((a, b) => and(a, b));
const never = (names, width) => overBuses(names, width, () => ({ y: bit(false) }));

test("a circuit is proved equal to itself", () => {
  const property = fc.property(circuits, (circuit) => {
    expect(verifyCircuits(circuit, circuit)).toMatchObject({
      verdict: "proved",
      method: "exhaustive",
      vectors: 2 ** circuit.inputs.length,
    });
  });
  fc.assert(property, seeded);
});

test("exhaustive comparison finds any single differing vector", () => {
  const property = fc.property(fc.nat(2 ** 12 - 1), (needle) => {
    const circuit = overBuses(["a"], 12, (a) => ({
      y: all(a.map((wire, i) => ((needle >> i) & 1 ? wire : not(wire)))),
    }));
    expect(verifyCircuits(circuit, never(["a"], 12)).counterexample).toEqual({
      inputs: { a: BigInt(needle) },
      output: "y",
      values: [true, false],
    });
  });
  fc.assert(property, seeded);
});

test("sampling is not proof", () => {
  const parity = (order) =>
    overBuses(["a"], 64, (a) => ({ y: order(a).reduce((p, q) => xor(p, q)) }));
  const [forwards, backwards] = [parity((a) => a), parity((a) => a.reverse())];
  expect(verifyCircuits(forwards, backwards, { vectors: 100 })).toMatchObject({
    verdict: "tested",
    method: "sampled",
    vectors: 128,
  });
  expect(() => verifyCircuits(forwards, backwards, { vectors: 0 })).toThrow(
    /`vectors` must be a whole number, from 1/,
  );
});

test.each([
  ["all ones", (a, b) => all([...a, ...b])],
  ["one input set", (a, b) => all([...a, ...b].map((wire, i) => (i === 77 ? wire : not(wire))))],
  ["a bus of ones beside a mixed one", (a, b) => all([...a, b[0], not(b[1]), b[2], not(b[3])])],
  ["equal buses", (a, b) => all([...a.map((w, i) => xnor(w, b[i])), a[0], not(a[1]), a[2]])],
])("samples reach what uniform bits would not: %s", (_, rare) => {
  const circuit = overBuses(["a", "b"], 64, (a, b) => ({ y: rare(a, b) }));
  const compare = () => verifyCircuits(circuit, never(["a", "b"], 64), { seed: 7 });
  expect(compare().verdict).toBe("different");
  expect(new Simulator(circuit).run(compare().counterexample.inputs)).toEqual({ y: true });
  expect(compare()).toEqual(compare());
});

test("terminals of equal names pair first, and the rest by position", () => {
  const first = program({ a: boolean, b: boolean, c: boolean }, ({ a, b, c }) => ({
    p: and(a, not(b)),
    q: or(b, c),
  }));
  const shuffled = program({ b: boolean, c: boolean, a: boolean }, ({ a, b, c }) => ({
    q: or(b, c),
    p: and(a, not(b)),
  }));
  const renamed = program({ b: boolean, a: boolean, z: boolean }, ({ a, b, z }) => ({
    p: and(a, not(b)),
    q: or(b, z),
  }));
  expect(verifyCircuits(first, shuffled).verdict).toBe("proved");
  expect(verifyCircuits(first, renamed)).toMatchObject({
    verdict: "proved",
    pairing: { inputs: "position", outputs: "name" },
    assumptions: [expect.stringMatching(/rest by position: "c" with "z"\.$/)],
  });
  expect(() => verifyCircuits(first, never(["a"], 2))).toThrow(/3 inputs and the second has 2/);
});
