import fc from "fast-check";
import { Budget, Random } from "portloom/core";
import { conditional, gates, measure, reset, verifyQuantum } from "portloom/quantum";
import { describe, expect, it } from "vitest";
import { inverse, stepsOf } from "../src/simulate/steps.js";
import { compareStates, compareUnitary } from "../src/verify/dense.js";
import { Allowance } from "../src/verify/finding.js";
import { compareAmplitudes, compareTrace } from "../src/verify/symbolic.js";
import {
  anyGate,
  anyOperation,
  at,
  build,
  differOn,
  model,
  range,
  tangled,
} from "./dense-model.js";

const { h, x, p, cp, cz, rz, rx, ry } = gates;
const compare = (qubits, a, b, tolerance?, clbits = 0) =>
  verifyQuantum(build(qubits, a, clbits), build(qubits, b, clbits), { tolerance });
const stepsIn = (operations) =>
  operations.flatMap(({ op, data, lines }) => stepsOf(op, data, lines));

/** Small phases on three qubits, with their distance from doing nothing by the model. */
const smallPhases = fc
  .tuple(
    fc.constantFrom(1e-9, 1e-6, 1e-3, 0.05),
    fc.array(
      fc.tuple(anyGate(3, ["p", "rz", "cp", "crz", "rzz"]), fc.integer({ min: -3, max: 3 })),
      {
        minLength: 1,
        maxLength: 5,
      },
    ),
  )
  .map(([unit, list]) => {
    const fault = list.map(([{ op, lines }, times]) => at(op, lines, unit * times));
    const angles = range(8).map((index) => {
      const [re, im] = model(
        3,
        fault,
        range(3).map((q) => (index >> q) & 1),
      )[0].state[index];
      return Math.atan2(im, re);
    });
    return { fault, distance: Math.sin((Math.max(...angles) - Math.min(...angles)) / 2) };
  })
  .filter(({ distance }) => distance > 1e-12);

const someGates = fc.array(anyGate(3), { maxLength: 4 });

describe("the distance", () => {
  it("decides the verdict, wherever the error lies among other gates", () => {
    const property = fc.property(
      someGates,
      smallPhases,
      someGates,
      (before, { fault, distance }, after) => {
        const [a, b] = [
          [...before, ...after],
          [...before, ...fault, ...after],
        ];
        const above = compare(3, a, b, 1.01 * distance);
        expect(above.verdict).toBe("proved");
        expect(above.distance).toBeGreaterThanOrEqual(distance - 1e-15);
        const below = compare(3, a, b, 0.99 * distance);
        expect(below.verdict).toBe("different");
        expect(differOn(3, a, b, Object.values(below.counterexample.inputs), distance / 100)).toBe(
          true,
        );
      },
    );
    fc.assert(property);
  });

  it("lies within the bounds of every method", () => {
    const tolerances = fc.constantFrom(1e-12, 1e-7, 1e-4, 0.5);
    const property = fc.property(
      someGates,
      smallPhases,
      tolerances,
      (around, { fault, distance }, tolerance) => {
        const steps = [...stepsIn(around), ...stepsIn(fault), ...inverse(stepsIn(around))];
        const miter = { lines: range(3), measured: [false, false, false], steps };
        for (const method of [compareUnitary, compareTrace, compareStates, compareAmplitudes]) {
          const finding = method(miter, new Allowance(tolerance, new Random(1), new Budget({})));
          expect(finding?.least ?? 0, method.name).toBeLessThanOrEqual(distance + 1e-15);
          expect(finding?.most ?? 1, method.name).toBeGreaterThanOrEqual(distance - 1e-15);
        }
      },
    );
    fc.assert(property, { numRuns: 60 });
  });

  it("bounds what the model sees of rounded angles around measurements and conditions", () => {
    const round = (data) => {
      if (typeof data === "number") return Number(data.toFixed(5));
      return Array.isArray(data) ? data.map(round) : data && { ...data, data: round(data.data) };
    };
    const generic = [
      [0.9, 0.4],
      [1.2, 1.3],
    ];
    const property = fc.property(fc.array(anyOperation(2), { maxLength: 8 }), (a) => {
      const b = a.map(({ op, lines, data }) => at(op, lines, round(data)));
      const { verdict, distance } = compare(2, a, b, 1e-3, 2);
      expect(verdict).toBe("proved");
      for (const bits of range(4)) {
        expect(differOn(2, a, b, [...generic, bits & 1, bits >> 1], distance + 1e-14)).toBe(false);
      }
    });
    fc.assert(property);
  });
});

