import fc from "fast-check";
import { readBench, readBlif, verifyCircuits } from "portloom/logic";
import { expect, test } from "vitest";

const TABLES = { and: "11 1", or: "1- 1\n-1 1", xor: "10 1\n01 1", less: "01 1" };
const APPLY = {
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  less: (a, b) => (a ^ 1) & b,
};

/** A machine on the inputs x and z, whose gates and latches name what they read. */
const machines = fc
  .record({
    starts: fc.array(fc.nat(1), { minLength: 2, maxLength: 4 }),
    gates: fc.array(fc.tuple(fc.constantFrom(...Object.keys(TABLES)), fc.nat(), fc.nat()), {
      minLength: 4,
      maxLength: 9,
    }),
  })
  .map(({ starts, gates }) => {
    const nets = ["x", "z", ...starts.map((_, at) => `q${at}`)];
    const made = gates.map(([op, a, b], at) => ({
      op,
      a: nets[a % nets.length],
      b: nets[b % nets.length],
      net: nets[nets.push(`g${at}`) - 1],
    }));
    return {
      gates: made,
      latches: starts.map((start, at) => ({ net: `q${at}`, next: nets.at(-2 - at), start })),
      output: nets.at(-1),
    };
  });

function circuitOf({ gates, latches, output }) {
  return readBlif(
    [
      ".inputs x z\n.outputs y",
      ...latches.map(({ net, next, start }) => `.latch ${next} ${net} ${start}`),
      ...gates.map(({ op, a, b, net }) => `.names ${a} ${b} ${net}\n${TABLES[op]}`),
      `.names one\n1\n.names ${output} y\n1 1`,
    ].join("\n"),
  );
}

/** Whether two machines agree in every state that they can reach together. */
function areEqual(...both) {
  const step = ({ gates, latches, output }, state, x, z) => {
    const values = new Map([
      ["x", x],
      ["z", z],
      ["one", 1],
      ...latches.map(({ net }, at) => [net, state[at]]),
    ]);
    const read = (net) => {
      const gate = gates.find((each) => each.net === net);
      return values.get(net) ?? APPLY[gate.op](read(gate.a), read(gate.b));
    };
    return [read(output), latches.map(({ next }) => read(next))];
  };
  const seen = new Set([
    JSON.stringify(both.map(({ latches }) => latches.map(({ start }) => start))),
  ]);
  for (const key of seen) {
    for (const inputs of [0, 1, 2, 3]) {
      const [a, b] = both.map((machine, at) =>
        step(machine, JSON.parse(key)[at], inputs & 1, inputs >> 1),
      );
      if (a[0] !== b[0]) return false;
      seen.add(JSON.stringify([a[1], b[1]]));
    }
  }
  return true;
}

/** Each keeps what the machine does, and changes its first latch. */
const CHANGES = {
  duplicate: ({ net, ...latch }, id) => ({
    latches: ["a", "b"].map((side) => ({ ...latch, net: side + id })),
    gates: [{ op: "and", a: `a${id}`, b: `b${id}`, net }],
  }),
  invert: ({ net, next, start }, id) => ({
    latches: [{ net: `n${id}`, next: `m${id}`, start: start ^ 1 }],
    gates: [
      { op: "xor", a: next, b: "one", net: `m${id}` },
      { op: "xor", a: `n${id}`, b: "one", net },
    ],
  }),
  /** Moves the latch back through a gate: its value is that of two latches, of which one holds x. */
  retime: ({ net, next, start }, id) => ({
    latches: [
      { net: `r${id}`, next: `s${id}`, start },
      { net: `t${id}`, next: "x", start: 0 },
    ],
    gates: [
      { op: "xor", a: next, b: "x", net: `s${id}` },
      { op: "xor", a: `r${id}`, b: `t${id}`, net },
    ],
  }),
};

function changed(machine, names) {
  return names.reduce(({ gates, latches: [first, ...rest], output }, name, id) => {
    const made = CHANGES[name](first, id);
    return { gates: [...gates, ...made.gates], latches: [...rest, ...made.latches], output };
  }, machine);
}

const changes = fc.array(fc.constantFrom(...Object.keys(CHANGES)), { minLength: 1, maxLength: 2 });
const verdictOf = (a, b) => verifyCircuits(circuitOf(a), circuitOf(b), { prove: true }).verdict;

test("latches that were duplicated, inverted or retimed are proved equal", () => {
  fc.assert(
    fc.property(machines, changes, (machine, names) => {
      expect(verdictOf(machine, changed(machine, names))).toBe("proved");
    }),
    { numRuns: 25 },
  );
});

test("a verdict on a mutant agrees with a search of all reachable states", () => {
  fc.assert(
    fc.property(
      machines,
      changes,
      fc.nat(),
      fc.constantFrom(...Object.keys(TABLES)),
      (machine, names, at, op) => {
        const other = changed(machine, names);
        const mutant = {
          ...other,
          gates: other.gates.with(at % other.gates.length, {
            ...other.gates[at % other.gates.length],
            op,
          }),
        };
        expect(areEqual(machine, mutant) ? ["proved", "undecided"] : ["different"]).toContain(
          verdictOf(machine, mutant),
        );
      },
    ),
    { numRuns: 25 },
  );
});

test("a difference that no short or random run reaches is not proved away", () => {
  // A counter of 24 bits, whose last carry is the output.
  const bits = Array.from(
    { length: 24 },
    (_, at) =>
      `q${at} = DFF(n${at})\nn${at} = XOR(q${at}, c${at})\nc${at + 1} = AND(q${at}, c${at})`,
  );
  const counter = readBench(`INPUT(c0)\nOUTPUT(c24)\n${bits.join("\n")}`);
  const never = readBench("INPUT(c0)\nOUTPUT(c24)\nq = DFF(c0)\nc24 = XOR(q, q)");
  expect(verifyCircuits(counter, never, { prove: true, seconds: 1 }).verdict).toBe("undecided");
});

test("copies of a latch with an unknown start may differ, and the reason says what would settle it", () => {
  const [one, two] = [".latch d y 2", ".latch d a 2\n.latch d b 2\n.names a b y\n11 1"].map(
    (body) => readBlif(`.inputs d\n.outputs y\n${body}`),
  );
  expect(verifyCircuits(one, two, { prove: true })).toMatchObject({
    verdict: "undecided",
    reason: expect.stringContaining("equal if the unknown start"),
  });
  expect(verifyCircuits(one, two, { prove: true, unknown: 1 })).toMatchObject({
    verdict: "proved",
    method: "induction",
  });
});
