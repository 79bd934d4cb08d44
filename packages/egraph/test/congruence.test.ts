import fc from "fast-check";
import { EGraph } from "portloom/egraph";
import { defineOp, program, types as t } from "portloom/program";
import { findMatches, rule } from "portloom/rewrite";
import { expect, test } from "vitest";
import { Classes } from "../src/storage/classes.js";
import { add, law, laws, neg, num, programsOf, pureOps, sub, sum } from "./support.js";

test("congruence agrees with a naive closure", () => {
  const wide = (op, arity) => op.member({ inputs: Array(arity).fill(t.number) });
  const listed = defineOp({ name: "listed", inputs: Array(3).fill(t.number), outputs: [t.number] });
  const term = fc.tuple(
    fc.constantFrom(neg, add, sub, wide(sum, 3), listed),
    fc.array(fc.nat(), { minLength: 3, maxLength: 3 }),
  );
  const merge = fc.tuple(fc.nat(), fc.nat(), fc.boolean());
  const check = (actions) => {
    const classes = new Classes();
    const terms = [0, 1, 2, 3].map((data) => ({ op: num, data, operands: [] }));
    const ids = terms.map(({ op, data }) => classes.add(classes.labels.ofOp(op, data), []));
    let homes = terms.map((_, at) => at);
    const unite = (a, b) => {
      const [kept, gone] = [homes[a], homes[b]];
      homes = homes.map((home) => (home === gone ? kept : home));
    };
    for (const action of actions) {
      if (action.length === 2) {
        const [op, picks] = action;
        const operands = op.inputs.map((_, i) => picks[i] % terms.length);
        ids.push(
          classes.add(
            classes.labels.ofOp(op, undefined),
            operands.map((at) => ids[at]),
          ),
        );
        homes.push(terms.push({ op, operands }) - 1);
      } else {
        const [a, b] = [action[0] % terms.length, action[1] % terms.length];
        classes.merge(ids[a], ids[b]);
        unite(a, b);
        if (action[2]) classes.rebuild();
      }
    }
    classes.rebuild();

    const keyOf = ({ op, data, operands }) => {
      const read = operands.map((at) => homes[at]);
      return `${op.name} ${data} ${op.commutative ? read.sort() : read}`;
    };
    for (let before = -1; before !== new Set(homes).size; ) {
      before = new Set(homes).size;
      const keys = terms.map(keyOf);
      for (const [at, key] of keys.entries()) unite(keys.indexOf(key), at);
    }
    const found = ids.map((id) => classes.find(id));
    expect(found.map((home) => found.indexOf(home))).toEqual(
      homes.map((home) => homes.indexOf(home)),
    );
    expect([classes.classCount, classes.nodeCount]).toEqual([
      new Set(homes).size,
      new Set(terms.map(keyOf)).size,
    ]);
  };
  fc.assert(
    fc.property(
      fc.array(fc.oneof({ arbitrary: term, weight: 5 }, merge), { maxLength: 80, size: "max" }),
      check,
    ),
  );
});

test.each([
  [4, false, 15, 54],
  [9, false, 511, 18_669],
  [9, true, 511, 9_339],
])(
  "a sum of %i terms saturates at every subset (commutative op: %s)",
  (n, commutative, classes, nodes) => {
    const plus = defineOp({
      name: "plus",
      inputs: [t.number, t.number],
      outputs: [t.number],
      commutative,
    });
    const inputs = Object.fromEntries(Array.from({ length: n }, (_, i) => [`x${i}`, t.number]));
    const egraph = new EGraph(
      program(inputs, (xs) => ({ y: Object.values(xs).reduce((a, b) => plus(a, b)) })),
    );
    const report = egraph.saturate([
      law(
        "swap",
        (a, b) => plus(a, b),
        (a, b) => plus(b, a),
      ),
      law(
        "regroup",
        (a, b, c) => plus(a, plus(b, c)),
        (a, b, c) => plus(plus(a, b), c),
      ),
    ]);
    expect([report.stop, egraph.classCount, egraph.nodeCount]).toEqual([
      "saturated",
      classes,
      nodes,
    ]);
  },
);

test("matching only what changed misses nothing, and neither does the stage", () => {
  // A guard sends a rule through the stage.
  const staged = (original) => {
    const { sides } = original;
    const isPlain = sides?.right !== undefined && original.pattern.nodes.length > 0;
    return isPlain
      ? rule(original.name, { from: sides.from, to: sides.to, when: () => true })
      : original;
  };
  let saturated = 0;
  const check = (p, rules, backOff) => {
    const [egraph, other] = [new EGraph(p), new EGraph(p)];
    if (egraph.saturate(rules, { nodes: 700, backOff }).stop !== "saturated") return;
    saturated++;
    const size = [egraph.classCount, egraph.nodeCount];
    // A new call starts by matching everything.
    expect(egraph.saturate(rules).applied).toBe(0);
    expect(other.saturate(rules.map(staged).reverse(), { nodes: 3000 }).stop).toBe("saturated");
    expect([other.classCount, other.nodeCount]).toEqual(size);
    const { program: best } = egraph.extract();
    const removals = rules.filter(({ name }) => ["--x", "x + 0"].includes(name));
    expect(findMatches(best, removals)).toEqual([]);
  };
  // Ballast keeps the changes a small share of the e-graph, so that it is not simply swept.
  const ballasted = programsOf(pureOps).map((p) => {
    p.transact((tx) => {
      const idle = defineOp({ name: "idle", inputs: [], outputs: [t.boolean], data: t.number });
      for (let k = 0; k < 600; k++) tx.add(idle, [], k);
    });
    return p;
  });
  // Folding ends the matching in a class, so with it the order of the rules counts.
  const bounded = laws.filter(({ name }) => !["x as x * 1", "fold constants"].includes(name));
  fc.assert(fc.property(ballasted, fc.subarray(bounded), fc.boolean(), check), { numRuns: 100 });
  expect(saturated).toBeGreaterThan(40);
});
