import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import fc from "fast-check";
import {
  defineOp,
  defineType,
  Program,
  program,
  readProgram,
  sameValue,
  types as t,
  tryReadProgram,
  writeProgram,
} from "portloom/program";
import { describe, expect, it } from "vitest";
import {
  chain,
  constant,
  failure,
  flip,
  fork,
  log,
  names,
  neg,
  note,
  ops,
  out,
  qubit,
  sub,
} from "./support.js";

const schema = readFileSync(new URL("../../../docs/loom.schema.json", import.meta.url), "utf8");
const conforms = new Ajv().compile(JSON.parse(schema));

const SAMPLE = `{
  "format": "loom",
  "version": 1,
  "inputs": [
    {"id": "i0", "name": "x", "type": "number"}
  ],
  "nodes": [
    {"id": "n0", "op": "fork", "from": ["i0"]},
    {"id": "n1", "op": "constant", "data": 2},
    {"id": "n2", "op": "sub", "from": [["n0", 1], "n1"]}
  ],
  "outputs": [
    {"name": "y", "type": "number", "from": "n2"}
  ]
}
`;

const holding = (data) => program({ x: t.number }, ({ x }) => ({ y: note(data, x) }));

function roundTrip(p, options = { ops }) {
  const text = writeProgram(p);
  expect(conforms(JSON.parse(text))).toBe(true);
  const read = readProgram(text, options);
  expect(writeProgram(read)).toBe(text);
  return read;
}

function expectToSurvive(value) {
  const p = holding(value);
  p.metadata.set("__proto__", value);
  const read = roundTrip(p);
  expect(sameValue(read.data(1), value)).toBe(true);
  expect(sameValue(read.metadata.get("__proto__"), value)).toBe(true);
}

describe("a saved program", () => {
  it("has one node to a line, whatever the order of building", () => {
    const p = program({ x: t.number }, ({ x }, tx) => {
      const two = tx.wire(tx.port(constant(2)));
      return { y: sub(fork(x)[1], two) };
    });
    expect(writeProgram(p)).toBe(SAMPLE);
  });

  it("is read from UTF-16 with CRLF, and with its nodes in any order", () => {
    const file = JSON.parse(SAMPLE);
    file.nodes.reverse();
    const text = JSON.stringify(file, null, "\t").replaceAll("\n", "\r\n");
    expect(writeProgram(readProgram(Buffer.from(text, "utf16le"), { ops }))).toBe(SAMPLE);
  });

  it("keeps values that JSON lacks, and objects that look like tags", () => {
    for (const value of [
      undefined,
      [Number.NaN, 1 / 0, -1 / 0, -0, -(2n ** 70n), undefined, null, "\ud800\r\n"],
      [Float32Array.of(0.1, -0, Number.NaN), BigUint64Array.of(2n ** 63n), new Uint8Array()],
      { $: "bigint", value: { $: "NaN" } },
      JSON.parse('{"__proto__": {"$": "object"}, "toJSON": 1, "constructor": 2}'),
    ]) {
      expectToSurvive(value);
    }
    const anything = fc.anything({
      withBigInt: true,
      withTypedArray: true,
      withNullPrototype: true,
    });
    fc.assert(fc.property(anything, expectToSurvive), { numRuns: 300 });
  });

  it("keeps odd names and the order of terminals", () => {
    const given = ["z", "__proto__", "2", "1", "", 'a"\nb'];
    const p = new Program();
    p.transact((tx) => given.map((name) => tx.addOutput(name, tx.addInput(name, t.string))));
    const read = roundTrip(p);
    expect([names(read.inputs), names(read.outputs)]).toEqual([given, given]);
  });

  it("keeps the order of effects", () => {
    const p = chain(0);
    p.transact((tx) => {
      const [a, , c] = ["a", "b", "c"].map((label) => tx.add(log, [p.input("x").port], label));
      tx.link(out(p, c), p.graph.input(a, 0));
    });
    const read = roundTrip(p);
    expect(read.nodesOf(log).map((node) => read.data(node))).toEqual(["c", "a", "b"]);
  });

  it("resolves a family of ops once a name, and types that no op has", () => {
    const colour = defineType({ name: "colour" });
    const barrier = () => defineOp({ name: "barrier1", inputs: [qubit], outputs: [qubit] });
    const one = barrier();
    const p = program({ q: qubit, c: colour }, ({ q, c }) => ({ q: one(one(q)), c }));
    expect(roundTrip(p, { ops: [], resolveOp: barrier, types: [colour] }).opCounts().size).toBe(1);
  });
});

