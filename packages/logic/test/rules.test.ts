import fc from "fast-check";
import { and, bit, logicRules, measureCircuit, mux, not, or, xnor, xor } from "portloom/logic";
import { Program } from "portloom/program";
import { applyMatch, findMatches, rewrite } from "portloom/rewrite";
import { expect, test } from "vitest";
import { seeded } from "../../../test/support/environment.js";
import { circuits, overBuses, truthTable } from "./circuits.js";

test("no single match, wherever it is, changes an output or adds an AND", () => {
  const property = fc.property(circuits, (circuit) => {
    const [table, { ands }] = [truthTable(circuit), measureCircuit(circuit)];
    const patterns = logicRules.filter(({ pattern }) => pattern);
    for (const { rule, anchor } of findMatches(circuit, patterns)) {
      const copy = new Program(circuit);
      applyMatch(findMatches(copy, [rule], [anchor])[0]);
      expect(measureCircuit(copy).ands, rule.name).toBeLessThanOrEqual(ands);
      expect(truthTable(copy), rule.name).toEqual(table);
    }
  });
  fc.assert(property, { ...seeded, numRuns: 60 });
});

test("a run keeps the outputs, adds no AND and reaches a fixed point", () => {
  const property = fc.property(circuits, (circuit) => {
    const [table, { ands }] = [truthTable(circuit), measureCircuit(circuit)];
    expect(rewrite(circuit, logicRules).stop).toBe("saturated");
    expect(truthTable(circuit)).toEqual(table);
    expect(measureCircuit(circuit).ands).toBeLessThanOrEqual(ands);
    expect(rewrite(circuit, logicRules).applied).toBe(0);
  });
  fc.assert(property, { ...seeded, numRuns: 1000 });
});

test.each([
  ["constants", 0, ([a, b]) => ({ y: mux(not(bit(false)), a, b) })],
  ["a gate against itself", 0, ([a]) => ({ y: xor(a, a) })],
  ["absorption", 0, ([a, b]) => ({ y: or(a, and(a, b)) })],
  ["twins", 1, ([a, b]) => ({ y: or(a, b), z: not(and(not(b), not(a))) })],
  ["a common factor", 2, ([a, b, c]) => ({ y: and(or(a, b), or(c, a)) })],
  ["two spellings of XOR", 3, ([a, b]) => ({ y: xnor(a, b), z: mux(a, not(b), b) })],
])("%s leaves %i AND(s)", (_, ands, body) => {
  const circuit = overBuses(["x"], 3, body);
  rewrite(circuit, logicRules);
  expect(measureCircuit(circuit).ands).toBe(ands);
});

test("an AND of two signals with many readers is seen to come and to go", () => {
  const circuit = overBuses(["x"], 42, ([a, b, ...rest]) =>
    Object.fromEntries(rest.map((other, at) => [`y${at}`, and(and(a, other), b)])),
  );
  const regrouping = logicRules.filter(({ name }) => name === "regrouping");
  const count = () => findMatches(circuit, regrouping).length;
  const [a, b, c] = circuit.inputs.map(({ port }) => port);
  expect(count()).toBe(0);
  circuit.transact((tx) => {
    const joint = tx.add(and, [a, b]);
    expect(count()).toBe(40);
    tx.remove(joint);
    tx.add(or, [a, b]);
    expect(count()).toBe(0);
    const again = tx.add(and, [b, a]);
    tx.add(not, [c]);
    expect(count()).toBe(40);
    tx.remove(again);
    expect(count()).toBe(0);
  });
});
