import { readEGraph, writeEGraph } from "portloom/egraph";
import {
  readAiger,
  readBench,
  readBlif,
  readPla,
  readVerilog,
  readYosysJson,
} from "portloom/logic";
import { add, mul, neg } from "portloom/math";
import { readProgram, readTrace, writeProgram, writeTrace } from "portloom/program";
import { circuitOf, gates, qubit, readEcc, readQasm } from "portloom/quantum";
import { applyMatch, findMatches } from "portloom/rewrite";
import { describe, expect, test } from "vitest";
import * as files from "./support/samples.js";
import { readSampleTable } from "./support/tables.js";

const samples = { ...files };
const math = { ops: [add, mul, neg] };

/** Each rule's name, and what it makes of one circuit. */
function effectsOf(rules) {
  return rules.map((rule) => {
    const lines = ["a", "b"].map((name) => ({ name, type: qubit }));
    const circuit = circuitOf(lines, [
      { op: gates.rz, lines: [0], data: 0.25 },
      { op: gates.cx, lines: [0, 1] },
      { op: gates.rz, lines: [0], data: 0.5 },
    ]);
    for (const match of findMatches(circuit, [rule]).slice(0, 1)) applyMatch(match);
    return [rule.name, writeProgram(circuit)];
  });
}

/** For each sample, all that its reader finds in a file. Every sample has accents. */
const contents = {
  loom: (file) => writeProgram(readProgram(file, math)),
  trace: (file) => writeTrace(readTrace(file, math)),
  aag: (file) => writeProgram(readAiger(file)),
  blif: (file) => writeProgram(readBlif(file)),
  bench: (file) => writeProgram(readBench(file)),
  verilog: (file) => writeProgram(readVerilog(file)),
  pla: (file) => writeProgram(readPla(file)),
  yosys: (file) => writeProgram(readYosysJson(file)),
  qasm: (file) => writeProgram(readQasm(file)),
  qasm3: (file) => writeProgram(readQasm(file)),
  ecc: (file) => effectsOf(readEcc(file)),
  egraph: (file) => writeEGraph(readEGraph(file)),
  csv: readSampleTable,
};

const BOM = "\uFEFF";
const encodings = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(BOM + text),
  "UTF-16LE": (text) => Buffer.from(text, "utf16le"),
  "UTF-16LE with a mark": (text) => Buffer.from(BOM + text, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(text, "utf16le").swap16(),
  "UTF-16BE with a mark": (text) => Buffer.from(BOM + text, "utf16le").swap16(),
};

/** A table is always bytes, and its code page has to be named. */
const beyondTables = {
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
  "a string with a mark": (text) => BOM + text,
};

/** Tabs for the delimiters of a table, and for spaces elsewhere, but not in quotes or comments. */
function withTabs(text, format) {
  const kept = /"[^"]*"|déjà vu|# /.source;
  const separator = format === "csv" ? "," : " ";
  const pieces = new RegExp(`${kept}|${separator}`, "g");
  return text.replace(pieces, (piece) => (piece === separator ? "\t" : piece));
}

const layouts = {
  LF: (text) => text,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  tabs: withTabs,
  "no final newline": (text) => text.slice(0, -1),
  "all at once": (text, format) => withTabs(text, format).slice(0, -1).replaceAll("\n", "\r\n"),
};

describe.each(Object.keys(contents))("%s", (format) => {
  const read = contents[format];
  const sample = samples[format];

  test.each(Object.entries({ ...encodings, ...(format !== "csv" && beyondTables) }))(
    "reads the same as %s, however its lines are laid out",
    async (_name, encode) => {
      const expected = await read(Buffer.from(sample));
      for (const [layout, change] of Object.entries(layouts)) {
        expect(await read(encode(change(sample, format))), layout).toEqual(expected);
      }
    },
  );
});

test.each(["aag", "blif", "bench"])("accents in the comments of %s are kept", (format) => {
  expect(contents[format](Buffer.from(samples[format], "utf16le"))).toContain('["déjà vu"]');
});
