import {
  allPaths,
  ancestors,
  bellmanFord,
  breadthFirst,
  breadthFirstPaths,
  depthFirst,
  descendants,
  dominators,
  EdgeGraph,
  postOrder,
  rooted,
  schedule,
  shortestPath,
  shortestPaths,
  undirected,
} from "portloom/algo";
import { expect, test } from "vitest";

const SIZE = 20_000;
const range = (length) => Array.from({ length }, (_, at) => at);
/** A chain of `length` nodes, and then nodes without edges. */
const chainAmongMany = (length) =>
  EdgeGraph.from(
    range(length - 1).map((at) => [at, at + 1, 2]),
    { nodes: range(SIZE) },
  );

test("a local query needs no room for the rest of the graph", () => {
  // No array can have a place for each of this many nodes.
  const graph = Object.create(chainAmongMany(3), { nodeBound: { value: 2 ** 53 } });
  expect(descendants(graph, 0)).toEqual([1, 2]);
  expect(ancestors(graph, 2)).toEqual([1, 0]);
  expect([...depthFirst(graph, 0)]).toEqual([0, 1, 2]);
  expect([...breadthFirst(graph, 0).clone()]).toEqual([0, 1, 2]);
  expect([...postOrder(graph, 1).reset(0)]).toEqual([2, 1, 0]);
  expect(shortestPath(graph, 0, 2, { estimate: () => 0 })?.cost).toBe(4);
  expect(shortestPaths(graph, 0).costTo(3)).toBeUndefined();
  expect(breadthFirstPaths(graph, 0).pathTo(2)?.nodes).toEqual([0, 1, 2]);
  expect([...allPaths(graph, 0, 2)]).toHaveLength(1);
  expect(rooted(graph, 0, { maxDepth: 1 }).containsNode(2)).toBe(false);
  expect(bellmanFord(graph, 0).paths?.costTo(2)).toBe(4);
  expect(bellmanFord(undirected(graph), 1, { weight: () => -1 }).negativeCycle?.cost).toBe(-2);
  expect([...dominators(graph, 1)]).toEqual([[2, 1]]);
  const work = schedule(graph, [1]);
  expect([work.take(), work.take(), work.complete(1), work.take()]).toEqual([
    1,
    undefined,
    undefined,
    2,
  ]);
});

test("a search keeps what it knows as it spreads over more of the graph", () => {
  const length = SIZE / 10;
  const graph = chainAmongMany(length);
  graph.addEdge(length - 1, 0, 2);
  expect(descendants(graph, 0)).toEqual(range(length).slice(1));
  expect(shortestPath(graph, 0, length - 1)?.nodes).toEqual(range(length));
  expect(bellmanFord(graph, 0).paths?.costTo(5)).toBe(10);
  expect([...dominators(graph, 0).values()]).toEqual(range(length - 1));
  expect(schedule(chainAmongMany(length), [0]).remaining).toBe(length);
  const walk = depthFirst(graph, 0);
  walk.next();
  const copy = walk.clone();
  expect([...walk]).toEqual(range(length).slice(1));
  expect([...copy]).toEqual(range(length).slice(1));
});
