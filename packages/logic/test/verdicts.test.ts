import fc from "fast-check";
import {
  readAiger,
  readBench,
  readBlif,
  readYosysJson,
  tryReadBlif,
  verifyCircuits,
} from "portloom/logic";
import { describe, expect, test } from "vitest";
import { seeded } from "../../../test/support/environment.js";
import { namesOf } from "./circuits.js";

const prove = (a, b, options = {}) => verifyCircuits(a, b, { prove: true, ...options });
const blif = (inputs, outputs, ...lines) =>
  readBlif([`.inputs ${inputs}`, `.outputs ${outputs}`, ...lines].join("\n"));
const saying = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

describe("the top of a hierarchy", () => {
  const model = (name, body) => `.model ${name}\n.inputs a\n.outputs y\n${body}\n.end\n`;
  const leaf = model("leaf", ".names a y\n0 1");
  const once = model("once", ".subckt leaf a=a y=y");
  const twice = model("twice", ".subckt leaf a=a y=n\n.subckt leaf a=n y=y");

  test("is the model that nothing instantiates, wherever it stands", () => {
    expect(prove(readBlif(leaf + once), readBlif(leaf + twice)).verdict).toBe("different");
    expect(prove(readBlif(leaf + once), readBlif(once + leaf))).toMatchObject({
      verdict: "proved",
      assumptions: [],
    });
  });

  test("is never guessed among several", () => {
    const all = leaf + once + twice;
    expect(() => readBlif(all)).toThrow(/Nothing instantiates "once" and "twice".*`top`/);
    expect(tryReadBlif(all, { top: "other" }).left.message).toMatch(/no model named "other"/);
    expect(prove(readBlif(all, { top: "once" }), readBlif(leaf))).toMatchObject({
      verdict: "proved",
      assumptions: ['In the first, only "once" was read, which does not use "twice".'],
    });
    const ring = model("p", ".subckt q a=a y=y") + model("q", ".subckt p a=a y=y");
    expect(() => readBlif(ring)).toThrow(/contains itself/);
  });

  test("is found the same way in Yosys JSON, unless the file marks it", () => {
    const module = (port, more) => ({
      ports: { [port]: { direction: "input", bits: [2] } },
      ...more,
    });
    const file = (modules) => JSON.stringify({ modules });
    const inputs = (text, options) => namesOf(readYosysJson(text, options).inputs);
    const two = file({ p: module("a"), q: module("b") });
    expect(() => inputs(two)).toThrow(/Nothing instantiates "p" and "q"/);
    expect(inputs(two, { top: "q" })).toEqual(["b"]);
    const marked = file({ p: module("a"), q: module("b", { attributes: { top: 1 } }) });
    expect([inputs(marked), inputs(marked, { top: "p" })]).toEqual([["b"], ["a"]]);
    const nested = file({ p: module("a"), q: module("b", { cells: { u: { type: "p" } } }) });
    expect(() => inputs(nested)).toThrow(/"u" of type p.*flatten/);
  });
});

describe("names", () => {
  test("that are equal pair first, though another was changed", () => {
    const gates = (p, q, r) =>
      blif("a b", `${p} ${q} ${r}`, `.names a ${p}\n1 1`, `.names b ${q}\n1 1`, `.names ${r}`);
    expect(prove(gates("p", "q", "r"), gates("q", "p", "s"))).toMatchObject({
      verdict: "different",
      pairing: { inputs: "name", outputs: "position" },
      assumptions: saying(/rest by position: "r" with "s"/),
    });
  });

  test("that a reader made up do not pair with real ones", () => {
    const nameless = readAiger("aag 3 2 0 1 1\n2\n4\n6\n6 2 5\n");
    expect(prove(nameless, blif("i1 i2", "o0", ".names i1 i2 o0\n10 1"))).toMatchObject({
      verdict: "proved",
      assumptions: saying(/by position: "i0" with "i1" and "i1" with "i2"/),
    });
    expect(prove(nameless, nameless).assumptions).toEqual(saying(/"i0" and "i1" have no names/));
    const repeated = readAiger("aag 2 2 0 1 0\n2\n4\n2\ni0 x\ni1 x\n");
    expect(prove(repeated, repeated).assumptions).toEqual(saying(/"x_1" have no names/));
  });

  test("of latches pair first too, and plain order is tried after them", () => {
    const pipe = (p, q, order = (lines) => lines) =>
      blif("a", "y", ...order([`.latch a ${p} 0`, `.latch ${p} ${q} 0`]), `.names ${q} y\n1 1`);
    expect(
      prove(
        pipe("m", "n"),
        pipe("k", "n", (lines) => lines.reverse()),
      ),
    ).toMatchObject({
      verdict: "proved",
      assumptions: saying(/latches were paired by name .* "m" with "k"/),
    });
    expect(prove(pipe("n1", "n2"), pipe("n2", "n3"))).toMatchObject({
      verdict: "proved",
      assumptions: saying(/"n1" with "n2" and "n2" with "n3"/),
    });
  });

  test("that only one circuit has are given in the refusal, with the likely cause", () => {
    const plain = blif("d", "q", ".latch d q 0");
    expect(() => prove(plain, blif("c d", "q", ".latch d q re c 0"))).toThrow(
      /Only the second has "c", which clocks its latches/,
    );
    expect(() => prove(plain, readAiger("aag 2 1 1 0 0 1\n2\n4 2\n4\nb0 q\n"))).toThrow(
      /In the second, the outputs seem to have become properties \("q"\)/,
    );
  });
});

