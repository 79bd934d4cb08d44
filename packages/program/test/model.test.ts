import fc from "fast-check";
import { readProgram, writeProgram } from "portloom/program";
import { expect, it } from "vitest";
import {
  add,
  chain,
  constant,
  fork,
  log,
  neg,
  note,
  ops,
  out,
  rankFaults,
  snapshot,
} from "./support.js";

// The model is a list of { id, node, op, data, sources }, where a source is [id, position] or null.
// Ids are never reused, as node indices are.
let nextId = 0;

const kinds = [
  "add",
  "add",
  "add",
  "link",
  "link",
  "redirect",
  "splice",
  "remove",
  "bypass",
  "update",
];
const edit = fc.tuple(fc.constantFrom(...kinds), fc.nat(999), fc.nat(999), fc.nat(999));
const edits = fc.array(edit, { maxLength: 5 });
const transaction = fc.record({ before: edits, inner: edits, after: edits, ending: fc.nat(7) });
const history = fc.array(transaction, { maxLength: 25, size: "max" });

const pick = (items, number) => items[number % items.length];
const find = (model, id) => model.find((entry) => entry.id === id);
const copy = (model) => model.map((entry) => ({ ...entry, sources: [...entry.sources] }));
const ascending = (nodes) => [...nodes].sort((a, b) => a - b);

function modelOf(p) {
  const first = nextId;
  nextId += p.graph.nodeBound;
  return p.graph.nodes().map((node) => ({
    id: first + node,
    node,
    op: p.op(node),
    sources: p.graph.inputLinks(node).map((port) => [first + p.graph.portNode(port), 0]),
  }));
}

function apply(tx, model, [kind, a, b, c]) {
  const p = tx.program;
  const outputs = model.flatMap(({ id, op }) => op.outputs.map((_, position) => [id, position]));
  const port = ([id, position]) => out(p, find(model, id).node, position);
  const replace = (test, next) => {
    for (const entry of model)
      entry.sources = entry.sources.map((s) => (s && test(s, entry) ? next : s));
  };
  const create = (op, sources) => {
    const data = op.data && c;
    model.push({ id: nextId, node: tx.add(op, sources.map(port), data), op, data, sources });
    return [nextId++, 0];
  };
  const redirect = (from, to) => {
    tx.redirect(port(from), port(to));
    replace((source, reader) => `${source}` === `${from}` && reader.id !== to[0], to);
  };
  const target = pick(
    model.filter(({ op }) => !op.terminal),
    a,
  );
  if (kind === "add") {
    const op = pick([add, neg, fork, constant, note, log], a);
    create(op, [pick(outputs, b), pick(outputs, c)].slice(0, op.inputs.length));
  } else if (kind === "splice") {
    redirect(pick(outputs, a), create(neg, [pick(outputs, a)]));
  } else if (kind === "redirect") {
    redirect(pick(outputs, a), pick(outputs, b));
  } else if (kind === "link" && target?.sources.length > 0) {
    const index = b % target.sources.length;
    target.sources[index] = pick(outputs, c);
    tx.link(port(target.sources[index]), p.graph.input(target.node, index));
  } else if (kind === "update" && target?.op.data) {
    tx.update(target.node, () => b);
    target.data = b;
  } else if ((kind === "remove" || kind === "bypass") && target) {
    if (kind === "bypass" && target.sources[0]) redirect([target.id, 0], target.sources[0]);
    tx.remove(target.node);
    model.splice(model.indexOf(target), 1);
    replace(([id]) => id === target.id, null);
  }
}

/** The codes with which a commit of this model may be refused. */
function faults(model) {
  const done = new Set();
  for (const _ of model) {
    for (const { id, sources } of model)
      if (sources.every((s) => !s || done.has(s[0]))) done.add(id);
  }
  const unlinked = model.some(({ sources }) => sources.includes(null));
  return [...(unlinked ? ["unlinked-input"] : []), ...(done.size < model.length ? ["cycle"] : [])];
}

function expectRealCycle(model, cycle) {
  expect(new Set(cycle).size).toBe(cycle.length);
  for (const [index, node] of cycle.entries()) {
    const reader = model.find((entry) => entry.node === pick(cycle, index + 1));
    expect(reader.sources.map((s) => s && find(model, s[0]).node)).toContain(node);
  }
}

