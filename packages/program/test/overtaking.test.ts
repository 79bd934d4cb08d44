import fc from "fast-check";
import { defineOp, program, Trace, TraceCursor, types as t } from "portloom/program";
import { expect, onTestFinished, test, vi } from "vitest";
import { Ranking } from "../src/storage/ranking.js";
import { add, log, neg, out, rankFaults } from "./support.js";

const join = defineOp({ ...add, name: "join", impure: true });

/** The order that the docs promise, by a plain search from each effect in turn. Throws on a loop. */
function pulledAhead(p, effects) {
  const [placed, onPath] = [new Set(), new Set()];
  const place = (node) => {
    if (placed.has(node)) return;
    if (onPath.has(node)) throw new Error("loop");
    onPath.add(node);
    for (const source of p.graph.inputNeighbours(node)) place(source);
    placed.add(node);
  };
  for (const node of [...effects, ...p.graph.nodes()]) place(node);
  return [...placed].filter((node) => p.op(node).impure);
}

test("links against the order of effects move those that they must, by local repairs", () => {
  const cell = fc.tuple(fc.constantFrom(log, log, join, add, neg), fc.nat(), fc.nat());
  const link = fc.tuple(fc.option(cell, { freq: 2 }), fc.nat(), fc.nat());
  const afresh = vi.spyOn(Ranking.prototype, "rankAfresh");
  onTestFinished(() => afresh.mockRestore());
  let moves = 0;
  const check = (cells, transactions) => {
    const p = program({ x: t.number }, () => ({}));
    const nodes = [p.input("x").node];
    const pick = (at) => nodes[at % nodes.length];
    const addCell = (tx, [op, ...picks]) => {
      const sources = picks.slice(0, op.inputs.length).map((at) => out(p, pick(at)));
      return nodes[nodes.push(tx.add(op, sources)) - 1];
    };
    p.transact((tx) => cells.map((cell) => addCell(tx, cell)));
    for (const links of transactions) {
      const [effects, count] = [p.effects(), nodes.length];
      let expected: unknown[] | undefined;
      const edit = (tx) => {
        for (const [cell, from, to] of links) {
          const source = cell === null ? pick(from) : addCell(tx, cell);
          if (cell?.[0].impure) effects.push(source);
          const inputs = p.graph.inputs(pick(to));
          if (inputs.length > 0) tx.link(out(p, source), inputs[from % inputs.length]);
        }
        try {
          expected = pulledAhead(p, effects);
        } catch {}
      };
      afresh.mockClear();
      const isRefused = p.tryTransact(edit)._tag === "Left";
      expect(isRefused).toBe(expected === undefined);
      if (isRefused) nodes.length = count;
      else {
        expect([p.effects(), afresh.mock.calls]).toEqual([expected, []]);
        moves += Number(expected.join() !== effects.join());
      }
      const ranks = p.effects().map((node) => p.rank(node));
      expect([rankFaults(p), ranks.filter((rank, at) => rank <= ranks[at - 1])]).toEqual([[], []]);
    }
  };
  const cells = fc.array(cell, { minLength: 2, maxLength: 150, size: "max" });
  const transactions = fc.array(fc.array(link, { minLength: 1, maxLength: 4 }), { minLength: 5 });
  fc.assert(fc.property(cells, transactions, check), { numRuns: 200 });
  expect(moves).toBeGreaterThan(200);
});

const logs = (length) =>
  program({ x: t.number }, ({ x }) => ({
    y: Array.from({ length }).reduce((wire, _, at) => log(at, wire), x),
  }));
const logBefore = (p, node, data) =>
  p.transact((tx) =>
    tx.link(out(p, tx.add(log, [p.source(node, 0)], data)), p.graph.input(node, 0)),
  );

test("putting an effect before another does not visit all the effects", () => {
  const [small, large] = [200, 2000].map((length) => {
    const p = logs(length);
    const [ranks, reads] = [p.store.ranks.get, { count: 0 }];
    p.store.ranks.get = (node) => ++reads.count && ranks.call(p.store.ranks, node);
    for (const node of p.effects()) logBefore(p, node, "new");
    return reads.count;
  });
  expect(large).toBeLessThan(15 * small);
});

test("a cursor that follows a recording gives its effects in their order", () => {
  const p = logs(1);
  const hear = (q) => q.effects().map((node) => q.data(node));
  const sideLog = (data) => p.transact((tx) => tx.add(log, [p.input("x").port], data));
  const [second] = ["second", "third"].map(sideLog);
  const cursor = new TraceCursor(new Trace(p));
  const relinked = p.transact((tx) => tx.add(neg, [p.input("x").port]));
  p.transact((tx) => tx.link(out(p, relinked), p.graph.input(second, 0)));
  while (cursor.forward());
  for (const data of ["a", "b"]) logBefore(p, p.effects()[0], data);
  while (cursor.forward());
  expect(hear(cursor.program())).toEqual(["b", "a", 0, "second", "third"]);
});
