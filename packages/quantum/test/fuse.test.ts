import fc from "fast-check";
import { gates } from "portloom/quantum";
import { rewrite } from "portloom/rewrite";
import { expect, test } from "vitest";
import { seeded } from "../../../test/support/environment.js";
import { listingOf } from "../src/circuit.js";
import { Basis } from "../src/optimize/basis.js";
import { fuseRuns } from "../src/optimize/fuse.js";
import { Goal } from "../src/optimize/goal.js";
import { anyGate, at, build, conjugate, model, plus, times } from "./dense-model.js";

// Fusing reads the matrices that `verifyQuantum` reads, so only the dense model can judge it.

/** How far two lists of gates on one qubit are from being equal up to a phase. */
function distance(first, second) {
  const [a, b] = [first, second].map((operations) =>
    [0, 1].flatMap((input) => model(1, operations, [input])[0].state),
  );
  const trace = a.map((entry, index) => times(conjugate(entry), b[index])).reduce(plus);
  const phase = trace.map((part) => part / (Math.hypot(...trace) || 1));
  return Math.max(
    ...a.map((entry, index) => Math.hypot(...plus(times(phase, entry), times([-1, 0], b[index])))),
  );
}

function fused(operations, basis) {
  const circuit = build(1, operations);
  const goal = new Goal(circuit, "gates", Basis.named(basis.split(",")), false);
  rewrite(circuit, fuseRuns(goal.basis, goal));
  return listingOf(circuit).operations;
}

test.each([
  ["u3,cx", 1],
  ["rz,sx,x,cx", 5],
  ["h,x,rz,cx", 5],
])("a run fused into %s has the matrix of its gates", (basis, most) => {
  const property = fc.property(fc.array(anyGate(1), { minLength: 2, maxLength: 9 }), (run) => {
    const result = fused(run, basis);
    expect(result.length).toBeLessThanOrEqual(most);
    expect(distance(run, result)).toBeLessThan(1e-9);
  });
  fc.assert(property, seeded);
});

test("products near the poles keep their phases", () => {
  for (const theta of [0, 1e-14, 1e-10, 1e-6, Math.PI - 1e-10, Math.PI - 1e-14, Math.PI]) {
    const run = [at(gates.rz, [0], 0.3), at(gates.ry, [0], theta), at(gates.t, [0])];
    const result = fused(run, "u3,cx");
    expect(result).toHaveLength(1);
    expect(distance(run, result), `theta ${theta}`).toBeLessThan(1e-12);
  }
});

test("the distance ignores a global phase, and no other", () => {
  const t = [at(gates.t, [0])];
  expect(distance(t, [at(gates.rz, [0], Math.PI / 4)])).toBeLessThan(1e-12);
  expect(distance(t, [at(gates.tdg, [0])])).toBeGreaterThan(0.1);
});
