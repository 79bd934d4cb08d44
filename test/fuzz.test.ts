import assert from "node:assert/strict";
import { fromGraphology, toGraphology } from "portloom/algo";
import { PortloomError, Random } from "portloom/core";
import { Machine } from "portloom/dataflow";
import { EGraphError, readEGraph, writeEGraph } from "portloom/egraph";
import * as logic from "portloom/logic";
import { add, mul, neg } from "portloom/math";
import { modelPicture, optimizeModel, readOnnx, writeOnnx } from "portloom/onnx";
import {
  decodeText,
  ParseError,
  parseJson,
  readProgram,
  readState,
  readTrace,
  replay,
  TraceCursor,
  writeProgram,
  writeState,
  writeTrace,
} from "portloom/program";
import { readEcc, readQasm, writeQasm } from "portloom/quantum";
import { expect, test } from "vitest";
import { everything } from "../packages/onnx/test/messages.js";
import { mutate } from "./support/mutations.js";
import * as samples from "./support/samples.js";
import { readSampleTable } from "./support/tables.js";

/** Mutants of each sample. Set PORTLOOM_FUZZ_RUNS for a longer hunt. */
const RUNS = Number(process.env.PORTLOOM_FUZZ_RUNS ?? 600);

const math = { ops: [add, mul, neg] };
const stateful = readProgram(samples.loom, math);

/** Asserts that the error is a `ParseError` whose place lies in the file. */
function isLocated(error, file) {
  if (!(error instanceof ParseError)) throw error;
  const { place } = error;
  if ("byte" in place) return assert(place.byte >= 0 && place.byte <= file.length, error);
  const bytes = file.toString("latin1");
  const text = bytes.startsWith("aig") ? bytes : decodeText(file);
  const line = text.split("\n")[place.line - 1];
  assert(line !== undefined && place.column >= 1 && place.column <= line.length + 1, error);
}

/** For readers of values and tables, whose errors give the place in words. */
const isWorded = (pattern) => (error, file) => {
  if (error instanceof ParseError) return isLocated(error, file);
  if (!(error instanceof PortloomError && pattern.test(error.message))) throw error;
};

function survivesSaving(program, options) {
  const saved = writeProgram(program);
  assert.equal(writeProgram(readProgram(saved, options)), saved);
}

/** The names of a circuit, and its outputs over a few seeded cycles. */
function behaviourOf(circuit) {
  const random = new Random(1);
  const machine = new Machine(circuit);
  return {
    names: [circuit.inputs, circuit.outputs, logic.latchesOf(circuit)].map((side) =>
      side.map(({ name }) => name),
    ),
    cycles: [1, 2, 3, 4].map(() => [
      ...machine.run(circuit.inputs.map(() => random.fraction() < 0.5)),
    ]),
  };
}

const circuitFormat = (sample, read, write, reread = read) => ({
  sample,
  read,
  check(circuit) {
    survivesSaving(circuit, { ops: logic.logicOps });
    try {
      assert.deepEqual(behaviourOf(reread(write(circuit))), behaviourOf(circuit));
    } catch (error) {
      if (!(error instanceof logic.LogicError && error.code.startsWith("unwritable"))) throw error;
    }
  },
});

const binaryAiger = (circuit) => logic.writeAiger(circuit, { binary: true });

