import fc from "fast-check";
import { evaluate } from "portloom/dataflow";
import { defineOp, Program, showProgram } from "portloom/program";
import {
  explain,
  findMatches,
  firstOf,
  fixpoint,
  foldConstants,
  keepIfCheaper,
  once,
  rewrite,
  rule,
  sequence,
  shareCommon,
} from "portloom/rewrite";
import { expect, test } from "vitest";
import { matchOne } from "../src/matching/backtrack.js";
import { compiled } from "../src/rules/rule.js";
import { bruteForce, keyOf } from "./brute-force.js";
import {
  add,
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
  scale,
  snapshot,
  sub,
  turn,
  twice,
} from "./support.js";

const pick = fc.nat(59);
const recipes = (ops, minLength, maxLength) =>
  fc.array(fc.record({ op: fc.constantFrom(...ops), reads: fc.tuple(pick, pick), datum: pick }), {
    minLength,
    maxLength,
    size: "max",
  });

/** Follows a recipe from some wires. Returns the unread results, and some that are read. */
function follow(recipe, wires, dataOf = (datum) => datum % 2) {
  const pool = [...wires];
  const results = new Set();
  for (const { op, reads, datum } of recipe) {
    const operands = op.inputs.map((type, index) => {
      const at = pool.length - 1 - (reads[index] % Math.min(pool.length, 5));
      const [wire] = type.singleUse ? pool.splice(at, 1) : [pool[at]];
      if (type.singleUse || reads[index] < 45) results.delete(wire);
      return wire;
    });
    for (const wire of [op(...(op.data ? [dataOf(datum)] : []), ...operands)].flat()) {
      pool.push(wire);
      results.add(wire);
    }
  }
  return { results: [...results], pool };
}

const arithmetic = (recipe) => numbers(({ x, y }) => ({ ...follow(recipe, [x, y, x]).results }));
const circuit = (recipe) => qubits(({ p, q, r }) => ({ ...follow(recipe, [p, q, r]).pool }));

/** A rule whose left side follows a recipe, unless that falls into parts. */
function ruleFor({ recipe, sharing, backwards }) {
  const side = (all) => {
    const dataOf = (datum) => [0, 1, all[3], all[4]][datum % 4];
    const { results } = follow(recipe, all.slice(0, 3), dataOf);
    return backwards ? results.reverse() : results;
  };
  // Only the variables that the recipe reaches may be declared.
  const probes = Array.from({ length: 5 }, () => num(0));
  const reached = new Set(side(probes));
  for (const { term } of reached) {
    for (const wire of [...term.inputs, term.data]) if (wire?.term) reached.add(wire);
  }
  const used = probes.filter((probe) => reached.has(probe));
  const from = (...given) => side(probes.map((probe) => given[used.indexOf(probe)] ?? probe));
  try {
    return [{ sharing, r: rule("random", { from, variables: used.length, sharing, apply() {} }) }];
  } catch (error) {
    if (/share no wire/.test(error.message)) return [];
    throw error;
  }
}

test.each([
  ["commutative ops", arithmetic, [add, neg]],
  ["several outputs and effects", arithmetic, [butterfly, add, log]],
  ["captures and literals", arithmetic, [scale, num, sub]],
  ["single-use wires", circuit, [cx, h, turn]],
])("both matchers agree with brute force on %s", (_, build, ops) => {
  const sides = fc.record({
    recipe: recipes(ops, 1, 4),
    sharing: fc.constantFrom("never", "convex", "always"),
    backwards: fc.boolean(),
  });
  let largeMatches = 0;
  const agree = (recipe, drawn) => {
    const p = build([...drawn[0].recipe, ...recipe]);
    const rules = drawn.flatMap(ruleFor);
    const shared = findMatches(
      p,
      rules.map(({ r }) => r),
    );
    for (const { r, sharing } of rules) {
      const sites = bruteForce(p, r.pattern, sharing);
      const expected = sites.map(keyOf).sort();
      const single = p.graph
        .nodes()
        .flatMap((node) => matchOne(r, compiled(r).searcher, p, node).matches);
      expect(
        shared
          .filter((match) => match.rule === r)
          .map(keyOf)
          .sort(),
      ).toEqual(expected);
      expect(single.map(keyOf).sort()).toEqual(expected);
      const explained = p.graph.nodes().filter((node) => explain(p, r, node) === undefined);
      expect(new Set(explained)).toEqual(
        new Set(sites.map(({ outputs }) => p.graph.portNode(outputs[0]))),
      );
      if (r.pattern.nodes.length > 2) largeMatches += sites.length;
    }
  };
  fc.assert(
    fc.property(recipes(ops, 0, 7), fc.array(sides, { minLength: 1, maxLength: 5 }), agree),
    { numRuns: 250 },
  );
  expect(largeMatches).toBeGreaterThan(20);
});

const quietLog = defineOp({ ...log, name: "quiet log" });
const algebra = [
  rule("quiet", { from: (a) => log(a), to: (a) => quietLog(a) }),
  doubleNegation,
  factor,
  foldConstants([num]),
  shareCommon,
  rule("zero", { from: (a) => sub(a, a), to: () => num(0) }),
  rule("one", { from: (a) => mul(a, num(1)), to: (a) => a }),
  rule("double", { from: (a) => add(a, a), to: (a) => twice(a) }),
  rule("subtract", { sharing: "never", from: (a, b) => add(a, neg(b)), to: (a, b) => sub(a, b) }),
  rule("scale", { from: (k, a) => mul(num(k), a), to: (k, a) => scale(k, a) }),
  rule("join", {
    sharing: "always",
    from: (j, k, a) => scale(j, scale(k, a)),
    to: (j, k, a) => scale(Math.imul(j, k), a),
  }),
  rule("butterfly", { from: (a, b) => [add(a, b), sub(a, b)], to: (a, b) => butterfly(a, b) }),
];
const programs = recipes([add, add, mul, sub, neg, neg, num, scale, butterfly, log], 1, 40);
const options = { numRuns: 300 };

