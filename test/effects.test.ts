import fc from "fast-check";
import {
  defineOp,
  evaluate,
  extract,
  History,
  inline,
  Program,
  program,
  readProgram,
  readTrace,
  rewrite,
  rule,
  shareCommon,
  subprogram,
  Trace,
  TraceCursor,
  types as t,
  writeProgram,
  writeTrace,
} from "portloom";
import { add, constant, mul, neg } from "portloom/math";
import { describe, expect, test } from "vitest";
import { failure } from "./support/failure.js";

// Every effect says the letters of its data, so a fair rewrite leaves what is heard as it was.
let heard = "";
const effect = (name) =>
  defineOp({
    name,
    data: t.string,
    impure: true,
    inputs: [t.number],
    outputs: [t.number],
    run(letters, value) {
      heard += letters;
      return value;
    },
  });
const [say, slow, fast] = ["say", "slow", "fast"].map(effect);
const ops = [say, slow, fast, add, constant, mul, neg];

function listen(p) {
  heard = "";
  evaluate(p, { x: 1 });
  return heard;
}
const numbers = (body) => program({ x: t.number }, ({ x }) => ({ ...body(x) }));

const faster = rule("faster", { from: (s, a) => slow(s, a), to: (s, a) => fast(s, a) });
const fuse = rule("fuse", { from: (s, u, a) => say(u, say(s, a)), to: (s, u, a) => say(s + u, a) });
const split = rule("split", {
  from: (s, a) => fast(s, a),
  to: (s, a) => (s.length < 2 ? undefined : fast(s.slice(1), fast(s[0], a))),
});
const both = rule("both", {
  from: (s, u, a, b) => add(slow(s, a), say(u, b)),
  to: (s, u, a, b) => add(fast(s, a), fast(u, b)),
});
const sink = rule("sink", {
  from: (s, a, b) => mul(fast(s, a), b),
  to: (s, a, b) => fast(s, mul(a, b)),
});
const cutWire = rule("cut", { from: (a) => neg(a), to: () => constant(0) });
const hush = rule("hush", { from: (a, b) => add(a, b), to: (a, b) => mul(say("", a), b) });
const rules = [faster, fuse, split, both, sink, cutWire, hush, shareCommon];

describe("a replacement takes the place of what it replaced", () => {
  const three = () => numbers((x) => [say("a", x), slow("bc", x), say("d", x)]);

  test("one for one, and several for one", () => {
    const p = three();
    expect(rewrite(p, [faster, split]).applied).toBe(2);
    expect(listen(p)).toBe("abcd");
  });

  test("each for its own, whatever lies between them", () => {
    const p = numbers((x) => {
      const [first, second] = [say("a", x), say("b", x)];
      return [second, add(slow("c", x), first)];
    });
    expect(rewrite(p, [both]).applied).toBe(1);
    expect(listen(p)).toBe("abc");
  });

  test("a rule that swaps two effects by their wires does so", () => {
    const p = numbers((x) => [say("a", x), fast("c", slow("b", x)), say("d", x)]);
    const swap = rule("swap", {
      from: (s, u, a) => fast(u, slow(s, a)),
      to: (s, u, a) => slow(s, fast(u, a)),
    });
    expect(rewrite(p, [swap]).applied).toBe(1);
    expect(listen(p)).toBe("acbd");
  });

  test("an effect that is kept while another is dropped stays where it was", () => {
    const p = numbers((x) => {
      const first = slow("a", x);
      return [say("b", x), fast("c", first), say("d", x)];
    });
    rewrite(p, [
      rule("drop", { from: (s, u, a) => fast(u, slow(s, a)), to: (_, u, a) => fast(u, a) }),
    ]);
    expect(listen(p)).toBe("bcd");
  });

  test.each(["redirect", "link"])("in a transaction by hand, with %s", (way) => {
    const p = three();
    const [old] = p.nodesOf(slow);
    const [output] = p.graph.outputs(old);
    const [reader] = p.graph.portLinks(output);
    p.transact((tx) => {
      if (way === "link") tx.remove(old);
      const port = tx.port(fast("BC", tx.wire(p.input("x").port)));
      if (way === "link") return tx.link(port, reader);
      tx.redirect(output, port);
      tx.remove(old);
    });
    expect(listen(p)).toBe("aBCd");
  });

  test("but an unrelated effect comes last, whatever index it gets", () => {
    const p = numbers((x) => void [say("a", x), say("b", x)]);
    p.transact((tx) => {
      tx.remove(p.effects()[0]);
      say("c", tx.wire(p.input("x").port));
    });
    expect(listen(p)).toBe("bc");
  });
});

describe("a replacement that cannot keep the order is refused", () => {
  const interleaved = () =>
    numbers((x) => {
      const first = say("a", x);
      return [slow("b", x), say("c", first)];
    });

  test("fusing two effects around a third", () => {
    const p = interleaved();
    expect(rewrite(p, [fuse]).applied).toBe(0);
    const error = failure(() => p.transact((tx) => extract(tx, "both", p.nodesOf(say))));
    expect(error).toMatchObject({ code: "effect-order", node: p.nodesOf(slow)[0] });
    expect(listen(p)).toBe("abc");
  });

  test("making an effect wait for a later one", () => {
    const p = numbers((x) => [mul(fast("a", x), say("b", x))]);
    expect(rewrite(p, [sink]).applied).toBe(0);
  });
});

