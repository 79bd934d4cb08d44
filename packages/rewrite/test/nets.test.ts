import fc from "fast-check";
import { PortGraph } from "portloom/core";
import { compile, evaluate, evaluateAsync, Live, stream } from "portloom/dataflow";
import {
  defineAnalysis,
  defineOp,
  defineType,
  depth,
  extract,
  feedback,
  fromPortGraph,
  History,
  inline,
  many,
  merge,
  Program,
  program,
  readProgram,
  readTrace,
  replay,
  Trace,
  types as t,
  writeProgram,
  writeTrace,
} from "portloom/program";
import {
  applyMatch,
  atRandom,
  explain,
  findMatches,
  rewrite,
  rule,
  search,
} from "portloom/rewrite";
import { describe, expect, test } from "vitest";
import { bruteForce, keyOf } from "./brute-force.js";
import {
  agents,
  app,
  beta,
  canonical,
  dup,
  erase,
  identity,
  interactions,
  lam,
  nets,
  nil,
  sup,
  term,
} from "./combinators.js";
import { counts, failure, neg, numbers } from "./support.js";

const selfLoop = rule("self loop", { from: (a) => app(identity(), a), to: (a) => a });
const knot = rule("knot", {
  from(a) {
    const [back, close] = feedback(term);
    const [copy, rest] = dup(sup(back, a));
    close(copy);
    return rest;
  },
  to(a) {
    const [back, close] = feedback(term);
    close(app(back, a));
    return nil();
  },
});

test("applying the identity chases its wire through, and a ring of bare wire vanishes", () => {
  const p = program({ x: term }, ({ x }) => {
    const [result, close] = feedback(term);
    close(app(identity(), result));
    return { y: app(identity(), x) };
  });
  expect(rewrite(p, [beta]).applied).toBe(2);
  expect([p.size, p.source(p.output("y").node, 0)]).toEqual([0, p.input("x").port]);
});

test("both sides of a rule may hold a loop", () => {
  const p = program({ x: term }, ({ x }) => {
    const [back, close] = feedback(term);
    const [copy, rest] = dup(sup(back, app(identity(), x)));
    close(copy);
    return { rest };
  });
  expect(rewrite(p, [selfLoop, knot]).applied).toBe(2);
  const [node] = p.nodesOf(app);
  expect([counts(p), p.graph.inputNeighbours(node)]).toEqual([
    { app: 1, nil: 1 },
    [node, p.input("x").node],
  ]);
});

test("the matcher agrees with brute force on graphs with loops", () => {
  const rules = [...interactions, selfLoop, knot];
  const seen = new Set();
  const check = (build) => {
    const p = build();
    const found = findMatches(p, rules);
    for (const r of rules) {
      const expected = bruteForce(p, r.pattern, "always");
      const matches = found.filter((match) => match.rule === r);
      expect(matches.map(keyOf).sort()).toEqual(expected.map(keyOf).sort());
      expect(p.graph.nodes().filter((node) => !explain(p, r, node))).toEqual(
        matches.map(({ anchor }) => anchor),
      );
      if (matches.some(({ inputs, outputs }) => inputs.some((port) => outputs.includes(port))))
        seen.add("fed back");
      if (matches.length > 0) seen.add(r.name);
    }
  };
  fc.assert(fc.property(fc.oneof(nets(), nets([lam, app], 3), nets([sup, dup], 3)), check), {
    numRuns: 600,
  });
  expect(seen.size).toBe(rules.length + 1);
});

test("a net reaches the same normal form, in as many steps, in any order", () => {
  let steps = 0;
  const check = (build, seed) => {
    const [greedy, random] = [build(), build()];
    const { stop, applied } = rewrite(greedy, interactions, { steps: 200 });
    fc.pre(stop === "saturated");
    expect(rewrite(random, atRandom(interactions, { seed })).applied).toBe(applied);
    expect(canonical(random)).toEqual(canonical(greedy));
    steps += applied;
  };
  fc.assert(fc.property(nets(), fc.nat(), check), { numRuns: 300 });
  expect(steps).toBeGreaterThan(500);
});