describe("errors that are each within the tolerance", () => {
  const chain = (qubits) => range(qubits - 1).map((q) => at(cz, [q, q + 1]));

  it("add up along a qubit, and across qubits", () => {
    const along = (angle) => range(100).map(() => at(rz, [0], angle));
    expect(compare(1, along(0.3), along(0.3 + 1e-9)).verdict).toBe("different");
    const across = (angle) => range(100).map((q) => at(rx, [q], angle));
    expect(compare(100, across(0.3), across(0.3 + 1e-9))).toMatchObject({
      verdict: "different",
      distance: expect.closeTo(5e-8, 10),
    });
    expect(compare(100, across(0.3), across(0.3 + 1e-9), 6e-8).verdict).toBe("proved");
  });

  it("may cancel each other", () => {
    const a = range(100).map((k) => at(rz, [0], 0.3 + (k % 2 ? 1e-9 : -1e-9)));
    expect(
      compare(
        1,
        a,
        range(100).map(() => at(rz, [0], 0.3)),
      ).verdict,
    ).toBe("proved");
  });

  it("add up in a path sum that snaps them", () => {
    const layers = (last) => range(40).flatMap(() => range(30).flatMap(last));
    const split = layers((q) => [at(p, [q], Math.PI / 8), at(p, [q], Math.PI / 8 + 5e-11)]);
    const [a, b] = [split, layers((q) => at(gates.t, [q]))].map((middle) => [
      ...chain(30),
      ...middle,
    ]);
    a.push(at(gates.cx, [0, 1]), at(gates.cx, [0, 2]));
    b.push(at(gates.cx, [0, 2]), at(gates.cx, [0, 1]));
    expect(["different", "undecided"]).toContain(compare(30, a, b).verdict);
    expect(compare(30, a, b, 1e-5)).toMatchObject({ verdict: "proved", method: "path-sum" });
  });

  it("are not passed by samples, on which they mostly cancel", () => {
    const [a, b] = tangled(12);
    const drifted = [...range(12).map((q) => at(rz, [q], 3e-9)), ...b];
    expect(compare(12, a, drifted)).toMatchObject({
      verdict: "undecided",
      reason: expect.stringMatching(/at least .* not shown to be within the tolerance of 1e-8/),
    });
  });

  it("add up in conditional gates", () => {
    const circuit = (angle) =>
      range(30).flatMap((q) => [
        at(measure, [q, 31]),
        at(reset, [q]),
        at(conditional(ry, 1), [31, 30], { equals: 1n, data: angle }),
      ]);
    expect(compare(31, circuit(0.3), circuit(0.3 + 1e-10), 1e-8, 1).verdict).toBe("proved");
    expect(compare(31, circuit(0.3), circuit(0.3 + 5e-9), 1e-8, 1).verdict).not.toMatch(
      /proved|tested/,
    );
  });
});

describe("the tolerance", () => {
  const layers = (angle) =>
    range(3).flatMap(() => range(39).flatMap((q) => [at(h, [q]), at(cp, [q, q + 1], angle)]));

  it("lets rounded angles agree at any width, and is stated", () => {
    const result = compare(40, layers(0.3), layers(0.3 + 1e-10));
    expect(result).toMatchObject({ verdict: "proved", method: "structure", tolerance: 1e-8 });
    expect(result.assumptions.join(" ")).toMatch(/more than 1e-8.* at most 5.9e-9 in all/);
  });

  it("does not hide a wrong gate among them", () => {
    const faulty = layers(0.3 + 1e-10).toSpliced(3, 0, at(x, [1]));
    expect(compare(40, layers(0.3), faulty).verdict).toBe("different");
  });

  it("is no finer than the arithmetic", () => {
    const [a, b] = [[at(rx, [0], 0.1), at(rx, [0], 0.2)], [at(rx, [0], 0.3)]];
    expect(compare(1, a, b, 0).verdict).toBe("undecided");
    expect(compare(1, a, a, 0)).toMatchObject({ verdict: "proved", distance: 0 });
  });

  it.each([-1, 2, NaN, "1e-6"])("cannot be %o", (tolerance) => {
    expect(() => compare(1, [], [], tolerance)).toThrow(/`tolerance` must be from 0 to 1/);
  });
});
