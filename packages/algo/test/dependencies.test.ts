import fc from "fast-check";
import {
  dependencySizes,
  edgeEnds,
  edges,
  type Graph,
  nodes,
  reversed,
  rooted,
} from "portloom/algo";
import { expect, test } from "vitest";
import { chain, randomGraphs, smallPortGraph } from "./weighted-graphs.js";

/** Grows the set of reached nodes by sweeping the whole edge list, once for each step. */
function reached(graph: Graph, root: number, without?: number, steps = graph.nodeBound) {
  const pairs = edges(graph).map((edge) => edgeEnds(graph, edge));
  if (!graph.directed) pairs.push(...pairs.map(([a, b]): [number, number] => [b, a]));
  let found = root === without ? [] : [root];
  for (let step = 0; step < steps; step++) {
    const next = pairs.filter(([a, b]) => found.includes(a) && b !== without).map(([, b]) => b);
    found = [...new Set([...found, ...next])];
  }
  return found.sort((a, b) => a - b);
}

test("rooted keeps what is reached within the depth, around the dropped node", () => {
  fc.assert(
    fc.property(randomGraphs, fc.nat(4), (graph, maxDepth) => {
      for (const dropped of nodes(graph)) {
        const view = rooted(graph, 0, { maxDepth, without: [dropped] });
        expect(nodes(view)).toEqual(reached(graph, 0, dropped, maxDepth));
        expect(nodes(rooted(graph, dropped))).toEqual(reached(graph, dropped));
        for (const node of nodes(view)) expect(view.nodeData(node)).toBe(graph.nodeData(node));
      }
    }),
  );
});

test("sizes agree with brute force, with cycles and through a view", () => {
  const size = (node: number) => 2 ** node;
  const sum = (all: number[]) => all.reduce((total, node) => total + size(node), 0);
  fc.assert(
    fc.property(randomGraphs, fc.boolean(), (base, isReversed) => {
      const graph = isReversed ? reversed(base) : base;
      const sizes = dependencySizes(graph, 0, size);
      const whole = sum(reached(graph, 0));
      for (const node of nodes(graph)) {
        expect(sizes.total(node)).toBe(sum(reached(graph, node)));
        expect(sizes.exclusive(node)).toBe(whole - sum(reached(graph, 0, node)));
      }
    }),
  );
});

test("a shared dependency in a port graph counts once", () => {
  const { graph, a, b, c } = smallPortGraph();
  const sizes = dependencySizes(graph, a, () => 1);
  expect([sizes.total(a), sizes.total(b), sizes.exclusive(b)]).toEqual([3, 2, 1]);
  expect(nodes(rooted(graph, a, { without: [b] }))).toEqual([a, c]);
});

test("bad arguments are refused", () => {
  const graph = chain(3);
  expect(() => rooted(graph, 3)).toThrow("no node 3");
  expect(() => rooted(graph, 0, { without: [7] })).toThrow("no node 7");
  for (const maxDepth of [-1, 0.5, Number.NaN]) {
    expect(() => rooted(graph, 0, { maxDepth })).toThrow("`maxDepth` must be a whole number");
  }
  expect(() => dependencySizes(graph, 0, () => Number.NaN)).toThrow("Node 0 has size NaN");
  expect(() => dependencySizes(graph, 0, () => 1).exclusive(3)).toThrow("no node 3");
});

test("a million-node chain", () => {
  const graph = chain(1_000_000);
  const sizes = dependencySizes(graph, 0, () => 1);
  expect([sizes.total(1), sizes.exclusive(10)]).toEqual([999_999, 999_990]);
  expect(nodes(rooted(graph, 5, { without: [999_995] }))).toHaveLength(999_990);
});
