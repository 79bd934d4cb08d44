import assert from "node:assert/strict";
import * as logic from "portloom/logic";
import { and, latch, mux, not, or, property, xor } from "portloom/logic";
import { type Program, program, types, type Wire } from "portloom/program";
import { rewrite, type Strategy } from "portloom/rewrite";
import { after, type Case, over, times } from "../case.js";

type Bit = Wire<boolean>;
type Cell = (a: Bit, b: Bit, index: number) => Bit;

/** A circuit from the bus `a` to the bus `y`. */
function circuitOf(inputs: number, body: (bits: Bit[]) => Bit[]): Program {
  const ports = Object.fromEntries(times(inputs, (at) => [`a[${at}]`, types.boolean]));
  return program(ports, (bits) =>
    Object.fromEntries(body(Object.values(bits)).map((bit, at) => [`y[${at}]`, bit])),
  );
}

function circuitsOf(cell: Cell): Record<"hub" | "chain" | "wide", (n: number) => Program> {
  return {
    hub: (n) => circuitOf(n + 1, ([hub, ...rest]) => rest.map((bit, at) => cell(hub, bit, at))),
    chain: (n) => circuitOf(n + 1, (bits) => [bits.reduce(cell)]),
    wide: (n) => circuitOf(2 * n, (bits) => times(n, (at) => cell(bits[at], bits[n + at], at))),
  };
}

const circuits = circuitsOf((a, b, index) => (index % 2 === 0 ? and(a, not(b)) : xor(a, b)));
/** Each cell is an AND with gates to spare. */
const wasteful = circuitsOf((a, b) => and(and(a, b), or(a, b)));
const lean = circuitsOf((a, b) => and(a, b));
const sequential = circuitsOf((a, b, index) => latch({ name: `q${index}`, reset: 0 }, xor(a, b)));
const namesakes = circuitsOf((a, b) => latch({ name: "q", reset: 0 }, xor(a, b)));
/** One input is read by all the XORs, and another by all the multiplexers. */
const selections = (n: number): Program =>
  circuitOf(n + 2, ([mask, data, ...rest]) =>
    rest.map((bit, at) => (at % 2 === 0 ? xor(mask, bit) : mux(bit, data, rest[at - 1]))),
  );
/** Each of n bits passes an enable and then a reset. */
const gated = (n: number): Program =>
  circuitOf(n + 2, ([enable, reset, ...rest]) => rest.map((bit) => and(and(enable, bit), reset)));
const withProperties = circuitsOf((a, b, index) => {
  property({ kind: "bad", name: `p${index}` }, a);
  return and(a, b);
});

const names = (n: number): string[] => times(n, (at) => `a${at}`);
const wideBench = (n: number): string =>
  `${names(n)
    .map((name) => `INPUT(${name})\n`)
    .join("")}OUTPUT(y)\ny = AND(${names(n)})\n`;
const wideBlif = (n: number): string => {
  const list = names(n).join(" ");
  return `.model m\n.inputs ${list}\n.outputs y\n.names ${list} y\n${"1".repeat(n)} 1\n.end\n`;
};
/** Each model holds an instance of the next. */
const nestedBlif = (n: number): string =>
  times(n + 1, (at) => {
    const body = at < n ? `.subckt m${at + 1} a=a y=y` : ".names a y\n0 1";
    return `.model m${at}\n.inputs a\n.outputs y\n${body}\n.end\n`;
  }).join("");

/** One black box with n inputs, whose names `port` gives. */
const boxedBlif = (port: (index: number) => string) => (n: number) => {
  const links = times(n, (at) => `${port(at)}=a${at}`).join(" ");
  const top = `.model m\n.inputs ${names(n).join(" ")}\n.outputs y\n.subckt box ${links} z=y\n.end\n`;
  return `${top}.model box\n.inputs ${times(n, port).join(" ")}\n.outputs z\n.blackbox\n.end\n`;
};
const boxed = after(
  { "a box's bus": boxedBlif((at) => `p[${at}]`), "a box's ports": boxedBlif((at) => `p${at}`) },
  (text) => logic.readBlif(text),
);

/** A netlist of ANDs, in which `left` gives the net of each cell's first input. */
function yosysOf(left: (cell: number, n: number) => number): (n: number) => string {
  return (n) => {
    const [a, y] = [times(n, (at) => 2 + at), times(n, (at) => 2 + n + at)];
    const cells = y.map((net, at) => {
      const connections = { A: [left(at, n)], B: [a[at]], Y: [net] };
      return [`g${at}`, { type: "$_AND_", connections }];
    });
    const ports = { a: { direction: "input", bits: a }, y: { direction: "output", bits: y } };
    return JSON.stringify({ modules: { top: { ports, cells: Object.fromEntries(cells) } } });
  };
}

const pass = (strategy: Strategy) => (circuit: Program) => rewrite(circuit, strategy);
const written = { ...circuits, latches: sequential.chain };
const pairs = Object.fromEntries(
  (["hub", "chain", "wide"] as const).map((shape) => [
    shape,
    (n: number) => [wasteful[shape](n), lean[shape](n)],
  ]),
);
const zeros = { a: 0n };
/**
 * The gates of an AND chain all look alike, and each simulation tells only a few apart. Up to this
 * size the number of simulations grows with the chain; from here on it is capped, as is the solver's work.
 */