test("a program with loops is copied, merged, cut up, undone, traced and saved", () => {
  const check = (build) => {
    const p = build();
    const before = canonical(p);
    const copies = [
      new Program(p),
      merge(p, new Program()),
      readProgram(writeProgram(p), { ops: agents }),
    ];
    for (const copy of copies) expect(canonical(copy)).toEqual(before);
    expect(writeProgram(copies[2])).toBe(writeProgram(p));
    expect(depth(p)).toBeLessThanOrEqual(1);
    const [history, trace] = [new History(p), new Trace(p)];
    p.transact((tx) => inline(tx, extract(tx, "part", p.graph.nodes().slice(0, 2))));
    expect(canonical(p)).toEqual(before);
    rewrite(p, interactions, { steps: 20 });
    expect(canonical(replay(readTrace(writeTrace(trace), { ops: agents })))).toEqual(canonical(p));
    while (history.undo());
    expect(canonical(p)).toEqual(before);
  };
  fc.assert(fc.property(nets(), check), { numRuns: 100 });
});

test("a net is searched", async () => {
  const p = program({ x: term }, ({ x }) => ({ y: app(identity(), app(identity(), x)) }));
  expect(await search(p, interactions)).toMatchObject({ costBefore: 4, costAfter: 0 });
});

describe("a type that is cyclic and may be copied", () => {
  const signal = defineType({ name: "signal", cyclic: true });
  const unary = (name, run) => defineOp({ name, inputs: [signal], outputs: [signal], run });
  const [inc, pass] = [unary("inc", (a) => a + 1), unary("pass", (a) => a)];
  const skip = rule("skip", { from: (a) => pass(a), to: (a) => a });
  const ring = (...ops) => {
    const [start, close] = feedback(signal);
    close(ops.reduce((wire, op) => op(wire), start));
    return start;
  };

  test("is evaluated in order while it has no loop, and its loop is named", async () => {
    expect(
      evaluate(
        program({ x: signal }, ({ x }) => ({ y: inc(inc(x)) })),
        { x: 1 },
      ),
    ).toEqual({ y: 3 });
    const p = program({}, () => ({ y: inc(ring(inc, pass)) }));
    const message = /form a loop: (inc|pass) \(node \d\) -> (inc|pass) \(node \d\) -> /;
    for (const way of [() => evaluate(p, {}), () => compile(p), () => new Live(p, {}).get("y")])
      expect(way).toThrow(message);
    await expect(evaluateAsync(p, {})).rejects.toThrow(message);
    await expect(async () => stream(p, [{}]).next()).rejects.toThrow(message);
  });

  test("a live model refuses a loop that an edit closes, and goes on once it is opened", () => {
    const p = program({ x: signal }, ({ x }) => ({ y: inc(pass(x)) }));
    const live = new Live(p, { x: 1 });
    const link = (source) =>
      p.transact((tx) => tx.link(source, p.graph.input(p.nodesOf(pass)[0], 0)));
    link(p.source(p.output("y").node, 0));
    expect(() => live.get("y")).toThrow(/form a loop/);
    link(p.input("x").port);
    expect(live.get("y")).toBe(2);
  });

  test("a loop that nothing reads goes, and one that is read never shrinks to nothing", () => {
    const p = program({}, () => ring(inc, inc) && { y: ring(pass, pass, pass) });
    expect(rewrite(p, [skip]).stop).toBe("saturated");
    expect(counts(p)).toEqual({ pass: 1 });
  });

  test("an analysis gets no fact across its links", () => {
    const p = program({}, () => ({ y: ring(inc) }));
    expect(
      p.fact(
        defineAnalysis("inputs", (_, facts) => facts),
        p.output("y").port,
      ),
    ).toEqual([undefined]);
  });
});

