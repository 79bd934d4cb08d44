import { evaluate } from "portloom/dataflow";
import { EGraph, isEquation } from "portloom/egraph";
import { defineAnalysis, defineOp, map, program, showProgram, types as t } from "portloom/program";
import { anyOf, explain, reverseRule, rewrite, rule, shareCommon } from "portloom/rewrite";
import { describe, expect, test } from "vitest";
import {
  add,
  buffer,
  cancelH,
  counts,
  doubleNegation,
  failure,
  folding,
  law,
  laws,
  log,
  mul,
  neg,
  note,
  num,
  numbers,
  repeat,
  scale,
  sub,
  sum,
  twice,
  values,
} from "./support.js";

function best(p, rules, options) {
  const egraph = new EGraph(p);
  egraph.saturate(rules, options);
  return egraph.extract().program;
}

const countUp = law(
  "count up",
  (k, a) => scale(k, a),
  (k, a) => sub(scale(k + 1, a), a),
);
const scaled = () => numbers(({ x }) => ({ y: scale(1, x) }));

describe("limits", () => {
  test("a runaway rule stops at the limit on nodes, and what it found is sound", () => {
    const egraph = new EGraph(scaled());
    expect(egraph.saturate([countUp], { nodes: 2000 }).stop).toBe("nodes");
    expect(egraph.nodeCount).toBeLessThan(2003);
    expect(egraph.model.classes.bound).toBeLessThan(2003);
    expect(evaluate(egraph.extract().program, values)).toEqual({ y: 7 });
  });

  test("the stage does not grow with the number of matches", () => {
    const egraph = new EGraph(
      numbers(({ x }) => ({ y: [1, 2, 3, 4, 5, 6, 7].reduce((a, k) => add(a, num(k)), x) })),
    );
    let [matches, largest] = [0, 0];
    const when = (_a, _b, _c, { program: stage }) => {
      largest = Math.max(largest, stage.size);
      return ++matches > 0;
    };
    egraph.saturate([
      rule("regroup", {
        from: (a, b, c) => add(a, add(b, c)),
        to: (a, b, c) => add(add(a, b), c),
        when,
      }),
    ]);
    expect(matches).toBeGreaterThan(20_000);
    expect(largest).toBeLessThan(20_000);
  });

  test("rounds, time, a signal and a goal each stop it, and say so", () => {
    const stopOf = (options) =>
      new EGraph(scaled()).saturate([countUp], { nodes: Infinity, ...options });
    expect(stopOf({ rounds: 3 })).toMatchObject({
      stop: "rounds",
      rounds: 3,
      applied: 3,
      byRule: new Map([["count up", 3]]),
    });
    expect(stopOf({ seconds: 0.01 }).stop).toBe("time");
    const controller = new AbortController();
    const seen = [];
    const onProgress = (progress) => controller.abort(seen.push(progress));
    expect(stopOf({ signal: controller.signal, onProgress }).stop).toBe("aborted");
    expect(seen[0].nodes).toBeGreaterThan(seen[0].classes);

    const egraph = new EGraph(
      numbers(({ x }) => ({ a: scale(1, x), b: sub(sub(scale(3, x), x), x) })),
    );
    const report = egraph.saturate([countUp], { until: () => egraph.shownEqual("a", "b") });
    expect(report).toMatchObject({ stop: "goal", rounds: 2 });
    expect(failure(() => egraph.saturate([], { nodes: -1 })).code).toBe("invalid-option");
    expect(failure(() => egraph.shownEqual("a", "nothing")).code).toBe("unknown-name");
  });

  test("back-off lets a slow rule finish before an explosive one fills the e-graph", () => {
    const burst = law(
      "burst",
      (k, a) => note(k, a),
      (k, a) => add(note(2 * k, a), note(2 * k + 1, a)),
    );
    const sink = law(
      "sink",
      (k, a) => scale(k, a),
      (k, a) => (k === 0 ? a : scale(k - 1, a)),
    );
    const p = numbers(({ x, y }) => ({ a: scale(18, x), b: x, c: note(1, y) }));
    const reached = [true, false].map((backOff) => {
      const egraph = new EGraph(p);
      return egraph.saturate([burst, sink], {
        nodes: 10_000,
        backOff,
        until: () => egraph.shownEqual("a", "b"),
      }).stop;
    });
    expect(reached).toEqual(["goal", "nodes"]);
  });
});

