import fc from "fast-check";
import {
  defineAnalysis,
  defineOp,
  History,
  Program,
  replay,
  Trace,
  types as t,
  writeProgram,
} from "portloom/program";
import { fixpoint, keepIfCheaper, once, rewrite, rule, sequence } from "portloom/rewrite";
import { describe, expect, test } from "vitest";
import { compiled } from "../src/rules/rule.js";
import { saturate } from "../src/runs/saturate.js";
import { interactions, nets } from "./combinators.js";
import {
  add,
  buffer,
  butterfly,
  cancelH,
  cx,
  doubleNegation,
  factor,
  failure,
  h,
  log,
  mul,
  neg,
  num,
  numbers,
  qubits,
  repeat,
  scale,
  snapshot,
  sub,
  swap,
  twice,
} from "./support.js";

/** All of a snapshot but the ranks, whose values mean nothing. */
const shape = (p) =>
  JSON.stringify(snapshot(p), (key, value) =>
    key === "rank" || key === "generation" ? undefined : value,
  );

describe("a rule's script gives the same program as checked transactions, index for index", () => {
  const picks = (ops) =>
    fc.array(fc.tuple(fc.constantFrom(...ops), fc.nat(4), fc.nat(4)), {
      maxLength: 30,
      size: "max",
    });
  const arithmetic = picks([add, add, mul, mul, sub, neg, neg, twice, log]).map(
    (nodes) => () =>
      numbers(({ x, y }) => {
        const wires = [x, y];
        for (const [op, ...at] of nodes)
          wires.push(op(...op.inputs.map((_, i) => wires.at(-1 - (at[i] % wires.length)))));
        return { ...wires.slice(-3) };
      }),
  );
  const circuits = picks([h, cx, swap]).map(
    (gates) => () =>
      qubits(({ p, q, r }) => {
        const wires = [p, q, r];
        for (const [op, a, b] of gates) {
          const on = [a % 3, (a + 1 + (b % 2)) % 3].slice(0, op.inputs.length);
          for (const [i, wire] of [op(...on.map((at) => wires[at]))].flat().entries())
            wires[on[i]] = wire;
        }
        return { ...wires };
      }),
  );
  const algebra = [
    doubleNegation,
    factor,
    rule("zero", { from: (a) => sub(a, a), to: () => num(0) }),
    rule("deeper", { from: (a) => twice(a), to: (a) => buffer(buffer(buffer(add(a, a)))) }),
    rule("spread", {
      from: (a, b) => neg(add(a, b)),
      to: (a, b) => add(neg(a), neg(b)),
      sharing: "always",
    }),
    rule("both", { from: (a, b) => [add(a, b), sub(a, b)], to: (a, b) => butterfly(a, b) }),
    rule("half", {
      from: (a, b) => mul(neg(a), b),
      to: (a, b) => butterfly(a, b)[1],
      when: (a, b) => a !== b,
    }),
  ];
  const gates = [
    cancelH,
    rule("unswap", { from: (a, b) => swap(a, b), to: (a, b) => [b, a] }),
    rule("turn round", {
      from: (a, b) => cx(h(a), h(b)),
      to: (a, b) =>
        cx(b, a)
          .reverse()
          .map((wire) => h(wire)),
    }),
  ];

  test.each([
    ["arithmetic", arithmetic, algebra],
    ["single-use wires", circuits, gates],
    ["nets", nets(), interactions],
  ])("on %s", (_, programs, all) => {
    expect(all.filter((r) => compiled(r).script === undefined)).toEqual([]);
    let applied = 0;
    const check = (build, rules) => {
      const [quick, checked] = [build(), build()];
      checked.addCheck(() => undefined);
      const traces = [quick, checked].map((p) => new Trace(p));
      const report = rewrite(quick, rules, { steps: 60 });
      expect(report).toEqual(rewrite(checked, rules, { steps: 60 }));
      expect(traces[0].steps).toEqual(traces[1].steps);
      expect(shape(quick)).toBe(shape(checked));
      // With a snapshot standing in from the start, scripts record nothing.
      const unrecorded = build();
      const afterSnapshot = (run) => {
        unrecorded.store.recorder.condense();
        saturate(run, rules);
      };
      expect(rewrite(unrecorded, afterSnapshot, { steps: 60 }).byRule).toEqual(report.byRule);
      expect(shape(unrecorded)).toBe(shape(checked));
      const rises = (node) =>
        quick.store.predecessors(node).every((source) => quick.rank(source) < quick.rank(node));
      expect(quick.graph.nodes().every(rises)).toBe(true);
      quick.graph.checkIntegrity();
      applied += report.applied;
    };
    fc.assert(fc.property(programs, fc.shuffledSubarray(all), check), { numRuns: 200 });
    expect(applied).toBeGreaterThan(100);
  });
});

