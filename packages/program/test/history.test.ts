import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import fc from "fast-check";
import {
  defineOp,
  History,
  Program,
  readTrace,
  replay,
  subprogram,
  Trace,
  TraceCursor,
  types as t,
  tryReadTrace,
  writeProgram,
  writeTrace,
} from "portloom/program";
import { expect, test } from "vitest";
import { seeded } from "../../../test/support/environment.js";
import { add, chain, constant, failure, fork, log, neg, ops, out, rankFaults } from "./support.js";

const schema = (name) =>
  JSON.parse(readFileSync(new URL(`../../../docs/${name}`, import.meta.url), "utf8"));
const conforms = new Ajv()
  .addSchema(schema("loom.schema.json"), "loom.schema.json")
  .compile(schema("trace.schema.json"));
const twice = subprogram("twice", chain(2));

const { transaction } = fc.letrec((tie) => ({
  edit: fc.tuple(fc.nat(9), fc.nat(50), fc.nat(50)),
  transaction: fc.record({
    edits: fc.array(fc.oneof({ maxDepth: 2 }, tie("edit"), tie("edit"), tie("transaction")), {
      maxLength: 6,
    }),
    labelled: fc.boolean(),
    aborts: fc.nat(5).map((n) => n === 5),
  }),
}));
const sessions = fc.array(transaction, { maxLength: 12, size: "max" });

function edit(tx, [kind, a, b]) {
  const p = tx.program;
  const pick = (items, n) => items[n % items.length];
  const ports = (side) => p.graph.ports().filter((port) => p.graph.portDirection(port) === side);
  const source = (n) => pick(ports("output"), n);
  const node = pick(p.graph.nodes(), a);
  if (kind === 0) tx.add(add, [source(a), source(b)]);
  else if (kind === 1) tx.add(log, [source(a)], { b });
  else if (kind === 2) tx.add(b % 2 ? fork : twice, [source(a)]);
  else if (kind === 3) tx.add(constant, [], b ? b : -0);
  else if (kind === 4 && ports("input").length > 0) tx.link(source(a), pick(ports("input"), b));
  else if (kind === 5 && p.op(node).data) tx.update(node, () => b);
  else if (kind === 6) b % 2 ? tx.addOutput(`o${b}`, source(a)) : tx.addInput(`i${b}`, t.number);
  else if (kind === 7 && b < 10) tx.revert();
  else if (kind >= 8 && node !== p.input("x").node) {
    for (const port of p.graph.outputs(node)) tx.redirect(port, p.input("x").port);
    tx.remove(node);
  }
}

function perform(p, { edits, labelled, aborts }) {
  const body = (tx) => {
    for (const item of edits) Array.isArray(item) ? edit(tx, item) : perform(p, item);
    if (aborts) tx.abort();
  };
  try {
    p.transact(body, labelled ? { name: "step", nodes: p.graph.nodes().slice(-2) } : undefined);
  } catch (error) {
    if (!["aborted", "cycle", "duplicate-name"].includes(error.code)) throw error;
  }
}

test("random edits, undos and compactions replay identically, forwards and backwards", () => {
  const property = fc.property(sessions, (session) => {
    const p = chain(3);
    const trace = new Trace(p);
    const history = new History(p);
    const states = new Map([[0, writeProgram(p)]]);
    for (const [at, item] of session.entries()) {
      perform(p, item);
      if (at % 3 === 1) history.undo();
      if (at % 6 === 4) history.redo();
      if (at % 4 === 2) p.compact();
      states.set(trace.steps.length, writeProgram(p));
    }
    const text = writeTrace(trace);
    expect(conforms(JSON.parse(text))).toBe(true);
    const saved = readTrace(text, { ops });
    expect(writeTrace(saved)).toBe(text);
    const cursor = new TraceCursor(saved);
    for (const [position, state] of [...states, ...[...states].reverse()]) {
      cursor.seek(position);
      expect(writeProgram(cursor.program())).toBe(state);
    }
  });
  fc.assert(property, seeded);
});

test("undoing all and redoing all passes through every state", () => {
  const property = fc.property(sessions, (session) => {
    const p = chain(3);
    const history = new History(p);
    const states = [writeProgram(p)];
    const stop = p.observe(() => states.push(writeProgram(p)));
    for (const item of session) perform(p, item);
    stop();
    const seen = [writeProgram(p)];
    p.observe(() => seen.push(writeProgram(p)));
    while (history.undo()) expect(rankFaults(p)).toEqual([]);
    while (history.redo()) p.graph.checkIntegrity();
    expect(seen).toEqual([...[...states].reverse(), ...states.slice(1)]);
  });
  fc.assert(property, seeded);
});