describe("rules", () => {
  test("those that cannot work are refused by name, before anything changes", () => {
    const egraph = new EGraph(numbers(({ x }) => ({ y: neg(neg(x)) })));
    const editing = rule("by hand", { from: (a) => neg(a), apply: () => false });
    const searching = rule("look around", { search: () => undefined, to: () => undefined });
    expect(failure(() => egraph.saturate([doubleNegation, editing])).message).toMatch(
      /"by hand".*`apply`/,
    );
    expect(failure(() => egraph.saturate([searching])).message).toMatch(/"look around".*`search`/);
    expect(failure(() => egraph.saturate(doubleNegation)).message).toMatch(/in a list/);
    expect(egraph.classCount).toBe(5);
    expect([editing, searching, folding, shareCommon, doubleNegation].map(isEquation)).toEqual([
      false,
      false,
      true,
      true,
      true,
    ]);
  });

  test("those about fixed nodes are skipped, or decline", () => {
    const noisy = law(
      "noisy",
      (a) => neg(a),
      (a) => log(neg(a)),
    );
    const sneaky = law(
      "sneaky",
      (k, a) => scale(k, a),
      (_k, a) => log(a) && a,
    );
    const egraph = new EGraph(numbers(({ x }) => ({ y: scale(2, neg(x)) })));
    expect(egraph.saturate([cancelH, noisy, sneaky, shareCommon])).toMatchObject({
      applied: 0,
      skipped: ["cancel h", "noisy"],
    });
  });

  test("an error names the rule, and leaves the e-graph whole", () => {
    const broken = law(
      "broken",
      (k, a) => scale(k, a),
      (k, a) => neg(a).missing(k),
    );
    const egraph = new EGraph(numbers(({ x }) => ({ a: scale(2, neg(neg(x))), b: scale(2, x) })));
    expect(failure(() => egraph.saturate([doubleNegation, broken])).message).toMatch(
      /"broken": it failed at scale\(2\)/,
    );
    egraph.saturate([
      law(
        "twice",
        (k, a) => scale(k, a),
        (_k, a) => twice(a),
      ),
    ]);
    expect(egraph.shownEqual("a", "b")).toBe(true);
    expect(evaluate(egraph.extract().program, values)).toEqual({ a: 14, b: 14 });
  });

  test("a bare variable matches each class of a fitting type, and only in an e-graph", () => {
    const pad = reverseRule(doubleNegation);
    const unit = law(
      "unit",
      (a) => a,
      (a, _match) => buffer(a),
    );
    const p = program({ x: t.number, flag: t.boolean }, ({ x, flag }) => ({
      a: x,
      b: neg(neg(x)),
      c: buffer(x),
      flag,
    }));
    const egraph = new EGraph(p);
    expect(egraph.saturate([pad, unit]).stop).toBe("saturated");
    expect([egraph.shownEqual("a", "b"), egraph.shownEqual("a", "c"), egraph.classCount]).toEqual([
      true,
      true,
      3,
    ]);
    expect(failure(() => rewrite(p, [pad])).message).toMatch(/bare variable.*e-graph/);
    expect(failure(() => explain(p, pad, 0)).code).toBe("invalid-rule");
  });

  test("spreads, sets of ops and bodies match as they do in a program", () => {
    const flatten = law(
      "flatten",
      (inner, rest) => sum(sum(...inner), ...rest),
      (inner, rest) => sum(...inner, ...rest),
    );
    const nested = numbers(({ x, y, z }) => ({ y: sum(x, sum(y, sum(z, x))) }));
    expect(counts(best(nested, [flatten]))).toEqual({ sum: 1 });

    const odd = anyOf([twice, scale]);
    const hoist = law(
      "hoist",
      (f, a) => odd(f, neg(a)),
      (f, a) => neg(odd(f, a)),
    );
    const signs = best(
      numbers(({ x }) => ({ y: neg(scale(3, twice(neg(x)))) })),
      [hoist, doubleNegation],
    );
    expect([counts(signs), evaluate(signs, values)]).toEqual([{ scale: 1, twice: 1 }, { y: 42 }]);

    const fuse = law(
      "fuse",
      (xs, f, g) => map(map(xs, f), g),
      (xs, f, g) => map(xs, (x) => g(f(x))),
    );
    const lists = program({ xs: t.list(t.number), k: t.number }, ({ xs, k }) => ({
      ys: map(
        map(xs, (x) => add(x, k)),
        (x) => neg(x),
      ),
    }));
    const fused = best(lists, [fuse]);
    expect([fused.size, evaluate(fused, { xs: [1, 2], k: 10 })]).toEqual([1, { ys: [-11, -12] }]);
  });

  test("a narrower value may stand for a wider one, and never the other way round", () => {
    const erase = defineOp({
      name: "erase",
      inputs: [t.number],
      outputs: [t.unknown],
      run: (a) => a,
    });
    const p = numbers(({ x }) => ({ loose: erase(neg(twice(x))), tight: neg(neg(twice(x))) }));
    const shortcut = defineOp({
      name: "shortcut",
      inputs: [t.number],
      outputs: [t.unknown],
      run: (a) => -2 * a,
    });
    const rules = [
      law(
        "keep",
        (a) => erase(a),
        (a) => a,
      ),
      law(
        "short",
        (a) => erase(neg(twice(a))),
        (a) => shortcut(a),
      ),
    ];
    const result = best(p, rules);
    expect([result.size, evaluate(result, values)]).toEqual([3, { loose: -14, tight: 14 }]);
  });

  test("later edits of the program do not reach the e-graph", () => {
    const p = numbers(({ x }) => ({ y: neg(neg(x)) }));
    const [egraph, before] = [new EGraph(p), showProgram(p)];
    rewrite(p, [doubleNegation]);
    expect(showProgram(egraph.extract().program)).toBe(before);
  });
});

