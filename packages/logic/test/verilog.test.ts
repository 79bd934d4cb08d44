import {
  ClockedSimulator,
  latchesOf,
  optimizeCircuit,
  readAiger,
  readBench,
  readBlif,
  readPla,
  readVerilog,
  Simulator,
  verifyCircuits,
  writeAiger,
  writeBlif,
  writeVerilog,
} from "portloom/logic";
import { describe, expect, test } from "vitest";
import { failure } from "../../../test/support/failure.js";
import * as samples from "../../../test/support/samples.js";

const namesOf = (circuit) =>
  [circuit.inputs, circuit.outputs, latchesOf(circuit)].map((side) => side.map(({ name }) => name));
const inModule = (body) =>
  `module m(a, b, y);\n  input [3:0] a; input b; output y;\n${body}\nendmodule`;
const warningsOf = ({ metadata }) => metadata.get("logic.warnings")?.join(" ") ?? "";
const verdictOf = (a, b) => verifyCircuits(a, b, { prove: true }).verdict;

test("buses keep their indices, direction and sign", () => {
  const circuit = readVerilog(
    "module m(input signed [1:0] a, input [4:5] b, output signed [0:3] y, output [1:0] z); assign y = a, z = {b[5], b[4]}; endmodule",
  );
  expect(new Simulator(circuit).run({ a: -2n, b: 1n })).toEqual({ y: -2n, z: 2n });
  expect(writeVerilog(circuit)).toMatch(
    /input signed \[1:0\] a;\s+input \[4:5\] b;\s+output signed \[0:3\] y;/,
  );
});

test("what is written has the ports that were read, in their order and form", () => {
  const written = writeVerilog(
    readVerilog(
      "module \\m.1 (y, \\a[0] , \\a[1] , \\wire ); output y; input \\a[0] , \\a[1] , \\wire ; and (y, \\a[0] , \\a[1] , \\wire ); endmodule",
    ),
  );
  expect(written.replace(/\s+/g, " ")).toContain(
    "module \\m.1 ( y, \\a[0] , \\a[1] , \\wire ); output y; input \\a[0] ;",
  );
});

test.each([
  ["Verilog", readVerilog(samples.verilog)],
  ["bench, with a clock of its own", readBench(samples.bench)],
  [
    "BLIF, with a declared clock",
    readBlif(
      ".inputs d\n.outputs q[0] q[1]\n.clock c\n.latch d q[0] fe c 1\n.latch q[0] q[1] fe c 2\n",
    ),
  ],
])("names, latches and function survive writing, from %s", (_, circuit) => {
  const again = readVerilog(writeVerilog(circuit));
  expect(namesOf(again)).toEqual(namesOf(circuit));
  const traits = (each) =>
    latchesOf(each).map(({ reset, trigger, clock }) => [reset, trigger, clock]);
  expect([traits(again), verdictOf(circuit, again)]).toEqual([traits(circuit), "proved"]);
});

test("an asynchronous reset shows at once, and the verdict says so", () => {
  const circuit = readVerilog(
    "module m(input c, rn, d, output reg q = 1); always @(negedge rn or posedge c) if (!rn) q <= 0; else q <= d; endmodule",
  );
  const simulator = new ClockedSimulator(circuit);
  const rows = [
    [1, 1],
    [0, 1],
    [1, 1],
    [1, 0],
  ].map(([rn, d]) => simulator.step({ c: 0, rn, d }).outputs.q);
  expect(rows).toEqual([true, false, false, true]);
  expect(verifyCircuits(circuit, circuit).assumptions.join()).toMatch(/asynchronous reset/);
});

test.each([
  [
    "assign y = a + b;",
    'Line 3, column 14: "\\+" is not structural Verilog. To get gates, run: yosys',
  ],
  ["always @* y = b;", "waits for more than edges is not structural"],
  ["always @(posedge b) case (a) endcase", '"case" is not structural'],
  ["always @(posedge b) y = a[0];", "A blocking assignment"],
  ["always @(posedge b or posedge a[0]) y <= b;", "must first test each but its clock"],
  ["always @(posedge b or negedge b) y <= a[0];", "both edges of one signal"],
  ["parameter W = 1;", '"parameter" is not structural'],
  ["`define W 1", '"`define" is not structural'],
  ["logic x;", '"logic" is not structural'],
  ["assign y = a[b];", "An index that is not a number"],
  ["reg [1:0] m [0:3];", "A memory"],
  ["nmos (y, a[0], b);", "model of transistors"],
  ["assign y = b ? a[0] : 1'bz;", "high-impedance"],
  [
    "NAND2_X1 u (.A(b), .ZN(y));",
    'does not define the module "NAND2_X1". If it is a cell of a library, run: yosys -p "read_liberty',
  ],
  ["assign y = a[4];", '"a" is \\[3:0\\], and has no \\[4\\]'],
  ["assign y = a[0:1];", "has no \\[0:1\\]"],
  ["and (y, a, b);", "is one bit"],
  ["assign y = b; assign y = a[0];", "two drivers"],
  ["assign y = nobody;", 'Nothing drives the net "nobody"'],
  ["assign ~y = b;", "Only nets"],
  ["m inner (a, b, y);", "contains itself"],
  ["assign y = 2'b12;", "not a whole number"],
  ["/* assign y = b;", "never closed"],
  [`assign y = ${"(".repeat(500)}b${")".repeat(500)};`, "may nest 400 deep"],
  ["assign y = ^{60000{{60000{b}}}};", "may have 65536 bits"],
])("%s is refused", (body, message) => {
  expect(failure(() => readVerilog(inModule(body))).message).toMatch(new RegExp(message));
});

