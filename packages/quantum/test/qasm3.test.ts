import fc from "fast-check";
import { writeProgram } from "portloom/program";
import {
  gates,
  quantumDomain,
  readQasm,
  simulateQuantum,
  tryReadQasm,
  verifyQuantum,
  writeQasm,
} from "portloom/quantum";
import { expect, test } from "vitest";
import { listingOf } from "../src/circuit.js";
import { parametersOf } from "../src/gates.js";
import {
  anyGate,
  anyOperation,
  build,
  conjugate,
  matrixOf,
  model,
  plus,
  range,
  times,
} from "./dense-model.js";

const HEAD = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[4] q; bit[3] c;\n';
const read = (body) => readQasm(HEAD + body);
const statements = (circuit) =>
  writeQasm(circuit)
    .split("\n")
    .filter((line) => !/^(OPENQASM|include|qubit|bit|gate|$)/.test(line))
    .join(" ");

test.each([
  ["c[1] = measure q[0]; measure q[1] -> c[0];", "c[1] = measure q[0]; c[0] = measure q[1];"],
  ["bit b = measure q[-1]; if (!b) x q[3];", "b = measure q[3]; if (!b) { x q[3]; }"],
  ["cx q[0:1], q[{3, 2}];", "cx q[0],q[3]; cx q[1],q[2];"],
  ["let r = q[2:] ++ q[0]; ccx r[0], r[1], r[2];", "ccx q[2],q[3],q[0];"],
  [
    "const int n = 7 / 2; for uint i in [n:-2:0] { rz(π / 2 ** i) q[0]; }",
    "rz(pi/8) q[0]; rz(pi/2) q[0];",
  ],
  ["for int i in [0:3] if (i < 1) cx q[i], q[i + 3]; else if (i == 9) h q[9];", "cx q[0],q[3];"],
  ["for float θ in {0.5, tau} { const float y = -θ; p(y) q[0]; }", "p(-0.5) q[0]; p(-2*pi) q[0];"],
  ["for int i in [1:0] { x q[9]; } uint[2] k = 0b110; x q[k ^ 3]; /* x q; */", "x q[1];"],
  ["if (c[1]) { x q[0]; } else { z q[0]; }", "if (c[1]) { x q[0]; } if (!c[1]) { z q[0]; }"],
  [
    'if (c == "101") { h q[0]; c[0] = measure q[0]; }',
    "if (c == 5) { h q[0]; } if (c == 5) { c[0] = measure q[0]; }",
  ],
  [
    "gphase(1); delay[1e-06s] q[0]; delay[160dt] q[0];",
    "delay[0.000001s] q[0]; delay[160dt] q[0];",
  ],
  ["if (2 == c) x q[0]; if ((c) == 5) z q[0];", "if (c == 2) { x q[0]; } if (c == 5) { z q[0]; }"],
  [
    "if (-1 == int[3](c)) x q[0]; if (!c == 1) z q[0];",
    "if (c == 7) { x q[0]; } if (c == 0) { z q[0]; }",
  ],
  ["for int i in [0:3] if (i == 2 && c[0]) x q[i];", "if (c[0]) { x q[2]; }"],
  ["barrier;", "barrier q[0],q[1],q[2],q[3];"],
  ["ctrl(2) @ x q[0], q[1], q[2];", "ccx q[0],q[1],q[2];"],
  ["inv @ pow(1 / 2.0) @ s q[0]; pow(0.5) @ x q[0];", "tdg q[0]; sx q[0];"],
  ["ctrl @ gphase(pi / 8) q[0]; cphase(1) q[0], q[1];", "p(pi/8) q[0]; cp(1.0) q[0],q[1];"],
  ["ctrl @ U(pi / 2, 0, pi) q[0], q[1];", "ch q[0],q[1]; t q[0];"],
  ["pow(0.5) @ swap q[0], q[1];", "cx q[0],q[1]; csx q[1],q[0]; cx q[0],q[1];"],
  ["gate g a { h a; gphase(pi); } ctrl @ g q[0], q[1];", "ch q[0],q[1]; z q[0];"],
])("%s", (body, expected) => {
  const circuit = read(body);
  expect(statements(circuit)).toBe(expected);
  expect(statements(readQasm(writeQasm(circuit)))).toBe(expected);
});

