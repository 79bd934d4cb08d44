import fc from "fast-check";
import {
  defineAnalysis,
  delay,
  extract,
  feedback,
  fold,
  History,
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
import { expect, test } from "vitest";
import { clip, numbers } from "./family-ops.js";
import { add, chain, constant, failure, fork, log, neg, note, ops, out } from "./support.js";

const held = delay(t.number);
let visits = 0;

/** A value modulo 3, so that many edits change nothing downstream. */
const residue = defineAnalysis("residue", (node, [a = 0, b = 0]) => {
  visits++;
  if (node.is(constant) || node.is(note)) return (node.data + a) % 3;
  return node.is(neg) ? (3 - a) % 3 : (a + b + node.output) % 3;
});
const zeros = defineAnalysis("zeros", (node, counts) =>
  counts.reduce(
    (most, count, at) => Math.max(most, count + Number(node.fact(residue, at) === 0)),
    0,
  ),
);

/** Both facts of an output, by plain recursion. */
function fromNothing(p, port) {
  const node = p.graph.portNode(port);
  const [op, data] = [p.op(node), p.data(node)];
  if (op.terminal) return [data?.residue ?? 0, 0];
  const sources = op.state ? [] : p.graph.inputLinks(node).map((source) => fromNothing(p, source));
  const [a = 0, b = 0] = sources.map(([value]) => value);
  const plain = op === neg ? 3 - a : a + b + p.graph.portPosition(port);
  const value = (op === constant || op === note ? data + a : plain) % 3;
  return [value, Math.max(0, ...sources.map(([r, count]) => count + Number(r === 0)))];
}

test("after any edits, rollbacks, undos and compactions, each fact is what it would be from nothing", () => {
  const pick = (items, number) => items[number % items.length];
  const outputsOf = (p) =>
    p.graph.ports().filter((port) => p.graph.portDirection(port) === "output");
  const hasLoop = (p) =>
    Boolean(p.graph.nodes().length && !Number.isFinite(p.rank(p.input("x").node)));
  const ask = (p, ports) => {
    for (const port of hasLoop(p) ? [] : ports) {
      expect([p.fact(residue, port), p.fact(zeros, port)]).toEqual(fromNothing(p, port));
    }
  };
  const apply = (tx, [kind, a, b, c], inner) => {
    const p = tx.program;
    const outputs = outputsOf(p);
    const node = pick(p.graph.nodes(), a);
    if (kind === "add") {
      const op = pick([add, add, neg, fork, constant, note, log, held], a);
      tx.add(op, [pick(outputs, b), pick(outputs, c)].slice(0, op.inputs.length), op.data && c % 3);
    } else if (kind === "link" && p.graph.numInputs(node) > 0)
      tx.link(pick(outputs, b), pick(p.graph.inputs(node), c));
    else if (kind === "update" && p.op(node).data) tx.update(node, () => b % 3);
    else if (kind === "prune") tx.prune(node);
    else if (kind === "assume") tx.assume(p.input("x").port, residue, b % 3);
    else if (kind === "revert") tx.revert();
    else if (kind === "ask") ask(p, [pick(outputs, b)]);
    else if (kind === "nest") {
      p.tryTransact((nested) => {
        for (const step of inner) apply(nested, step, []);
        if (b % 2) nested.abort();
      });
    }
  };
  const kinds = [
    "add",
    "add",
    "add",
    "link",
    "link",
    "update",
    "prune",
    "assume",
    "ask",
    "ask",
    "nest",
    "revert",
  ];
  const edits = fc.array(fc.tuple(fc.constantFrom(...kinds), fc.nat(99), fc.nat(99), fc.nat(99)), {
    maxLength: 7,
  });
  const ending = fc.constantFrom("", "", "", "abort", "undo", "redo", "compact", "all");
  const check = (rounds) => {
    const p = chain(3);
    const history = new History(p);
    for (const [outer, inner, then, asked] of rounds) {
      p.tryTransact((tx) => {
        for (const step of outer) apply(tx, step, inner);
        if (then === "abort") tx.abort();
      });
      if (then === "compact") p.compact();
      else history[then]?.();
      ask(p, then === "all" ? outputsOf(p) : [pick(outputsOf(p), asked)]);
    }
    ask(p, outputsOf(p));
  };
  fc.assert(
    fc.property(
      fc.array(fc.tuple(edits, edits, ending, fc.nat(99)), { maxLength: 14, size: "max" }),
      check,
    ),
    { numRuns: 300 },
  );
});

test("an edit costs the facts that it changes, up to the one that is asked for", () => {
  const p = program({ x: t.number }, ({ x }) => {
    let y = note(0, x);
    for (let i = 0; i < 100_000; i++) y = neg(y);
    return { y };
  });
  const [first] = p.nodesOf(note);
  const visitsFor = (data, port) => {
    p.transact((tx) => tx.update(first, () => data));
    visits = 0;
    p.fact(residue, port);
    return visits;
  };
  const end = p.output("y").port;
  expect(visitsFor(0, out(p, first))).toBe(2);
  expect(visitsFor(0, end)).toBe(100_000);
  expect(visitsFor(3, end)).toBe(1);
  expect(visitsFor(1, out(p, p.nodesOf(neg)[4]))).toBe(6);
  const { revision } = p.journal;
  expect([p.fact(residue, end), p.journal.revision]).toEqual([1, revision]);
});

test("the facts of inputs are copied, merged, saved and traced", () => {
  const p = program({ x: t.number }, ({ x }, tx) => {
    tx.assume(x, residue, 1);
    return { y: neg(x) };
  });
  const trace = new Trace(p);
  p.transact((tx) => tx.assume(p.input("x").port, residue, 2));
  const copies = [
    new Program(p),
    merge(p, new Program()),
    readProgram(writeProgram(p), { ops }),
    replay(readTrace(writeTrace(trace), { ops })),
  ];
  expect(copies.map((copy) => copy.fact(residue, copy.output("y").port))).toEqual([1, 1, 1, 1]);
  expect(() => p.transact((tx) => tx.assume(out(p, p.nodesOf(neg)[0]), residue, 0))).toThrow(
    /Only a program's input/,
  );
});

test("facts pass through subprograms, and through a body that the analysis opens", () => {
  const p = program({}, () => ({ y: add(neg(constant(1)), note(2, constant(0))) }));
  const facts = () => [residue, zeros].map((analysis) => p.fact(analysis, p.output("y").port));
  const before = facts();
  p.transact((tx) => extract(tx, "part", [...p.nodesOf(add), ...p.nodesOf(note)]));
  expect(facts()).toEqual(before);

  const names = defineAnalysis("names", (node, given) =>
    node.is(fold)
      ? node.through(0, [given[1], given[0]])[0]
      : (node.name ?? `${node.op.name}(${given})`),
  );
  const twice = subprogram(
    "twice",
    program({ a: t.number }, ({ a }) => ({ b: add(a, a) })),
  );
  const q = program({ xs: numbers, k: t.number, m: t.number }, ({ xs, k, m }) => ({
    y: fold(xs, k, (sofar, x) => clip(sofar, undefined, add(twice({ a: x }).b, m))),
  }));
  expect(q.fact(names, q.output("y").port)).toBe("clip(k,,add(add(xs,xs),m))");
});

test("a loop through state starts from the stateful node alone", () => {
  const p = program({}, (_, tx) => {
    const [y, close] = feedback(tx, held, 0);
    close(note(1, y));
    return { y };
  });
  expect(p.fact(residue, out(p, p.nodesOf(note)[0]))).toBe(1);
});

test("an analysis refuses a commit once it is enforced, without visiting what lies beyond", () => {
  const small = defineAnalysis("small", (node, [a = 0]) => {
    visits++;
    return node.is(note) && node.data > 9 ? node.refuse(`${node.data} is too large`) : a;
  });
  const p = program({ x: t.number }, ({ x }) => ({ y: neg(neg(neg(neg(neg(note(1, x)))))) }));
  const set = (data) => p.tryTransact((tx) => tx.update(p.nodesOf(note)[0], () => data)).left;
  const stop = p.enforce(small);
  visits = 0;
  expect(set(10)).toMatchObject({
    code: "check-failed",
    message: 'The analysis "small" refuses note(10) (node 1): 10 is too large',
  });
  expect([visits, set(2)]).toEqual([1, undefined]);
  expect(p.tryTransact((tx) => note(11, tx.wire(p.input("x").port))).left?.code).toBe(
    "check-failed",
  );
  stop();
  expect(set(10)).toBeUndefined();
  expect(failure(() => p.fact(small, p.output("y").port)).node).toBe(1);
  expect(() => p.enforce(small)).toThrow(/too large/);
  expect(set(12)).toBeUndefined();
});

test("an analysis that throws is named, with its node", () => {
  const broken = defineAnalysis("broken", (node) => node.is(neg) && node.data.length);
  const p = chain(2);
  expect(failure(() => p.fact(broken, p.output("y").port))).toMatchObject({
    code: "analysis-failed",
    node: 1,
    cause: expect.any(TypeError),
  });
});
