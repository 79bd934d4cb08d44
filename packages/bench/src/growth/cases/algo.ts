import * as algo from "portloom/algo";
import { ConstrainedGraph, EdgeGraph } from "portloom/algo";
import { after, type Case, over, type Shapes, times } from "../case.js";
import { portGraphs } from "./core.js";

type Row = readonly [source: number, target: number, weight: number];
type Weighted = EdgeGraph<number, number>;

const weight = (index: number): number => 1 + ((index * 7919) % 101);

/** The nodes are 0 to n. Node 0 reaches node n, except in the wide one. */
const rows = {
  hub: (n: number): Row[] =>
    times(n - 1, (at): Row[] => [
      [0, at + 1, weight(at)],
      [at + 1, n, weight(at + 1)],
    ]).flat(),
  chain: (n: number): Row[] => times(n, (at) => [at, at + 1, weight(at)]),
  wide: (n: number): Row[] => times(n >> 1, (at) => [2 * at, 2 * at + 1, weight(at)]),
};

function graphOf(list: readonly Row[], n: number): Weighted {
  return EdgeGraph.from(list, { nodes: times(n + 1, (node) => node) });
}

function constrained(list: readonly Row[], n: number): unknown {
  const graph = new ConstrainedGraph<number, number>({ acyclic: true, maxIncoming: 2 * n });
  times(n + 1, (node) => graph.addNode(node));
  return list.map((row) => graph.addEdge(...row));
}

const graphs = after(rows, graphOf);
const { hub, chain } = graphs;
const cyclic = after({ hub, chain }, (graph, n) => {
  graph.addEdge(n, 0, 1);
  return graph;
});
const withPorts: Shapes<algo.Graph> = { ...graphs, ports: portGraphs.ports };
const inFours = (graph: algo.Graph): number[][] => {
  const all = algo.nodes(graph);
  return times(Math.ceil(all.length / 4), (at) => all.slice(4 * at, 4 * at + 4));
};

