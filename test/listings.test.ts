import { inspect } from "node:util";
import fc from "fast-check";
import {
  anyOf,
  defineAnalysis,
  defineOp,
  defineType,
  delay,
  feedback,
  many,
  map,
  Program,
  program,
  rule,
  showProgram,
  showRule,
  subprogram,
  types as t,
} from "portloom";
import { add, constant, mul, neg, sub } from "portloom/math";
import { describe, expect, test } from "vitest";

const lines = (subject) => showProgram(subject).split("\n");
const log = defineOp({
  name: "log",
  data: t.unknown,
  inputs: [t.number],
  outputs: [],
  impure: true,
});
const pick = defineOp({
  name: "pick",
  inputs: [t.optional(t.T), t.T],
  inputNames: ["first"],
  outputs: [t.T],
});

describe("a program's listing", () => {
  test("has effects in their order, loops, gaps and facts", () => {
    const sign = defineAnalysis("sign", () => 0);
    const subject = program({ x: t.number }, ({ x }, tx) => {
      tx.assume(x, sign, 1);
      const [total, close] = feedback(tx, delay(t.number), 0);
      log("first", total);
      log({ deep: [[[new Map([[1, 2n]])]]] }, x);
      close(add(total, x));
      return { y: pick(undefined, x) };
    });
    expect(lines(subject)).toEqual([
      "input x: number, sign 1",
      "%0 = delay:number(0, %1)",
      'log("first", %0)',
      "log({ deep: [[[Map [[1, 2n]]]]] }, x)",
      "%2 = pick(_, x)",
      "%1 = add(%0, x)",
      "output y = %2",
    ]);
  });

  test("has a shared body once, and tells namesakes apart", () => {
    const named = (op) =>
      subprogram(
        "f",
        program({ x: t.number }, ({ x }) => ({ y: op(x, x) })),
      );
    const [square, twice] = [named(mul), named(add)];
    const subject = program({ a: t.number }, ({ a }) => ({
      b: square({ x: twice({ x: square({ x: a }).y }).y }).y,
    }));
    expect(lines(subject).filter((line) => /@|mul|add/.test(line))).toEqual([
      ...["%0 = @f(a)", "%1 = @f#2(%0)", "%2 = @f(%1)"],
      ...["@f:", "  %0 = mul(x, x)", "@f#2:", "  %0 = add(x, x)"],
    ]);
  });

  test("is the same in whatever order the nodes were added, unused ones and loops included", () => {
    const ops = [neg, sub, delay(t.number)];
    const nodes = fc.array(fc.tuple(fc.nat(2), fc.nat(), fc.nat(), fc.nat()), {
      maxLength: 14,
      size: "max",
    });
    const build = (plan, order) => {
      const subject = new Program();
      subject.transact((tx) => {
        const { graph } = subject;
        const [ports, added] = [[tx.addInput("x", t.number)], []];
        for (const at of order) {
          added[at] = tx.add(ops[plan[at][0]], [], plan[at][0] === 2 ? 0 : undefined);
          ports[at + 1] = graph.output(added[at], 0);
        }
        for (const [at, [op, ...reads]] of plan.entries()) {
          const reach = op === 2 ? ports.length : at + 1;
          for (const [index, input] of graph.inputs(added[at]).entries())
            tx.link(ports[reads[index] % reach], input);
        }
        tx.addOutput("y", ports[plan.length >> 2]);
      });
      return subject;
    };
    fc.assert(
      fc.property(nodes, (plan) => {
        const order = [...plan.keys()];
        const listed = lines(build(plan, order));
        expect(listed).toHaveLength(plan.length + 2);
        expect(
          lines(
            build(
              plan,
              order.toSorted((a, b) => plan[a][3] - plan[b][3]),
            ),
          ),
        ).toEqual(listed);
      }),
      { numRuns: 500 },
    );
  });

  test("orders unused nodes by their bodies", () => {
    const of = (...ops) =>
      program({ xs: t.list(t.number) }, ({ xs }) => {
        for (const op of ops) map(xs, (x) => op(x, x));
        return {};
      });
    expect(lines(of(add, mul))).toEqual(lines(of(mul, add)));
  });

  test("shows an open transaction with a loose input and a forbidden loop", () => {
    const subject = new Program();
    subject.transact((tx) => {
      const node = tx.add(sub);
      const output = subject.graph.output(node, 0);
      tx.link(output, subject.graph.input(node, 0));
      tx.add(log, [output], 1);
      expect(lines(subject)).toEqual(["%0 = sub(%0, ?)", "log(1, %0)"]);
      tx.revert();
    });
  });

  test("cannot be forged by names or data", () => {
    const name = "%0\n\r\u2028\u0085\u001b[2K\u202e";
    const type = defineType({ name });
    const op = defineOp({
      name,
      data: t.unknown,
      inputs: [type],
      inputNames: [name],
      outputs: [type],
    });
    const subject = program({ [name]: type }, (wires) => ({
      [name]: op({ [name]: Symbol(name) }, wires[name]),
    }));
    expect(lines(subject)).toHaveLength(3);
    const same = rule(name, { from: (x) => op(name, x), to: (x) => x });
    expect(showRule(same).split("\n")).toHaveLength(6);
    expect(lines(subject).join("") + inspect(op) + inspect(type)).toMatch(/^[ -~]+$/);
  });

  test("cuts data that contains itself", () => {
    const loop = [];
    loop.push(loop);
    const same = rule("r", {
      from: (x) => defineOp({ name: "f", data: t.unknown, inputs: [t.T], outputs: [t.T] })(loop, x),
      to: (x) => x,
    });
    expect(showRule(same)).toContain("[[...");
  });
});