describe("writing", () => {
  const loop = [];
  loop.push(loop);

  it("refuses values that a file cannot hold", () => {
    for (const value of [() => 1, Symbol("s"), new Date(0), new Map(), loop, new Array(2)]) {
      const p = holding({ value });
      expect(failure(() => writeProgram(p))).toMatchObject({ code: "unsavable", node: 1 });
    }
  });

  it("refuses two ops with one name", () => {
    const twin = defineOp({ name: "neg", inputs: [t.number], outputs: [t.number] });
    const p = program({ x: t.number }, ({ x }) => ({ y: twin(neg(x)) }));
    expect(failure(() => writeProgram(p)).message).toMatch(/two different ops are named "neg"/);
  });
});

describe("reading", () => {
  it.each([
    ['"loom"', '"other"', "invalid", 2, /not a saved program/],
    ['"version": 1', '"version": 2', "unsupported", 3, /version 2/],
    ['"version": 1', '"version": 1, "loops": []', "unsupported", 3, /"loops"/],
    ['"x", "type": "number"', '"x", "type": "real"', "unsupported", 5, /type "real"/],
    ['"x", "type": "number"', '"x", "type": "boolean"', "invalid", 8, /Cannot wire/],
    ['"fork"', '"__proto__"', "unsupported", 8, /op "__proto__"/],
    ['["i0"]', '["n2"]', "invalid", [8, 10], /loop: "n[02]" -> "n[02]"/],
    ['["i0"]', "[]", "invalid", 8, /1 input/],
    ['["i0"]', '"i0"', "invalid", 8, /must be a list/],
    ['"id": "n1"', '"id": "n0"', "invalid", 9, /used twice/],
    ['"id": "n1", ', "", "invalid", 9, /"id" is missing/],
    [', "data": 2', "", "invalid", 9, /data of type number/],
    ['"data": 2', '"data": {"$": "date"}', "unsupported", 9, /tag "date"/],
    ['"data": 2', '"data": {"$": "bigint", "value": "1.5"}', "invalid", 9, /digits/],
    ['"data": 2', '"data": {"$": "Uint8Array", "value": [256]}', "invalid", 9, /does not fit/],
    ['"data": 2', `"data": ${"[".repeat(102)}${"]".repeat(102)}`, "too-large", 9, /100 levels/],
    ['["n0", 1]', '["n0", 2]', "invalid", 10, /has 2 output/],
    ['["n0", 1]', '"n0"', "invalid", 10, /Pick one/],
    ['"from": "n2"', '"from": "n9"', "invalid", 13, /id "n9"/],
    ['"from": "n2"}', '"from": "n2"},', "syntax", 14, /Expected a value/],
  ])("locates the fault when %s becomes %s", (from, to, code, lines, reason) => {
    const { left: error } = tryReadProgram(SAMPLE.replace(from, to), { ops });
    expect(error).toMatchObject({ code, reason: expect.stringMatching(reason) });
    expect([lines].flat()).toContain(error.place.line);
  });

  it("locates a single-use value that is read twice", () => {
    const text = writeProgram(program({ q: qubit }, ({ q }) => ({ q: flip(q) })));
    const { left: error } = tryReadProgram(text.replace('"from": "n0"', '"from": "i0"'), { ops });
    expect(error.message).toMatch(/^Line 5, .*exactly once/);
  });

  it("refuses an ambiguous op and an oversized file", () => {
    const twin = defineOp({ name: "sub", inputs: [], outputs: [] });
    expect(tryReadProgram(SAMPLE, { ops: [...ops, twin] }).left.reason).toMatch(
      /Two different ops/,
    );
    expect(tryReadProgram(new Uint8Array(2 ** 28 + 1), { ops }).left.code).toBe("too-large");
  });

  it("refuses what the schema refuses", () => {
    for (const [from, to] of [
      ['"op"', '"kind"'],
      ['["n0", 1]', '["n0", -1]'],
      ['"data": 2', '"data": {"$": 1}'],
    ]) {
      const text = SAMPLE.replace(from, to);
      expect([conforms(JSON.parse(text)), tryReadProgram(text, { ops })._tag]).toEqual([
        false,
        "Left",
      ]);
    }
  });
});