test.each([
  [
    ({ x }) => {
      const [a, close] = feedback(t.number);
      close(neg(a));
      return { a, x };
    },
    /form a loop/,
  ],
  [() => ({ y: neg(feedback(t.number)[0]) }), /never closed/],
  [
    () => {
      const [a, close] = feedback(t.number);
      close(a);
    },
    /comes from a node/,
  ],
  [({ x }) => feedback(term)[1](x), /loop of type term with a number/],
])("a faulty loop is refused: %#", (body, message) => {
  expect(() => numbers(body)).toThrow(message);
});

describe("ops without outputs", () => {
  const said = [];
  const sink = (name) =>
    defineOp({
      name,
      data: t.string,
      impure: true,
      inputs: [t.number],
      outputs: [],
      run: (text, a) => said.push(`${name} ${text} ${a}`),
    });
  const [print, printMinus] = [sink("print"), sink("minus")];

  test("are matched and made by rules that capture data, and keep their turn", () => {
    const p = numbers(({ x }) => print("a", x) ?? print("b", neg(x)) ?? print("c", x) ?? {});
    const absorb = rule("absorb", {
      from: (text, a) => print(text, neg(a)) ?? [],
      to: (text, a) => printMinus(text, a) ?? [],
    });
    expect(rewrite(p, [absorb]).applied).toBe(1);
    evaluate(p, { x: 1, y: 0, z: 0 });
    expect(said).toEqual(["print a 1", "minus b 1", "print c 1"]);
  });

  test("may read nothing but new nodes", () => {
    const p = program({}, () => erase(sup(nil(), nil())) ?? {});
    const again = rule("again", {
      from: (a, b) => erase(sup(a, b)) ?? [],
      to: (a, b, _match) => erase(nil()) ?? erase(a) ?? erase(b) ?? [],
    });
    expect(applyMatch(findMatches(p, [again])[0])).toBe(true);
    expect(counts(p)).toEqual({ erase: 3, nil: 3 });
    const from = (a) => erase(a) ?? [];
    expect(() => rule("mute", { from, to: (a) => erase(a) })).toThrow("must return []");
    const computed = rule("mute", { from, to: (a, _match) => erase(a) });
    expect(() => rewrite(p, [computed])).toThrow("Return [] to keep them");
    expect(() => rule("lossy", { from: (a) => erase(a) ?? [], to: () => [] })).toThrow(
      /uses variable 0 0 times/,
    );
  });
});

describe("a bare graph", () => {
  const graph = new PortGraph();
  const [gone, first, second] = [graph.addNode(0, 0), graph.addNode(3, 1), graph.addNode(1, 1)];
  graph.removeNode(gone);
  graph.linkNodes(first, 0, second, 0);
  const sum = defineOp({
    name: "sum",
    inputs: [many(t.number)],
    outputs: [t.number],
    run: (...all) => all.reduce((a, b) => a + b),
  });

  test("becomes a program with the same indices, whose loose ports are terminals", () => {
    const p = fromPortGraph(graph, (node) => (node === first ? sum : neg));
    expect([p.op(second), evaluate(p, { in0: 1, in1: 2, in2: 3 })]).toEqual([neg, { out0: -6 }]);
    expect(failure(() => fromPortGraph(graph, () => neg)).message).toMatch(
      /Node 1 of the graph has 3 input.*neg has 1 and 1/,
    );
    expect(failure(() => fromPortGraph(graph, () => undefined)).message).toMatch(/was given no op/);
  });

  test("is refused by the rewriter, which says what to do", async () => {
    for (const action of [
      () => rewrite(graph, [beta]),
      () => findMatches(graph, [beta]),
      () => explain(graph, beta, first),
    ]) {
      expect(action).toThrow(/fromPortGraph/);
    }
    await expect(search(graph, [beta])).rejects.toThrow(/fromPortGraph/);
  });
});
