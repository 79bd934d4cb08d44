// Reads small files that stand for huge graphs, and prints how each ends and the memory taken.
import { readAiger, readBlif, readPla, readVerilog } from "portloom/logic";
import { ParseError, readProgram, readTrace } from "portloom/program";
import { readQasm } from "portloom/quantum";

function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

function doublingBlif(levels: number, leaf: string): string {
  const model = (level: number): string =>
    `.model m${level}\n${`.subckt m${level + 1}\n`.repeat(2)}.end\n`;
  return `${times(levels, model).join("")}.model m${levels}\n${leaf}.end\n`;
}

function doublingQasm(leaf: string): string {
  const gates = times(40, (level) => `gate g${level + 1} a { g${level} a; g${level} a; }\n`);
  return `qreg q[1];\ngate g0 a { ${leaf} }\n${gates.join("")}g40 q;`;
}

const doubling = times(40, (level) => ({
  name: `d${level}`,
  inputs: [],
  nodes: level === 0 ? [] : ["a", "b"].map((id) => ({ id, op: `d${level - 1}` })),
  outputs: [],
}));

const INPUT = { id: "a", name: "a", type: "number" };

const wide = (outputs: number): object => ({
  name: "wide",
  inputs: [INPUT],
  nodes: [],
  outputs: times(outputs, (index) => ({ name: `y${index}`, type: "number", from: "a" })),
});

function loom(definitions: object[], uses = 0): unknown {
  const nodes = times(uses, (index) => ({ id: `n${index}`, op: "wide", from: ["a"] }));
  const file = { format: "loom", version: 1, definitions, inputs: [INPUT], nodes, outputs: [] };
  return readProgram(JSON.stringify(file), { ops: [] });
}

function trace(definitions: object[], uses = 0): unknown {
  const start = times(uses, (id) => ({ id, op: "wide", order: id, from: [null] }));
  const file = { format: "loom-trace", version: 1, definitions, start, steps: [] };
  return readTrace(JSON.stringify(file), { ops: [] });
}

const binary = (text: string): unknown => readAiger(Buffer.from(text));

const cases: Record<string, () => unknown> = {
  "aag gates": () => readAiger("aag 4000000000 0 0 0 4000000000\n"),
  "aig gates": () => binary("aig 4000000000 0 0 0 4000000000\n"),
  "aig inputs": () => binary("aig 4000000000 4000000000 0 0 0\n"),
  "aig justice": () => binary("aig 0 0 0 0 0 0 0 1\n4000000000\n"),
  "blif doubling": () => readBlif(doublingBlif(40, ".names y\n1\n")),
  "blif doubling of nothing": () => readBlif(doublingBlif(22, "")),
  "verilog vector": () => readVerilog("module m(input [2000000000:0] a); endmodule"),
  "verilog doubling": () =>
    readVerilog(
      `${times(40, (level) => `module m${level}; m${level + 1} a(), b(); endmodule `).join("")}module m40; not (y, y); endmodule`,
    ),
  "verilog replication": () =>
    readVerilog(`module m(input a, output y); ${"assign y = ^{65536{a}};".repeat(9000)} endmodule`),
  "pla inputs": () => readPla(".i 4000000000\n.o 1\n"),
  "qasm loops": () =>
    readQasm(
      `qubit q; ${times(3, (level) => `for int i${level} in [1:999] `).join("")}U(0, 0, 0) q;`,
    ),
  "qasm controls": () =>
    readQasm(`qubit[41] q; ctrl(40) @ U(1, 2, 3) ${times(41, (at) => `q[${at}]`)};`),
  "qasm qubits": () => readQasm("qreg q[4000000000];"),
  "qasm doubling": () => readQasm(doublingQasm("U(0, 0, 0) a;")),
  "qasm doubling of nothing": () => readQasm(doublingQasm("")),
  "loom doubling": () => loom(doubling),
  "loom ports of a node": () => loom([wide(65_535)], 1),
  "loom ports in all": () => loom([wide(10_000)], 10_000),
  "trace doubling": () => trace(doubling),
  "trace ports in all": () => trace([wide(10_000)], 10_000),
};

function outcomeOf(read: () => unknown): string {
  try {
    read();
    return "read";
  } catch (error) {
    return error instanceof ParseError ? error.code : String(error);
  }
}

const before = process.resourceUsage().maxRSS;
const outcomes = Object.entries(cases).map(([name, read]) => [name, outcomeOf(read)]);
const mebibytes = (process.resourceUsage().maxRSS - before) / 1024;
console.log(JSON.stringify({ outcomes: Object.fromEntries(outcomes), mebibytes }));
