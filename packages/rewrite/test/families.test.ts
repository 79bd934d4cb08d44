import fc from "fast-check";
import { evaluate } from "portloom/dataflow";
import { defineOp, many, Program, program, types as t } from "portloom/program";
import {
  anyOf,
  applyMatch,
  explain,
  findMatches,
  foldConstants,
  reverseRule,
  rewrite,
  rule,
  shareCommon,
} from "portloom/rewrite";
import { describe, expect, test } from "vitest";
import {
  clip,
  concat,
  identity,
  numbers as list,
  literal,
  split,
  sum,
} from "../../program/test/family-ops.js";
import { matchOne } from "../src/matching/backtrack.js";
import { compiled } from "../src/rules/rule.js";
import {
  add,
  countReads,
  counts,
  driver,
  log,
  neg,
  numbers,
  scale,
  sub,
  twice,
} from "./support.js";

const seq = defineOp({
  name: "seq",
  inputs: [many(t.number)],
  outputs: [t.number],
  run: (...digits) => digits.reduce((a, b) => a + b, 0),
});
const linear = anyOf([neg, scale, twice, log]);
const lists = (body) => program({ a: list, b: list }, body);

describe("the matchers agree with brute force", () => {
  // A term is a variable, [op, ...terms], or "...name" for a spread. Each is a tree with one root.
  const operand = (depth) =>
    fc.oneof(
      fc.constantFrom("a", "b", "...r", "...s"),
      ...(depth > 0 ? [term(depth - 1), term(depth - 1)] : []),
    );
  const single = (depth) => operand(depth).filter((one) => !String(one).startsWith("..."));
  const term = (depth) =>
    fc.oneof(
      fc
        .tuple(fc.constantFrom(sum, seq), fc.array(operand(depth), { maxLength: 3 }))
        .map(([op, rest]) => [op, ...rest]),
      fc.tuple(fc.constantFrom(identity, neg, "linear"), single(depth)),
      fc.tuple(fc.constant(clip), single(depth), operand(0)),
    );
  const namesIn = (one) =>
    Array.isArray(one)
      ? [...(one[0] === "linear" ? ["f"] : []), ...one.slice(1).flatMap(namesIn)]
      : [one];

  /** Every way to give some inputs to some operands, as a list of inputs for each. */
  function* shares(operands, inputs, anyOrder) {
    const isSpread = (one) => typeof one === "string" && one.startsWith("...");
    if (anyOrder) {
      const at = operands.findIndex((one) => !isSpread(one));
      if (at < 0) {
        if (operands.length > 0 || inputs.length === 0)
          yield operands.map((_, i) => (i === 0 ? inputs : []));
        return;
      }
      for (const input of new Set(inputs)) {
        for (const rest of shares(
          operands.toSpliced(at, 1),
          inputs.toSpliced(inputs.indexOf(input), 1),
          true,
        ))
          yield rest.toSpliced(at, 0, [input]);
      }
    } else if (operands.length === 0) {
      if (inputs.length === 0) yield [];
    } else {
      for (let count = 0; count <= inputs.length; count++) {
        if (!isSpread(operands[0]) && (count !== 1 || inputs[0] === undefined)) continue;
        for (const rest of shares(operands.slice(1), inputs.slice(count), false))
          yield [inputs.slice(0, count), ...rest];
      }
    }
  }

  /** The ways in which a term matches some ports, each as the variables bound and the nodes used. */
  function ways(p, one, ports, state) {
    const bind = (name, value, from) => {
      const text = JSON.stringify(value);
      return (from.bound[name] ?? text) === text
        ? [{ ...from, bound: { ...from.bound, [name]: text } }]
        : [];
    };
    if (!Array.isArray(one)) return bind(one, one.startsWith("...") ? ports : ports[0], state);
    const [kind, ...operands] = one;
    const node = p.graph.portNode(ports[0]);
    const op = p.op(node);
    if (
      state.nodes.includes(node) ||
      !(kind === "linear" ? [neg, scale, twice] : [kind]).includes(op.family)
    )
      return [];
    const entered = { ...state, nodes: [...state.nodes, node] };
    const inputs = p.graph.inputLinks(node);
    if (op.absent[0] === 1 && inputs.length === 2) inputs.splice(1, 0, undefined);
    return [...shares(operands, inputs, op.commutative)].flatMap((share) =>
      operands.reduce(
        (states, inner, at) => states.flatMap((next) => ways(p, inner, share[at], next)),
        kind === "linear" ? bind("f", [op.name, p.data(node)], entered) : [entered],
      ),
    );
  }

  test("on families, spreads, optional inputs and groups", () => {
    const recipe = fc.tuple(
      fc.constantFrom(sum, sum, seq, seq, identity, neg, scale, clip),
      fc.array(fc.nat(3), { minLength: 3, maxLength: 3 }),
      fc.nat(3),
    );
    let spreadMatches = 0;
    const check = (recipes, terms) => {
      const p = numbers(({ x, y }) => {
        const wires = [x, y];
        for (const [op, picks, count] of recipes) {
          const [a, b, c] = picks.map((pick) => wires.at(-1 - (pick % wires.length)));
          if (op === clip)
            wires.push(clip(a, count % 2 ? b : undefined, count > 1 ? c : undefined));
          else if (op === scale) wires.push(scale(count % 2, a));
          else wires.push(op === sum || op === seq ? op(...[a, b, c].slice(0, count)) : op(a));
        }
        return { ...wires };
      });
      const seen = new Map();
      const rules = terms.map((root) => {
        const names = [...new Set(namesIn(root))];
        const from = (...given) => {
          const build = (one) => {
            if (Array.isArray(one)) {
              const operands = one.slice(1).flatMap(build);
              return one[0] === "linear"
                ? linear(given[names.indexOf("f")], ...operands)
                : one[0](...operands);
            }
            return one.startsWith("...")
              ? [...given[names.indexOf(one)]]
              : given[names.indexOf(one)];
          };
          return build(root);
        };
        const when = (...given) => {
          const match = given.pop();
          const bound = names.map((name, at) => [
            name,
            JSON.stringify(name === "f" ? [given[at].op.name, given[at].data] : given[at]),
          ]);
          seen.get(match.rule).push(JSON.stringify([[...match.nodes].sort(), bound.sort()]));
          return true;
        };
        return rule("random", {
          from,
          when,
          variables: names.length,
          sharing: "always",
          apply() {},
        });
      });
      const collect = (find) => {
        for (const r of rules) seen.set(r, []);
        find();
        return rules.map((r) => seen.get(r).sort());
      };
      const expected = terms.map((root) =>
        p.graph
          .nodes()
          .filter((node) => !p.op(node).terminal)
          .flatMap((node) => ways(p, root, p.graph.outputs(node), { nodes: [], bound: {} }))
          .map(({ nodes, bound }) =>
            JSON.stringify([[...nodes].sort(), Object.entries(bound).sort()]),
          )
          .sort(),
      );
      expect(collect(() => findMatches(p, rules))).toEqual(expected);
      const oneByOne = () =>
        rules.map((r) => p.graph.nodes().map((node) => matchOne(r, compiled(r).searcher, p, node)));
      expect(collect(oneByOne)).toEqual(expected);
      spreadMatches += expected.flat().filter((key) => /^\[\[\d+,\d.*\.\.\./.test(key)).length;
    };
    fc.assert(
      fc.property(
        fc.array(recipe, { minLength: 4, maxLength: 12 }),
        fc.array(term(1), { minLength: 1, maxLength: 4 }),
        check,
      ),
      { numRuns: 400 },
    );
    expect(spreadMatches).toBeGreaterThan(5);
  });
});

const flatten = (op) =>
  rule("flatten", {
    from: (before, inner, after) => op(...before, op(...inner), ...after),
    to: (before, inner, after) => op(...before, ...inner, ...after),
  });
const hoist = rule("hoist", {
  from: (f, a) => linear(f, identity(a)),
  to: (f, a) => identity(linear(f, a)),
});
const together = defineOp({
  name: "together",
  inputs: [many(t.number)],
  outputs: [t.number, t.number],
  run: (...all) => [sum.run(...all), sum.run(...all)],
});
const algebra = [
  flatten(sum),
  flatten(seq),
  hoist,
  rule("cancel", { from: (a, rest) => sum(neg(a), a, ...rest), to: (_a, rest) => sum(...rest) }),
  rule("alone", { from: (a) => sum(a), to: (a) => a }),
  rule("same", { from: (a) => identity(identity(a)), to: (a) => identity(a) }),
  rule("inside", {
    from: (a, bounds) => clip(identity(a), ...bounds),
    to: (a, bounds) => clip(a, ...bounds),
  }),
  rule("both", { from: (all) => [seq(...all), sum(...all)], to: (all) => together(...all) }),
  shareCommon,
  foldConstants([literal]),
];

test("rules on families keep the outputs, and leave no match", () => {
  const recipe = fc.tuple(
    fc.constantFrom(sum, sum, seq, seq, identity, neg, scale, clip, literal),
    fc.array(fc.nat(4), { maxLength: 4 }),
  );
  const used = new Set();
  const check = (recipes, rules) => {
    const p = numbers(({ x, y }) => {
      const wires = [x, y];
      for (const [op, picks] of recipes) {
        const given = picks.map((pick) => wires.at(-1 - (pick % wires.length)));
        if (op === sum || op === seq) wires.push(op(...given));
        else if (op === clip) wires.push(clip(wires.at(-1), given[2], given[0]));
        else
          wires.push(
            op === literal ? literal(picks.length) : op(...(op === scale ? [2] : []), wires.at(-1)),
          );
      }
      return { ...wires.slice(-3) };
    });
    const plain = (q) =>
      Object.values(evaluate(q, { x: 3, y: -5, z: 0 })).map((value) => value + 0);
    const before = plain(new Program(p));
    const report = rewrite(p, rules);
    for (const name of report.byRule.keys()) used.add(name);
    expect([report.stop, findMatches(p, rules), plain(p)]).toEqual(["saturated", [], before]);
  };
  fc.assert(
    fc.property(
      fc.array(recipe, { maxLength: 10, size: "max" }),
      fc.shuffledSubarray(algebra),
      check,
    ),
    { numRuns: 400 },
  );
  expect(used.size).toBeGreaterThanOrEqual(8);
});

test("a pattern may take all the outputs of a node, however many", () => {
  const undo = rule("undo", { from: (n, xs) => concat(...split(n, xs)), to: (_n, xs) => xs });
  const p = lists(({ a }) => ({
    whole: concat(...split(3, a)),
    turned: concat(...split(2, a).reverse()),
    part: concat(split(2, a)[0]),
    more: concat(...split(2, a), a),
  }));
  expect(rewrite(p, [undo]).applied).toBe(1);
  expect(driver(p, "whole")).toBe(p.input("a").node);
  expect(explain(p, undo, driver(p, "part")).message).toMatch(/does not have the wires/);
});

test("a rule for any type keeps each match's own", () => {
  const p = program({ a: list, s: t.string }, ({ a, s }) => ({
    a: identity(identity(a)),
    s: identity(identity(s)),
  }));
  expect(rewrite(p, [algebra[5]]).applied).toBe(2);
  expect([...p.opCounts().keys()].map((op) => op.outputs[0].name).sort()).toEqual([
    "list<number>",
    "string",
  ]);
});

test("a group's impure member is removed with its match, and a group rule reverses", () => {
  const p = numbers(({ x }) => ({
    a: log(identity(x)),
    b: scale(3, identity(x)),
    c: add(identity(x), x),
  }));
  expect(rewrite(p, [hoist]).applied).toBe(2);
  expect(counts(p)).toMatchObject({ log: 1, scale: 1 });
  expect(rewrite(p, [reverseRule(hoist)]).applied).toBe(2);
  expect(p.data(driver(p, "b"))).toBe(3);
});

test("a match is applied later, or explained", () => {
  const p = numbers(({ x, y }) => ({ a: seq(x, seq(y, x)), b: clip(x) }));
  expect(applyMatch(findMatches(p, [flatten(seq)])[0])).toBe(true);
  const bounded = rule("bounded", { from: (a, b) => clip(a, b), to: (a) => a });
  expect(explain(p, bounded, driver(p, "b")).message).toMatch(/starts at clip|do not fit/);
  expect(explain(p, algebra[4], driver(p, "a")).message).toMatch(/starts at sum/);
});

test.each([
  [{ from: (all) => neg(...all) }, /whose inputs are fixed/],
  [{ from: (all) => sum(all, ...all) }, /both as a wire and as a list of wires/],
  [{ from: ([first]) => sum(first) }, /takes apart variable 0/],
])("a faulty spread is refused: %#", (definition, message) => {
  expect(() => rule("faulty", { ...definition, apply() {} })).toThrow(message);
});

test("a spread at a hub, and among thousands of inputs, is matched in linear work", () => {
  const reads = (count, build, rules) => {
    const p = numbers((wires) => build(wires, (make) => Array.from({ length: count }, make)));
    return countReads(p, () => expect(rewrite(p, rules).applied).toBeGreaterThan(0));
  };
  const pairs = rule("pairs", { from: (a) => [identity(a), neg(a)], to: (a) => together(a) });
  for (const [build, rules] of [
    [({ x, y }, each) => ({ y: sum(...each(() => twice(x)), neg(y), y) }), [algebra[3]]],
    [({ x, y }, each) => ({ y: seq(...each(() => twice(x)), seq(y, y)) }), [flatten(seq)]],
    [
      ({ x }, each) => ({
        ...[...each(() => identity(x)), ...each(() => neg(x)), ...each(() => sub(x, x))],
      }),
      [pairs],
    ],
  ]) {
    expect(reads(2000, build, rules)).toBeLessThan(15 * reads(200, build, rules));
  }
});