const grow = (p, label) => p.transact((tx) => tx.add(neg, [p.input("x").port]), label);

test("a history keeps its limit, and is cleared by edits and compaction", () => {
  const p = chain(0);
  const history = new History(p, { limit: 2 });
  for (let i = 0; i < 3; i++) grow(p);
  expect([history.undo(), history.undo(), history.undo(), p.size]).toEqual([true, true, false, 1]);
  grow(p);
  expect([history.canUndo, history.canRedo]).toEqual([true, false]);
  expect(failure(() => p.transact(() => history.undo())).code).toBe("in-transaction");
  const removeCheck = p.addCheck(() => "no");
  expect(failure(() => history.undo()).code).toBe("check-failed");
  expect([history.canUndo, history.canRedo, p.size]).toEqual([true, false, 2]);
  removeCheck();
  p.compact();
  expect(history.canUndo).toBe(false);
});

test("a patch longer than a chunk of the journal is undone and redone", () => {
  const p = chain(2000);
  const before = writeProgram(p);
  const history = new History(p);
  p.transact((tx) => tx.addOutput("z", tx.insert(chain(2000), [p.input("x").port])[0]));
  const after = writeProgram(p);
  history.undo();
  expect(writeProgram(p)).toBe(before);
  history.redo();
  expect(writeProgram(p)).toBe(after);
});

test("steps take the innermost label, and vanish with an outer abort", () => {
  const p = chain(0);
  const trace = new Trace(p);
  const history = new History(p);
  p.tryTransact((tx) => tx.abort(String(grow(p, { name: "lost", nodes: [] }))));
  p.transact(() => {
    const node = grow(p);
    grow(p, { name: "rule", nodes: [node] });
  });
  history.undo();
  history.redo();
  trace.stop();
  grow(p);
  expect(
    trace.steps.map(({ name, matched, added }) => [name, matched, added.map(({ id }) => id)]),
  ).toEqual([
    ["edit", [], [2]],
    ["rule", [2], [3]],
    ["undo", [], []],
    ["redo", [], [4, 5]],
  ]);
});

test("a state in the middle of a transaction can be visited, but is no program", () => {
  const p = chain(1);
  const trace = new Trace(p);
  p.transact((tx) => {
    tx.remove(p.nodesOf(neg)[0]);
    tx.link(out(p, grow(p, { name: "rule", nodes: [] })), p.output("y").port);
  });
  const cursor = new TraceCursor(readTrace(writeTrace(trace), { ops }));
  cursor.forward();
  expect(failure(() => cursor.program()).code).toBe("unlinked-input");
  expect(writeProgram(replay(trace))).toBe(writeProgram(p));
  expect(replay(new Trace(new Program())).size).toBe(0);
});

test.each([
  ['"version": 1', '"version": 2', "unsupported", 3],
  ['"op": "neg"', '"op": "nag"', "unsupported", 9],
  ['"id": 2', '"id": 1', "invalid", 9],
  ['"edit"', '"edit", "removed": [7]', "invalid", 9],
  ['"edit"', '"edit", "removed": [1], "colour": 1', "unsupported", 9],
  ["[[0,0]]}]", "[[0,1]]}]", "invalid", 9],
  ["[[0,0]]}]", "[[2,0]]}]", "invalid", 9],
])("a trace with %s changed to %s is refused at its line", (from, to, code, line) => {
  const p = chain(0);
  const trace = new Trace(p);
  grow(p);
  const { left } = tryReadTrace(writeTrace(trace).replace(from, to), { ops });
  expect([left.code, left.place.line]).toEqual([code, line]);
});

test("each relink of a wide node is a version of its own, read in any order", () => {
  const p = chain(1);
  const { type, port } = p.input("x");
  const wide = defineOp({ name: "wide", inputs: Array(40).fill(type), outputs: [type] });
  const node = p.transact((tx) => tx.add(wide, Array(40).fill(port)));
  const trace = new Trace(p);
  const inputs = [7, 39, 0, 8];
  for (const input of inputs)
    p.transact((tx) => tx.link(out(p, p.nodesOf(neg)[0]), p.graph.input(node, input)));
  const cursor = new TraceCursor(trace);
  const versions = [];
  do versions.push([...cursor.nodes.values()].find(({ op }) => op === wide));
  while (cursor.forward());
  for (const steps of [2, 4, 0, 3, 1]) {
    const { from } = versions[steps];
    const moved = [...from.keys()].filter((input) => from[input][0] !== from[1][0]);
    expect(new Set(moved)).toEqual(new Set(inputs.slice(0, steps)));
  }
});
