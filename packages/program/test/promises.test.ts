import fc from "fast-check";
import { History, program, types as t } from "portloom/program";
import { describe, expect, test } from "vitest";
import { chain, constant, failure, fork, names, neg, note, out, rankFaults } from "./support.js";

describe("undo beside a check that writes a table", () => {
  const lengthen = (p) =>
    p.transact((tx) => {
      const { node, port } = p.output("y");
      tx.link(tx.port(neg(tx.wire(p.source(node, 0)))), port);
    });
  const marker = (p) => {
    const marks = p.nodeTable();
    let count = 0;
    p.addCheck(({ added, rewired }) => {
      for (const node of [...added, ...rewired]) marks.set(node, ++count);
    });
    return marks;
  };

  test("passes through every state of the program and the table", () => {
    const p = chain(0);
    const [marks, history] = [marker(p), new History(p)];
    const state = () => [p.size, marks.entries()];
    const states = [state()];
    for (let i = 0; i < 3; i++) states.push(lengthen(p) ?? state());
    for (let round = 0; round < 2; round++) {
      for (const at of [2, 1, 0]) expect(history.undo() && state()).toEqual(states[at]);
      for (const at of [1, 2, 3]) expect(history.redo() && state()).toEqual(states[at]);
    }
  });

  test("keeps what a check newer than the commit writes", () => {
    const p = chain(0);
    const history = new History(p);
    lengthen(p);
    lengthen(p);
    const marks = marker(p);
    while (history.undo());
    expect(marks.get(p.output("y").node)).toBeDefined();
    while (history.redo());
    expect(p.nodesOf(neg).map((node) => marks.get(node) > 0)).toEqual([true, true]);
  });
});

test("a wire kept across a compaction names its own output, or is refused", () => {
  const outcomes = new Set();
  const check = (before, removed) => {
    let [spare, wires] = [];
    const p = program({ x: t.number }, ({ x }, tx) => {
      spare = before.map((op) => tx.add(op, op === constant ? [] : [tx.port(x)], op.data && 0));
      wires = fork(x);
      return {};
    });
    p.transact((tx) => spare.filter((_, at) => removed[at]).map((node) => tx.remove(node)));
    p.compact();
    for (const [position, wire] of wires.entries()) {
      const { left, right } = p.tryTransact((tx) => tx.port(wire));
      outcomes.add(left?.code ?? "kept");
      expect(left?.code ?? right).toBe(left ? "stale" : out(p, p.nodesOf(fork)[0], position));
    }
  };
  const before = fc.array(fc.constantFrom(constant, neg), { maxLength: 3 });
  fc.assert(fc.property(before, fc.array(fc.boolean(), { minLength: 3 }), check));
  expect([...outcomes].sort()).toEqual(["kept", "stale"]);
});

test("ranks rise along links that are not yet committed, and are NaN beside a loop", () => {
  const p = program({ x: t.number }, ({ x }) => ({ a: neg(x), b: neg(neg(neg(x))) }));
  const [first, second, , last] = p.nodesOf(neg);
  p.transact((tx) => {
    tx.link(out(p, last), p.graph.input(first, 0));
    expect(rankFaults(p)).toEqual([]);
    tx.link(out(p, first), p.graph.input(second, 0));
    expect(p.rank(first)).toBeNaN();
    tx.link(p.input("x").port, p.graph.input(second, 0));
    expect(rankFaults(p)).toEqual([]);
  });
});

describe("update", () => {
  const holding = (data) => {
    const p = program({ x: t.number }, ({ x }) => ({ y: note(data, x) }));
    return [p, p.nodesOf(note)[0]];
  };
  const kinds = [
    ["Map", () => new Map([[1, 2]]), (map) => map.set(1, 3)],
    ["Set", () => new Set([1]), (set) => set.add(2)],
    ["Date", () => new Date(0), (date) => date.setTime(5)],
    ["typed array", () => Float64Array.of(1), (array) => array.fill(9)],
    ["Buffer", () => Buffer.from("a"), (buffer) => buffer.fill(9)],
    ["ArrayBuffer", () => new ArrayBuffer(2), (buffer) => new Uint8Array(buffer).fill(9)],
  ];
  const places = [
    [(value) => value, (data) => data],
    [(value) => ({ list: [value] }), (data) => data.list[0]],
    [(value) => new Map([["key", { value }]]), (data) => data.get("key").value],
  ];
  const plain = (value) => structuredClone(value);

  test.each(kinds)(
    "changes a %s wherever it is, and leaves the old one alone",
    (_, make, change) => {
      const changed = make();
      change(changed);
      for (const [wrap, unwrap] of places) {
        const [p, node] = holding(wrap(make()));
        const [history, original] = [new History(p), p.data(node)];
        const edit = (tx) => tx.update(node, (draft) => void change(unwrap(draft)));
        p.transact((tx) => tx.update(node, (draft) => void unwrap(draft)));
        p.tryTransact((tx) => tx.abort(edit(tx)));
        expect(p.data(node)).toBe(original);
        p.transact(edit);
        expect(plain(unwrap(p.data(node)))).toEqual(plain(changed));
        history.undo();
        expect(plain(p.data(node))).toEqual(plain(wrap(make())));
        p.transact((tx) => tx.update(node, () => changed));
        expect(p.data(node)).toBe(changed);
      }
    },
  );

  test("replaces an instance of a class", () => {
    const [p, node] = holding(new URL("file:///a"));
    p.transact((tx) => tx.update(node, (url) => new URL("b", url)));
    expect(p.data(node).href).toBe("file:///b");
  });

  test("data is frozen inside a frozen object, a map and a loop", () => {
    const data = { list: [1], map: new Map([[1, { deep: [] }]]) };
    data.self = data;
    holding(Object.freeze(data));
    expect([data.list, data.map.get(1).deep].map(Object.isFrozen)).toEqual([true, true]);
    expect(failure(() => data.map.clear())).toBeInstanceOf(Error);
  });
});

test("the lists of terminals follow edits, rollbacks, undo and compaction", () => {
  const step = fc.tuple(
    fc.constantFrom("add", "add", "remove", "abort", "undo", "compact"),
    fc.nat(12),
  );
  const check = (steps) => {
    const p = chain(0);
    const history = new History(p);
    let serial = 100;
    for (const [kind, count] of steps) {
      const [earlier, earlierNames] = [p.outputs, names(p.outputs)];
      if (kind === "undo") history.undo();
      else if (kind === "compact") p.compact();
      else {
        p.tryTransact((tx) => {
          for (let i = 0; i < count; i++) {
            if (kind === "add") tx.addOutput(`z${serial++}`, p.input("x").port);
            else if (p.outputs.length > 0) tx.remove(p.outputs[count % p.outputs.length].node);
          }
          if (kind === "abort") tx.abort();
        });
      }
      const all = p.graph.nodes().filter((node) => p.op(node).terminal === "output");
      expect(p.outputs).toEqual(
        all.map((node) => p.terminal(node)).sort((a, b) => a.name.localeCompare(b.name)),
      );
      expect(names(earlier)).toEqual(earlierNames);
    }
  };
  fc.assert(fc.property(fc.array(step, { maxLength: 15 }), check));
});
