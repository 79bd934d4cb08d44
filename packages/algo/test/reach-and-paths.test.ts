import fc from "fast-check";
import {
  allPaths,
  ancestors,
  bellmanFord,
  breadthFirstPaths,
  connectedComponents,
  criticalPath,
  descendants,
  dominators,
  EdgeGraph,
  edgeEnds,
  edges,
  filtered,
  findCycle,
  type Graph,
  minimumSpanningForest,
  nodes,
  nodesOnCycles,
  type Path,
  reversed,
  schedule,
  shortestPath,
  shortestPaths,
  sinks,
  sources,
  stronglyConnectedComponents,
  topologicalOrder,
  undirected,
} from "portloom/algo";
import { CycleError, PortGraph } from "portloom/core";
import { expect, test } from "vitest";

const SIZE = 7;
const index = fc.nat(SIZE - 1);
const weight = (edge: number) => (edge * 7 + 3) % 5;
const sorted = (items: Iterable<number>) => [...items].sort((a, b) => a - b);

/** Graphs with self-loops, parallel edges and a removed node, of both kinds and through views. */
const graphs = fc
  .tuple(fc.array(fc.tuple(index, index), { maxLength: 14, size: "max" }), fc.nat(3))
  .map(([pairs, kind]): Graph => {
    const ports = new PortGraph({ fanOut: true });
    const ids = Array.from({ length: SIZE }, () => ports.addNode(pairs.length, 1));
    for (const [at, [a, b]] of pairs.entries()) ports.linkNodes(ids[a], 0, ids[b], at);
    ports.removeNode(ids[3]);
    const plain = EdgeGraph.from<number>(pairs, { nodes: ids });
    plain.removeNode(3);
    return [ports, reversed(ports), undirected(ports), plain][kind];
  });
const check = (name: string, body: (graph: Graph) => void) =>
  test(name, () => fc.assert(fc.property(graphs, body), { numRuns: 300 }));

function steps(graph: Graph) {
  return edges(graph).flatMap((edge) => {
    const [a, b] = edgeEnds(graph, edge);
    return graph.directed
      ? [[a, b, edge]]
      : [
          [a, b, edge],
          [b, a, edge],
        ];
  });
}

/** The oracle: every path from a start that repeats no node, and every cycle that closes one. */
function enumerate(graph: Graph, start: number, cost = weight) {
  const paths: Path[] = [];
  const cycles: Path[] = [];
  const all = steps(graph);
  const grow = (path: Path) => {
    paths.push(path);
    for (const [a, b, edge] of all) {
      if (a !== path.nodes.at(-1) || path.edges.includes(edge)) continue;
      const longer = {
        nodes: [...path.nodes, b],
        edges: [...path.edges, edge],
        cost: path.cost + cost(edge),
      };
      if (b === start) cycles.push(longer);
      else if (!path.nodes.includes(b)) grow(longer);
    }
  };
  grow({ nodes: [start], edges: [], cost: 0 });
  const to = (goal: number) => paths.filter((path) => path.nodes.at(-1) === goal);
  return { paths, cycles, to };
}
const reaches = (graph: Graph, a: number, b: number) => enumerate(graph, a).to(b).length > 0;

function expectCheapest(found: Path | undefined, candidates: Path[]) {
  if (candidates.length === 0) return expect(found).toBeUndefined();
  const least = Math.min(...candidates.map((path) => path.cost));
  expect(candidates.filter((path) => path.cost === least)).toContainEqual(found);
}

check("relatives and components agree with brute force", (graph) => {
  const all = nodes(graph);
  const groupOf = (groups: number[][], node: number) =>
    sorted(groups.filter((group) => group.includes(node)).flat());
  expect(sources(graph)).toEqual(all.filter((node) => steps(graph).every(([, b]) => b !== node)));
  expect(sinks(graph)).toEqual(all.filter((node) => steps(graph).every(([a]) => a !== node)));
  for (const a of all) {
    expect(sorted(descendants(graph, a))).toEqual(
      all.filter((b) => a !== b && reaches(graph, a, b)),
    );
    expect(sorted(ancestors(graph, a))).toEqual(all.filter((b) => a !== b && reaches(graph, b, a)));
    expect(groupOf(stronglyConnectedComponents(graph), a)).toEqual(
      all.filter((b) => reaches(graph, a, b) && reaches(graph, b, a)),
    );
  }
  expect(groupOf(connectedComponents(graph), 0)).toEqual(
    all.filter((b) => reaches(undirected(graph), 0, b)),
  );
});

check("cycles, order and the critical path agree with brute force", (graph) => {
  const cycles = nodes(graph).flatMap((node) => enumerate(graph, node).cycles);
  expect(nodesOnCycles(graph)).toEqual([...new Set(cycles.map((cycle) => cycle.nodes[0]))]);
  expect(cycles.length > 0 ? cycles : [undefined]).toContainEqual(findCycle(graph, { weight }));
  if (!graph.directed) return void expect(() => topologicalOrder(graph)).toThrow(/directed/);
  if (cycles.length > 0) return void expect(() => topologicalOrder(graph)).toThrow(CycleError);
  const order = topologicalOrder(graph);
  expect(sorted(order)).toEqual(nodes(graph));
  for (const [a, b] of steps(graph)) expect(order.indexOf(a)).toBeLessThan(order.indexOf(b));
  const paths = sources(graph).flatMap((node) => enumerate(graph, node).paths);
  expect(paths).toContainEqual(criticalPath(graph, { weight }));
  expect(criticalPath(graph, { weight })?.cost).toBe(Math.max(...paths.map((path) => path.cost)));
});

