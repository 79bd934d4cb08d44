import fc from "fast-check";
import { evaluate, Machine } from "portloom/dataflow";
import { EGraph, equalitySaturation, readEGraph } from "portloom/egraph";
import {
  defineOp,
  delay,
  depth,
  feedback,
  History,
  Program,
  program,
  showProgram,
  subprogram,
  Trace,
  types as t,
} from "portloom/program";
import { avoiding, nodeCost, rewrite } from "portloom/rewrite";
import { describe, expect, test } from "vitest";
import {
  add,
  cancelH,
  counts,
  doubleNegation,
  factor,
  failure,
  h,
  law,
  laws,
  mul,
  neg,
  num,
  numbers,
  programsOf,
  pureOps,
  qubit,
  repeat,
  snapshot,
  sub,
  twice,
  values,
} from "./support.js";

const heard = [];
const say = defineOp({
  name: "say",
  inputs: [t.number],
  outputs: [t.number],
  impure: true,
  run: (a) => heard.push(a),
});
/** The outputs, and what the effects were given in their order. */
function behaviour(p) {
  heard.length = 0;
  return [evaluate(p, values), [...heard]];
}

describe("whatever is extracted behaves as the original does, and costs no more", () => {
  const cases = fc.tuple(
    programsOf([...pureOps, say]),
    fc.subarray(laws),
    fc.array(fc.nat(3), { minLength: 5, maxLength: 5 }),
  );
  // Weights of 0 make it tempting to have an effect read its own result.
  const costOf = (weights) => nodeCost((op) => weights[op.name.length % 5]);

  test("greedily, and as a strategy that can be undone", () => {
    const check = ([p, rules, weights]) => {
      const [cost, expected, before] = [costOf(weights), behaviour(p), snapshot(p)];
      const egraph = new EGraph(p);
      egraph.saturate(rules, { nodes: 200 });
      const extracted = egraph.extract({ cost });
      expect(behaviour(extracted.program)).toEqual(expected);
      expect(extracted.cost).toBe(cost.total(extracted.program));
      expect(extracted.cost).toBeLessThanOrEqual(cost.total(p));

      const history = new History(p);
      const { applied } = rewrite(p, equalitySaturation(rules, { cost, nodes: 200 }));
      expect(behaviour(p)).toEqual(expected);
      if (applied === 1) {
        const live = new Set(p.order([...p.effects(), ...p.outputs.map(({ node }) => node)]));
        expect(
          [...live].reduce(
            (sum, node) => sum + (p.op(node).terminal ? 0 : cost.weight(p.op(node))),
            0,
          ),
        ).toBe(extracted.cost);
        history.undo();
      }
      expect(snapshot(p)).toEqual(before);
    };
    fc.assert(fc.property(cases, check), { numRuns: 150 });
  });

  test("exactly", async () => {
    const check = async ([p, rules, weights]) => {
      const cost = costOf(weights);
      const egraph = new EGraph(p);
      egraph.saturate(rules, { nodes: 60 });
      const exact = await egraph.extract({ cost, exact: true });
      expect(behaviour(exact.program)).toEqual(behaviour(p));
      expect(exact.cost).toBeLessThanOrEqual(egraph.extract({ cost }).cost);
    };
    await fc.assert(fc.asyncProperty(cases, check), { numRuns: 30 });
  });
});

