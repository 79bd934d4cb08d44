// The lambda calculus with sharing, as an interaction net. It raises Church numerals to powers.
import assert from "node:assert/strict";
import {
  type Capture,
  defineOp,
  defineType,
  feedback,
  type Program,
  program,
  rewrite,
  rule,
  types as t,
  type Wire,
} from "portloom";

// A lambda's variable flows through its body and back into it, so terms form loops.
const term = defineType({ name: "term", singleUse: true, cyclic: true });

/** Takes a body, and gives the function and its variable. */
const lam = defineOp({ name: "lam", inputs: [term], outputs: [term, term] });
const app = defineOp({ name: "app", inputs: [term, term], outputs: [term] });
/** Shares a term between two readers. Its data is a label. */
const dup = defineOp({ name: "dup", data: t.number, inputs: [term], outputs: [term, term] });
/** Two terms in one place: one for each reader of the `dup` with the same label. */
const sup = defineOp({ name: "sup", data: t.number, inputs: [term, term], outputs: [term] });
/** Ends an unused variable. What reaches it is never read back, so it needs no rules. */
const erase = defineOp({ name: "erase", inputs: [term], outputs: [] });

const rules = [
  rule("apply a function", {
    from(body, argument) {
      const [f, variable] = lam(body);
      return [app(f, argument), variable];
    },
    to: (body, argument) => [body, argument],
  }),
  rule("copy a function", {
    from(label: Capture<number>, body: Wire) {
      const [f, variable] = lam(body);
      return [...dup(label, f), variable];
    },
    to(label, body) {
      const [[f, x], [g, y]] = dup(label, body).map((copy) => lam(copy));
      return [f, g, sup(label, x, y)];
    },
  }),
  rule("apply a pair", {
    from: (label: Capture<number>, f: Wire, g: Wire, x: Wire) => app(sup(label, f, g), x),
    to(label, f, g, x) {
      const [x0, x1] = dup(label, x);
      return sup(label, app(f, x0), app(g, x1));
    },
  }),
  // A dup that meets its own sup has finished. Any other sup is part of what it copies.
  rule("copy a pair", {
    from: (i: Capture<number>, j: Capture<number>, a: Wire, b: Wire) => dup(i, sup(j, a, b)),
    to(i, j, a, b) {
      if (i === j) return [a, b];
      const [[a0, a1], [b0, b1]] = [dup(i, a), dup(i, b)];
      return [sup(j, a0, b0), sup(j, a1, b1)];
    },
  }),
];

function lambda(bodyOf: (variable: Wire) => Wire): Wire {
  const [body, close] = feedback(term);
  const [f, variable] = lam(body);
  close(bodyOf(variable));
  return f;
}

// A label for each dup is enough for numerals, but not for terms in which a dup copies itself.
let labels = 0;

/** f(f(...f(x))), with f applied n times. */
function iterate(n: number, f: Wire, x: Wire): Wire {
  if (n === 1) return app(f, x);
  if (n === 0) {
    erase(f);
    return x;
  }
  const [first, rest] = dup(labels++, f);
  return app(first, iterate(n - 1, rest, x));
}

const numeral = (n: number): Wire => lambda((f) => lambda((x) => iterate(n, f, x)));

/** Reads f(f(...f(x))) back from a net that shares its parts, and counts the applications. */
function readBack(net: Program): number {
  // For each label, the outputs by which the walk entered dups. A sup is left by the latest.
  const sides = new Map<unknown, number[]>();
  let count = 0;
  let port = net.source(net.output("result").node, 0);
  while (port !== net.input("x").port) {
    assert(port !== undefined);
    const [node, side] = [net.graph.portNode(port), net.graph.portPosition(port)];
    assert(node !== undefined && side !== undefined);
    const [op, label] = [net.op(node), net.data(node)];
    let input: number | undefined = 0;
    if (op === dup) sides.set(label, [...(sides.get(label) ?? []), side]);
    else if (op === sup) input = sides.get(label)?.pop();
    else {
      assert.equal(op, app);
      count++;
      input = 1;
    }
    assert(input !== undefined);
    port = net.source(node, input);
  }
  return count;
}

/** The numeral n, applied to the numeral m, is m to the power n. */
function power(m: number, n: number): { value: number; steps: number; nodes: number } {
  const net = program({ f: term, x: term }, ({ f, x }) => ({
    result: app(app(app(numeral(n), numeral(m)), f), x),
  }));
  const { stop, applied } = rewrite(net, rules, { steps: Number.POSITIVE_INFINITY });
  assert.equal(stop, "saturated");
  return { value: readBack(net), steps: applied, nodes: net.size };
}

const result = power(2, 10);
console.log("2 to the 10th:", result);
assert.equal(result.value, 1024);

for (let m = 0; m <= 4; m++) {
  for (let n = 0; n <= 4; n++) assert.equal(power(m, n).value, m ** n);
}
