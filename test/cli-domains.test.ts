import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  defineOp,
  evaluateAsync,
  map,
  program,
  readProgram,
  types as t,
  writeProgram,
} from "portloom";
import { loadOps, threadExecutor } from "portloom/cluster";
import { add, constant, mathOps, mul, neg } from "portloom/math";
import { describe, expect, test } from "vitest";
import { BUILT_IN, BUILT_IN_FILES } from "../packages/cli/src/domains/built-in.js";
import { domain, parts } from "../packages/cli/test/user-domain.js";
import { portloom, portloomJson } from "./support/cli.js";
import { root, scratchFolder } from "./support/environment.js";

const { concat, repeat, reverse, slice, take } = parts;
const list = t.list(t.number);
const folder = scratchFolder();
const at = (name) => join(folder, name);
const read = (name) => readFileSync(at(name), "utf8");
const lists = ["--ops", join(root, "packages/cli/test/user-domain.ts")];

function file(name, text) {
  writeFileSync(at(name), text);
  return at(name);
}
const saved = (name, inputs, build) =>
  file(`${name}.loom.json`, writeProgram(program(inputs, build)));

/** The flag for a module that has all of portloom as `p`, and of its math as `m`. */
function moduleOf(name, code) {
  const source = (subpath) => JSON.stringify(join(root, "packages", subpath, "src/index.ts"));
  const imports = `import * as p from ${source("portloom")}; import * as m from ${source("math")};`;
  return ["--ops", file(`${name}.mjs`, `${imports}\n${code}`)];
}

const steps = file("in.steps", "steps\r\nreverse\r\nreverse\r\ntake 2\r\ntake 5\r\n");
const gate = file("and.aag", "aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n");
const negated = saved("negated", { x: t.number }, ({ x }) => ({ y: neg(x) }));

