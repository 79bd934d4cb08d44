/** Small files that between them use every part of each format. */

/** A value of each kind that a saved file can hold. */
const VALUES = [
  ...["é", null, true, { $: "-0" }, { $: "bigint", value: "12" }],
  { $: "Uint8Array", value: [1, 2] },
  { $: "dictionary", value: { a: { $: "object", value: { $: 1 } } } },
];

const json = (value: unknown): string => `${JSON.stringify(value, null, 1)}\n`;
const number = { type: "number" };

const square = {
  name: "square",
  inputs: [{ id: "x", name: "x", ...number }],
  nodes: [{ id: "m", op: "mul", from: ["x", ["x", 0]] }],
  outputs: [{ name: "y", ...number, from: "m" }],
};

/** A saved program over the ops of `portloom/math`. */
export const loom = json({
  format: "loom",
  version: 1,
  metadata: [{ name: "café", value: VALUES }],
  definitions: [square],
  inputs: [{ id: "a", name: "a", ...number }],
  nodes: [
    { id: "held", op: "delay:number", data: 0, from: ["sum"] },
    { id: "big", op: "square", from: ["a"] },
    { id: "sum", op: "add", from: ["held", "big"] },
  ],
  outputs: [{ name: "total", ...number, from: "sum" }],
});

/** A trace over the ops of `portloom/math`. */
export const trace = json({
  format: "loom-trace",
  version: 1,
  metadata: [{ name: "café", value: 1 }],
  definitions: [square],
  start: [
    { id: 0, op: "input", order: 0, name: "a", ...number },
    { id: 1, op: "square", order: 1, from: [[0, 0]] },
    { id: 2, op: "delay:number", order: 2, data: 1, from: [[1, 0]] },
    { id: 3, op: "output", order: 3, name: "y", ...number, from: [[2, 0]] },
  ],
  steps: [
    {
      name: "swap",
      matched: [1],
      removed: [1],
      added: [{ id: 4, op: "neg", order: 4, from: [[0, 0]] }],
      relinked: [{ id: 2, input: 0, from: [4, 0] }],
    },
    { name: "edit", updated: [{ id: 2, data: 5 }] },
  ],
});

/** ASCII AIGER. */
export const aag = `aag 7 2 2 1 3 1 1 1 1
2
4
6 10 1
8 13 8
14
11
3
2
6
9
12
14 12 7
10 2 4
12 11 8
i0 a
i1 b
l0 held
o0 y
b0 fault
j0 fair
c
déjà vu
`;

/** BLIF with a subcircuit and a Yosys cell. */
export const blif = `# déjà vu
.model top
.inputs a b \\
  clk
.outputs y q r
.area 4
.subckt half x=a y=b sum=s carry=c
.subckt $_DFFE_PP_ C=clk D=s E=a Q=r
.latch s q re clk 1
.names c q $true y # façade
1-1 1
01- 1
.end
.model half
.inputs x y
.outputs sum carry
.names x y sum
00 0
11 0
.names x y carry
11 1
.end
`;

/** ISCAS bench with ABC's additions. */
export const bench = `# déjà vu
INPUT(a)
INPUT(b)
OUTPUT(y)
OUTPUT(q)
q = DFF(n)
r = DFFRSE(y, gnd, gnd, gnd, gnd)
n = XOR(q, a, r) # façade
m = NAND(a, vdd)
k = NOT(m)
y = LUT 0x8 (k, b)
`;

/** Yosys JSON. */
export const verilog = `// déjà vu
\`timescale 1ns/1ps
module half (s, c, a, b);
  input a, b; output s, c;
  xor #1 (s, a, b);
  nand g (n, a, b), h (c, n, n);
endmodule
(* keep *) module top (input clk, rn, input [0:1] a, input signed [5:4] b, output reg [1:0] q = 2'b10, output [2:0] y);
  wire [1:0] d; /* façade */
  reg \\odd.name ;
  initial \\odd.name = 1;
  half u (.a(a[0]), .b(q[1]), .s(d[0]), .c(d[1]));
  half v (y[2], , b[4], \\odd.name );
  assign y[1:0] = a[1] ? {2{^b}} : ~(b & q);
  always @(posedge clk) begin
    if (!rn) q <= 0; else if (a != b) q <= d;
    \\odd.name <= q[0];
  end
endmodule
`;

