import fc from "fast-check";
import { evaluate } from "portloom/dataflow";
import { EGraph, proveEqual } from "portloom/egraph";
import {
  Program,
  program,
  readTrace,
  replay,
  TraceCursor,
  types as t,
  writeTrace,
} from "portloom/program";
import { nodeCost } from "portloom/rewrite";
import { expect, test } from "vitest";
import { matchOne } from "../../rewrite/src/matching/backtrack.js";
import {
  add,
  allOps,
  doubleNegation,
  folding,
  law,
  laws,
  log,
  mul,
  neg,
  num,
  numbers,
  programsOf,
  repeat,
  sub,
  sum,
  twice,
  values,
} from "./support.js";

/** Numbers the terms of a program, so that two ports get one number if they hold the same term. */
function termNumbers(known, p) {
  const terms = new Map();
  for (const node of p.order()) {
    const op = p.op(node);
    const operands = p.graph.inputLinks(node).map((port) => terms.get(port));
    const head = op.impure
      ? `effect ${p.effects().indexOf(node)}`
      : `${op.name} ${p.data(node)} ${p.terminal(node)?.name} ${op.commutative ? operands.sort() : operands}`;
    for (const [at, port] of p.graph.outputs(node).entries()) {
      const key = `${head} ${at}`;
      if (!known.has(key))
        known.set(key, { id: known.size, op, operands, head: `${op.name} ${p.data(node)} ${at}` });
      terms.set(port, known.get(key).id);
    }
  }
  return terms;
}

const rootsOf = (p, terms) =>
  [...p.outputs.map(({ node }) => node), ...p.effects()].map((node) =>
    terms.get(p.source(node, 0)),
  );

/** The pairs of terms that the ordinary matcher finds a rule to make equal in a program. */
function instancesOf(known, original, rule) {
  const p = new Program(original);
  const matches =
    rule.pattern?.nodes.length === 0
      ? p.graph
          .nodes()
          .flatMap((node) => p.graph.outputs(node))
          .map((port) => ({ inputs: [port], outputs: [port] }))
      : p.graph
          .nodes()
          .flatMap(
            (node) => matchOne(rule, rule.searcher, p, node, { isShapeEnough: true }).matches,
          );
  const pairs = p.transact((tx) =>
    matches.flatMap((match) =>
      (rule.build(tx, match) ?? []).map((port, at) => [match.outputs[at], port]),
    ),
  );
  const terms = termNumbers(known, p);
  return pairs.map((pair) => pair.map((port) => terms.get(port)).join());
}

/** Whether one term becomes another by one of some replacements, at one place. */
function isOneStep(known, before, after, allowed) {
  if (allowed.includes(`${before},${after}`)) return true;
  const [ours, theirs] = [before, after].map((id) =>
    [...known.values()].find((term) => term.id === id),
  );
  if (ours.head !== theirs.head) return false;
  const gone = [...ours.operands];
  const come = theirs.operands.filter((id, at) => {
    const place = ours.op.commutative ? gone.indexOf(id) : gone[at] === id ? at : -1;
    if (place >= 0) gone[place] = undefined;
    return place < 0;
  });
  return (
    come.length === 1 &&
    isOneStep(
      known,
      gone.find((id) => id !== undefined),
      come[0],
      allowed,
    )
  );
}

/** Checks that a proof leads from one program to another, and each step against the rule that it names. */
function checkProof(proof, first, second) {
  expect(proof.verdict).toBe("proved");
  const known = new Map();
  const cursor = new TraceCursor(proof.trace);
  const rootsIn = (p) => rootsOf(p, termNumbers(known, p));
  expect(proof.trace.steps).toHaveLength(proof.steps.length);
  expect(rootsIn(cursor.program())).toEqual(rootsIn(first));
  for (const { rule, reversed } of proof.steps) {
    const earlier = cursor.program();
    expect(cursor.forward().name).toContain(rule.name);
    const later = cursor.program();
    expect(evaluate(later, values)).toEqual(evaluate(earlier, values));
    // The ordinary matcher wants all of a pattern present, and a node of its own for each part.
    if (rule === folding || ["fuse", "factor"].includes(rule.name)) continue;
    const [from, to] = reversed ? [later, earlier] : [earlier, later];
    const [ours, theirs] = [rootsIn(from), rootsIn(to)];
    const changed = [...ours.keys()].filter((at) => ours[at] !== theirs[at]);
    expect(changed).toHaveLength(1);
    expect(
      isOneStep(known, ours[changed[0]], theirs[changed[0]], instancesOf(known, from, rule)),
      rule.name,
    ).toBe(true);
  }
  expect(rootsIn(replay(proof.trace))).toEqual(rootsIn(second));
}