test("a device's qubits keep their numbers, even if the highest ends up idle", () => {
  const circuit = readQasm(
    'include "stdgates.inc"; bit[1] c; cx $5, $2; c[0] = measure $2; gate g a { } g $40;',
  );
  expect(statements(circuit)).toBe("cx $5,$2; c[0] = measure $2; barrier $40;");
  expect(writeQasm(circuit, { version: 2 })).toContain("qreg q[41];\ncx q[5],q[2];");
  expect([...simulateQuantum(circuit, { inputs: { $5: 1 } }).probabilities]).toEqual([["1", 1]]);
});

test("readings that tools disagree on are said in a verdict", () => {
  for (const [body, sentence] of [
    ["rz(1/2) q[0];", /1\/2 is 0.5/],
    ["ctrl @ u3(1,2,3) q[0], q[1];", /global phases/],
  ])
    expect(verifyQuantum(read(body), read(body)).assumptions).toContainEqual(
      expect.stringMatching(sentence),
    );
});

test.each([
  ["while (c == 0) { }", "unsupported", 1, /"while"/],
  ["def f() { }", "unsupported", 1, /subroutine/],
  ["input float t;", "unsupported", 1, /"input"/],
  ["#pragma noise", "unsupported", 1, /pragma/],
  ["int k = 1; k += 1;", "unsupported", 12, /assignment/],
  ["c[0] = c[1];", "unsupported", 1, /assignment/],
  ["delay[d] q;", "unsupported", 7, /160dt/],
  ["if (c[0]) { c[0] = measure q[0]; x q[0]; }", "unsupported", 34, /changed the condition/],
  ["if (c[0]) c[0] = measure q[0]; else x q[0];", "unsupported", 37, /changed the condition/],
  ["gate g a, b { cx a, b; cx b, a; } pow(0.5) @ g q[0], q[1];", "unsupported", 35, /pow\(0.5\)/],
  ["if (c & 1) x q[0];", "unsupported", 7, /single bits/],
  ["if (c[0] == c != 3) x q[0];", "unsupported", 10, /single bits/],
  ["x q[-5:1];", "invalid", 3, /no index -5/],
  ["ctrl @ x q[0];", "invalid", 8, /takes 2 qubits/],
  ["x q[1:9];", "invalid", 3, /no index 4/],
  ["x q[0.5];", "invalid", 5, /whole number/],
  ["for int i in [0:0:1] x q;", "invalid", 17, /step 0/],
  ["for int i in [0:4000000000] { }", "too-large", 29, /expands/],
  ["gate g a, b { cx a, b; h a; } pow(1e9) @ g q[0], q[1];", "too-large", 31, /expands/],
  ["x $4000000000;", "too-large", 3, /100000/],
  ["/* open", "syntax", 1, /no end/],
])("refuses %j", (body, code, column, message) => {
  const { left } = tryReadQasm(HEAD + body);
  expect(left).toMatchObject({ code, place: { line: 4, column } });
  expect(left.message).toMatch(message);
});

test("a condition picks the branch that JavaScript does", () => {
  const bit = fc.nat(2).map((at) => [`c[${at}]`, (c) => Boolean((c >> at) & 1)]);
  const compared = fc
    .tuple(fc.constantFrom("==", "!=", "<", "<=", ">", ">="), fc.nat(9))
    .map(([sign, value]) => [
      `(c ${sign} ${value})`,
      new Function("c", `return c ${sign} ${value}`),
    ]);
  const { term } = fc.letrec((tie) => ({
    term: fc.oneof(
      { maxDepth: 2, depthSize: "large" },
      fc.oneof(bit, compared),
      tie("term").map(([text, holds]) => [`!${text}`, (c) => !holds(c)]),
      fc
        .tuple(tie("term"), fc.constantFrom("&&", "||", "^", "==", "!="), tie("term"))
        .map(([[a, f], sign, [b, g]]) => [
          `(${a} ${sign} ${b})`,
          (c) => Boolean(new Function("a", "b", `return a ${sign} b`)(f(c), g(c))),
        ]),
    ),
  }));
  fc.assert(
    fc.property(term, term, ([outer, isOuter], [inner, isInner]) => {
      const circuit = readQasm(
        writeQasm(read(`if (${outer}) { x q[0]; if (${inner}) x q[1]; } else x q[2];`)),
      );
      for (const c of range(8)) {
        const [outcome] = simulateQuantum(circuit, { inputs: { c } }).probabilities.keys();
        expect(outcome).toBe(isOuter(c) ? `00${Number(isInner(c))}1` : "0100");
      }
    }),
  );
});