test("a rule's listing has both sides, and mentions what is code", () => {
  expect(showRule(rule("x + 0", { from: (x) => add(x, constant(0)), to: (x) => x }))).toBe(
    'rule "x + 0"\n  from:\n    %0 = constant(0)\n    %1 = add(a, %0)\n    return %1\n  to:\n    return a',
  );
  const sum = defineOp({ name: "sum", inputs: [many(t.number)], outputs: [t.number] });
  const either = anyOf([neg]);
  const open = rule("open", {
    from: (f, x, rest) => sum(either(f, x), ...rest),
    when: () => true,
    to: (_f, x) => x,
  });
  expect(inspect(open).split(/\n */)).toEqual([
    ...["rule open", "from:", "%0 = anyOf(neg)(a, b)", "%1 = sum(%0, ...c)", "return %1"],
    ...["when: code", "to: code"],
  ]);
});

describe("console.log", () => {
  test("cuts a long program short", () => {
    const chain = program({ x: t.number }, ({ x }) => {
      let y = x;
      for (let link = 0; link < 50_000; link++) y = neg(y);
      return { y };
    });
    const logged = inspect(chain).split("\n");
    expect(logged.slice(0, 3)).toEqual(["Program {", "  input x: number", "  %0 = neg(x)"]);
    expect(logged.slice(101)).toEqual(["  ... (50002 nodes; showProgram lists them all)", "}"]);
    expect(lines(chain)).toHaveLength(50_002);
  });

  test("gives one line for an op, a type or a wire", () => {
    const shown = [add, pick, map, log, t.list(t.number), constant(2)].map((part) => inspect(part));
    program({ x: t.number }, ({ x }, tx) => {
      const gone = neg(x);
      shown.push(inspect(x), inspect(gone));
      tx.remove(tx.program.graph.portNode(tx.port(gone)));
      shown.push(inspect(gone));
      return {};
    });
    expect(shown).toEqual([
      "[Op add(number, number) -> number, commutative]",
      "[Op pick(first: optional<T>, T) -> T]",
      "[Op map(items: list<T>, body) -> list<U>]",
      "[Op log(data unknown, number) -> (), impure]",
      "[Type list<number>]",
      "[Wire number from output 0 of constant(2), in no program]",
      '[Wire number from input "x"]',
      "[Wire number from output 0 of neg (node 1)]",
      "[Wire whose node was removed or moved]",
    ]);
  });
});