test("(x + y)^3 equals its expansion by the ring laws, and the proof replays", () => {
  const names = ["fold constants", "factor", "distribute", "regroup +", "regroup *", "x as x * 1"];
  const cube = numbers(({ x, y }) => ({ z: mul(mul(add(x, y), add(x, y)), add(x, y)) }));
  const expansion = numbers(({ x, y }) => {
    const terms = [
      mul(mul(x, x), x),
      mul(num(3), mul(mul(x, x), y)),
      mul(num(3), mul(mul(x, y), y)),
      mul(mul(y, y), y),
    ];
    return { z: terms.reduce((a, b) => add(a, b)) };
  });
  const proof = proveEqual(
    cube,
    expansion,
    laws.filter(({ name }) => names.includes(name)),
  );
  checkProof(proof, cube, expansion);
  const saved = readTrace(writeTrace(proof.trace), { ops: [add, mul, num] });
  expect(evaluate(replay(saved), values)).toEqual({ z: -216 });
});

test("every step of a proof is one use of its rule", () => {
  let steps = 0;
  const check = (p, rules, salt) => {
    const egraph = new EGraph(p);
    egraph.saturate(rules, { nodes: 80 });
    // Odd weights pick forms that are far from the original.
    const { program: other } = egraph.extract({
      cost: nodeCost((op) => ((op.name.length * salt) % 7) ** 3),
    });
    const proof = proveEqual(p, other, rules, { nodes: 5000 });
    if (proof.verdict === "undecided") return void expect(proof.reason).toMatch(/limit on nodes/);
    checkProof(proof, p, other);
    steps += proof.steps.length;
  };
  fc.assert(fc.property(programsOf(allOps, 8), fc.subarray(laws), fc.nat(6), check), {
    numRuns: 150,
  });
  expect(steps).toBeGreaterThan(50);
});

test("two outputs of one program", () => {
  const p = numbers(({ x }) => ({ a: neg(neg(neg(x))), b: neg(x), c: x }));
  expect(proveEqual(p, p, [doubleNegation], { outputs: ["b", "a"] }).steps).toEqual([
    { rule: doubleNegation, reversed: true },
  ]);
  expect(proveEqual(p, p, [], { outputs: ["b", "b"] }).steps).toEqual([]);
  expect(() => proveEqual(p, p, [], { outputs: ["a", "d"] })).toThrow(/no output named "d"/);
});

test("what is not shown is undecided, never different, and says why", () => {
  const reasonFor = (first, second, rules = [doubleNegation], options = {}) => {
    const proof = proveEqual(first, second, rules, options);
    expect(proof.verdict).toBe("undecided");
    return proof.reason;
  };
  const same = numbers(({ x }) => ({ y: x }));
  const negated = numbers(({ x }) => ({ y: neg(x) }));
  const loud = (pick) => numbers((inputs) => log(pick(inputs)) && { y: inputs.x });
  expect(reasonFor(same, negated)).toMatch(/nothing more to add/);
  expect(
    reasonFor(
      same,
      negated,
      [
        law(
          "grow",
          (a) => neg(a),
          (a) => sub(neg(twice(a)), neg(a)),
        ),
      ],
      { nodes: 50 },
    ),
  ).toMatch(/limit on nodes/);
  expect(
    reasonFor(
      same,
      numbers(({ x }) => ({ w: x })),
    ),
  ).toMatch(/Only one program has the output "y"/);
  expect(
    reasonFor(
      same,
      program({ x: t.boolean }, ({ x }) => ({ y: x })),
    ),
  ).toMatch(/input "x"/);
  expect(
    reasonFor(
      same,
      loud(({ x }) => x),
    ),
  ).toMatch(/log \(node \d\) of the second program has no partner/);
  expect(
    reasonFor(
      loud(({ y }) => y),
      loud(({ x }) => x),
    ),
  ).toMatch(/nothing more to add/);
  expect(
    proveEqual(
      loud(({ x }) => neg(neg(x))),
      loud(({ x }) => x),
      [doubleNegation],
    ).steps,
  ).toHaveLength(1);
});

test("a proof stays short where every level reads the one below twice, and however deep it goes", () => {
  const tower = (height, cell) =>
    [(x) => neg(neg(x)), (x) => x].map((base) =>
      numbers(({ x }) => ({ y: repeat(height, cell, base(x)) })),
    );
  const [first, second] = tower(200, (a) => sub(twice(a), a));
  const { steps, trace } = proveEqual(first, second, [doubleNegation]);
  expect(steps.length).toBeLessThan(400);
  expect(steps.some(({ rule }) => rule === undefined)).toBe(true);
  expect(replay(trace).size).toBe(second.size);
  expect(proveEqual(...tower(20_000, twice), [doubleNegation]).steps).toHaveLength(1);
});

test("a step deep down that several outputs need keeps its rule and its direction", () => {
  const towers = [(x) => neg(neg(x)), (x) => x].map((base) =>
    numbers(({ x }) => {
      const top = repeat(260, (a) => mul(a, num(1)), base(x));
      return { a: top, b: twice(top), c: top };
    }),
  );
  for (const [first, second] of [towers, towers.toReversed()])
    checkProof(proveEqual(first, second, [doubleNegation]), first, second);
});

test("wide nodes become equal through their operands, one above another", () => {
  const [first, second] = [(x) => neg(neg(x)), (x) => x].map((base) =>
    numbers(({ x, y }) => ({
      z: repeat(3, (a) => twice(sum(...Array(70).fill(y), a)), base(x)),
    })),
  );
  checkProof(proveEqual(first, second, [doubleNegation]), first, second);
});
