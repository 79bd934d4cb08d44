import { Random } from "portloom/core";
import { Program } from "portloom/program";
import {
  circuitOf,
  gates,
  lowerGates,
  optimizeQuantum,
  quantumMoves,
  quantumRules,
  qubit,
  readQasm,
  verifyQuantum,
  writeQasm,
} from "portloom/quantum";
import { applyMatch, findMatches, rewrite } from "portloom/rewrite";
import { expect, test } from "vitest";
import { dataOf, type GateName, parameterCount } from "../src/gates.js";

const NAM = ["h", "x", "rz", "cx"];
const ALL = Object.keys(gates);
const BASES = [
  "h,x,rz,cx",
  "u3,cx",
  "rz,sx,x,cx",
  "rz,sx,cz",
  "rx,ry,rxx",
  "u,cp",
  "h,p,cy,ccx",
  "rz,sx,ecr",
  "r,rz,rzz",
  "u3,iswap",
];

function randomCircuit(seed: number, names: readonly string[], length: number, width = 5) {
  const random = new Random(seed);
  const lines = Array.from({ length: width }, (_, at) => ({ name: `q[${at}]`, type: qubit }));
  const angle = () => (random.below(3) ? ((random.below(9) - 4) * Math.PI) / 2 : random.fraction());
  const operations = Array.from({ length }, () => {
    const op = gates[names[random.below(names.length)] as GateName];
    const data = dataOf(Array.from({ length: parameterCount(op) ?? 0 }, angle));
    return { op, data, lines: random.shuffle([...lines.keys()]).slice(0, op.inputs.length) };
  });
  return circuitOf(lines, operations);
}

const qasm = (body: string, qubits = 3) =>
  readQasm(`include "qelib1.inc"; qreg q[${qubits}]; creg c[1]; ${body}`);
const namesIn = (circuit: Program) => [...circuit.opCounts().keys()].map(({ name }) => name);

test.each(BASES)("every gate is lowered to %s", (names) => {
  const basis = names.split(",");
  for (const [seed, name] of ALL.entries()) {
    const original = randomCircuit(seed, [name], 3);
    const circuit = new Program(original);
    rewrite(circuit, lowerGates(basis));
    expect(basis, name).toEqual(expect.arrayContaining(namesIn(circuit)));
    expect(verifyQuantum(original, circuit).verdict, name).toBe("proved");
  }
});

const ANGLES = { rz: "rz(0.3)", "rz+": "rz(pi/2)", "rz-": "rz(-pi/2)", "rz!": "rz(pi)" };

// A pattern rule is named by its equation, such as "h a, z a, h a = x a".
test("every pattern rule matches its left side and keeps the unitary", () => {
  const patterns = [...quantumRules, ...quantumMoves].filter(({ pattern }) => pattern);
  expect(patterns.length).toBeGreaterThan(30);
  for (const rule of patterns) {
    const statements = rule.name
      .split(" = ")[0]
      .split(", ")
      .map((gate) => {
        const [word, letters] = gate.split(" ");
        const qubits = [...letters].map((letter) => `q[${"abc".indexOf(letter)}]`);
        return `${ANGLES[word as keyof typeof ANGLES] ?? word} ${qubits};`;
      });
    const original = qasm(statements.join(""));
    const circuit = new Program(original);
    expect(applyMatch(findMatches(circuit, [rule])[0]), rule.name).toBe(true);
    expect(verifyQuantum(original, circuit).verdict, rule.name).toBe("proved");
  }
});

test("max effort stops by itself, and a seed repeats", async () => {
  const [a, b] = [0, 1].map(() => qasm("h q[0]; cx q[1],q[2]; cx q[0],q[1]; cx q[1],q[2];"));
  expect((await optimizeQuantum(a, { basis: NAM, effort: "max" })).stop).toBe("done");
  await optimizeQuantum(b, { basis: NAM, effort: "max" });
  expect(a.size).toBe(3);
  expect(writeQasm(a)).toBe(writeQasm(b));
});

test("random circuits keep their unitary, and without a basis never grow", async () => {
  const singles = ALL.filter((name) => gates[name as GateName].inputs.length === 1);
  const pools = [ALL, [...NAM, "s", "sdg", "t", "ccx", "ccz"], [...singles, "cx"]];
  for (let seed = 0; seed < 28; seed++) {
    const original = randomCircuit(seed, pools[seed % 3], 25, seed % 3 === 0 ? 5 : 3);
    const basis = seed % 2 === 0 ? undefined : BASES[seed % BASES.length].split(",");
    const circuit = new Program(original);
    await optimizeQuantum(circuit, { basis, seed });
    expect(verifyQuantum(original, circuit).verdict, `seed ${seed}`).toBe("proved");
    if (basis === undefined) expect(circuit.size).toBeLessThanOrEqual(original.size);
    else expect(basis).toEqual(expect.arrayContaining(namesIn(circuit)));
  }
});

test.each([
  "x q[0]; if(c==1) x q[0];",
  "t q[0]; barrier q; tdg q[0];",
  "x q[0]; measure q[0] -> c[0]; x q[0];",
  "t q[0]; reset q[0]; t q[0];",
  "opaque g a; t q[0]; g q[0]; t q[0];",
  "t q[1]; t q[33]; t q[65];",
])("nothing merges in %s", async (body) => {
  const circuit = qasm(body, 66);
  const before = circuit.opCounts();
  await optimizeQuantum(circuit);
  expect(circuit.opCounts()).toEqual(before);
});

test("rotations merge across CNOTs to an exact angle", async () => {
  const circuit = qasm(`${"rz(pi/4) q[0]; swap q[0],q[1]; swap q[1],q[0];".repeat(11)}`);
  await optimizeQuantum(circuit, { basis: NAM });
  expect(circuit.nodesOf("gate").map((node) => circuit.data(node))).toEqual([(3 * Math.PI) / 4]);
});

test("lowering completes with no time, and conditions every part", async () => {
  const original = qasm("h q[0]; measure q[0] -> c[0]; if(c==1) ccx q[0],q[1],q[2];");
  const circuit = new Program(original);
  expect((await optimizeQuantum(circuit, { basis: NAM, seconds: 0 })).stop).toBe("time");
  expect(namesIn(circuit)).toEqual(["h", "if/1/cx", "if/1/h", "if/1/rz", "measure"]);
  expect(verifyQuantum(original, circuit).verdict).toBe("proved");
});

test.each([
  ["h,cx,toffoli", /"toffoli"/],
  ["h,rz", /gate cx .* "h,rz"/],
  ["h,t,cx", /rz\(0.3\)/],
])("the basis %s is refused with the circuit untouched", async (names, message) => {
  const circuit = qasm("h q[0]; h q[0]; rz(0.3) q[1];");
  await expect(optimizeQuantum(circuit, { basis: names.split(",") })).rejects.toThrow(message);
  expect(circuit.size).toBe(3);
});