describe("clocks", () => {
  const pair = (first, second = first) =>
    blif("c k d", "p q", `.latch d p ${first} 0`, `.latch p q ${second} 0`);

  test.each([
    [["ah c"], [""], /"p" is transparent at the high level of "c" in the first/],
    [["al c"], ["ah c"], /low level.*high level/],
    [["as c"], [""], /asynchronous/],
    [["fe c"], [""], /falling edge of "c" in the first.*implicit clock/],
    [["fe c"], ["re c"], /falling.*rising/],
    [["re c"], ["re k"], /edge of "c".*edge of "k"/],
    [["re c", "re k"], [""], /the first has 2 clocks/],
    [["re c", "re k"], ["re NIL"], /the first has 2 clocks/],
    [["re c", "fe c"], [""], /"q" is clocked by the falling/],
    [["re c", ""], ["", "re k"], /not clocked alike/],
  ])("%j beside %j is undecided", (first, second, reason) => {
    const [a, b] = [pair(...first), pair(...second)];
    expect(prove(a, b)).toMatchObject({
      verdict: "undecided",
      reason: expect.stringMatching(reason),
    });
    expect(verifyCircuits(b, a).verdict).toBe("undecided");
  });

  test.each([
    [["re c"], ["re c"], []],
    [["re c"], [""], [/names no clock .* rising edge of "c"/]],
    [["ah c", "re k"], ["ah c", "re k"], [/glitches were not checked/]],
    [["re d"], ["re d"], [/"d" is also read as data/]],
  ])("%j beside %j is proved, and says how", (first, second, patterns) => {
    expect(prove(pair(...first), pair(...second))).toMatchObject({
      verdict: "proved",
      assumptions: saying(...patterns),
    });
  });

  test("follow their inputs through a renaming", () => {
    const flop = (clock) => blif("x y d", "q", `.latch d q re ${clock} 0`);
    const original = blif("c k d", "q", ".latch d q re c 0");
    expect([flop("x"), flop("y")].map((other) => prove(original, other).verdict)).toEqual([
      "proved",
      "undecided",
    ]);
  });

  test("two transparent latches are not called different from the flip-flop that they make", () => {
    const halves = blif("c d", "q", ".latch d m al c 0", ".latch m q ah c 0");
    expect(prove(halves, blif("c d", "q", ".latch d q re c 0"))).toMatchObject({
      verdict: "undecided",
      reason: expect.stringMatching(/"m" is transparent/),
    });
  });
});