function expectMatch(p, model) {
  expect(p.graph.nodes()).toEqual(ascending(model.map(({ node }) => node)));
  expect(model.map(({ node }) => [p.op(node), p.data(node), p.graph.inputLinks(node)])).toEqual(
    model.map(({ op, data, sources }) => [
      op,
      data,
      sources.map(([id, at]) => out(p, find(model, id).node, at)),
    ]),
  );
  expect(ops.map((op) => p.nodesOf(op))).toEqual(
    ops.map((op) => ascending(model.filter((entry) => entry.op === op).map(({ node }) => node))),
  );
  expect(rankFaults(p)).toEqual([]);
  p.graph.checkIntegrity();
}

function expectDiff(change, before, after) {
  const former = (entries) =>
    entries.map(({ node, op, data }) => ({ node, op, data })).sort((a, b) => a.node - b.node);
  const nodes = (entries) => ascending(entries.map(({ node }) => node));
  const readers = (model, id) =>
    `${model.flatMap((e) => e.sources.flatMap((s, i) => (s[0] === id ? [e.id, i, s[1]] : [])))}`;
  const stayed = before.filter(({ id }) => find(after, id));
  expect(ascending(change.added)).toEqual(nodes(after.filter(({ id }) => !find(before, id))));
  expect(former(change.removed)).toEqual(former(before.filter(({ id }) => !find(after, id))));
  expect(former(change.updated)).toEqual(
    former(stayed.filter(({ id, data }) => find(after, id).data !== data)),
  );
  // A link that was moved and moved back may be reported too.
  const rewired = stayed.filter(({ id, sources }) => `${sources}` !== `${find(after, id).sources}`);
  const reread = stayed.filter(({ id }) => readers(before, id) !== readers(after, id));
  expect(change.rewired).toEqual(expect.arrayContaining(nodes(rewired)));
  expect(change.reread).toEqual(expect.arrayContaining(nodes(reread)));
  expect(nodes(stayed)).toEqual(expect.arrayContaining([...change.rewired, ...change.reread]));
}

it("agrees with a naive model over random nested transactions", () => {
  const outcomes = new Set();
  const property = fc.property(history, (transactions) => {
    const p = chain(4);
    let model = modelOf(p);
    let changes = [];
    p.observe((change) => changes.push(change));
    for (const { before, inner, after, ending } of transactions) {
      const original = snapshot(p);
      let draft = copy(model);
      changes = [];
      const { left: error } = p.tryTransact((tx) => {
        for (const step of before) apply(tx, draft, step);
        const trial = copy(draft);
        const nested = p.tryTransact((tx) => {
          for (const step of inner) apply(tx, trial, step);
          if (ending === 1) tx.abort();
        });
        if (nested._tag === "Right") draft = trial;
        for (const step of after) apply(tx, draft, step);
        if (ending === 2) tx.abort();
      });
      outcomes.add(error?.code ?? "committed");
      if (error === undefined) {
        expect(faults(draft)).toEqual([]);
        expectMatch(p, draft);
        expectDiff(changes[0] ?? p.transact((tx) => tx.change()), model, draft);
        model = draft;
      } else {
        expect(ending === 2 ? ["aborted"] : faults(draft)).toContain(error.code);
        if (error.code === "cycle") expectRealCycle(draft, error.cycle);
        expect([snapshot(p), changes]).toEqual([original, []]);
      }
    }
    const text = writeProgram(p);
    expect(writeProgram(readProgram(text, { ops }))).toBe(text);
    p.compact();
    expect(writeProgram(p)).toBe(text);
  });
  fc.assert(property, { numRuns: 250 });
  expect([...outcomes].sort()).toEqual(["aborted", "committed", "cycle", "unlinked-input"]);
});

it("ranks a chain that is linked back to front, and finds a loop around it", () => {
  const p = chain(0);
  const nodes = p.transact((tx) => {
    const added = Array.from({ length: 5000 }, () => tx.add(neg, [p.input("x").port]));
    for (let i = 1; i < added.length; i++)
      tx.link(out(p, added[i]), p.graph.input(added[i - 1], 0));
    return added;
  });
  expect(rankFaults(p)).toEqual([]);
  const result = p.tryTransact((tx) => tx.link(out(p, nodes[0]), p.graph.input(nodes.at(-1), 0)));
  expect(ascending(result.left.cycle)).toEqual(nodes);
});