test("a wire against the order moves an effect, which stays moved when the wire goes", () => {
  const p = numbers((x) => [say("a", neg(x)), say("b", x), say("c", x)]);
  const trace = new Trace(p);
  const [, , c] = p.effects();
  p.transact((tx) => tx.link(p.graph.output(c, 0), p.graph.input(p.nodesOf(neg)[0], 0)));
  expect(listen(p)).toBe("cab");
  rewrite(p, [cutWire]);
  const cursor = new TraceCursor(readTrace(writeTrace(trace), { ops }));
  cursor.seek(trace.steps.length);
  expect([listen(p), listen(cursor.program())]).toEqual(["cab", "cab"]);
});

test("a trace orders an effect that undo brings back from before it began", () => {
  const p = numbers((x) => void [say("a", x), say("b", x), say("c", x)]);
  const history = new History(p);
  p.transact((tx) => tx.remove(p.effects()[1]));
  const trace = new Trace(p);
  history.undo();
  const cursor = new TraceCursor(trace);
  cursor.forward();
  expect(listen(cursor.program())).toBe("abc");
});

test("effects keep their order through rules, regions, undo, compaction, files and traces", () => {
  const pair = subprogram(
    "pair",
    numbers((x) => [slow("P", x), say("Q", neg(x))]),
  );
  const node = fc.tuple(
    fc.constantFrom(say, say, slow, fast, add, mul, neg, pair),
    fc.nat(),
    fc.nat(),
  );
  const action = fc.tuple(
    fc.constantFrom("rewrite", "rewrite", "inline", "extract", "undo", "redo", "compact"),
    fc.shuffledSubarray(rules),
    fc.array(fc.nat(), { minLength: 1, maxLength: 3 }),
  );
  const used = new Set();
  const check = (nodes, actions) => {
    const p = numbers((x) => {
      const wires = [x];
      for (const [at, [op, ...picks]] of nodes.entries()) {
        const [a, b] = picks.map((pick) => wires.at(-1 - (pick % Math.min(wires.length, 4))));
        if (op === pair) wires.push(pair({ x: a })[1]);
        else if (op.impure) wires.push(op(`${String.fromCharCode(97 + at)}.`, a));
        else wires.push(op(...[a, b].slice(0, op.inputs.length)));
      }
      return wires.slice(-2);
    });
    const expected = listen(p);
    const [history, trace] = [new History(p), new Trace(p)];
    for (const [at, [kind, chosen, picks]] of actions.entries()) {
      const inner = p.graph.nodes().filter((n) => !p.op(n).terminal);
      const region = inner.length === 0 ? [] : picks.map((pick) => inner[pick % inner.length]);
      if (kind === "rewrite") for (const name of rewrite(p, chosen).byRule.keys()) used.add(name);
      else if (kind === "compact") p.compact();
      else if (kind === "inline") {
        p.transact((tx) => inner.filter((n) => p.op(n).body).map((n) => inline(tx, n)));
      } else if (kind === "extract") {
        used.add(p.tryTransact((tx) => extract(tx, `part${at}`, region)).left?.code ?? "extracted");
      } else history[kind]();
      expect(listen(p)).toBe(expected);
      const ranks = p.effects().map((n) => p.rank(n));
      expect(ranks.filter((rank, i) => rank <= ranks[i - 1])).toEqual([]);
    }
    expect(listen(new Program(p))).toBe(expected);
    expect(listen(readProgram(writeProgram(p), { ops }))).toBe(expected);
    const cursor = new TraceCursor(readTrace(writeTrace(trace), { ops }));
    while (cursor.forward()) expect(listen(cursor.program())).toBe(expected);
  };
  const sized = (item, maxLength) => fc.array(item, { maxLength, size: "max" });
  fc.assert(fc.property(sized(node, 20), sized(action, 6), check), { numRuns: 400 });
  expect([...used]).toEqual(
    expect.arrayContaining([
      "faster",
      "fuse",
      "split",
      "sink",
      "hush",
      "extracted",
      "effect-order",
    ]),
  );
});

test("rewriting many effects takes edits in proportion to their number", () => {
  const editsFor = (count, strategy) => {
    const p = numbers((x) => {
      let value = x;
      for (let i = 0; i < count; i++) value = add(slow("ab", value), x);
      return [say("z", value)];
    });
    return p.transact(() => {
      rewrite(p, strategy);
      expect(listen(p)).toBe(`${"ab".repeat(count)}z`);
      return p.journal.length;
    });
  };
  for (const strategy of [[faster, split], [hush]]) {
    expect(editsFor(3000, strategy)).toBeLessThan(15 * editsFor(300, strategy));
  }
});