describe("what a file has and a circuit cannot is dropped with a warning", () => {
  test.each([
    [
      readBlif,
      ".inputs a\n.outputs y\n.names a y\n0 1\n.exdc\n.inputs a\n.outputs y\n.names a y\n1 1\n.end\n",
      /don't-cares/,
    ],
    [readPla, ".i 1\n.o 1\n.ilb a\n.ob y\n0 1\n1 -\n", /don't-cares/],
    [
      readBlif,
      '.inputs a\n.outputs y y\n.names a n\n0 1\n.cname u\n.attr src "x"\n.conn n y\n',
      /"y" is listed more than once/,
    ],
    [readBench, "INPUT(a)\nOUTPUT(y)\nOUTPUT(y)\ny = NOT(a)", /"y" is listed more than once/],
    [
      readBench,
      "INPUT(a)\nOUTPUT(y)\nv = NOT(u)\nu = AND(a, nowhere)\ny = NOT(a)",
      /Nothing drives "nowhere"/,
    ],
  ])("%#", (read, text, warning) => {
    const circuit = read(text);
    expect([warningsOf(circuit), circuit.size, new Simulator(circuit).run({ a: 1 })]).toEqual([
      expect.stringMatching(warning),
      1,
      { y: false },
    ]);
  });

  test("but an undriven net that is needed is still an error, though a dead gate met it first", () => {
    expect(() => readBench("OUTPUT(y)\ndead = NOT(u)\nu = NOT(nowhere)\ny = NOT(u)")).toThrow(
      /Line 3.*Nothing drives the net "nowhere"/,
    );
  });
});

test.each([
  [".i 2\n.o 1\n0 1\n", /Line 3.*A row needs 2/],
  [".i 1\n.o 1\n.p 2\n0 1\n", /promises 2 rows and has 1/],
  [".i 1\n.o 1\n.ilb a b\n", /has 2 names/],
  [".mv 3 2 4\n", /\.mv 3 is not supported/],
  [".i 4000000000\n", /may have 1000000 inputs/],
])("the PLA %j is refused", (text, message) => {
  expect(() => readPla(text)).toThrow(message);
});

describe("black boxes", () => {
  const design = (box = "ram", logic = "a & a & b") => `
    (* blackbox *) module ${box}(input [0:1] address, input unused, output [1:0] data); endmodule
    module top(input a, b, output y); wire [1:0] d; ${box} #(.INIT(4'h9)) u1 (.address({${logic}, b}), .data(d)); assign y = d[1] ^ d[0]; endmodule`;

  test.each([
    ["Verilog", (circuit) => readVerilog(writeVerilog(circuit))],
    ["BLIF", (circuit) => readBlif(writeBlif(circuit))],
  ])("survive optimisation and %s", async (_, roundTrip) => {
    const circuit = readVerilog(design());
    await optimizeCircuit(circuit);
    const again = roundTrip(circuit);
    expect([again.size, verdictOf(again, readVerilog(design()))]).toEqual([circuit.size, "proved"]);
    expect(writeVerilog(again)).toMatch(
      /ram #\(\.INIT\(4'b1001\)\) u1 \(\.address\(\{\S+\[0\] , \S+\[1\] \}\).*input \[0:1\] address/s,
    );
  });

  test("leave a verdict undecided where they, or what they read, differ", () => {
    const others = [design("rom"), design().replace("4'h9", "4'h8"), design("ram", "a")];
    expect(others.map((other) => verdictOf(readVerilog(design()), readVerilog(other)))).toEqual([
      "undecided",
      "undecided",
      "undecided",
    ]);
  });

  test.each([
    ["a gap", "p[0] p[2]", "z"],
    ["mixed order", "p[0] p[2] p[1]", "z"],
    ["another port among its bits", "p[0] q p[1]", "z"],
    ["bits on both sides", "p[0]", "p[1]"],
  ])("keep the wiring of a bus with %s", (_, inputs, output) => {
    const ports = inputs.split(" ");
    const circuit = readBlif(`.model m
      .inputs ${ports.map((_, at) => `a${at}`).join(" ")}
      .outputs y
      .subckt box ${ports.map((port, at) => `${port}=a${at}`).join(" ")} ${output}=y
      .model box
      .inputs ${inputs}
      .outputs ${output}
      .blackbox`);
    expect(verdictOf(readVerilog(writeVerilog(circuit)), circuit)).toBe("proved");
  });

  test("are refused by a format that would lose them", () => {
    expect(() => readAiger(writeAiger(readVerilog(design())))).toThrow(
      'AIGER cannot hold the black box "ram"',
    );
  });
});

test("a path in an attribute does not make a module a black box", () => {
  const design = (attribute, logic) =>
    readVerilog(`(* ${attribute} *) module inner(input a, output y); assign y = ${logic}; endmodule
      module m(input a, output y); inner u (a, y); endmodule`);
  for (const attribute of ['src = "blackbox/inner.v:1.1-3.10"', "blackbox = 0"])
    expect(verdictOf(design(attribute, "a"), design(attribute, "~a"))).toBe("different");
});

test("a decimal number without a size is never negative", () => {
  const circuit = readVerilog(
    "module m(output [39:0] y, z); assign y = 3000000000, z = 4294967296; endmodule",
  );
  expect(new Simulator(circuit).run({})).toEqual({ y: 3000000000n, z: 4294967296n });
});

test("the falling edge of an implicit clock is not taken for the rising one", () => {
  const circuit = readBench("INPUT(d)\nOUTPUT(q)\nq = DFF(d)");
  const edited = readVerilog(writeVerilog(circuit).replace("posedge", "negedge"));
  expect(verdictOf(circuit, edited)).toBe("undecided");
});
