import fc from "fast-check";
import { EdgeGraph } from "portloom/algo";
import { PortGraph } from "portloom/core";
import {
  diagramOf,
  layered,
  measureDrawing,
  randomLayout,
  toDot,
  toMermaid,
  toSvg,
} from "portloom/view";
import { expect, test } from "vitest";
import { inColumns } from "../src/layout/columns.js";
import { atOnce } from "../src/layout/slices.js";
import { terminalsOf } from "../src/layout/wires.js";

/** Node `n` reads each of `sources[n]`, which may close loops. */
function graphOf(sources) {
  const graph = new PortGraph({ fanOut: true });
  const nodes = sources.map((from) => graph.addNode(from.length, 2));
  for (const [node, from] of sources.entries())
    for (const [pin, source] of from.entries())
      graph.linkNodes(nodes[(source >> 1) % nodes.length], source & 1, nodes[node], pin);
  return graph;
}

test("the layout for large diagrams joins every pin, and keeps nodes and nets apart", () => {
  const property = fc.property(
    fc.array(fc.array(fc.nat(60), { maxLength: 3 }), { minLength: 1, maxLength: 30, size: "max" }),
    (sources) => {
      const drawing = atOnce(inColumns(diagramOf(graphOf(sources)), { nodeGap: 20, layerGap: 40 }));
      expect(measureDrawing(drawing)).toMatchObject({
        overlaps: 0,
        wiresThroughNodes: 0,
        sharedStretches: 0,
        unrouted: 0,
      });
      for (const [net, [source, ...readers]] of terminalsOf(
        drawing.diagram,
        drawing.placements,
      ).entries()) {
        const { paths } = drawing.routes[net];
        expect(paths[0][0]).toEqual(source);
        expect(paths.map((path) => path.at(-1))).toEqual(expect.arrayContaining(readers));
        for (const path of paths)
          expect(path.slice(1).every(({ x, y }, at) => x === path[at].x || y === path[at].y)).toBe(
            true,
          );
      }
    },
  );
  fc.assert(property, { numRuns: 150 });
});

test("wires that pass too many columns are refused", async () => {
  const sources = Array.from({ length: 1200 }, (_, at) =>
    at < 600 ? [2 * Math.max(0, at - 1)] : [2 * (at - 1), 2 * (at - 600) + 1],
  );
  await expect(layered()(diagramOf(graphOf(sources)))).rejects.toThrow("may pass 300000 columns");
});

test("parallel edges are drawn apart, and their data is their label in every format", async () => {
  const roads = new EdgeGraph();
  const [ash, elm] = ["Ash", "Elm"].map((name) => roads.addNode(name));
  for (const [from, to, name] of [
    [ash, elm, "lane"],
    [ash, elm, "road"],
    [elm, ash, "track"],
    [ash, ash, "ring"],
    [ash, ash, "bypass"],
  ])
    roads.addEdge(from, to, name);
  const diagram = diagramOf(roads);
  for (const drawing of [await randomLayout()(diagram), await layered()(diagram)]) {
    const courses = drawing.routes.map(({ paths }) =>
      String(paths[0].map(({ x, y }) => `${x} ${y}`).sort()),
    );
    expect(new Set(courses).size).toBe(5);
    for (const text of [toSvg(drawing), toDot(diagram), toMermaid(diagram)])
      for (const name of ["Ash", "lane", "road", "track", "ring", "bypass"])
        expect(text).toContain(name);
  }
});

test("a part of a graph marks the pins whose wires leave it", () => {
  const { nodes } = diagramOf(graphOf([[], [0], [2, 1], [5]]), { nodes: [1, 2] });
  expect(nodes.map(({ cut }) => cut)).toEqual([
    { inputs: [0], outputs: [] },
    { inputs: [1], outputs: [1] },
  ]);
});