describe("a user's domain", () => {
  test("is measured, optimised, converted, compared, run and drawn in its own format", async () => {
    expect(await portloomJson("stats", steps, ...lists, "--reverse-weight", "3")).toEqual({
      ...{ format: "steps", inputs: 1, outputs: 1, nodes: 4, reversals: 6, depth: 4, cost: 22 },
      ops: { reverse: 2, take: 2 },
    });
    expect(await portloomJson("optimize", steps, "-o", at("out.STEPS"), ...lists)).toMatchObject({
      after: { nodes: 1, reversals: 0, cost: 1 },
      byRule: { "reverse twice": 1, "needless take": 1 },
      check: { verdict: "tested" },
    });
    expect(read("out.STEPS")).toBe("steps\ntake 2\n");
    const out = at("out.loom.json");
    await portloomJson("convert", file("unnamed.txt", read("out.STEPS")), out, ...lists);
    expect((await portloomJson("verify", steps, out, ...lists)).verdict).toBe("tested");
    expect((await portloom("run", out, "--set", "xs=[3,2,1]", ...lists)).stdout).toBe(
      "ys = [3,2]\n",
    );
    await portloomJson("draw", steps, "-o", at("in.svg"), ...lists);
    expect(read("in.svg")).toMatch(/>first 2</);
  });

  test("that gives only rules is saturated in an e-graph at most effort", async () => {
    const ops = moduleOf(
      "ring",
      `const { add, mul, constant } = m;
      export const rules = [
        p.rule("regroup", { from: (a, b, c) => add(a, add(b, c)), to: (a, b, c) => add(add(a, b), c) }),
        p.rule("factor", { from: (a, b, c) => add(mul(a, b), mul(a, c)), to: (a, b, c) => mul(a, add(b, c)) }),
        p.rule("double", { from: (a) => mul(constant(2), a), to: (a) => add(a, a) }),
        p.rule("times one", { from: (a) => a, to: (a) => mul(a, constant(1)) }),
        p.rule("by hand", { from: (a) => m.neg(a), apply: () => false }),
      ];`,
    );
    const square = saved("square", { x: t.number }, ({ x }) => ({
      y: add(add(mul(x, x), mul(constant(2), x)), constant(1)),
    }));
    const optimized = (effort) =>
      portloom(
        "optimize",
        square,
        "-o",
        at("squared.loom.json"),
        "--json",
        "--effort",
        effort,
        ...ops,
      );
    expect(JSON.parse((await optimized("default")).stdout).after.nodes).toBeGreaterThan(3);
    const { stdout, stderr } = await optimized("max");
    expect(JSON.parse(stdout)).toMatchObject({
      after: { nodes: 3 },
      byRule: { "equality saturation": 1 },
      check: { verdict: "tested", assumptions: [expect.stringContaining("rounding")] },
    });
    expect(stderr).toMatch(/only up to rounding.*Bit for bit, it is different/);
  });

  test("whose rules are wrong by more than rounding has nothing written", async () => {
    const ops = moduleOf(
      "nearly",
      'export const rules = [p.rule("nearly", { from: (a) => m.neg(a), to: (a) => m.mul(a, m.constant(-1.000001)) })];',
    );
    const { status, stderr } = await portloom(
      "optimize",
      negated,
      "-o",
      at("nearly.loom.json"),
      ...ops,
    );
    expect([status, existsSync(at("nearly.loom.json"))]).toEqual([1, false]);
    expect(stderr).toContain("failed its check");
  });

  test("leaves circuits to their own domain", async () => {
    expect(await portloomJson("stats", gate, ...lists)).toEqual(await portloomJson("stats", gate));
  });

  test("has its flags and files in the help, beside the built-in ones", async () => {
    const { stdout } = await portloom("optimize", ...lists, "--help");
    for (const text of ["--reverse-weight <n>", "--keep-depth", "--basis <gates>", ".steps"])
      expect(stdout).toContain(text);
    expect((await portloom("help", "run")).stdout).toContain("--shots <n>");
    for (const load of BUILT_IN)
      for (const { extensions } of (await load()).formats ?? [])
        for (const extension of extensions) expect(BUILT_IN_FILES).toContain(extension);
  });

  test("is rewritten inside bodies, with math's rules too, and counts a family as one", async () => {
    const input = saved("deep", { xs: list, names: t.list(t.string) }, ({ xs, names }) => ({
      ys: repeat(2, concat(xs, xs, xs), (items) => reverse(reverse(take(3, items)))),
      zs: map(xs, (x) => mul(x, constant(1))),
      twice: concat(names, names),
    }));
    expect((await portloomJson("stats", input, ...lists)).ops).toEqual({
      concat: 2,
      map: 1,
      repeat: 1,
    });
    expect(await portloomJson("optimize", input, "-o", input, ...lists)).toMatchObject({
      byRule: { "reverse twice": 1, "x * 1": 1 },
      check: { verdict: "tested" },
    });
  });

  test("has its port names in each kind of picture", async () => {
    const input = saved("named", { xs: list, n: t.number }, ({ xs, n }) => ({
      ys: concat(slice(xs, undefined, n)),
    }));
    for (const name of ["named.svg", "named.dot", "named.mmd"]) {
      await portloomJson("draw", input, "-o", at(name), ...lists);
      expect(read(name)).toMatch(/>items[<|].*>end[<}]|items".*end"/s);
      expect(read(name)).toMatch(/parts(\[|#91;)0/);
    }
  });

  test("serves threads from a module that exports nothing else", async () => {
    expect(await loadOps(lists[1])).toMatchObject({ ops: domain.ops, domains: [domain] });
    const executor = threadExecutor({ ops: lists[1], threads: 1 });
    const last = program({ xs: list }, ({ xs }) => ({ ys: take(1, reverse(xs)) }));
    const result = evaluateAsync(last, { xs: [1, 2] }, { executor });
    expect(await result.finally(() => executor.close())).toEqual({ ys: [2] });
  });

  test.each([
    [
      ["stats", steps, "--reverse-weight", "0"],
      /'--reverse-weight <n>' argument '0' is invalid\. Give a number above zero\.\nAdd --help/,
    ],
    [
      ["stats", gate, "--reverse-weight", "2"],
      /applies only to programs of the domain "lists"\.\n$/,
    ],
    [["run", steps, "--reverse-weight", "2"], /unknown option/],
    [["optimize", steps, "-o", at("no.steps"), "--keep-depth"], /applies only to logic circuits/],
    [
      ["stats", file("bad.steps", "steps\nshuffle")],
      /Cannot read .*bad\.steps: there is no step "shuffle"\.\n$/,
    ],
    [["stats", file("few.steps", "steps\ntake -1")], /few\.steps: .*fewer than none/],
    [["convert", steps, at("no.txt")], /one of \.steps, \.aig/],
    [["run", steps, "--set", "xs=1,2"], /takes a list<number>, not "1,2" \(write it as JSON\)/],
    [["run", steps, "--set", 'xs=[1,"a"]'], /\(1: "a" is not a number\)/],
  ])("refuses %# with $1", async (args, message) => {
    const refusal = { status: 2, stdout: "", stderr: expect.stringMatching(message) };
    expect(await portloom(...args, ...lists)).toEqual(refusal);
  });
});

describe("optimize", () => {
  const out = at("optimized.loom.json");

  test("applies a module's rules, and writes nothing if they are wrong", async () => {
    const ruleTo = (name, side) =>
      moduleOf(
        name,
        `export const rules = [p.rule("mine", { from: (x) => m.add(x, x), to: (x) => ${side} })];`,
      );
    const input = saved("sum", { x: t.number }, ({ x }) => ({ y: add(x, neg(neg(x))) }));
    const wrong = await portloom(
      "optimize",
      input,
      "-o",
      at("no.loom.json"),
      ...ruleTo("wrong", "x"),
    );
    expect([wrong.status, existsSync(at("no.loom.json"))]).toEqual([1, false]);
    const right = ruleTo("right", "m.mul(x, m.constant(2))");
    const { byRule } = await portloomJson("optimize", input, "-o", out, ...right);
    expect(byRule).toEqual({ "-(-x)": 1, mine: 1 });
  });

  test("searches uphill with a cost, never raises it, and says what it could not check", async () => {
    const ops = moduleOf(
      "uphill",
      `const [a, b, c] = ["a", "b", "c"].map((name) =>
         p.defineOp({ name, inputs: [p.types.number], outputs: [p.types.number] }));
       const turn = (from, to) => p.rule(from.name + to.name, { from: (x) => from(x), to: (x) => to(x) });
       export default p.defineDomain({
         ops: [a, b, c],
         rules: [turn(a, b), turn(b, a), turn(b, c), turn(c, b)],
         cost: p.nodeCost((op) => (op === a ? 2 : op === b ? 3 : 1)),
       });`,
    );
    const a = defineOp({ name: "a", inputs: [t.number], outputs: [t.number] });
    const input = saved("a", { x: t.number }, ({ x }) => ({ y: a(x) }));
    for (const [effort, cost] of [
      ["fast", 2],
      ["default", 1],
    ]) {
      const args = [input, "-o", out, "--effort", effort, "--json", ...ops];
      const { status, stdout, stderr } = await portloom("optimize", ...args);
      expect(JSON.parse(stdout)).toMatchObject({
        after: { cost },
        check: { verdict: "undecided" },
      });
      expect([status, stderr]).toEqual([
        0,
        expect.stringMatching(/written, but could not be checked/),
      ]);
    }
  });

  test("declines a step that an analysis refuses", async () => {
    const ops = moduleOf(
      "guarded",
      `export default p.defineDomain({
         ops: [],
         rules: [p.rule("abs", { from: (x) => m.neg(x), to: (x) => m.abs(x) })],
         analyses: [p.defineAnalysis("no abs", (node) => node.is(m.abs) && node.refuse("no"))],
       });`,
    );
    expect((await portloomJson("optimize", negated, "-o", out, ...ops)).applied).toBe(0);
  });
});

describe("a domain's own ways", () => {
  const ops = moduleOf(
    "own",
    `export const domain = p.defineDomain({
       noun: "scaled programs",
       ops: [],
       formats: [{
         name: "split",
         extensions: [".split"],
         read: async (bytes, { readBeside }) => p.readProgram(await readBeside(String(bytes)), { ops: m.mathOps }),
         async write(program, { path, writeBeside }) {
           const name = path.split(/[\\\\/]/).at(-1) + ".data";
           writeBeside(name, p.writeProgram(program));
           return name;
         },
       }],
       flags: {
         scale: { commands: ["run", "table"], help: "", parse: Number },
         tolerance: { commands: ["verify", "optimize"], help: "", choices: ["loose", "none"] },
       },
       optimize: async (program, request) => p.rewrite(program, m.exactRules, request),
       run: async (program, { inputs, flags }) => ({ outputs: { y: p.evaluate(program, inputs).y * flags.scale } }),
       compare: async (a, b, { flags }) => flags.tolerance === "none"
         ? { verdict: "different", method: "whim" }
         : { verdict: "undecided", method: "whim", reason: "too hard" },
     });`,
  );

  test("run a program once, and for each row", async () => {
    const run = async (...args) =>
      (await portloom("run", negated, "--scale=10", ...args, ...ops)).stdout;
    expect(await run("--set", "x=2")).toBe("y = -20\n");
    expect(await run("--inputs", file("x.csv", "x\n1\n2\n"))).toBe("y\n-10\n-20\n");
  });

  test("write files beside the output only once it has passed, under a flag that quantum has too", async () => {
    const optimize = (...args) =>
      portloom("optimize", negated, "-o", at("n.split"), ...args, ...ops);
    expect((await optimize("--tolerance", "none")).status).toBe(1);
    expect(existsSync(at("n.split.data"))).toBe(false);
    expect((await optimize()).stderr).toMatch(
      /could not be checked against the input: .*too hard\n$/,
    );
    expect(readProgram(read("n.split.data"), { ops: mathOps }).count(neg)).toBe(1);
    expect((await portloomJson("stats", at("n.split"), ...ops)).ops).toEqual({ neg: 1 });

    const bell = file("h.qasm", 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[1];\nh q[0];\n');
    expect((await portloom("verify", bell, bell, "--tolerance", "1e-3", ...ops)).status).toBe(0);
    expect((await portloom("verify", gate, gate, "--tolerance", "1e-3", ...ops)).stderr).toBe(
      "portloom: --tolerance applies only to scaled programs, quantum circuits and ONNX models.\n",
    );
  });

  test("read no file outside the folder of the one that names it", async () => {
    mkdirSync(at("inner"));
    symlinkSync(negated, at("inner/link"));
    for (const name of ["../negated.loom.json", negated, "link"]) {
      const { status, stderr } = await portloom("stats", file("inner/a.split", name), ...ops);
      expect([status, stderr]).toEqual([2, expect.stringMatching(/outside that file's folder/)]);
    }
  });

  test("cannot take a flag of the command's", async () => {
    const code =
      'export default p.defineDomain({ ops: [], flags: { seed: { commands: ["run"], help: "" } } });';
    expect((await portloom("run", negated, ...moduleOf("seed", code))).stderr).toMatch(
      /cannot have a flag --seed/,
    );
  });
});

describe("values of built types", () => {
  const row = t.record({ id: t.bigint, size: t.number, note: t.optional(t.string) });
  const echo = saved("echo", { rows: t.list(row), limit: t.optional(t.number) }, (wires) => wires);
  const text = '[{"id":"18446744073709551617","size":"NaN"},{"id":"2","size":1,"note":"a,b"}]';

  test("are read as they are printed, and an optional may be left out", async () => {
    expect((await portloom("run", echo, "--set", `rows=${text}`)).stdout).toBe(
      `rows = ${text}\nlimit = undefined\n`,
    );
    const set = ["--set", 'rows=[{"id":2,"size":1,"note":null}]', "--set", "limit=null"];
    expect((await portloomJson("run", echo, ...set)).outputs).toEqual({
      rows: [{ id: "2", size: 1 }],
      limit: null,
    });
    const rounded = await portloom(
      "run",
      echo,
      "--set",
      'rows=[{"id":18446744073709551617,"size":1}]',
    );
    expect(rounded.stderr).toMatch(/id: .* is not a bigint/);
  });

  test("go through tables", async () => {
    const table = `rows,limit\n"${text.replaceAll('"', '""')}",""\n[],2.5\n`;
    expect((await portloom("run", echo, "--inputs", file("rows.csv", table))).stdout).toBe(table);
    const bare = await portloom("run", echo, "--inputs", file("bare.csv", "rows\n[]\n"));
    expect(bare.stdout).toBe('rows,limit\n[],""\n');
  });
});