test("modifiers do to a gate's matrix what they say", () => {
  const square = (size, entry) => range(size).map((r) => range(size).map((c) => entry(r, c)));
  const product = (a, b) =>
    square(a.length, (r, c) => a[r].reduce((sum, z, k) => plus(sum, times(z, b[k][c])), [0, 0]));
  const control = (m, value) =>
    square(2 * m.length, (r, c) =>
      r % 2 === value && c % 2 === value ? m[r >> 1][c >> 1] : [Number(r === c), 0],
    );
  const MODIFIERS = {
    "ctrl @": (m) => control(m, 1),
    "negctrl @": (m) => control(m, 0),
    "inv @": (m) => square(m.length, (r, c) => conjugate(m[c][r])),
    "pow(3) @": (m) => product(m, product(m, m)),
    "pow(4) @ pow(0.25) @": (m) => m,
  };
  const names = Object.keys(gates).filter((name) => !/^(u[23]|ecr|iswap)$/.test(name));
  const modifiers = fc.array(fc.constantFrom(...Object.keys(MODIFIERS)), {
    minLength: 1,
    maxLength: 3,
  });
  fc.assert(
    fc.property(anyGate(2, names), modifiers, ({ op, data }, words) => {
      fc.pre(!words.slice(0, -1).some((word) => word.includes("0.25")));
      const matrix = words.reduceRight(
        (m, word) => MODIFIERS[word](m),
        matrixOf(op.name, parametersOf(data)),
      );
      const width = Math.log2(matrix.length);
      const call = `${words.join(" ")} ${op.name}(${parametersOf(data)}) ${range(width).map((at) => `q[${at}]`)};`;
      const { operations } = listingOf(
        readQasm(`include "stdgates.inc"; qubit[${width}] q; ${call}`),
      );
      const inputs = range(width).map((at) => [0.7 + at, 0.3 * at + 0.2]);
      const [[{ state: start }], [{ state: end }]] = [[], operations].map((list) =>
        model(width, list, inputs),
      );
      const overlap = matrix.reduce(
        (sum, row, r) =>
          row.reduce((part, z, c) => plus(part, times(conjugate(end[r]), times(z, start[c]))), sum),
        [0, 0],
      );
      expect(Math.hypot(...overlap), call).toBeCloseTo(1, 10);
    }),
    { numRuns: 400 },
  );
});

test("any circuit comes back from version 3 as it was", () => {
  fc.assert(
    fc.property(fc.array(anyOperation(5)), (operations) => {
      const circuit = readQasm(writeQasm(build(5, operations, 2)));
      const back = readQasm(writeQasm(circuit, { version: 3 }));
      back.metadata.delete("qasm.version");
      expect(writeProgram(back)).toBe(writeProgram(circuit));
    }),
  );
});

test.each([
  ["OPENQASM 3; qubit q; bit c; if (c) delay[5dt] q;", true],
  ["OPENQASM 2.0; opaque delay(t) a; qreg q[1]; creg c[1]; if(c==1) delay(5) q;", true],
  ["OPENQASM 3; qubit q; bit c; if (true) delay[5dt] q; delay[5dt] q;", false],
])("a delay that loses its condition is warned of: %s", (text, isLost) => {
  expect(quantumDomain.warnings(readQasm(text))).toEqual(
    isLost ? [expect.stringMatching(/delay under a condition/)] : [],
  );
});