describe("a run that outgrows its program", () => {
  const STEPS = 3001;
  const quiet = defineOp({ ...log, name: "quiet" });
  const swapping = (a, b) => [
    rule("there", { from: (x) => a(x), to: (x) => b(x) }),
    rule("back", { from: (x) => b(x), to: (x) => a(x) }),
  ];
  const sample = () =>
    numbers(({ x, y }) => ({ a: log(x), b: scale(2, neg(y)), c: log(sub(x, x)) }));
  const strategies = [
    ["a list of rules", swapping(neg, twice)],
    ["rules on effects", swapping(log, quiet)],
    [
      "nested strategies",
      fixpoint(sequence(once(swapping(neg, twice)), once(swapping(log, quiet)))),
    ],
    [
      "steps by hand",
      (run) => {
        while (
          run.step("count", [], (tx) => tx.update(run.program.nodesOf(scale)[0], (k) => k + 1)) &&
          run.step("add", [], (tx) => void log(tx.wire(run.program.input("z").port))) &&
          run.step("drop", [], (tx) => tx.remove(run.program.effects().at(-1)))
        );
      },
    ],
  ];
  const state = (p) => ({ ...snapshot(p), effects: p.effects(), inputs: p.inputs });

  test.each(strategies)(
    "keeps a short log, and is undone, observed and traced all the same: %s",
    (_, strategy) => {
      const [p, traced] = [sample(), sample()];
      const notes = p.nodeTable();
      for (const node of p.graph.nodes()) notes.set(node, `node ${node}`);
      const [before, noted] = [state(p), notes.entries()];
      const changes = [[], []];
      for (const [at, q] of [p, traced].entries()) {
        q.observe(({ added, removed, updated }) =>
          changes[at].push([added, removed, updated].map((list) => new Set(list))),
        );
      }
      const [history, trace] = [new History(p), new Trace(traced)];
      const steps = 4 * STEPS;
      const report = p.transact(() => {
        const result = rewrite(p, strategy, { steps });
        expect(p.store.recorder.log.length).toBeLessThan(Math.min(80_000, p.journal.length / 2));
        return result;
      });
      expect(report).toEqual(rewrite(traced, strategy, { steps }));
      expect([trace.steps.length, report.applied]).toEqual([steps, steps]);
      expect([shape(p), changes[0]]).toEqual([shape(traced), changes[1]]);
      expect(writeProgram(replay(trace))).toBe(writeProgram(p));

      const after = state(p);
      const late = new Trace(p);
      for (let round = 0; round < 2; round++) {
        expect([history.undo(), state(p), notes.entries()]).toEqual([true, before, noted]);
        expect(writeProgram(replay(late))).toBe(writeProgram(p));
        expect([history.redo(), state(p)]).toEqual([true, after]);
      }
      expect(late.steps.map(({ name }) => name)).toEqual(["undo", "redo", "undo", "redo"]);
    },
  );

  test.each(strategies)("rolls back whole when it throws, or is not kept: %s", (_, strategy) => {
    const p = sample();
    const names = defineAnalysis(
      "names",
      (node, inputs) => `${node.op.name}${node.data ?? ""}(${inputs})`,
    );
    const facts = (q) => q.outputs.map(({ port }) => q.fact(names, port));
    const [before, known] = [state(p), facts(p)];
    const error = failure(() =>
      p.transact(() => {
        for (const steps of [STEPS, 2 * STEPS, 2 * STEPS]) rewrite(p, strategy, { steps });
        const midway = state(p);
        rewrite(p, keepIfCheaper(strategy), { steps: 2 * STEPS });
        expect(state(p)).toEqual(midway);
        expect(facts(p)).not.toEqual(known);
        throw new Error("planted");
      }),
    );
    expect([error.message, state(p), facts(p)]).toEqual(["planted", before, known]);
    p.graph.checkIntegrity();
  });
});

test("a large program is built without a log, and is checked, observed and rolled back all the same", () => {
  const p = new Program();
  const heard = [];
  p.observe(({ added }) => heard.push(added.length));
  const history = new History(p);
  const build = (tx, last) => {
    const end = repeat(5000, neg, tx.wire(tx.addInput("x", t.number)));
    expect(p.store.recorder.log.length).toBeLessThan(2000);
    last(tx.port(end));
  };
  const empty = snapshot(p);
  const loop = (tx) => build(tx, (port) => tx.link(port, p.graph.input(p.nodesOf(neg)[2000], 0)));
  for (const [edit, code] of [
    [(tx) => build(tx, () => tx.add(neg)), "unlinked-input"],
    [loop, "cycle"],
  ]) {
    expect([p.tryTransact(edit).left.code, snapshot(p)]).toEqual([code, empty]);
  }
  p.transact((tx) =>
    build(tx, (port) => tx.addOutput("y", port) && rewrite(p, [doubleNegation], { steps: 1000 })),
  );
  expect([heard, p.size]).toEqual([[3002], 3000]);
  expect([history.undo(), snapshot(p)]).toEqual([true, empty]);
});