test("exact extraction agrees with brute force on small e-graphs", async () => {
  const CLASSES = 7;
  const option = fc.record({
    cost: fc.nat(9),
    children: fc.array(fc.nat(CLASSES - 1), { maxLength: 2 }),
  });
  const leaf = fc.record({ cost: fc.integer({ min: 5, max: 30 }), children: fc.constant([]) });
  const options = fc
    .tuple(
      fc.oneof(leaf, option),
      fc.array(
        option.filter(({ children }) => children.length > 0),
        { minLength: 1, maxLength: 2 },
      ),
    )
    .map((parts) => parts.flat());
  let solved = 0;
  const check = async (classes) => {
    const costOf = (choice) => {
      const used = new Set();
      const visit = (home, path) =>
        !path.includes(home) &&
        used.add(home) &&
        choice[home].children.every((child) => visit(child, [...path, home]));
      return [0, 1, 2].every((root) => visit(root, []))
        ? [...used].reduce((sum, home) => sum + choice[home].cost, 0)
        : Infinity;
    };
    const choices = classes.reduce(
      (all, nodes) => all.flatMap((some) => nodes.map((node) => [...some, node])),
      [[]],
    );
    const least = Math.min(...choices.map(costOf));
    const entries = classes.flatMap((nodes, home) =>
      nodes.map(({ cost, children }, at) => [
        `${home}.${at}`,
        { op: "f", cost, eclass: `${home}`, children: children.map((child) => `${child}.0`) },
      ]),
    );
    const egraph = readEGraph(
      JSON.stringify({ nodes: Object.fromEntries(entries), root_eclasses: ["0", "1", "2"] }),
    );
    if (least === Infinity)
      return void expect(failure(() => egraph.extract()).code).toBe("no-term");
    expect(await egraph.extract({ exact: true })).toMatchObject({ cost: least, optimal: true });
    expect(egraph.extract().cost).toBeGreaterThanOrEqual(least);
    solved += Number(egraph.extract().cost > least);
  };
  await fc.assert(
    fc.asyncProperty(fc.array(options, { minLength: CLASSES, maxLength: CLASSES }), check),
    { numRuns: 150 },
  );

  // Sharing pays only if all three roots change at once, which no greedy step finds.
  const [own, shared] = [
    { cost: 4, children: [] },
    { cost: 0, children: [3] },
  ];
  await check([[own, shared], [own, shared], [own, shared], [{ cost: 10, children: [] }]]);
  expect(solved).toBeGreaterThan(0);
});

test("a shared node counts once, over all outputs", () => {
  const expand = law(
    "expand",
    (a) => twice(a),
    (a) => add(a, a),
  );
  const egraph = new EGraph(
    numbers(({ x, y }) => ({ a: repeat(2000, twice, x), b: twice(x), c: y })),
  );
  egraph.saturate([expand]);
  expect(egraph.extract({ cost: nodeCost((op) => (op === twice ? 1.5 : 1)) })).toMatchObject({
    cost: 2000,
    optimal: false,
  });
});

test("a cost of the whole program judges the result", () => {
  const egraph = new EGraph(numbers(({ x, y, z }) => ({ y: add(add(add(x, y), z), neg(x)) })));
  egraph.saturate(laws.filter(({ name }) => name === "regroup +"));
  expect(egraph.extract({ cost: { total: depth } }).cost).toBe(3);
  const products = new EGraph(numbers(({ x, y, z }) => ({ y: add(mul(x, y), mul(x, z)) })));
  products.saturate([factor]);
  const picky = { total: (p) => p.count(mul) + 0 * p.output("y").node };
  expect(
    [{ total: (p) => p.count(mul) }, picky].map((cost) => products.extract({ cost }).cost),
  ).toEqual([1, 1]);
});

test("a weight may be infinite, and not negative or missing", async () => {
  const egraph = new EGraph(numbers(({ x }) => ({ y: twice(twice(x)) })));
  const banned = nodeCost((op) => (op === twice ? Infinity : 1));
  expect(egraph.extract({ cost: banned }).cost).toBe(Infinity);
  egraph.saturate([
    law(
      "expand",
      (a) => twice(a),
      (a) => neg(neg(add(a, a))),
    ),
  ]);
  expect(egraph.extract({ cost: banned }).cost).toBe(6);
  expect((await egraph.extract({ cost: banned, exact: true })).cost).toBe(6);
  expect((await egraph.extract({ cost: banned, exact: true, seconds: 0 })).optimal).toBe(false);
  for (const weight of [-1, Number.NaN, undefined])
    expect(failure(() => egraph.extract({ cost: nodeCost(() => weight) })).message).toMatch(
      /cost of twice must be/,
    );
  expect(failure(() => egraph.extract({ cost: () => 1 })).code).toBe("invalid-cost");
});

