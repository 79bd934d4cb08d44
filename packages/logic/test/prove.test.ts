import fc from "fast-check";
import {
  and,
  bit,
  ClockedSimulator,
  latch,
  majority,
  not,
  or,
  property,
  Simulator,
  verifyCircuits,
  xor,
} from "portloom/logic";
import { expect, test } from "vitest";
import { seeded } from "../../../test/support/environment.js";
import { overBuses } from "./circuits.js";
import { tangle, tangles } from "./prove-circuits.js";

const prove = (a, b, options = {}) => verifyCircuits(a, b, { prove: true, ...options });
const SECRET = 0x9e3779b97f4an;
const isSecret = (wires) =>
  wires.map((w, at) => ((SECRET >> BigInt(at)) & 1n ? w : not(w))).reduce((a, b) => and(a, b));

function product(a, b) {
  const sum = a.map(() => bit(false));
  for (const [shift, factor] of b.entries()) {
    let carry = bit(false);
    for (let at = shift; at < a.length; at++) {
      const term = and(a[at - shift], factor);
      [sum[at], carry] = [xor(xor(sum[at], term), carry), majority(sum[at], term, carry)];
    }
  }
  return Object.fromEntries(sum.map((wire, at) => [`p[${at}]`, wire]));
}

/** a * b and b * a, with a bus of unread inputs if exhaustive simulation is to be ruled out. */
const products = (width, names = ["a", "b"]) => [
  overBuses(names, width, (a, b) => product(a, b)),
  overBuses(names, width, (a, b) => product(b, a)),
];

test("SAT sweeping agrees with exhaustive simulation, and its counterexamples are real", () => {
  const verdicts = [];
  const check = fc.property(tangles, fc.nat(), fc.nat(300), (shape, style, fault) => {
    const expected = verifyCircuits(tangle(shape), tangle(shape, { style, fault }));
    const [a, b] = [tangle(shape, { inputs: 40 }), tangle(shape, { style, fault, inputs: 40 })];
    const { verdict, method, counterexample } = prove(a, b);
    expect(method).not.toBe("exhaustive");
    expect(verdict).toBe(expected.verdict);
    verdicts.push(verdict);
    if (counterexample === undefined) return;
    const { inputs, output, values } = counterexample;
    expect([a, b].map((circuit) => new Simulator(circuit).run(inputs)[output])).toEqual(values);
  });
  fc.assert(check, seeded);
  expect(new Set(verdicts)).toEqual(new Set(["proved", "different"]));
});

test("finds the one vector in 2^48 that samples miss", () => {
  const sound = overBuses(["a", "b"], 24, (a, b) => product(a, b));
  const faulty = overBuses(["a", "b"], 24, (a, b) => {
    const bits = product(a, b);
    return { ...bits, "p[9]": xor(bits["p[9]"], isSecret([...a, ...b])) };
  });
  expect(verifyCircuits(sound, faulty).verdict).toBe("tested");
  expect(prove(sound, faulty).counterexample).toMatchObject({
    inputs: { a: SECRET % 2n ** 24n, b: SECRET >> 24n },
    output: "p[9]",
  });
});

test("proves circuits that share little structure", () => {
  const [a, b] = products(7, [..."abcdef"]);
  expect(prove(a, b)).toMatchObject({ verdict: "proved", method: "sat" });
});

test("a limit leaves a hard pair undecided", () => {
  const [a, b] = products(24);
  expect(prove(a, b, { seconds: 0.05 })).toMatchObject({ verdict: "undecided", stop: "time" });
  const signal = { aborted: false };
  const onProgress = ({ vectors }) => {
    signal.aborted = vectors > 0;
  };
  expect(prove(a, b, { signal, onProgress }).stop).toBe("aborted");
});

const held = (name, wire, reset = 0) => latch({ name, reset }, wire);
const delayed = (wire, steps) => (steps === 0 ? wire : held(`q${steps}`, delayed(wire, steps - 1)));

function expectReplay(a, b, { sequence, inputs, output, values }) {
  const [ours, theirs] = [a, b].map((circuit) => {
    const simulator = new ClockedSimulator(circuit);
    return sequence.map((row) => simulator.step(row).outputs[output]);
  });
  expect([ours.at(-1), theirs.at(-1)]).toEqual(values);
  expect(inputs).toEqual(sequence.at(-1));
}

test("latches pair by name, or else by position", () => {
  const machine = (first, second, gate) =>
    overBuses(["a"], 2, ([p, q]) => ({ y: gate(held(first, p), not(held(second, q))) }));
  const deMorgan = (p, q) => not(or(not(p), not(q)));
  for (const [names, latches] of [
    ["mn", "name"],
    ["uv", "position"],
  ]) {
    expect(prove(machine("m", "n", and), machine(...names, deMorgan))).toMatchObject({
      verdict: "proved",
      pairing: { latches },
    });
  }
});

test("a difference behind latches comes with a run from reset", () => {
  const a = overBuses(["a"], 48, (x) => ({ y: delayed(isSecret(x), 5) }));
  const b = overBuses(["a"], 48, (x) => ({ y: delayed(and(x[0], not(x[0])), 5) }));
  expect(verifyCircuits(a, b).verdict).toBe("tested");
  const { counterexample } = prove(a, b);
  expect(counterexample.sequence.at(-6)).toEqual({ a: SECRET });
  expectReplay(a, b, counterexample);
});

test("resets and numbers of latches are compared by what they do", () => {
  const one = (body) => overBuses(["a"], 1, ([x]) => ({ y: body(x) }));
  const plain = one((x) => held("q", x));
  for (const other of [one((x) => held("q", x, 1)), one((x) => delayed(x, 2)), one((x) => x)]) {
    expectReplay(plain, other, verifyCircuits(plain, other).counterexample);
  }
  const inverted = one((x) => not(held("q", not(x), 1)));
  expect(prove(plain, inverted).verdict).toBe("proved");
  const unknown = one((x) => held("q", x, "unknown"));
  expect(prove(plain, unknown)).toMatchObject({
    verdict: "undecided",
    reason: expect.stringMatching(/^the latches/),
  });
});

test("properties are compared with those of their kind", () => {
  const marked = (kind, input) => {
    const circuit = overBuses(["a"], 2, () => ({}));
    circuit.transact((tx) => tx.add(property, [circuit.inputs[input].port], { kind, name: "p" }));
    return circuit;
  };
  expect(prove(marked("bad", 0), marked("bad", 0)).verdict).toBe("proved");
  expect(prove(marked("bad", 0), marked("bad", 1)).counterexample.output).toBe("bad:p");
  expect(() => prove(marked("bad", 0), marked("constraint", 0))).toThrow(/1 bad properties/);
});

test("a long chain that local proofs settle takes no vectors beyond the samples", () => {
  const chain = (cell) => overBuses(["a"], 1500, (a) => ({ y: a.reduce((x, y) => cell(x, y)) }));
  const wasteful = chain((x, y) => and(and(x, y), or(x, y)));
  const { verdict, vectors } = prove(wasteful, chain(and));
  expect(verdict).toBe("proved");
  expect(vectors).toBeLessThanOrEqual(256 * 32);
});
