import { readFileSync } from "node:fs";
import { EGraph, pictureOf, readEGraph, writeEGraph } from "portloom/egraph";
import { showProgram } from "portloom/program";
import { nodeCost } from "portloom/rewrite";
import { diagramOf, layered, toSvg } from "portloom/view";
import { describe, expect, test } from "vitest";
import { corpus, corpusFile } from "../../../test/support/environment.js";
import { add, butterfly, failure, laws, log, mul, num, numbers } from "./support.js";

function saturated() {
  const egraph = new EGraph(
    numbers(({ x, y }) => ({ a: log(add(mul(x, num(2)), mul(x, y))), b: butterfly(x, y)[1] })),
  );
  egraph.saturate(laws.filter(({ name }) => ["factor", "split"].includes(name)));
  return egraph;
}

test("an e-graph that is written and read has the same classes and the same best cost", () => {
  const egraph = saturated();
  const cost = nodeCost((op) => (op === mul ? 10 : op === log ? 0 : 1));
  const text = writeEGraph(egraph, { cost });
  const copy = readEGraph(text);
  expect([copy.nodeCount, copy.classCount]).toEqual([egraph.nodeCount, egraph.classCount]);
  expect(copy.extract().cost).toBe(egraph.extract({ cost }).cost);
  expect(JSON.parse(writeEGraph(copy))).toEqual(JSON.parse(text));
  expect(Object.values(JSON.parse(text).nodes).map(({ op }) => op)).toEqual(
    expect.arrayContaining(["x", "num(2)", "output 1"]),
  );
});

test("a file's defaults, subsumed nodes, look-alikes and other fields are kept", () => {
  const file = {
    comment: "kept",
    nodes: {
      top: { op: "pair", eclass: "P", children: ["left", "R"] },
      cheap: { op: "gone", eclass: "P", cost: 0, subsumed: true },
      left: { op: "[...]", eclass: "L" },
      ["__proto__"]: { op: "[...]", eclass: "R", cost: 2.5 },
      endless: { op: "again", eclass: "E", children: ["endless"], cost: null },
    },
    root_eclasses: ["P"],
    class_data: { P: { type: "Pair" } },
  };
  const egraph = readEGraph(JSON.stringify(file));
  const { program, cost } = egraph.extract();
  expect([
    egraph.nodeCount,
    egraph.classCount,
    cost,
    program.size,
    program.outputs[0].name,
  ]).toEqual([5, 4, 4.5, 3, "P"]);
  expect(egraph.extract({ cost: nodeCost((op) => op.name.length) }).cost).toBe(14);
  const written = JSON.parse(writeEGraph(egraph));
  expect(written).toMatchObject({
    comment: "kept",
    class_data: file.class_data,
    nodes: { cheap: file.nodes.cheap },
  });
  expect(written.nodes.top).toEqual({
    op: "pair",
    eclass: "P",
    children: ["left", "__proto__"],
    cost: 1,
  });
  expect(
    failure(() => readEGraph(JSON.stringify({ ...file, root_eclasses: ["E"] })).extract()).message,
  ).toMatch(/"E" is endless/);
  expect(
    failure(() => readEGraph(JSON.stringify({ nodes: file.nodes })).extract()).message,
  ).toMatch(/no root_eclasses/);
});

test.each([
  ["[]", /Line 1, column 1: An e-graph must be an object/],
  ["{}", /"nodes" must be an object, and it is missing/],
  ['{"nodes":\n{"a": {"op": "x"}}}', /Line 2, column 7: "eclass" must be a string/],
  [
    '{"nodes": {"a": {"op": "x", "eclass": "0", "cost": "1"}}}',
    /column 52: "cost" must be a number, not "1"/,
  ],
  [
    '{"nodes": {"a": {"op": "x", "eclass": "0", "children": ["b"]}}}',
    /column 57: There is no node or class "b"/,
  ],
  ['{"nodes": {}, "root_eclasses": ["0"]}', /No node is in the class "0"/],
  ['{"nodes": {', /Expected a key/],
])("%s is refused", (text, message) => {
  expect(() => readEGraph(text)).toThrow(message);
});

test("a picture has a node for each e-node and each class, and a colour for each class", async () => {
  const egraph = saturated();
  const picture = pictureOf(egraph);
  expect(picture.size).toBe(egraph.nodeCount + egraph.classCount);
  expect(showProgram(picture)).toContain("num(2)");
  const diagram = diagramOf(picture, { color: "{type}" });
  const colorOf = (label) => diagram.nodes.find((node) => node.label === label).color;
  expect(colorOf("sub")).toBe(colorOf("output 1"));
  expect(colorOf("sub")).not.toBe(colorOf("x"));
  expect(toSvg(await layered()(diagram))).toContain("class 0");
});

describe.skipIf(corpus === undefined)("the corpus", () => {
  test("greedy is no worse than the reference, and exact reaches the best that is known", async () => {
    const rows = readFileSync(corpusFile("egraphs", "reference.tsv"), "utf8")
      .trim()
      .split("\n")
      .slice(1);
    expect(rows.length).toBeGreaterThan(0);
    for (const [name, greedy, ilp] of rows.map((row) => row.split("\t"))) {
      const egraph = readEGraph(readFileSync(corpusFile("egraphs", `${name}.json`)));
      const { cost } = egraph.extract();
      expect(cost, name).toBeLessThan(Number(greedy) + 1e-6);
      if (cost > Number(ilp) + 1e-6)
        expect((await egraph.extract({ exact: true })).cost, name).toBeLessThan(Number(ilp) + 1e-6);
      expect(readEGraph(writeEGraph(egraph)).extract().cost).toBeCloseTo(cost, 6);
    }
  });
});