const PAST_THE_CAPS = 1000;

export const logicCases: Case[] = [
  ...over(circuits, {
    "isCircuit, measureCircuit": (circuit) => [
      logic.isCircuit(circuit),
      logic.measureCircuit(circuit),
    ],
    "Simulator.run, Simulator.runRows": (circuit) => {
      const simulator = new logic.Simulator(circuit);
      return [simulator.run(zeros), simulator.runRows(times(40, () => zeros))];
    },
  }),
  ...over(written, {
    writeAiger: (circuit) => [
      logic.writeAiger(circuit),
      logic.writeAiger(circuit, { binary: true }),
    ],
    "writeBlif, writeBench": (circuit) => [logic.writeBlif(circuit), logic.writeBench(circuit)],
  }),
  ...over(
    after(written, (circuit) =>
      [false, true].map((binary) => logic.writeAiger(circuit, { binary })),
    ),
    {
      "readAiger, tryReadAiger": ([text, bytes]) => [
        logic.readAiger(text),
        logic.tryReadAiger(bytes),
      ],
    },
    { size: 200 },
  ),
  ...over(
    { ...after(written, logic.writeBlif), ports: wideBlif, "nested models": nestedBlif },
    { "readBlif, tryReadBlif": (text) => assert.equal(logic.tryReadBlif(text)._tag, "Right") },
    { size: 200 },
  ),
  ...over(boxed, {
    "writeBlif, readBlif": (circuit) => logic.readBlif(logic.writeBlif(circuit)),
    "writeVerilog, readVerilog": (circuit) => logic.readVerilog(logic.writeVerilog(circuit)),
  }),
  ...over(written, { writeVerilog: (circuit) => logic.writeVerilog(circuit) }),
  ...over(
    after(written, logic.writeVerilog),
    {
      "readVerilog, tryReadVerilog": (text) =>
        assert.equal(logic.tryReadVerilog(text)._tag, "Right"),
    },
    { size: 200 },
  ),
  ...over(
    {
      rows: (n) =>
        `.i 16\n.o 1\n${times(n, (row) => `${row.toString(2).padStart(16, "0").slice(-16)} 1\n`).join("")}`,
      ports: (n) => `.i ${n}\n.o ${n}\n${"1".repeat(n)} ${"1".repeat(n)}\n`,
    },
    { "readPla, tryReadPla": (text) => assert.equal(logic.tryReadPla(text)._tag, "Right") },
  ),
  ...over(
    { ...after(written, logic.writeBench), ports: wideBench },
    { "readBench, tryReadBench": (text) => assert.equal(logic.tryReadBench(text)._tag, "Right") },
    { size: 200 },
  ),
  ...over(
    {
      hub: yosysOf(() => 2),
      chain: yosysOf((at, n) => 1 + n + at),
      wide: yosysOf((at, n) => 2 + ((at + 1) % n)),
    },
    {
      "readYosysJson, tryReadYosysJson": (text) =>
        assert.equal(logic.tryReadYosysJson(text)._tag, "Right"),
    },
    { size: 200 },
  ),
  ...over(sequential, {
    "latchesOf, ClockedSimulator, VcdWriter": (circuit) => {
      const simulator = new logic.ClockedSimulator(circuit);
      const vcd = new logic.VcdWriter(simulator);
      return [logic.latchesOf(circuit), times(2, () => vcd.add(simulator.step(zeros)))];
    },
  }),
  ...over(withProperties, {
    "propertiesOf, writeAiger": (circuit) => [
      logic.propertiesOf(circuit),
      logic.writeAiger(circuit),
    ],
  }),
  ...over(
    wasteful,
    {
      logicRules: pass(logic.logicRules),
      balance: pass(logic.balance()),
      rewriteCuts: pass(logic.rewriteCuts()),
      resubstitute: pass(logic.resubstitute()),
      refactor: pass(logic.refactor()),
    },
    { size: 100 },
  ),
  ...over(
    { "shared operands": selections, "two hubs": gated },
    { logicRules: pass(logic.logicRules) },
    { size: 120 },
  ),
  ...over(wasteful, { mergeEquivalent: pass(logic.mergeEquivalent()) }, { size: PAST_THE_CAPS }),
  ...over(wasteful, { optimizeCircuit: (circuit) => logic.optimizeCircuit(circuit) }, { size: 40 }),
  ...over(
    { ...pairs, latches: (n) => [sequential.chain(n), sequential.chain(n)] },
    {
      "verifyCircuits: sampled": ([a, b]) =>
        assert.notEqual(logic.verifyCircuits(a, b, { vectors: 1024 }).verdict, "different"),
      "verifyCircuits: proved": ([a, b]) =>
        assert.equal(logic.verifyCircuits(a, b, { prove: true }).verdict, "proved"),
    },
    { size: PAST_THE_CAPS },
  ),
  ...over(
    { "latches of one name": namesakes.hub },
    {
      "verifyCircuits: sampled": (circuit) =>
        logic.verifyCircuits(circuit, circuit, { vectors: 32 }),
    },
    { size: 100 },
  ),
];