describe("fixed nodes stay, and what lies around them is optimised", () => {
  test("state", () => {
    const p = program({ x: t.number }, ({ x }) => {
      const [total, close] = feedback(t.number);
      const next = add(neg(neg(total)), x);
      close(delay(t.number)(0, neg(neg(next))));
      return { y: next };
    });
    const egraph = new EGraph(p);
    egraph.saturate([doubleNegation]);
    const machine = new Machine(egraph.extract().program);
    expect([1, 2, 3].map((x) => machine.step({ x }).y)).toEqual([1, 3, 6]);
    rewrite(p, equalitySaturation([doubleNegation]));
    expect(p.size).toBe(2);
  });

  test("single use", () => {
    const spin = defineOp({ name: "spin", inputs: [qubit, t.number], outputs: [qubit] });
    const p = program({ q: qubit, x: t.number }, ({ q, x }) => ({
      q: h(h(spin(spin(q, neg(neg(x))), x))),
    }));
    rewrite(p, equalitySaturation([doubleNegation, cancelH]));
    expect(counts(p)).toEqual({ h: 2, spin: 2 });
  });
});

describe("the strategy", () => {
  const wasteful = () =>
    numbers(({ x, y }) => ({ a: neg(neg(x)), b: sub(neg(neg(y)), mul(y, y)) }));

  test("is one step, which leaves unchanged nodes alone", () => {
    const p = wasteful();
    const trace = new Trace(p);
    const kept = p.graph.generation(p.nodesOf(mul)[0]);
    expect(rewrite(p, equalitySaturation([doubleNegation])).applied).toBe(1);
    expect([trace.steps.map(({ name }) => name), p.size]).toEqual([["equality saturation"], 2]);
    expect(p.graph.generation(p.nodesOf(mul)[0])).toBe(kept);
    expect(rewrite(p, equalitySaturation([doubleNegation])).applied).toBe(0);
  });

  test("keeps to regions and checks, and goes into bodies", () => {
    const p = wasteful();
    rewrite(p, avoiding(p.nodesOf(neg).slice(0, 1), equalitySaturation([doubleNegation])));
    expect(p.count(neg)).toBe(2);
    const checked = wasteful();
    checked.addCheck(() => "no");
    expect(rewrite(checked, equalitySaturation([doubleNegation])).applied).toBe(0);
    const inner = subprogram("inner", wasteful());
    const outer = numbers((inputs) => inner(inputs));
    rewrite(outer, equalitySaturation([doubleNegation]), { deep: true });
    expect([...outer.opCounts().keys()][0].body.size).toBe(2);
  });

  test("puts in what it has found before the run's time is up", () => {
    const endless = law(
      "endless",
      (k) => num(k),
      (k) => sub(num(k + 1), num(1)),
    );
    const p = numbers(({ x }) => ({ y: add(neg(neg(x)), num(1)) }));
    const before = showProgram(new Program(p));
    const signal = { aborted: false };
    let calls = 0;
    const late = law(
      "late",
      (k) => num(k),
      () => {
        signal.aborted = ++calls > 50;
      },
    );
    expect(
      rewrite(p, equalitySaturation([doubleNegation, endless, late], { nodes: Infinity }), {
        signal,
      }).stop,
    ).toBe("aborted");
    expect(showProgram(p)).toBe(before);
    const slow = law(
      "slow",
      (k) => num(k),
      () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20),
    );
    rewrite(p, equalitySaturation([doubleNegation, endless, slow], { nodes: Infinity }), {
      seconds: 1.5,
    });
    expect(p.size).toBe(2);
  });
});
