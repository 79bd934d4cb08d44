import fc from "fast-check";
import { evaluate, Machine } from "portloom/dataflow";
import {
  defineOp,
  delay,
  depth,
  feedback,
  merge,
  Program,
  program,
  readProgram,
  readTrace,
  replay,
  subprogram,
  Trace,
  types as t,
  writeProgram,
  writeTrace,
} from "portloom/program";
import { describe, expect, it } from "vitest";

const held = delay(t.number);
const unary = { inputs: [t.number], outputs: [t.number] } as const;
let calls = 0;
const mix = defineOp({
  name: "mix",
  ...unary,
  inputs: [t.number, t.number],
  run: (a, b) => {
    calls++;
    return (3 * a + b + 1) % 101;
  },
});
const pick = defineOp({
  name: "pick",
  ...unary,
  inputs: [t.number, t.number, t.number],
  choose: (n) => 1 + (n % 2),
});
const positive = defineOp({
  name: "positive",
  ...unary,
  run: (x) => {
    if (x <= 0) throw new Error("too small");
    return x;
  },
});
const looped = () =>
  program({ x: t.number }, ({ x }, tx) => {
    const [before, close] = feedback(tx, held, 0);
    close(mix(before, positive(x)));
    return { y: before };
  });

describe("Machine", () => {
  it("agrees with a naive interpreter, also after merging and after saving program and state", () => {
    const nat = fc.nat(50);
    const shapes = fc.record({
      delays: fc.array(nat, { maxLength: 5 }),
      nodes: fc.array(fc.tuple(fc.boolean(), nat, nat, nat), { maxLength: 20 }),
      outputs: fc.tuple(nat, nat),
      signal: fc.array(nat, { minLength: 4 }),
    });
    fc.assert(
      fc.property(shapes, ({ delays, nodes, outputs, signal }) => {
        const first = 1 + delays.length;
        const count = first + nodes.length;
        const built = program({ x: t.number }, ({ x }, tx) => {
          const loops = delays.map((initial) => feedback(tx, held, initial));
          const wires = [x, ...loops.map(([wire]) => wire)];
          for (const [selects, ...reads] of nodes) {
            const [a, b, c] = reads.map((read) => wires[read % wires.length]);
            wires.push(selects ? pick(a, b, c) : mix(a, b));
          }
          for (const [at, [, close]] of loops.entries()) close(wires[(7 * delays[at]) % count]);
          return { p: wires[outputs[0] % count], q: wires[outputs[1] % count] };
        });
        let state = delays;
        let machine: Machine = new Machine(merge(built, new Program()));
        for (const x of signal) {
          const values = [x, ...state];
          for (const [selects, ...reads] of nodes) {
            const [a, b, c] = reads.map((read) => values[read % values.length]);
            values.push(selects ? [b, c][a % 2] : (3 * a + b + 1) % 101);
          }
          state = delays.map((read) => values[(7 * read) % count]);
          expect(machine.step({ x })).toEqual({
            p: values[outputs[0] % count],
            q: values[outputs[1] % count],
          });
          if (x % 2 === 0) continue;
          const saved = JSON.stringify(machine.save());
          machine = new Machine(readProgram(writeProgram(machine.program), { ops: [mix, pick] }));
          machine.restore(JSON.parse(saved));
        }
      }),
      { numRuns: 150 },
    );
  });

  it("changes no state when an op throws, and resets", () => {
    const machine = new Machine(looped());
    machine.step({ x: 4 });
    expect(() => machine.step({ x: 0 })).toThrow(/too small/);
    expect(machine.run([1])).toEqual([5]);
    machine.reset();
    expect(machine.step({ x: 1 })).toEqual(evaluate(looped(), { x: 1 }));
  });

  it("keeps state through edits and compaction, but not for a node at a reused index", () => {
    const edited: Program = new Program();
    const spare = edited.transact((tx) => tx.addInput("spare", t.number));
    edited.transact((tx) =>
      tx.addOutput("y", tx.insert(looped(), [tx.addInput("x", t.number)])[0]),
    );
    const machine = new Machine(edited);
    machine.step({ spare: 0, x: 4 });
    const saved = machine.save();
    edited.transact((tx) => tx.remove(edited.graph.portNode(spare) as never));
    edited.compact();
    expect(() => machine.restore(saved)).toThrow(/another program/);
    expect(machine.step({ x: 1 })).toEqual({ y: 5 });
    edited.transact((tx) => {
      const [old] = edited.nodesOf(held);
      const readers = edited.graph.portLinks(edited.graph.outputs(old)[0]);
      tx.remove(old);
      const fresh = tx.port(held(9, tx.wire(edited.input("x").port)));
      for (const reader of readers) tx.link(fresh, reader);
    });
    expect(machine.step({ x: 1 })).toEqual({ y: 9 });
  });
});

describe("loops", () => {
  it("need a stateful node, at which depth starts anew", () => {
    const loop = looped();
    const [node] = loop.nodesOf(mix);
    const { graph } = loop;
    expect(depth(loop)).toBe(2);
    expect(() =>
      loop.transact((tx) =>
        tx.link(graph.outputs(node)[0], graph.inputs(loop.nodesOf(positive)[0])[0]),
      ),
    ).toThrow(expect.objectContaining({ cycle: expect.objectContaining({ length: 2 }) }));
    expect(() => subprogram("inner", loop)).toThrow(/has state/);
  });

  it("survive a saved trace", () => {
    const traced: Program = new Program();
    const trace = new Trace(traced);
    traced.transact((tx) =>
      tx.addOutput("y", tx.insert(looped(), [tx.addInput("x", t.number)])[0]),
    );
    const replayed = replay(readTrace(writeTrace(trace), { ops: [mix, positive] }));
    expect(writeProgram(replayed)).toBe(writeProgram(traced));
  });
});

describe("selectors", () => {
  it("skip the other branch, run a shared value once and always run an impure node", () => {
    let effects = 0;
    const effect = defineOp({ name: "effect", ...unary, impure: true, run: () => ++effects });
    const lazy = program({ x: t.number }, ({ x }) => {
      const shared = mix(x, x);
      return { y: pick(x, shared, positive(x)), z: pick(x, shared, effect(x)) };
    });
    calls = 0;
    expect(evaluate(lazy, { x: 0 })).toEqual({ y: 1, z: 1 });
    expect([calls, effects]).toEqual([1, 1]);
  });

  it("nest 200,000 deep", () => {
    const chain = program({ x: t.number }, ({ x }) => {
      const failing = positive(x);
      let y = mix(x, x);
      for (let i = 0; i < 200_000; i++) y = pick(x, y, failing);
      return { y };
    });
    expect(evaluate(chain, { x: 0 })).toEqual({ y: 1 });
  });
});

it("points to evaluateAsync when an op is asynchronous", () => {
  for (const run of [async (x: number) => x, () => Promise.reject(new Error("late"))]) {
    const slow = defineOp({ name: "slow", ...unary, run });
    const waiting = program({ x: t.number }, ({ x }) => ({ y: slow(x) }));
    expect(() => evaluate(waiting, { x: 1 })).toThrow(/slow.*evaluateAsync/);
  }
});
