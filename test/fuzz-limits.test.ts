import {
  readAiger,
  readBench,
  readBlif,
  readPla,
  readVerilog,
  readYosysJson,
} from "portloom/logic";
import { ParseError, readProgram, readTrace } from "portloom/program";
import { readEcc, readQasm } from "portloom/quantum";
import { expect, test } from "vitest";
import { buffer } from "../packages/logic/src/netlist/gate-maker.js";
import { Net, Netlist } from "../packages/logic/src/netlist/netlist.js";
import { runTool } from "./support/processes.js";

const tooLarge = (pattern) =>
  expect.objectContaining({ code: "too-large", message: expect.stringMatching(pattern) });

/** A header and then zeros, which take no memory until they are touched. */
function padded(header, length) {
  const file = Buffer.alloc(length);
  file.write(header);
  return file;
}

test("small files that stand for huge graphs are refused in a small heap", async () => {
  const ran = await runTool("tsx", "--max-old-space-size=128", "test/support/oversized.ts");
  expect(ran.status, ran.stderr).toBe(0);
  const { outcomes, mebibytes } = JSON.parse(ran.stdout);
  expect(outcomes).toEqual({
    // These promise more than follows them, so they count as cut short.
    "aag gates": "invalid",
    "aig gates": "invalid",
    "aig justice": "syntax",
    "aig inputs": "too-large",
    "blif doubling": "too-large",
    "blif doubling of nothing": "too-large",
    "verilog vector": "too-large",
    "verilog doubling": "too-large",
    "verilog replication": "too-large",
    "pla inputs": "too-large",
    "qasm loops": "too-large",
    "qasm controls": "too-large",
    "qasm qubits": "too-large",
    "qasm doubling": "too-large",
    "qasm doubling of nothing": "too-large",
    "loom doubling": "too-large",
    "loom ports of a node": "too-large",
    "loom ports in all": "too-large",
    "trace doubling": "too-large",
    "trace ports in all": "too-large",
  });
  // The limit on the heap does not cover typed arrays.
  expect(mebibytes).toBeLessThan(256);
});

test("every reader refuses a file of more than 256 MiB", () => {
  const file = padded("", 2 ** 28 + 1);
  const readers = [
    readAiger,
    readBench,
    readBlif,
    readPla,
    readVerilog,
    readYosysJson,
    readEcc,
    readQasm,
  ];
  for (const read of [...readers, readProgram, readTrace]) {
    expect(() => read(file, { ops: [] })).toThrow(tooLarge(/limit is 268435456/));
  }
  file.write("aig 0 0 0 0 0\n");
  expect(() => readAiger(file)).toThrow(tooLarge(/limit is 268435456/));
});

test("an AIGER file that does hold too many gates is refused at its header", () => {
  const binary = padded("aig 50000001 0 0 0 50000001\n", 101e6);
  expect(() => readAiger(binary)).toThrow(tooLarge(/^Line 1,.* limit is 50000000/));
  const ascii = "aag 10000001 0 0 0 10000001\n".padEnd(61e6, "0");
  expect(() => readAiger(ascii)).toThrow(tooLarge(/^Line 1,.* limit is 10000000/));
});

test("a netlist takes ten million nets and no more", () => {
  const netlist = new Netlist<number>(
    (code, reason, byte) => new ParseError(code, reason, { byte }),
  );
  const fill = () => {
    for (let at = 0; at <= 1e7; at++) netlist.addGate(new Net("n"), [], buffer, at);
  };
  expect(fill).toThrow(tooLarge(/^Byte 10000000: .* nets/));
});

test("a BLIF name with millions of backslashes does not overflow the stack", () => {
  const name = `${"a\\".repeat(5e6)}a`;
  expect(readBlif(`.inputs ${name}\n`).inputs[0].name.length).toBe(name.length);
});
