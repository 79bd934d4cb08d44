import fc from "fast-check";
import { EdgeGraph } from "portloom/algo";
import { PortGraph } from "portloom/core";
import { defineOp, program, types as t } from "portloom/program";
import { describe, expect, it, vi } from "vitest";
import { GRID } from "../src/diagram.js";
import { diagramOf } from "../src/pictures/index.js";

const number = [t.number] as const;
const add = defineOp({ name: "add", inputs: [t.number, t.number], outputs: number });
const scale = defineOp({ name: "scale", inputs: number, outputs: number, data: t.number });
const sample = program({ x: t.number }, ({ x }) => ({ y: add(scale(2, x), x) }));
const labelsOf = (diagram) => diagram.nodes.map((node) => node.label).sort();

describe("diagramOf", () => {
  it("labels a program, and makes one net of an output and its readers", () => {
    const diagram = diagramOf(sample, { edgeLabel: "{type}" });
    expect(labelsOf(diagram)).toEqual(["add", "scale 2", "x", "y"]);
    const net = diagram.nets.find(({ source }) => source.node === sample.input("x").node);
    expect(net?.label).toBe("number");
    expect(net?.readers).toHaveLength(2);
    expect(net?.readers).toContainEqual({ node: sample.nodesOf(add)[0], pin: 1 });
  });

  it("fills templates, and names a field that does not exist", () => {
    const diagram = diagramOf(sample, { label: "{{{op}} {data}" });
    expect(labelsOf(diagram)).toEqual(["x", "y", "{add}", "{scale} 2"]);
    expect(() => diagramOf(sample, { label: "{opp}" })).toThrow(/no field \{opp\}/);
  });

  it("uses a symbol's shape only when its pins fit the node", () => {
    const [inputs, outputs] = [[{ x: 0, y: 10 }], [{ x: 20, y: 10 }]];
    const symbol = { shape: { width: 20, height: 20, inputs, outputs, outline: "M0 0H20" } };
    const symbols = new Map(["add", "scale"].map((name) => [name, symbol]));
    const outlined = diagramOf(sample, { symbols }).nodes.filter((node) => node.outline);
    expect(outlined.map((node) => node.label)).toEqual(["scale 2"]);
  });

  it("colours by number, by colour and by text", () => {
    const graph = new EdgeGraph<string>();
    for (const kind of "abaab") graph.addNode(kind);
    const colors = (color) => diagramOf(graph, { color }).nodes.map((node) => node.color);
    const values = [-1e308, 0, 1e308, Number.NaN, "#F00"];
    const expected = ["#440154", "#21918c", "#fde725", undefined, "#ff0000"];
    expect(colors((node) => values[node])).toEqual(expected);
    const [a, b, ...rest] = colors("{data}");
    expect(a).not.toBe(b);
    expect(rest).toEqual([a, a, b]);
  });

  it("draws each edge of a subset once, with its own pins on the grid", () => {
    const ends = fc.array(fc.tuple(fc.nat(5), fc.nat(5)));
    const subsets = fc.subarray([0, 1, 2, 3, 4, 5]);
    const property = fc.property(fc.boolean(), ends, subsets, (directed, edges, nodes) => {
      const graph = new EdgeGraph<string>({ directed });
      for (let node = 0; node < 6; node++) graph.addNode("ab\n".repeat(node));
      for (const [source, target] of edges) graph.addEdge(source, target);
      const diagram = diagramOf(graph, { nodes });
      const kept = edges.filter((edge) => edge.every((node) => nodes.includes(node)));
      const drawn = diagram.nets.map(({ source, readers }) => [source.node, readers[0].node]);
      expect(drawn.sort()).toEqual(kept.sort());
      const pins = new Set(diagram.nets.map(({ readers }) => JSON.stringify(readers)));
      expect(pins.size).toBe(kept.length);
      for (const { width, height, inputs, outputs } of diagram.nodes) {
        const sizes = [width, height, ...[...inputs, ...outputs].flatMap(({ x, y }) => [x, y])];
        expect(sizes.filter((size) => size % GRID !== 0)).toEqual([]);
      }
    });
    fc.assert(property);
  });

  it("does not visit the readers outside a subset", () => {
    const graph = new PortGraph({ fanOut: true });
    const hub = graph.addNode(0, 1);
    const readers = Array.from({ length: 1000 }, () => graph.addNode(1, 0));
    for (const reader of readers) graph.linkNodes(hub, 0, reader, 0);
    const queries = ["containsNode", "nextReader", "nextArc", "portLink"] as const;
    const spies = queries.map((query) => vi.spyOn(graph, query));
    expect(diagramOf(graph, { nodes: [hub, readers[7]] }).nets).toEqual([
      { source: { node: hub, pin: 0 }, readers: [{ node: readers[7], pin: 0 }] },
    ]);
    expect(spies.flatMap((spy) => spy.mock.calls).length).toBeLessThan(10);
    graph.removeNode(hub);
    expect(() => diagramOf(graph, { nodes: [hub] })).toThrow(/no such node/);
  });
});
