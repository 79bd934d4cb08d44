import fc from "fast-check";
import { program, readProgram, writeProgram } from "portloom/program";
import {
  circuitOf,
  clbit,
  conditional,
  gates,
  measure,
  opaque,
  quantumOps,
  qubit,
  readQasm,
  resolveQuantumOp,
  tryReadQasm,
  verifyQuantum,
  writeQasm,
} from "portloom/quantum";
import { describe, expect, test } from "vitest";
import { listingOf } from "../src/circuit.js";
import { dataOf, parameterCount } from "../src/gates.js";

const HEAD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n';
const read = (body) => readQasm(HEAD + body);
const statements = (circuit) =>
  writeQasm(circuit)
    .split("\n")
    .filter((line) => !/^(OPENQASM|include|qreg|creg|gate|$)/.test(line))
    .join(" ");
const qubits = (count) =>
  Array.from({ length: count }, (_, i) => ({ name: `q[${i}]`, type: qubit }));
const firstData = (circuit) => listingOf(circuit).operations[0].data;

describe("reading", () => {
  test("keeps registers' names, sizes and order", () => {
    const text = `${HEAD}qreg b[2];\ncreg m[1];\nqreg a[1];\n`;
    expect(readQasm(text).inputs.map(({ name }) => name)).toEqual(["b[0]", "b[1]", "m[0]", "a[0]"]);
    expect(writeQasm(readQasm(text))).toBe(text);
  });

  test.each([
    ["cx a,b;", "cx a[0],b[0]; cx a[1],b[1];"],
    ["CX a[1],b;", "cx a[1],b[0]; cx a[1],b[1];"],
    ["U(1,2,pi) a[0]; h() a[0];", "u3(1.0,2.0,pi) a[0]; h a[0];"],
    ["measure a -> c; reset a[0];", "measure a[0] -> c[0]; measure a[1] -> c[1]; reset a[0];"],
    ["barrier a,b[1],a[0];", "barrier a[0],a[1],b[1];"],
    ["gate h r { x r; } h a[0];", "x a[0];"],
    ["gate x r { x r; z r; } x a[0];", "x a[0]; z a[0];"],
    ["gate swap a,b { cx a,b; } swap a[0],a[1];", "cx a[0],a[1];"],
    [
      "gate h r { y r; } gate ccz a,b,c { h c; ccx a,b,c; h c; } ccz a[0],a[1],b[0];",
      "y b[0]; ccx a[0],a[1],b[0]; y b[0];",
    ],
    [
      "gate f(t) r { rz(t/2) r; } gate g(s,t) r,w { f(s-t) w; cx w,r; } g(pi,pi/2) a[0],b[1];",
      "rz(pi/4) b[1]; cx b[1],a[0];",
    ],
    [
      "gate g r { h r; barrier r; rz(1) r; } if(c==2) g a[0];",
      "if(c==2) h a[0]; barrier a[0]; if(c==2) rz(1.0) a[0];",
    ],
    ["if(c==1) measure a[0] -> c[1];", "if(c==1) measure a[0] -> c[1];"],
    ["creg d[1]; if(d==1) measure a[0] -> c[1];", "if(d==1) measure a[0] -> c[1];"],
    ["if(c==36893488147419103233) reset a[0];", "if(c==36893488147419103233) reset a[0];"],
    ["opaque ecr p,q; ecr a[0],b[0];", "ecr a[0],b[0];"],
    ["opaque delay(t) r; delay(160) a[0];", "opaque delay(t) a; delay(160) a[0];"],
    ["gate rzx(t) a,b { h b; rzz(t) a,b; h b; } rzx(1) a[0],b[0];", "rzx(1.0) a[0],b[0];"],
    ["gate rzz(t) a,b { crz(t) a,b; } rzz(1) a[0],b[0];", "crz(1.0) a[0],b[0];"],
    ["qreg bit[1]; gate for ctrl { x ctrl; } for bit;", "x bit[0];"],
    [
      'include "hqslib1.inc"; U1q(1,2) a[0]; ZZ() a[0],b[0];',
      "r(1.0,2.0) a[0]; rzz(pi/2) a[0],b[0];",
    ],
    ["opaque sx(t) r; sx(0.5) a[0]; ", "opaque sx(p0) a0; sx(0.5) a[0];"],
  ])("%s", (body, expected) => {
    const circuit = read(`qreg a[2]; qreg b[2]; creg c[2]; ${body}`);
    expect(statements(circuit)).toBe(expected);
    const saved = readProgram(writeProgram(circuit), {
      ops: quantumOps,
      resolveOp: resolveQuantumOp,
    });
    const back = readQasm(writeQasm(saved));
    for (const each of [back, circuit]) each.metadata.delete("qasm.notes");
    expect(writeProgram(back)).toBe(writeProgram(circuit));
  });

  test.each([
    ["1-2-3", -4],
    ["8/4/2", 1],
    ["1+2*3^2", 19],
    ["-2^2", -4],
    ["2^3^2", 512],
    ["2^-1*4", 2],
    ["(1+2)*-.5e1", -15],
    ["sqrt(4)+ln(exp(1))+sin(0)+cos(0)+tan(0)", 4],
    [`0${"+1".repeat(50_000)}`, 50_000],
  ])("evaluates expression %#", (text, value) => {
    expect(firstData(read(`qreg q[1]; rz(${text}) q;`))).toBe(value);
  });

  test("takes a file however it was saved, with or without a version", () => {
    const clean = `${HEAD}qreg q[1];\nh q[0];\n`;
    const messy =
      '\uFEFF// é\r\ninclude\t"qelib1.inc" ;\r\nqreg\u00a0q [ 1 ];h // one\r\n q;// end';
    expect(writeQasm(readQasm(messy))).toBe(clean);
    expect(writeQasm(readQasm(Buffer.from(messy, "utf16le")))).toBe(clean);
  });

  const tower = (levels, first, next) =>
    `gate g0 a { ${first} }${Array.from({ length: levels }, (_, i) => `gate g${i + 1} a { ${next(`g${i} a;`)} }`).join("")}`;

  test("expands definitions nested 20,000 deep", () => {
    const circuit = read(`qreg q[1]; ${tower(20_000, "x a;", (call) => call)} g20000 q;`);
    expect(statements(circuit)).toBe("x q[0];");
  });

  test.each([
    ["h q[2];", "invalid", 3, /size 2, so it has no index 2/],
    ["h r;", "invalid", 3, /"r" is not declared/],
    ["h c;", "invalid", 3, /holds bits/],
    ["cx q[0],q;", "invalid", 1, /same qubit twice/],
    ["cx q[0];", "invalid", 1, /takes 2 qubits, not 1/],
    ["rz q;", "invalid", 1, /takes 1 parameter, not 0/],
    ["rz(1/0) q;", "invalid", 1, /Infinity/],
    ["rz(theta) q;", "invalid", 4, /"theta" is not a parameter/],
    ["qreg r[3]; cx q,r;", "invalid", 12, /one size, not 2 and 3/],
    ["measure q -> c[0];", "invalid", 1, /as many bits/],
    ["creg q[1];", "invalid", 6, /already declared/],
    ["gate g a { g a; }", "invalid", 12, /"g" is not defined/],
    ["gate g a { } gate g a { }", "invalid", 19, /already defined/],
    ["gate g a,a { }", "invalid", 10, /two arguments/],
    ["gate g a { h q; }", "syntax", 14, /one of the gate's qubits/],
    ["gate g a { reset a; }", "syntax", 12, /Expected a gate/],
    ["gate g a { h a;", "syntax", 16, /end of the file/],
    ["if(c==1) qreg r[1];", "unsupported", 10, /outside any if/],
    ["if(c==0) measure q -> c;", "unsupported", 10, /one qubit at a time/],
    ["h q\nx q;", "syntax", 4, /Expected ";"/],
    ['include "mine.inc";', "unsupported", 9, /"mine.inc"/],
    ['include "mine', "syntax", 9, /closing quote/],
    ["qubit[2] r;", "unsupported", 1, /OpenQASM 3/],
    ["qreg r[4000000000];", "too-large", 6, /at most 100000/],
    ["qreg r[40000]; barrier r;", "too-large", 16, /at most 32767/],
  ])("refuses %j", (body, code, column, message) => {
    const { left } = tryReadQasm(`${HEAD}qreg q[2]; creg c[2];\n${body}`);
    expect(left).toMatchObject({ code, place: { line: 4, column } });
    expect(left.message).toMatch(message);
  });

  test("refuses an unknown version, a missing include and what would grow without bound", () => {
    expect(() => readQasm("OPENQASM 4.0;")).toThrow(/OpenQASM 4 is not supported/);
    expect(() => readQasm("qreg q[1]; h q;")).toThrow(/Add include "qelib1.inc"/);
    for (const first of ["x a;", ""]) {
      const doubling = tower(40, first, (call) => call + call);
      expect(() => read(`qreg q[1]; ${doubling} g40 q;`)).toThrow(/expands to more than/);
    }
    for (const opening of ["(", "-", "2^", "sin("]) {
      expect(() => read(`qreg q[1]; rz(${opening.repeat(50_000)}`)).toThrow(/nest at most/);
    }
  });

  test("a damaged file is read or refused, and never crashes", () => {
    const text = `${HEAD}qreg q[2];creg c[2];opaque o a;gate g(t) a,b{rz(-t^2) a;barrier a,b;}if(c==1)g(pi/2) q[0],q[1];measure q->c;`;
    const cuts = [fc.nat(text.length), fc.nat(4), fc.string({ maxLength: 2 })];
    const property = fc.property(...cuts, (at, length, insert) => {
      const { left, right } = tryReadQasm(text.slice(0, at) + insert + text.slice(at + length));
      return left ? left.place.line > 0 : readQasm(writeQasm(right)).size === right.size;
    });
    fc.assert(property, { numRuns: 1000 });
  });
});

describe("writing", () => {
  const rotation = (data) => circuitOf(qubits(1), [{ op: gates.rz, lines: [0], data }]);

  test("an angle reads back to the same bits", () => {
    const property = fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (angle) =>
      Object.is(firstData(readQasm(writeQasm(rotation(angle)))), angle),
    );
    fc.assert(property, { numRuns: 500, examples: [[-0], [1e21], [5e-324]] });
  });

  test.each(["pi", "-3*pi/4", "2*pi", "7*pi/12", "pi/1048576", "0", "0.1", "1.0e-7"])(
    "writes %s as it was typed",
    (text) => expect(statements(read(`qreg q[1]; rz(${text}) q;`))).toBe(`rz(${text}) q[0];`),
  );

  test.each(Object.keys(gates).flatMap((name) => [2, 3].map((version) => [name, version])))(
    "%s comes back from version %i as one gate, and any definition is right",
    async (name, version) => {
      const op = gates[name];
      const data = dataOf([0.3, -1.1, 2.5, 0.7].slice(0, parameterCount(op)));
      const circuit = circuitOf(qubits(op.inputs.length), [
        { op, lines: [...op.inputs.keys()], data },
      ]);
      const text = writeQasm(circuit, { version });
      expect(listingOf(readQasm(text)).operations).toMatchObject([{ op, data }]);
      if (!text.includes("\ngate ")) return;
      const expanded = readQasm(text.replace(new RegExp(`^(gate )?${name}\\b`, "gm"), "$1mine"));
      expect(expanded.count(op)).toBe(0);
      expect((await verifyQuantum(circuit, expanded)).verdict).toBe("proved");
    },
  );

  test("a definition gives way to a register of its name", () => {
    const circuit = read("qreg p[1]; p(1) p;");
    expect(statements(circuit)).toBe("p_(1.0) p[0];");
    expect(readQasm(writeQasm(circuit)).count(gates.p)).toBe(1);
  });

  test("lines with odd names share one register", () => {
    const flip = (...names) =>
      circuitOf(
        names.map((name) => ({ name, type: qubit })),
        [{ op: gates.cx, lines: [0, 1] }],
      );
    expect(statements(flip("control", "target"))).toBe("cx control[0],target[0];");
    for (const odd of ["a[1]", "x; reset q", "measure", "b[0]"]) {
      expect(statements(flip(odd, "b"))).toBe("cx q[0],q[1];");
    }
  });

  test("crossed qubits are swapped into place", () => {
    const circuit = program({ a: qubit, b: qubit, c: qubit }, ({ a, b, c }) => ({
      a: b,
      b: c,
      c: gates.x(a),
    }));
    expect(statements(circuit)).toBe("x a[0]; swap a[0],b[0]; swap b[0],c[0];");
  });

  test("refuses what the format cannot say", () => {
    const lines = [...qubits(1), { name: "c[0]", type: clbit }, { name: "c[1]", type: clbit }];
    const writing = (operation) => () => writeQasm(circuitOf(lines, [operation]));
    const data = { equals: 1n };
    expect(writing({ op: conditional(gates.x, 1), lines: [1, 0], data })).toThrow(/whole register/);
    expect(writing({ op: conditional(gates.x, 2), lines: [2, 1, 0], data })).toThrow(/in order/);
    for (const name of ["h", "a b"]) {
      expect(writing({ op: opaque(name, 1), lines: [0] })).toThrow(/opaque gate/);
    }
    const crossed = program({ q: qubit, a: clbit, b: clbit }, ({ q, a, b }) => {
      const [measured, result] = measure(q, a);
      return { q: measured, a: b, b: result };
    });
    expect(() => writeQasm(crossed)).toThrow(/out of order/);
  });
});