export const algoCases: Case[] = [
  ...over(rows, {
    "EdgeGraph.from": graphOf,
    "ConstrainedGraph.addEdge: acyclic": constrained,
    "ConstrainedGraph.addEdge: acyclic, against the order of the nodes": (list, n) =>
      constrained(
        list.map(([source, target, data]) => [target, source, data]),
        n,
      ),
    "ConstrainedGraph.setParent, ConstrainedGraph.parent": (list, n) => {
      const graph = new ConstrainedGraph<number, string>({ singleParent: ["owns"] });
      times(n + 1, (node) => graph.addNode(node));
      for (const [parent, child] of list) graph.setParent(child, parent, "owns");
      return list.map(([, child]) => graph.parent(child, "owns"));
    },
  }),
  ...over(graphs, {
    "EdgeGraph.removeNode": (graph) =>
      algo
        .nodes(graph)
        .reverse()
        .map((at) => graph.removeNode(at)),
    "EdgeGraph.updateEdge, edgeEnds: each edge": (graph) =>
      algo.edges(graph).map((edge) => graph.updateEdge(...algo.edgeEnds(graph, edge), 1)),
    "EdgeGraph.map, EdgeGraph.toReversed, EdgeGraph.toCompacted, EdgeGraph.retain": (graph) => [
      graph.map().toReversed().toCompacted().equals(graph),
      graph.retain({ node: (node) => node % 2 === 0 }),
    ],
    "findNodes, findEdges, mapped, filtered": (graph) => {
      const view = algo.filtered(algo.mapped(graph, { edge: weight }), { node: (at) => at !== 1 });
      return [algo.findNodes(view, (data) => data > 9), algo.findEdges(view, (data) => data > 9)];
    },
    "scope: each node": (graph) =>
      algo.scope(graph, (at) => at.nodes().map((node) => at.neighbours(node).length)),
    "toGraphology, fromGraphology": (graph) => algo.fromGraphology(algo.toGraphology(graph)),
    "leiden, undirected": (graph) => algo.leiden(algo.undirected(graph), { rounds: 2 }),
  }),
  ...over(withPorts, {
    "nodes, edges, sources, sinks, neighbours, hops": (graph) => [
      [algo.edges(graph), algo.sources(graph), algo.sinks(graph)],
      algo.nodes(graph).map((at) => [algo.neighbours(graph, at), algo.hops(graph, at).count()]),
    ],
    freeze: (graph) => algo.freeze(graph),
    "depthFirst, breadthFirst, postOrder, lazy": (graph) =>
      [algo.depthFirst, algo.breadthFirst, algo.postOrder].map((walk) =>
        algo.lazy(walk(graph, algo.sources(graph))).count(),
      ),
    "topologicalOrder, criticalPath, reversed": (graph) => [
      algo.topologicalOrder(algo.reversed(graph)),
      algo.criticalPath(graph),
    ],
    schedule: (graph) => {
      const work = algo.schedule(graph);
      for (let node = work.take(); node !== undefined; node = work.take()) work.complete(node);
    },
    "connectedComponents, stronglyConnectedComponents": (graph) => [
      algo.connectedComponents(graph),
      algo.stronglyConnectedComponents(graph),
    ],
    minimumSpanningForest: (graph) => algo.minimumSpanningForest(graph),
    "modularity, aggregate": (graph) => [
      algo.modularity(graph, inFours(graph)),
      algo.aggregate(graph, inFours(graph)),
    ],
  }),
  ...over<algo.Graph>(
    { hub, chain, ports: portGraphs.ports },
    {
      "ancestors, descendants, rooted": (graph, n) => [
        [algo.ancestors(graph, n), algo.descendants(graph, 0)],
        algo.nodes(algo.rooted(graph, 0, { without: [n] })),
      ],
      "dominators, dependencySizes": (graph) => {
        const sizes = algo.dependencySizes(graph, 0, weight);
        return [algo.dominators(graph, 0), sizes.total(0), algo.nodes(graph).map(sizes.exclusive)];
      },
      "shortestPath, shortestPaths, breadthFirstPaths": (graph, n) => [
        algo.shortestPath(graph, 0, n),
        [algo.shortestPaths(graph, 0).pathTo(n), algo.breadthFirstPaths(graph, 0).pathTo(n)],
      ],
      bellmanFord: (graph) => algo.bellmanFord(graph, 0),
      "allPaths: few paths": (graph, n) => [...algo.allPaths(graph, 0, n)],
    },
  ),
  ...over(
    { wide: graphs.wide },
    {
      "descendants: of each node": (graph) =>
        algo.nodes(graph).map((node) => algo.descendants(graph, node)),
      "shortestPath: for each edge": (graph) =>
        algo.edges(graph).map((edge) => algo.shortestPath(graph, ...algo.edgeEnds(graph, edge))),
      "bellmanFord: from each node": (graph) =>
        algo.nodes(graph).map((node) => algo.bellmanFord(graph, node)),
      "dominators: from each node": (graph) =>
        algo.nodes(graph).map((node) => algo.dominators(graph, node)),
      "schedule: from each node": (graph) =>
        algo.nodes(graph).map((node) => algo.schedule(graph, [node])),
      "depthFirst: from each node": (graph) =>
        algo.nodes(graph).map((node) => [...algo.depthFirst(graph, node)]),
    },
  ),
  ...over(cyclic, {
    "findCycle, nodesOnCycles": (graph) => [algo.findCycle(graph), algo.nodesOnCycles(graph)],
  }),
  ...over(
    { chain },
    {
      "follow, Step, edgeWalk, univocalExtension, trivialHeart": (graph) => {
        const walk = algo.univocalExtension(graph, [0]).nodes;
        return [
          algo.follow(graph, 0, (ways) => ways.peek()).count(),
          algo.Step.along(graph, walk, 0, ({ state }) => state + 1).nodes(),
          [algo.edgeWalk(graph, walk), algo.trivialHeart(graph, walk)],
        ];
      },
    },
  ),
  ...over(
    { loop: (n) => times(n, () => 0) },
    { isProperSubwalk: (walk, n) => algo.isProperSubwalk([...walk.slice(n >> 1), 1], walk) },
  ),
  ...over(
    { chain },
    {
      "dependencySizes: the total of each node": (graph) => {
        const sizes = algo.dependencySizes(graph, 0, weight);
        return algo.nodes(graph).map((node) => sizes.total(node));
      },
    },
    { size: 200, superlinear: "Each total counts shared dependencies once, which takes a walk" },
  ),
];