const formats = {
  loom: {
    sample: samples.loom,
    read: (file) => readProgram(file, math),
    check: (program) => survivesSaving(program, math),
  },
  trace: {
    sample: samples.trace,
    read: (file) => readTrace(file, math),
    check(trace) {
      const saved = writeTrace(trace);
      assert.equal(writeTrace(readTrace(saved, math)), saved);
      survivesSaving(replay(trace), math);
      const cursor = new TraceCursor(trace);
      const start = new Map(cursor.nodes);
      cursor.seek(trace.steps.length);
      cursor.seek(0);
      assert.deepEqual(cursor.nodes, start);
    },
  },
  "e-graph": {
    sample: samples.egraph,
    read: readEGraph,
    check(egraph) {
      const saved = writeEGraph(egraph);
      assert.deepEqual(JSON.parse(writeEGraph(readEGraph(saved))), JSON.parse(saved));
      try {
        egraph.extract();
      } catch (error) {
        if (!(error instanceof EGraphError)) throw error;
      }
    },
  },
  "saved state": {
    sample: JSON.stringify(writeState(stateful, () => 12)),
    read: (file) => readState(stateful, parseJson(file).value as never),
    check(state) {
      const saved = writeState(stateful, (node) => state.get(node));
      assert.deepEqual(readState(stateful, saved), state);
    },
    refusal: isWorded(/^Cannot restore the state: /),
  },
  "ASCII AIGER": circuitFormat(samples.aag, logic.readAiger, logic.writeAiger),
  "binary AIGER": circuitFormat(
    binaryAiger(logic.readAiger(samples.aag)),
    logic.readAiger,
    binaryAiger,
  ),
  BLIF: circuitFormat(samples.blif, logic.readBlif, logic.writeBlif),
  bench: circuitFormat(samples.bench, logic.readBench, logic.writeBench),
  Verilog: circuitFormat(samples.verilog, logic.readVerilog, logic.writeBlif, logic.readBlif),
  PLA: circuitFormat(samples.pla, logic.readPla, logic.writeVerilog, logic.readVerilog),
  "Yosys JSON": circuitFormat(samples.yosys, logic.readYosysJson, logic.writeBlif, logic.readBlif),
  "OpenQASM 3": {
    sample: samples.qasm3,
    read: readQasm,
    check(circuit) {
      assert.equal(readQasm(writeQasm(circuit)).inputs.length, circuit.inputs.length);
    },
  },
  OpenQASM: {
    sample: samples.qasm,
    read: readQasm,
    check(circuit) {
      assert.equal(writeProgram(readQasm(writeQasm(circuit))), writeProgram(circuit));
    },
  },
  ONNX: {
    sample: everything,
    read: readOnnx,
    check(model) {
      const written = writeOnnx(model);
      assert.deepEqual(writeOnnx(readOnnx(written)), written);
      modelPicture(model);
      optimizeModel(model);
      readOnnx(writeOnnx(model));
    },
  },
  ECC: {
    sample: samples.ecc,
    read: readEcc,
    check: (rules) => assert.equal(new Set(rules.map(({ name }) => name)).size, rules.length),
  },
  CSV: {
    sample: samples.csv,
    read: readSampleTable,
    check(rows) {
      for (const { values } of rows) {
        const kinds = [values.x, values.n, values.on, values.note].map((value) => typeof value);
        assert.deepEqual(kinds, ["number", "bigint", "boolean", "string"]);
      }
    },
    refusal: isWorded(/^Row \d+|; row \d+ has|^The table is empty/),
  },
  graphology: {
    sample: samples.graphology,
    read: (file) => fromGraphology(parseJson(file).value),
    check(graph) {
      const ends = ({ nodes, edges }) => [
        nodes.map(({ key }) => key),
        edges.map(({ source, target }) => [source, target]),
      ];
      const data = toGraphology(graph);
      assert.deepEqual(ends(toGraphology(fromGraphology(data))), ends(data));
    },
    refusal: isWorded(/^Invalid graphology data at /),
  },
};

test.each(Object.keys(formats))("damaged %s is read whole or refused in place", async (name) => {
  const { sample, read, check, refusal = isLocated } = formats[name];
  const original = Buffer.from(sample);
  check(await read(original));

  const random = new Random(1);
  const failures = new Map();
  let refused = 0;
  for (let run = 0; run < RUNS; run++) {
    const file = mutate(original, random);
    try {
      await (async () => read(file))().then(check, (error) => {
        refused++;
        refusal(error, file);
      });
    } catch (error) {
      const kind = String(error).replace(/\d+/g, "N").slice(0, 60);
      if (!failures.has(kind)) failures.set(kind, { run, error, file: file.toString("latin1") });
    }
  }
  expect([...failures.values()]).toEqual([]);
  // Mutants on both sides show that the damage is neither too light nor too heavy.
  expect(refused).toBeGreaterThan(RUNS / 4);
  expect(refused).toBeLessThan(RUNS);
});
