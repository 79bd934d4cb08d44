import fc from "fast-check";
import { Program } from "portloom/program";
import { gates, measureQuantum, optimizeQuantum, readQasm, verifyQuantum } from "portloom/quantum";
import { expect, test } from "vitest";
import { listingOf } from "../src/circuit.js";
import { pairsOf } from "../src/counts.js";
import { anyGate, at, build, differOn, range } from "./dense-model.js";

const { PI } = Math;
const INPUTS = range(5).map((line) => [0.7 + line, 0.4 + 2 * line]);
const qasm = (body, qubits = 3) => readQasm(`include "qelib1.inc"; qreg q[${qubits}]; ${body}`);
const countsOf = (circuit) =>
  Object.fromEntries([...circuit.opCounts()].map(([{ name }, count]) => [name, count]));

async function optimized(original, options) {
  const circuit = new Program(original);
  await optimizeQuantum(circuit, options);
  return circuit;
}

async function expectSame(qubits, operations, options) {
  const circuit = await optimized(build(qubits, operations), options);
  expect(differOn(qubits, operations, listingOf(circuit).operations, INPUTS, 1e-10)).toBe(false);
  return circuit;
}

/** At and very near the edges of the Weyl chamber. */
const coordinate = fc
  .tuple(
    fc.constantFrom(0, PI / 2, -PI / 2, PI / 4, 0.6, PI),
    fc.constantFrom(0, 0, 0, 1e-4, -1e-7, 1e-10, -3e-12),
  )
  .map(([angle, nudge]) => angle + nudge);
const local = fc.tuple(anyGate(2, ["u3", "h", "id"]), anyGate(2, ["u3", "s", "id"]));
const isMultiple = (angle, of) => Math.abs(angle / of - Math.round(angle / of)) < 1e-14;

test.each(["cx", "cz", "ecr", "rzz", "cp", "iswap"])(
  "a gate on two qubits takes the fewest %s that theory allows",
  async (name) => {
    const property = fc.asyncProperty(
      fc.tuple(coordinate, coordinate, coordinate),
      local,
      local,
      async (angles, before, after) => {
        const rotations = [gates.rxx, gates.ryy, gates.rzz].flatMap((op, axis) =>
          [0.3, angles[axis] - 0.3].map((angle) => at(op, [0, 1], angle)),
        );
        const options = { cost: "two-qubit", basis: ["u3", name], effort: "fast" };
        const circuit = await expectSame(2, [...before, ...rotations, ...after], options);
        const active = angles.filter((angle) => !isMultiple(angle, PI));
        const isClifford = active.every((angle) => isMultiple(angle, PI / 2));
        const isNative = isClifford && active.length === (name === "iswap" ? 2 : 1);
        const fewest =
          active.length === 0 || /rzz|cp/.test(name)
            ? active.length
            : isNative
              ? 1
              : Math.max(2, active.length);
        expect(circuit.count(gates[name])).toBe(fewest);
      },
    );
    await fc.assert(property, { numRuns: 60 });
  },
);

test("any circuit on two qubits takes at most three cx", async () => {
  const property = fc.asyncProperty(
    fc.array(anyGate(2), { minLength: 4, maxLength: 30 }),
    async (operations) => {
      const circuit = await expectSame(2, operations, {
        cost: "two-qubit",
        basis: ["u3", "cx"],
        effort: "fast",
      });
      expect(circuit.count(gates.cx)).toBeLessThanOrEqual(3);
    },
  );
  await fc.assert(property);
});

test("without a basis no cost raises its count or the two-qubit gates, and connectivity can be kept", async () => {
  const operations = fc.array(fc.oneof(anyGate(4), anyGate(4, ["cx", "h", "t"])), {
    minLength: 5,
    maxLength: 14,
  });
  const property = fc.asyncProperty(
    operations,
    fc.constantFrom("gates", "two-qubit", "t"),
    async (list, cost) => {
      const original = build(4, list);
      const circuit = await expectSame(4, list, { cost, keepConnectivity: true });
      const count = cost === "t" ? "t" : "twoQubit";
      expect(measureQuantum(circuit)[count]).toBeLessThanOrEqual(measureQuantum(original)[count]);
      expect([...pairsOf(original).keys()]).toEqual(
        expect.arrayContaining([...pairsOf(circuit).keys()]),
      );
    },
  );
  await fc.assert(property, { numRuns: 30 });
});

test.each([
  ["cx q[2],q[1]; cx q[1],q[0]; cx q[0],q[1]; h q[1];", {}, { cx: 3, h: 1 }],
  ["cx q[1],q[0]; cx q[0],q[1]; cx q[1],q[0];", { basis: ["swap", "cx", "h", "rz"] }, { swap: 1 }],
  ["s q[0]; t q[0]; t q[1]; t q[1];", {}, { s: 2, t: 1 }],
  [
    "sx q[0]; ecr q[0],q[1]; rz(0.4) q[1]; ecr q[1],q[2];",
    { cost: "two-qubit" },
    { sx: 1, ecr: 2, rz: 1 },
  ],
])("%s with %j gives %j on the same pairs", async (body, options, counts) => {
  const circuit = await optimized(qasm(body), options);
  expect(countsOf(circuit)).toEqual(counts);
  expect(new Set(pairsOf(circuit).keys())).toEqual(new Set(pairsOf(qasm(body)).keys()));
});

test("physical qubits keep their connectivity unless told otherwise", async () => {
  const routed = readQasm('include "stdgates.inc"; cx $0,$1; cx $1,$2; cx $0,$1; cx $1,$2;');
  expect((await optimized(routed)).size).toBe(4);
  expect((await optimized(routed, { keepConnectivity: false })).size).toBe(1);
});

test("the T cost opens Toffolis to merge their rotations", async () => {
  const circuit = qasm("ccx q[0],q[1],q[2]; ccx q[0],q[1],q[3];", 4);
  expect(measureQuantum(circuit)).toEqual({ twoQubit: 12, t: 14 });
  expect(measureQuantum(await optimized(circuit, { cost: "t" })).t).toBe(8);
});

test("only a tolerance drops small angles, and a wide result is proved within it", async () => {
  const layer = (angle) =>
    range(39)
      .map(
        (line) =>
          `rxx(0.4) q[${line}],q[${line + 1}]; ryy(0.2) q[${line}],q[${line + 1}]; rzz(${angle}) q[${line}],q[${line + 1}]; ry(0.${line + 1}) q[${line}];`,
      )
      .join("");
  const original = qasm(layer(1e-7) + layer(0.3), 40);
  for (const [tolerance, count] of [
    [undefined, 6 * 39],
    [1e-4, 5 * 39],
  ]) {
    const circuit = await optimized(original, {
      cost: "two-qubit",
      basis: ["u3", "cx"],
      tolerance,
    });
    expect(circuit.count(gates.cx)).toBe(count);
    expect(verifyQuantum(original, circuit, { tolerance }).verdict).toBe("proved");
    expect(
      verifyQuantum(qasm(layer(1e-7) + layer(0.301), 40), circuit, { tolerance, seconds: 0.3 })
        .verdict,
    ).not.toBe("proved");
  }
});