export const pla = `# déjà vu
.i 3
.o 2
.ilb a b c
.ob y façade
.type fd
1-0 10
011 | 1~
2 1 2 -1
.e
`;

export const yosys = json({
  creator: "déjà vu",
  modules: {
    cell: { attributes: { blackbox: 1 } },
    top: {
      attributes: { top: "01" },
      ports: {
        clk: { direction: "input", bits: [2] },
        a: { direction: "input", bits: [3, 4], offset: 4 },
        y: { direction: "output", bits: [6, "1", "x"], upto: 1 },
      },
      cells: {
        g: { type: "$_MUX_", connections: { A: [3], B: ["0"], S: [6], Y: [5] } },
        f: { type: "$_SDFF_PN0_", connections: { C: [2], D: [5], R: [4], Q: [6] } },
      },
      netnames: { q: { hide_name: 0, bits: [6], attributes: { init: "1" } } },
    },
  },
});

/** OpenQASM 3. */
export const qasm3 = `// déjà vu
OPENQASM 3.0;
include "stdgates.inc";
const int n = 3;
qubit[n] q; bit[2] c; /* a flag */ bit b;
gate g(é) a, t { ctrl @ ry(é / 2) a, t; gphase(é); }
let rest = q[1:] ++ q[0];
for uint i in [0:n - 2] { inv @ g(pi / 2 ** i) q[i], rest[i]; }
negctrl @ pow(0.5) @ x q[0], q[2];
delay[20ns] q[{0, 2}];
c = measure q[0:1];
if (c[0] && !c[1]) { h q[2]; } else if (c != 3) b = measure q[2];
`;

/** OpenQASM 2.0. */
export const qasm = `// déjà vu
OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
qreg r[3];
creg c[2];
opaque magic(t) a, b;
gate turn(t, u) a, b { rz(-t / 2 + sin(u) ^ 2) a; barrier a, b; CX a, b; }
gate twice(t) a, b { turn(t, pi) a, b; turn(1e-3, t) b, a; }
h q; // façade
cx q, r;
twice(0.5) q[0], r[1];
magic(2) q[1], q[2];
U(1, 2, 3) r[0];
barrier q, r[0];
measure q[0] -> c[1];
if (c == 2) twice(pi) q[1], q[2];
if (c == 1) measure r[0] -> c[0];
reset r;
`;

const gate = (name: string, ...inputs: string[]): unknown[] => [
  name,
  inputs.filter((input) => input.startsWith("Q")),
  inputs,
];

/** Quartz's classes of equivalent circuits. */
export const ecc = json([
  [],
  {
    fusée: [
      [[], [gate("rz", "Q0", "P0"), gate("cx", "Q0", "Q1"), gate("rz", "Q0", "P1")]],
      [[], [["add", ["P2"], ["P0", "P1"]], gate("rz", "Q0", "P2"), gate("cx", "Q0", "Q1")]],
    ],
    cancel: [
      [[], [["neg", ["P1"], ["P0"]], gate("rz", "Q0", "P0"), gate("rz", "Q0", "P1")]],
      [[], []],
    ],
  },
]);

/** A table of a number `x`, an integer `n`, a boolean `on` and a string `note`. */
export const csv = `Relevé
x,n,on,note
1.5,12,true,café
"1,234.5",-3,0,"two
lines, ""quoted"""

2e3,0,false,
`;

/** What graphology's `export` gives. */
export const graphology = json({
  options: { type: "mixed", multi: true },
  nodes: [{ key: "a", attributes: { size: 1 } }, { key: 2 }],
  edges: [
    { source: "a", target: 2, undirected: false, attributes: { weight: 3 } },
    { source: 2, target: 2 },
  ],
});

export const egraph = json({
  comment: "déjà vu",
  nodes: {
    "0.0": { op: "é", eclass: "0", children: [], cost: 1 },
    "0.1": { op: "+", eclass: "0", children: ["0.0", "1.0"], cost: 0.5 },
    "1.0": { op: "0", eclass: "1" },
    "2.0": { op: "*", eclass: "2", children: ["0.0", "0.1"], cost: 4, subsumed: false },
  },
  root_eclasses: ["2"],
  class_data: { 2: { type: "Math" } },
});