describe("unknown starts", () => {
  const toggle = (reset) => blif("e", "q", `.latch d q ${reset}`, ".names e q d\n10 1\n01 1");

  test("are named with the reset of the partner, and can be given a value", () => {
    for (const reset of [0, 1]) {
      expect(prove(toggle(reset), toggle(2))).toMatchObject({
        verdict: "undecided",
        reason: expect.stringMatching(`"q" starts at ${reset} in the first, "q" .* unknown`),
      });
    }
    expect(prove(toggle(1), toggle(2), { unknown: 1 })).toMatchObject({
      verdict: "proved",
      assumptions: saying(/"q" was taken to be 1/),
    });
    expect(prove(toggle(1), toggle(2), { unknown: 0 }).verdict).toBe("different");
    expect(prove(toggle(2), toggle(3)).assumptions).toEqual(saying(/the same in both/));
  });

  test("do not hide a fault that shows after a reset", () => {
    const bits = [...Array(12).keys()];
    const register = (last) =>
      blif(
        "clear a",
        "q11",
        ...bits.map((at) => `.latch d${at} q${at} 2`),
        ".names clear a q11 d0\n010 1\n001 1",
        ...bits.slice(1).map((at) => `.names clear q${at - 1} d${at}\n0${at === 5 ? last : 1} 1`),
      );
    expect(verifyCircuits(register(1), register(0))).toMatchObject({
      verdict: "different",
      assumptions: saying(/No other start makes the circuits agree/),
    });
  });

  test("give a difference only if no start makes the circuits agree", () => {
    const literal = (below) => fc.nat(below - 1);
    const machines = fc.record({
      resets: fc.tuple(fc.constantFrom(0, 1, 4), fc.constantFrom(0, 6)),
      ends: fc.tuple(literal(12), literal(12), literal(12)),
      gates: fc.tuple(literal(8), literal(8), literal(10), literal(10)),
    });
    const read = ({ resets, ends, gates: [a, b, c, d] }) =>
      readAiger(
        `aag 5 1 2 1 2\n2\n4 ${ends[0]} ${resets[0]}\n6 ${ends[1]} ${resets[1]}\n${ends[2]}\n8 ${a} ${b}\n10 ${c} ${d}\n`,
      );
    /** A state is a number with a bit for each latch. */
    const step = ({ ends, gates }, state, input) => {
      const values = [0, input, state & 1, state >> 1];
      const of = (literal) => values[literal >> 1] ^ (literal & 1);
      for (const at of [0, 2]) values.push(of(gates[at]) & of(gates[at + 1]));
      return { next: of(ends[0]) + 2 * of(ends[1]), output: of(ends[2]) };
    };
    const startsOf = ({ resets }) =>
      [0, 1, 2, 3].filter((state) =>
        resets.every((reset, at) => reset > 1 || reset === ((state >> at) & 1)),
      );
    const agree = (first, second, ours, theirs) => {
      const reached = new Set([4 * ours + theirs]);
      for (const states of reached) {
        for (const input of [0, 1]) {
          const [a, b] = [step(first, states >> 2, input), step(second, states & 3, input)];
          if (a.output !== b.output) return false;
          reached.add(4 * a.next + b.next);
        }
      }
      return true;
    };
    const counts = { different: 0, undecided: 0, proved: 0 };
    const check = fc.property(machines, machines, (first, second) => {
      const { verdict } = verifyCircuits(read(first), read(second));
      counts[verdict]++;
      const mayAgree = startsOf(first).some((ours) =>
        startsOf(second).some((theirs) => agree(first, second, ours, theirs)),
      );
      expect(verdict).not.toBe(mayAgree ? "different" : "proved");
    });
    fc.assert(check, { ...seeded, numRuns: 60 });
    expect(Math.min(counts.different, counts.undecided)).toBeGreaterThan(5);
  });
});

describe("a verdict says what it left out", () => {
  const yosys = (bit) =>
    readYosysJson(
      JSON.stringify({ modules: { m: { ports: { y: { direction: "output", bits: [bit] } } } } }),
    );

  test.each([
    ["x", () => yosys("x"), [/undefined value "x" was taken as 0/]],
    ["0", () => yosys("0"), []],
    ["$undef", () => blif("", "y", ".names $undef", ".names $undef y\n1 1"), [/"\$undef"/]],
    ["an unused $undef", () => blif("", "y", ".names $undef", ".names y"), []],
    ["an undriven vdd", () => readBench("OUTPUT(y)\ny = NOT(vdd)"), [/undriven net "vdd" .* 1/]],
    ["a DFF", () => readBench("OUTPUT(q)\nq = DFF(q)"), [/In both, a DFF states no start/]],
    ["a DFF1", () => readBench("OUTPUT(q)\nq = DFF1(q)"), []],
    ["timing", () => blif("a", "a", ".area 3"), [/timing/]],
    ["an extension", () => readAiger(Buffer.from("aig 1 1 0 1 0\n2\ncn\0\0\0\0")), [/extension/]],
    ["no outputs", () => blif("a", ""), [/no outputs/]],
    ["a bad state", () => readAiger("aag 1 1 0 0 0 1\n2\n2\n"), [/Whether one is reached/]],
    ["a constraint", () => readAiger("aag 1 1 0 0 0 0 1\n2\n2\n"), [/did not narrow/]],
    ["fairness", () => readAiger("aag 1 1 0 0 0 0 0 0 1\n2\n2\n"), [/infinite runs/]],
  ])("%s", (_, read, patterns) => {
    expect(prove(read(), read())).toMatchObject({
      verdict: "proved",
      assumptions: saying(...patterns),
    });
  });

  test("justice properties are not equal for having the same signals in other groups", () => {
    const grouped = (sizes) => readAiger(`aag 3 3 0 0 0 0 0 2\n2\n4\n6\n${sizes}\n2\n4\n6\n`);
    expect(prove(grouped("2\n1"), grouped("2\n1")).verdict).toBe("proved");
    expect(() => prove(grouped("2\n1"), grouped("1\n2"))).toThrow(/2 signals in the justice/);
  });

  test("a net with two start values is refused", () => {
    const wire = (init) => ({ bits: [2], attributes: { init } });
    const text = JSON.stringify({ modules: { m: { netnames: { p: wire("0"), q: wire("1") } } } });
    expect(() => readYosysJson(text)).toThrow(/both start values/);
  });
});