describe("analyses", () => {
  const range = defineAnalysis(
    "range",
    (node, [a, b]) => {
      if (node.is(num)) return [node.data, node.data];
      if (node.is(add)) return [a[0] + b[0], a[1] + b[1]];
      if (node.is(neg)) return [0 - a[1], 0 - a[0]];
      return node.is(sub) ? [a[0] - b[1], a[1] - b[0]] : [-Infinity, Infinity];
    },
    { join: (a, b) => [Math.max(a[0], b[0]), Math.min(a[1], b[1])] },
  );
  const cancel = law(
    "cancel",
    (a, b) => sub(add(a, b), b),
    (a, _b) => a,
  );

  test("facts are joined, and a guard that refused is asked again when a distant fact narrows", () => {
    const abs = defineOp({ name: "abs", inputs: [t.number], outputs: [t.number] });
    const needless = rule("needless", {
      from: (a) => abs(a),
      when: (a, match) => match.fact(range, a)[0] >= 0,
      to: (a) => a,
    });
    const p = numbers(({ x, y }, tx) => {
      tx.assume(x, range, [0, 9]);
      tx.assume(y, range, [0, 100]);
      return { y: abs(repeat(40, (a) => add(a, x), sub(add(x, y), y))) };
    });
    const egraph = new EGraph(p);
    expect(egraph.fact(range, "y")).toEqual([-Infinity, Infinity]);
    egraph.saturate([needless, cancel]);
    expect(egraph.fact(range, "y")).toEqual([0, 369]);
    const { program: result } = egraph.extract();
    expect([counts(result), result.fact(range, result.output("y").port)]).toEqual([
      { add: 40 },
      [0, 369],
    ]);
  });

  test("a bare variable and an analysis fold whatever is known to be constant", () => {
    const pin = law(
      "pin",
      (a) => a,
      (a, match) => {
        const [low, high] = match.fact(range, a);
        return low === high ? num(low) : undefined;
      },
    );
    const p = numbers(({ x }, tx) => ({ y: neg(sub(add(tx.wire(tx.port(num(4))), x), x)) }));
    expect(showProgram(best(p, [pin, cancel]))).toContain("num(-4)");
  });

  test("foldConstants passes a constant on from a merged class, down a long chain in one round", () => {
    const p = numbers(({ x }) => ({ y: repeat(3000, (a) => add(a, num(1)), sub(x, x)) }));
    const egraph = new EGraph(p);
    const { rounds } = egraph.saturate([
      law(
        "zero",
        (a) => sub(a, a),
        () => num(0),
      ),
      folding,
    ]);
    const { program: result } = egraph.extract();
    expect([rounds, result.size, evaluate(result, values)]).toEqual([2, 1, { y: 3000 }]);
  });

  test("the laws of a ring saturate, although every x * 0 is in one class", () => {
    const ring = laws.filter(({ name }) => /fold|factor|distribute|regroup|^x [+*] 0/.test(name));
    const egraph = new EGraph(
      numbers(({ x, y }) => ({ y: add(mul(add(x, y), x), mul(y, num(0))) })),
    );
    expect(egraph.saturate(ring, { nodes: 1000 }).stop).toBe("saturated");
    expect(egraph.extract().cost).toBe(2);
  });

  test("a join that narrows for ever around a cycle comes to an end", () => {
    const bound = defineAnalysis("bound", (node, [a]) => (node.is(buffer) ? a - 1 : 0), {
      join: Math.min,
    });
    const egraph = new EGraph(numbers(({ x }) => ({ y: buffer(x) })));
    egraph.saturate([
      law(
        "unbuffer",
        (a) => buffer(a),
        (a) => a,
      ),
    ]);
    expect(egraph.fact(bound, "y")).toBeLessThan(-1);
  });

  test("analyses may read each other, and a refusal names the op", () => {
    const even = defineAnalysis("even", (node) =>
      node.is(neg) ? node.fact(odd, 0) : node.is(mul) ? node.refuse("no products") : true,
    );
    const odd = defineAnalysis("odd", (node) => node.is(neg) && node.fact(even, 0));
    const egraph = new EGraph(
      numbers(({ x }) => ({ a: repeat(5001, neg, x), b: neg(neg(mul(x, x))) })),
    );
    expect([egraph.fact(even, "a"), egraph.fact(odd, "a")]).toEqual([false, true]);
    expect(failure(() => egraph.fact(even, "b")).message).toMatch(/refuses mul: no products/);
  });
});
