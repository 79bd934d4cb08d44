// Short files that stand for a lot.
import { readQasm, simulateQuantum, verifyQuantum, writeQasm } from "portloom/quantum";
import { expect, test } from "vitest";

const read = (body) => readQasm(`include "qelib1.inc"; ${body}`);
const tooLarge = (message) =>
  expect.objectContaining({ code: "too-large", message: expect.stringMatching(message) });

test("a circuit whose text no string can hold is refused", () => {
  const name = "q".repeat(100_000);
  const circuit = read(`qreg ${name}[1]; gate g a { ${"h a;".repeat(6000)} } g ${name};`);
  expect(() => writeQasm(circuit)).toThrow(tooLarge(/characters/));
});

test("a wide register leaves room for fewer outcomes", () => {
  const run = simulateQuantum(read("qreg q[16]; creg c[16]; creg d[20000]; h q; measure q -> c;"), {
    shots: 3,
  });
  expect(() => run.probabilities).toThrow(tooLarge(/Ask for shots/));
  expect([...run.counts.values()].reduce((sum, count) => sum + count)).toBe(3);
});

test("a condition on a wide register reads every bit", () => {
  const circuit = (value) =>
    read(`qreg q[1]; creg c[3000]; x q; measure q[0] -> c[2999]; if(c==${value}) x q;`);
  const top = 2n ** 2999n;
  const ends = [top, top + 1n, 3n * top].map(
    (value) => simulateQuantum(circuit(value)).amplitudes?.[0],
  );
  expect(ends).toEqual([1, 0, 0]);
  expect(verifyQuantum(circuit(top), circuit(top)).verdict).toBe("proved");
  expect(verifyQuantum(circuit(top), circuit(top + 1n)).verdict).toBe("different");
});

test("a barrier has each qubit once, in the order first named", () => {
  const text = writeQasm(read("qreg q[3]; qreg r[1]; barrier q[1], r, q, q[1]; barrier q, r;"));
  expect(text).toContain("barrier q[1],r[0],q[0],q[2];\nbarrier q[0],q[1],q[2],r[0];");
});