/** The outputs, and the values that reach effects in the order that those run. */
function observe(p, inputs) {
  const logged = [];
  const record = (value) => logged.push(value) && value;
  const outputs = evaluate(p, inputs, { interpret: (op) => (op.impure ? record : undefined) });
  return { outputs, logged };
}

function expectSaturates(p, rules) {
  expect(rewrite(p, rules).stop).toBe("saturated");
  expect(findMatches(p, rules).map((match) => match.rule.name)).toEqual([]);
  const after = snapshot(p);
  expect(rewrite(p, rules).applied).toBe(0);
  expect(snapshot(p)).toEqual(after);
}

test("rewriting keeps outputs and effects in their order, and reaches a fixed point", () => {
  const check = (recipe, rules, x, y) => {
    const p = arithmetic(recipe);
    const original = new Program(p);
    expectSaturates(p, rules);
    expect(observe(p, { x, y, z: 0 })).toEqual(observe(original, { x, y, z: 0 }));
  };
  fc.assert(
    fc.property(programs, fc.shuffledSubarray(algebra), fc.integer(), fc.integer(), check),
    options,
  );
});

test("rules on single-use wires reach a fixed point", () => {
  const rules = [
    cancelH,
    shareCommon,
    rule("cancel cx", { from: (a, b) => cx(...cx(a, b)), to: (a, b) => [a, b] }),
    rule("no turn", { from: (q) => turn(0, q), to: (q) => q }),
    rule("join", { from: (j, k, q) => turn(j, turn(k, q)), to: (j, k, q) => turn((j + k) % 2, q) }),
  ];
  fc.assert(
    fc.property(recipes([cx, h, turn], 1, 40), (recipe) => expectSaturates(circuit(recipe), rules)),
    options,
  );
});

test("shareCommon leaves no twins", () => {
  const check = (recipe) => {
    const p = arithmetic(recipe);
    rewrite(p, [shareCommon, doubleNegation]);
    const pure = p.graph.nodes().filter((node) => !p.op(node).terminal && !p.op(node).impure);
    const keys = pure.map((node) => {
      const sources = [...p.graph.inputLinks(node)];
      return `${p.op(node).name} ${p.data(node)} ${p.op(node).commutative ? sources.sort() : sources}`;
    });
    expect(new Set(keys).size).toBe(keys.length);
  };
  fc.assert(fc.property(programs, check), options);
});

test("a throw after each possible step restores everything", () => {
  const check = (recipe) => {
    const { applied } = rewrite(arithmetic(recipe), algebra);
    const p = arithmetic(recipe);
    const before = snapshot(p);
    for (let step = 0; step < applied; step++) {
      let commits = 0;
      const remove = p.addCheck(() => {
        if (commits++ === step) throw new Error("planted");
      });
      expect(failure(() => rewrite(p, algebra)).message).toContain("planted");
      remove();
      expect(snapshot(p)).toEqual(before);
    }
    expect(rewrite(p, algebra).applied).toBe(applied);
  };
  fc.assert(fc.property(programs, check), { numRuns: 50 });
});

test("a repeated `once` takes the steps that a new one would, whatever comes between", () => {
  const anew = (rules) => (run) => run.perform(once(rules));
  let applied = 0;
  const ways = [
    (a, b) => sequence(a, b),
    (a, b) => sequence(a, keepIfCheaper(b)),
    (a, b) => firstOf(keepIfCheaper(a), b),
    (a, b) => firstOf(keepIfCheaper(sequence(a, b)), b, a),
    (a, b) =>
      sequence(
        (run) =>
          Array.from({ length: 20 }, () =>
            run.tentatively(() => [a, b].map((step) => run.perform(step)) && false),
          ),
        b,
      ),
  ];
  /** Looks downstream, far past its reach, and trusts that its index is new. */
  const lastTwice = rule("last twice", {
    ops: [twice],
    search(p, node, scratch) {
      if (!scratch.has(twice)) scratch.set(twice, p.nodesOf(twice).at(-1));
      if (node === scratch.get(twice))
        return { inputs: [p.source(node, 0)], outputs: p.graph.outputs(node) };
    },
    to: ([x]) => add(x, x),
  });
  const check = (recipe, first, second, way) => {
    const [resumed, restarted] = [once, anew].map((step) => {
      const p = arithmetic(recipe);
      const report = rewrite(p, fixpoint(way(step(first), step(second))), { steps: 80 });
      applied += report.applied;
      return [report, p.graph.nodes(), showProgram(p)];
    });
    expect(resumed).toEqual(restarted);
  };
  const rules = fc.shuffledSubarray([...algebra, lastTwice]);
  fc.assert(fc.property(programs, rules, rules, fc.constantFrom(...ways), check), options);
  expect(applied).toBeGreaterThan(500);
});

test("literal data picks its own rule among many, as `sameValue` tells values apart", () => {
  const values = [0, -0, Number.NaN, 1, 2];
  const rules = values.map((k, at) => rule(`${at}`, { from: (x) => scale(k, x), to: (x) => x }));
  for (const [at, k] of values.entries()) {
    const p = numbers(({ x }) => ({ y: scale(k, x) }));
    expect(findMatches(p, rules).map((match) => match.rule.name)).toEqual([`${at}`]);
  }
});
