import { defineOp, defineType, map, program, subprogram, types as t, whileLoop } from "portloom";
import { and, latch, xor } from "portloom/logic";
import { less } from "portloom/math";
import { readQasm } from "portloom/quantum";
import { expect, test, vi } from "vitest";
import { Probe } from "../src/models/probe.js";

const unary = { inputs: [t.number], outputs: [t.number] } as const;
const double = defineOp({ name: "double", ...unary, run: (a) => 2 * a });
const outputsOf = (probe) => probe.outputs.map((field) => probe.text(field));

test("a bus is one integer, and every wire has its value", () => {
  const adder = program({ "a[0]": t.boolean, "a[1]": t.boolean, c: t.boolean }, (bits) => {
    const carry = and(bits["a[0]"], bits.c);
    return {
      "s[0]": xor(bits["a[0]"], bits.c),
      "s[1]": xor(bits["a[1]"], carry),
      "s[2]": and(bits["a[1]"], carry),
    };
  });
  const probe = new Probe(adder);
  expect(probe.inputs.map(({ name, kind }) => `${name} ${kind}`)).toEqual(["a bus", "c boolean"]);
  for (const a of [0, 1, 2, 3]) {
    for (const c of [0, 1]) {
      expect([probe.set("a", `0x${a}`), probe.set("c", `${c}`)]).toEqual([undefined, undefined]);
      expect(outputsOf(probe)).toEqual([`${a + c}`]);
      expect(probe.label(adder.input("a[1]").node, 0)).toBe(`${a >> 1}`);
    }
  }
  for (const text of ["4", "-1", "1.5", ""]) expect(probe.set("a", text)).toMatch(/2 bit/);
  expect(probe.set("b", "1")).toMatch(/no input named "b"/);
  expect([probe.text(probe.inputs[0]), probe.reason]).toEqual(["3", undefined]);
});

test("each type has its field, and reads what it shows", () => {
  const colour = defineType({ name: "colour", values: ["red", "green"] });
  const types = { n: t.number, big: t.bigint, s: t.string, colour };
  const probe = new Probe(program(types, (wires) => wires));
  expect(probe.inputs.map(({ kind }) => kind)).toEqual(["number", "number", "text", "choice"]);
  expect(outputsOf(probe)).toEqual(["0", "0", "", "red"]);
  const texts = ["-1.5", `${2n ** 70n}`, " 12 ", "green"];
  for (const [at, { name }] of probe.inputs.entries()) probe.set(name, texts[at]);
  expect(outputsOf(probe)).toEqual(texts);
  expect(probe.set("colour", "blue")).toMatch(/colour/);
  expect(probe.set("n", "")).toMatch(/number/);
});

test("latches hold their reset value, and subprograms run", () => {
  const twice = subprogram(
    "twice",
    program({ x: t.number }, ({ x }) => ({ y: double(x) })),
  );
  const probe = new Probe(
    program({ d: t.boolean, x: t.number }, ({ d, x }) => ({
      q: latch({ name: "q", reset: 1 }, d),
      y: twice({ x }).y,
    })),
  );
  probe.set("x", "4");
  expect(outputsOf(probe)).toEqual(["1", "8"]);
});

const effect = vi.fn();
test.each([
  [{ impure: true, run: effect }, /impure/],
  [{ run: async () => effect() }, /asynchronous/],
  [{ run: () => Promise.reject(new Error("late")) }, /asynchronous/],
  [{ run: () => JSON.parse("{") }, /JSON/],
  [{}, /no code/],
])("an op that cannot run is named, and the other wires keep their values (%#)", (way, reason) => {
  const odd = defineOp({ name: "odd", ...unary, ...way });
  const probe = new Probe(
    program({ x: t.number }, ({ x }) => ({ a: double(odd(x)), b: double(x) })),
  );
  expect(outputsOf(probe)).toEqual([undefined, "0"]);
  expect(probe.reason).toMatch(/^odd \(node \d+\)/);
  expect(probe.reason).toMatch(reason);
  expect(effect).not.toHaveBeenCalled();
});

test("a quantum circuit has no values to show", () => {
  const probe = new Probe(readQasm('OPENQASM 2.0; include "qelib1.inc"; qreg q[1]; h q[0];'));
  expect(probe.inputs).toEqual([]);
  expect(probe.reason).toMatch(/qubits/);
});

test("bodies run, built types can be typed, and a loop that never ends is given up", () => {
  const point = t.record({ x: t.number, tags: t.list(t.string) });
  const inputs = { xs: t.list(t.number), point, maybe: t.optional(t.number), a: t.number };
  const probe = new Probe(
    program(inputs, ({ xs, a }) => ({
      doubled: map(xs, (x) => double(x)),
      grown: whileLoop(
        a,
        (b) => less(b, double(double(double(a)))),
        (b) => double(b),
      ),
      stuck: whileLoop(
        a,
        (b) => less(a, double(b)),
        (b) => b,
      ),
    })),
  );
  expect(probe.inputs.map((field) => probe.text(field))).toEqual([
    "[]",
    '{"x":0,"tags":[]}',
    undefined,
    "0",
  ]);
  expect(probe.reason).toBeUndefined();
  expect([probe.set("xs", "[1, 2]"), probe.set("maybe", ""), probe.set("a", "1")]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect(outputsOf(probe)).toEqual(["[2,4]", "8", undefined]);
  expect(probe.reason).toMatch(/at most 65536 times/);
});
