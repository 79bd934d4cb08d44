import fc from "fast-check";
import {
  aggregate,
  allPaths,
  bellmanFord,
  criticalPath,
  EdgeGraph,
  filtered,
  findCycle,
  freeze,
  fromGraphology,
  leiden,
  mapped,
  minimumSpanningForest,
  modularity,
  reversed,
  shortestPath,
  shortestPaths,
  toGraphology,
  topologicalOrder,
  undirected,
} from "portloom/algo";
import { CycleError } from "portloom/core";
import { expect, test } from "vitest";

const NODES = [0, 1, 2, 3, 4, 5];
const HALVES = [NODES.slice(0, 3), NODES.slice(3)];
const graphOf = (rows) => EdgeGraph.from<number, unknown>(rows, { nodes: NODES });

/** Rows of graphs without cycles. */
const acyclic = (weight) =>
  fc
    .array(fc.tuple(fc.nat(5), fc.nat(5), weight), { maxLength: 12, size: "max" })
    .map((rows) => rows.filter(([a, b]) => a !== b))
    .map((rows) => rows.map(([a, b, w]) => [Math.min(a, b), Math.max(a, b), w]));

/** The oracle: every path from a node. */
function pathsFrom(rows, start) {
  const onward = rows.flatMap(([a, b, weight], edge) =>
    (a === start ? pathsFrom(rows, b) : []).map(({ nodes, edges, cost }) => ({
      nodes: [start, ...nodes],
      edges: [edge, ...edges],
      cost: weight + cost,
    })),
  );
  return [{ nodes: [start], edges: [], cost: 0 }, ...onward];
}

class Road {
  constructor(private readonly length) {}
  get weight() {
    return this.length;
  }
}

const FORMS = [
  (w) => w,
  BigInt,
  String,
  (w) => ` ${w}.0e0 `,
  Object,
  (w) => ({ valueOf: () => String(w) }),
  (w) => ({ weight: w, name: "road" }),
  (w) => ({ weight: String(w) }),
  (w) => Object.assign(Object.create(null), { weight: BigInt(w) }),
  (w) => new Map([["weight", w]]),
  (w) => new Road(w),
];

const ROUTES = [
  (graph) => graph,
  (graph) => reversed(reversed(graph)),
  (graph) => filtered(graph, {}),
  (graph) => mapped(graph, { node: String }),
  (graph) => graph.toCompacted(),
  (graph) => fromGraphology(toGraphology(graph)),
];

const ALGORITHMS = {
  shortestPath: (graph, options?) => shortestPath(graph, 0, 5, options),
  shortestPaths: (graph, options?) => shortestPaths(graph, 0, options).pathTo(5),
  bellmanFord: (graph, options?) => bellmanFord(graph, 0, options).paths?.pathTo(5),
  allPaths: (graph, options?) => [...allPaths(graph, 0, 5, options)],
  criticalPath: (graph, options?) => criticalPath(graph, options),
  findCycle: (graph, options?) => findCycle(undirected(graph), options),
  minimumSpanningForest: (graph, options?) => minimumSpanningForest(graph, options),
  leiden: (graph, options?) => leiden(graph, options),
  modularity: (graph, options?) => modularity(graph, HALVES, options),
  aggregate: (graph, options?) => toGraphology(aggregate(graph, HALVES, options)).edges,
};

test("a weight counts the same in every form, view and algorithm", () => {
  const forms = fc.array(fc.constantFrom(...FORMS), { minLength: 12, maxLength: 12 });
  const property = fc.property(
    acyclic(fc.nat(9)),
    forms,
    fc.constantFrom(...ROUTES),
    (rows, form, route) => {
      const graph = route(graphOf(rows.map(([a, b, w], edge) => [a, b, form[edge](w)])));
      for (const [name, run] of Object.entries(ALGORITHMS)) {
        expect(run(graph), name).toEqual(run(graphOf(rows), { weight: (edge) => rows[edge][2] }));
      }
      const costs = pathsFrom(rows, 0).flatMap(({ nodes, cost }) =>
        nodes.at(-1) === 5 ? cost : [],
      );
      expect(shortestPath(freeze(graph), 0, 5)?.cost ?? Infinity).toBe(Math.min(...costs));
      expect(freeze(graph).totalWeight).toBe(rows.reduce((sum, [, , w]) => sum + w, 0));
    },
  );
  fc.assert(property);
});

const triangle = (data) =>
  graphOf([
    [0, 1, data],
    [1, 5, 1],
    [0, 5, 9],
  ]);
const refusal = expect.objectContaining({ code: "invalid-weight", edge: 0 });

test.each([
  [NaN],
  [-Infinity],
  [2n ** 53n + 1n],
  ["NaN"],
  ["1,5"],
  ["12 km"],
  ["$3"],
  ...[NaN, null, "", "heavy", true, [2], {}, () => 2].map((weight) => [{ weight }]),
])("the data %o is refused by all that weigh it", (data) => {
  for (const route of ROUTES) {
    const graph = route(triangle(data));
    for (const [name, run] of Object.entries(ALGORITHMS))
      expect(() => run(graph), name).toThrow(refusal);
    const frozen = freeze(graph);
    expect(() => frozen.totalWeight).toThrow(refusal);
    expect(() => frozen.weightedDegree(0)).toThrow(refusal);
  }
});

test.each([undefined, null, "", "far", true, NaN])("a weight function may not give %o", (value) => {
  const weight = (edge) => (edge === 0 ? value : 1);
  for (const [name, run] of Object.entries(ALGORITHMS)) {
    expect(() => run(triangle(1), { weight }), name).toThrow(refusal);
  }
});

test("text from a weight function is added as a number", () => {
  expect(ALGORITHMS.shortestPath(triangle(1), { weight: () => "2" })?.cost).toBe(2);
});

test.each([undefined, null, "road", "A1", "2024-05-01", { name: "x" }, new Date(0)])(
  "the data %o states no weight",
  (data) => expect(shortestPath(triangle(data), 0, 5)?.cost).toBe(2),
);

test("a sort reads no weights", () => {
  expect(() => topologicalOrder(graphOf([[0, 0, NaN]]))).toThrow(CycleError);
});

test("the critical path is the costliest of all paths", () => {
  const property = fc.property(acyclic(fc.integer({ min: -5, max: 5 })), (rows) => {
    const paths = NODES.flatMap((node) => pathsFrom(rows, node));
    const most = Math.max(...paths.map(({ cost }) => cost));
    expect(paths.filter(({ cost }) => cost === most)).toContainEqual(criticalPath(graphOf(rows)));
  });
  fc.assert(property, { numRuns: 300 });
});

test("the critical path drops ends that lose, and keeps those that cost nothing", () => {
  const along = (...weights) =>
    criticalPath(EdgeGraph.from(weights.map((w, at) => [at, at + 1, w])))?.nodes;
  expect(along(-1, 5, -2)).toEqual([1, 2]);
  expect(along(0, 5, 0)).toEqual([0, 1, 2, 3]);
  expect(along(-1, -1)).toHaveLength(1);
});
