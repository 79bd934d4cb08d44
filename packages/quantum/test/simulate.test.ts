import { createRequire } from "node:module";
import fc from "fast-check";
import { program } from "portloom/program";
import { clbit, gates, measure, opaque, qubit, readQasm, simulateQuantum } from "portloom/quantum";
import { describe, expect, it } from "vitest";
import { seeded } from "../../../test/support/environment.js";
import { anyGate, anyOperation, at, build, model } from "./dense-model.js";

const gap = (a, b) => Math.max(...b.map((value, index) => Math.abs(value - a[index])));
const spread = (qubits) =>
  Array.from({ length: qubits }, (_, q) => at(gates.u3, [q], [1 + q / 3, q, 0]));
const bell = readQasm(`include "qelib1.inc"; qreg q[3]; creg a[1]; creg b[2];
  h q[0]; cx q[0], q[1]; measure q[0] -> a[0]; measure q[1] -> b[1]; measure q[2] -> b[0];`);

describe("simulateQuantum", () => {
  it.each(Object.keys(gates))("gives %s its matrix", (name) => {
    const property = fc.property(anyGate(5, [name]), (gate) => {
      const operations = [...spread(5), gate];
      const { amplitudes } = simulateQuantum(build(5, operations));
      expect(gap(amplitudes, model(5, operations)[0].state.flat())).toBeLessThan(1e-12);
    });
    fc.assert(property, { ...seeded, numRuns: 4 });
  });

  it("agrees with the package quantum-circuit", () => {
    const Peer = createRequire(import.meta.url)("quantum-circuit");
    const fixed = "x y z h s t sdg tdg cx cy cz ch swap ccx cswap".split(" ");
    const parameters = { rx: "theta", ry: "theta", u1: "lambda", cu1: "lambda", cry: "theta" };
    const gate = anyGate(4, [...fixed, ...Object.keys(parameters)]);
    const property = fc.property(fc.array(gate, { minLength: 20, maxLength: 30 }), (operations) => {
      const peer = new Peer(4);
      for (const { op, lines, data } of operations) {
        const params = data === undefined ? {} : { [parameters[op.name]]: data };
        peer.appendGate(op.name, lines, { params });
      }
      peer.run();
      const expected = peer.stateAsSimpleArray().flatMap(({ re, im }) => [re, im]);
      expect(gap(simulateQuantum(build(4, operations)).amplitudes, expected)).toBeLessThan(1e-10);
    });
    fc.assert(property, { ...seeded, numRuns: 20 });
  });

  it("gives exact probabilities through measurements, resets and conditions", () => {
    const property = fc.property(fc.array(anyOperation(3), { maxLength: 10 }), (middle) => {
      const operations = [...spread(3), ...middle, at(measure, [0, 3])];
      const { probabilities } = simulateQuantum(build(3, operations, 2));
      const branches = model(3, operations);
      for (const outcome of ["00", "01", "10", "11"]) {
        const expected = branches
          .filter(({ bits }) => `${bits[4]}${bits[3]}` === outcome)
          .flatMap(({ state }) => state.flat())
          .reduce((sum, part) => sum + part ** 2, 0);
        expect(probabilities.get(outcome) ?? 0).toBeCloseTo(expected, 10);
      }
    });
    fc.assert(property, seeded);
  });

  it("draws seeded shots by register, and does not branch on final measurements", () => {
    const run = (seed) => simulateQuantum(bell, { shots: 4000, seed, inputs: { q: 4 } });
    const { registers, counts, amplitudes } = run(1);
    expect(registers).toEqual(["a", "b"]);
    expect([...counts.keys()]).toEqual(["0 01", "1 11"]);
    expect([...counts.values()].reduce((a, b) => a + b)).toBe(4000);
    expect(Math.abs((counts.get("0 01") ?? 0) - 2000)).toBeLessThan(150);
    expect(amplitudes).toHaveLength(16);
    expect(run(1).counts).toEqual(counts);
    expect(run(2).counts).not.toEqual(counts);
  });

  it("follows crossed outputs", () => {
    const turned = program({ a: qubit, b: qubit, c: qubit }, ({ a, b, c }) => ({
      a: b,
      b: c,
      c: a,
    }));
    expect([...simulateQuantum(turned, { inputs: { a: 1 } }).probabilities]).toEqual([
      ["0 0 1", 1],
    ]);
    const read = program({ m: clbit, a: qubit, b: qubit }, ({ a, b, m }) => {
      const [after, result] = measure(gates.x(a), m);
      return { m: result, a: b, b: after };
    });
    expect([...simulateQuantum(read).probabilities]).toEqual([["1", 1]]);
  });

  it("keeps an idle qubit as a bit, and gives it its place in the state", () => {
    const operations = [at(gates.ry, [2], 0.7), at(gates.cx, [2, 0])];
    const { amplitudes } = simulateQuantum(build(4, operations), { inputs: { q: 2 } });
    expect([...amplitudes]).toEqual(
      model(4, operations, [0, 1])[0]
        .state.flat()
        .map((part) => expect.closeTo(part, 12)),
    );
    const device = build(
      127,
      [at(gates.h, [61]), at(measure, [61, 127]), at(measure, [90, 128])],
      2,
    );
    expect([...simulateQuantum(device, { inputs: { "q[90]": 1 } }).probabilities.keys()]).toEqual([
      "10",
      "11",
    ]);
  });

  it("refuses what it cannot run, and says why", () => {
    expect(() =>
      simulateQuantum(
        build(
          25,
          Array.from({ length: 25 }, (_, line) => at(gates.h, [line])),
        ),
      ),
    ).toThrow(/25 qubits.*24/);
    expect(() => simulateQuantum(build(1, [at(opaque("magic", 1), [0])]))).toThrow(/"magic"/);
    expect(() => simulateQuantum(bell, { inputs: { q: 8 } })).toThrow(/from 0 to 7/);
    expect(() => simulateQuantum(bell, { inputs: { q: -1 } })).toThrow(/from 0 to 7/);
    expect(() => simulateQuantum(bell, { inputs: { r: 0 } })).toThrow(/"r".*q, a, b/);
    expect(() => simulateQuantum(bell, { shots: 0.5 })).toThrow(/shots/);
    const tosses = Array(20)
      .fill([at(gates.h, [0]), at(measure, [0, 1])])
      .flat();
    expect(() => simulateQuantum(build(1, tosses, 1))).toThrow(
      expect.objectContaining({ code: "too-large" }),
    );
  });
});