check("a dominator is the last node that all paths share", (graph) => {
  const found = dominators(graph, 0);
  for (const node of nodes(graph)) {
    const paths = enumerate(graph, 0).to(node);
    const shared = paths[0]?.nodes.filter((other) =>
      paths.every((path) => path.nodes.includes(other)),
    );
    expect(found.get(node)).toBe(shared?.at(-2));
  }
});

check("paths agree with brute force", (graph) => {
  const { to } = enumerate(graph, 0);
  const text = (paths: Iterable<Path>) => [...paths].map((path) => JSON.stringify(path)).sort();
  for (const goal of nodes(graph)) {
    const estimate = (node: number) =>
      (node % 2) *
      Math.min(
        99,
        ...enumerate(graph, node)
          .to(goal)
          .map((path) => path.cost),
      );
    expect(text(allPaths(graph, 0, goal, { weight }))).toEqual(text(to(goal)));
    expectCheapest(shortestPaths(graph, 0, { weight }).pathTo(goal), to(goal));
    expectCheapest(shortestPath(graph, 0, goal, { weight, estimate }), to(goal));
    expectCheapest(
      shortestPath(graph, 0, (node) => node === goal, { weight }),
      to(goal),
    );
    expectCheapest(breadthFirstPaths(graph, 0).pathTo(goal), enumerate(graph, 0, () => 1).to(goal));
  }
});

check("Bellman-Ford gives the paths or a negative cycle", (graph) => {
  const signed = (edge: number) => weight(edge) - 1;
  const { paths, negativeCycle } = bellmanFord(graph, 0, { weight: signed });
  const reached = [0, ...descendants(graph, 0)];
  const negative = reached
    .flatMap((node) => enumerate(graph, node, signed).cycles)
    .filter((cycle) => cycle.cost < 0);
  for (const [a, b, edge] of graph.directed ? [] : steps(graph)) {
    if (reached.includes(a) && signed(edge) < 0)
      negative.push({ nodes: [a, b, a], edges: [edge, edge], cost: -2 });
  }
  if (negative.length > 0) return void expect(negative).toContainEqual(negativeCycle);
  for (const goal of nodes(graph))
    expectCheapest(paths?.pathTo(goal), enumerate(graph, 0, signed).to(goal));
});

check("the spanning forest has the weights that Kruskal's rule picks", (graph) => {
  const kept: number[] = [];
  for (const edge of edges(graph).sort((a, b) => weight(a) - weight(b))) {
    const forest = undirected(filtered(graph, { edge: (other) => kept.includes(other) }));
    if (!reaches(forest, ...edgeEnds(graph, edge))) kept.push(edge);
  }
  expect(sorted(minimumSpanningForest(graph, { weight }).map(weight))).toEqual(kept.map(weight));
});

test("a schedule holds a node back until those before it are complete", () => {
  const work = schedule(
    EdgeGraph.from(
      [
        [0, 2],
        [1, 2],
        [3, 2],
      ],
      { nodes: [0, 1, 2, 3] },
    ),
    [0, 1],
  );
  expect([work.take(), work.take(), work.take()]).toEqual([0, 1, undefined]);
  work.complete(1);
  expect(() => work.complete(1)).toThrow(/already complete/);
  expect(work.take()).toBeUndefined();
  work.complete(0);
  expect([work.take(), work.remaining]).toEqual([2, 1]);
});

test("bad weights and unknown nodes are refused", () => {
  const graph = EdgeGraph.from([[0, 1]]);
  expect(() => shortestPaths(graph, 0, { weight: () => -1 })).toThrow(
    /Edge 0 has the negative weight -1/,
  );
  expect(() => shortestPaths(graph, 0, { weight: () => Number.NaN })).toThrow(/weight NaN/);
  expect(() => shortestPath(graph, 0, 9)).toThrow(/no node 9/);
});

check("a schedule offers exactly the nodes whose predecessors are complete", (graph) => {
  if (!graph.directed || findCycle(graph) !== undefined) return;
  const work = schedule(graph);
  const [complete, taken] = [new Set<number>(), [] as number[]];
  while (work.remaining > 0) {
    for (let node = work.take(); node !== undefined; node = work.take()) taken.push(node);
    const ready = nodes(graph).filter(
      (node) =>
        !complete.has(node) && steps(graph).every(([a, b]) => b !== node || complete.has(a)),
    );
    expect(sorted(taken)).toEqual(ready);
    complete.add(taken[taken.length - 1]);
    work.complete(taken.pop());
  }
  expect(sorted(complete)).toEqual(nodes(graph));
});

test("everything runs on a million-node chain", () => {
  const last = 999_999;
  const chain: Graph = {
    directed: true,
    nodeBound: last + 1,
    edgeBound: last,
    containsNode: (node): node is number => node >= 0 && node <= last,
    firstArc: (node, backwards) => (backwards ? 2 * node - 1 : node < last ? 2 * node : -1),
    nextArc: () => -1,
    arcHead: (arc) => (arc >> 1) + 1 - (arc & 1),
  };
  expect(ancestors(chain, last).length).toBe(last);
  expect(connectedComponents(chain).length).toBe(1);
  expect(nodesOnCycles(chain)).toEqual([]);
  expect(findCycle(chain)).toBeUndefined();
  expect(dominators(chain, 0).get(last)).toBe(last - 1);
  expect(criticalPath(chain)?.cost).toBe(last);
  expect(shortestPath(chain, 0, last)?.cost).toBe(last);
  expect(schedule(chain).remaining).toBe(last + 1);
  expect(minimumSpanningForest(chain).length).toBe(last);
  expect([...allPaths(chain, 0, last)][0].cost).toBe(last);
  for (const paths of [
    shortestPaths(chain, 0),
    breadthFirstPaths(chain, 0),
    bellmanFord(chain, 0).paths,
  ]) {
    expect(paths?.costTo(last)).toBe(last);
  }
});
