import fc from "fast-check";
import {
  aggregate,
  EdgeGraph,
  edgeEnds,
  edges,
  filtered,
  leiden,
  modularity,
  nodes,
  reversed,
  rooted,
  undirected,
} from "portloom/algo";
import { describe, expect, test } from "vitest";
import { chain, randomGraphs, smallPortGraph } from "./weighted-graphs.js";

// W. W. Zachary, "An information flow model for conflict and fission in small groups", Journal of
// Anthropological Research 33 (1977), 452-473. Each row is a member, then their later friends.
const KARATE = [
  [1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 13, 14, 18, 20, 22, 32],
  [2, 3, 4, 8, 14, 18, 20, 22, 31],
  [3, 4, 8, 9, 10, 14, 28, 29, 33],
  [4, 8, 13, 14],
  [5, 7, 11],
  [6, 7, 11, 17],
  [7, 17],
  [9, 31, 33, 34],
  [10, 34],
  [14, 34],
  [15, 33, 34],
  [16, 33, 34],
  [19, 33, 34],
  [20, 34],
  [21, 33, 34],
  [23, 33, 34],
  [24, 26, 28, 30, 33, 34],
  [25, 26, 28, 32],
  [26, 32],
  [27, 30, 34],
  [28, 34],
  [29, 32, 34],
  [30, 33, 34],
  [31, 33, 34],
  [32, 33, 34],
  [33, 34],
];
const club = new EdgeGraph<number, number>({ directed: false });
for (let member = 1; member <= 34; member++) club.addNode(member);
for (const [member, ...friends] of KARATE) {
  for (const friend of friends) club.addEdge(member - 1, friend - 1, 1);
}

/** The definition: a sum over pairs of nodes of the adjacency matrix less its expectation. */
function byDefinition(graph: EdgeGraph<number, number>, partition: number[][], resolution: number) {
  const arcs = edges(graph).flatMap((edge) => {
    const [from, to] = edgeEnds(graph, edge);
    const arc = { from, to, weight: graph.edgeData(edge) };
    return graph.directed ? [arc] : [arc, { ...arc, from: to, to: from }];
  });
  const between = (from?: number, to?: number) =>
    arcs
      .filter((arc) => arc.from === (from ?? arc.from) && arc.to === (to ?? arc.to))
      .reduce((sum, arc) => sum + arc.weight, 0);
  const total = between();
  if (total === 0) return 0;
  let sum = 0;
  for (const members of partition) {
    for (const a of members) {
      for (const b of members)
        sum += between(a, b) - (resolution * between(a) * between(undefined, b)) / total;
    }
  }
  return sum / total;
}

const resolutions = fc.constantFrom(0, 0.5, 1, 3);
const byRemainder = (all: number[]) =>
  [0, 1, 2].map((rest) => all.filter((node) => node % 3 === rest));
const failure = (code: string) => expect.objectContaining({ code });

describe("modularity and aggregate", () => {
  test("modularity agrees with its definition, and aggregating keeps it", () => {
    fc.assert(
      fc.property(randomGraphs, resolutions, (graph, resolution) => {
        const partition = byRemainder(nodes(graph));
        const expected = byDefinition(graph, partition, resolution);
        expect(modularity(graph, partition, { resolution })).toBeCloseTo(expected, 10);
        expect(modularity(reversed(graph), partition, { resolution })).toBeCloseTo(expected, 10);
        const summary = aggregate(graph, partition);
        expect(nodes(summary).map((node) => summary.nodeData(node))).toEqual(partition);
        expect(modularity(summary, [[0], [1], [2]], { resolution })).toBeCloseTo(expected, 10);
      }),
    );
  });

  test("aggregate has one edge for each pair of communities, with their summed weight", () => {
    fc.assert(
      fc.property(randomGraphs, (graph) => {
        const pairOf = (from: typeof graph | typeof summary, edge: number) => {
          const ends = edgeEnds(from, edge).map((node) => node % 3);
          return String(graph.directed ? ends : ends.sort());
        };
        const summary = aggregate(graph, byRemainder(nodes(graph)));
        const expected = new Map<string, number>();
        for (const edge of edges(graph)) {
          const pair = pairOf(graph, edge);
          expected.set(pair, (expected.get(pair) ?? 0) + graph.edgeData(edge));
        }
        const found = edges(summary).map((edge) => [pairOf(summary, edge), summary.edgeData(edge)]);
        expect(found.sort()).toEqual([...expected].sort());
      }),
    );
  });

  test("bad partitions, weights and options are refused", () => {
    const all = nodes(club);
    expect(() => modularity(club, [all.slice(1)])).toThrow("Node 0 is in no community");
    expect(() => aggregate(club, [all, [3]])).toThrow("Node 3 is listed twice");
    expect(() => modularity(club, [all, [34]])).toThrow(failure("unknown-node"));
    expect(() => leiden(club, { weight: () => -1 })).toThrow(failure("negative-weight"));
    for (const weight of [Number.NaN, Infinity, Number.MAX_VALUE]) {
      expect(() => leiden(club, { weight: () => weight })).toThrow(failure("invalid-weight"));
    }
    expect(() => leiden(club, { resolution: -1 })).toThrow(failure("invalid-option"));
    expect(() => leiden(club, { rounds: 0 })).toThrow(failure("invalid-option"));
  });
});

describe("leiden", () => {
  test("reaches 0.419 on Zachary's karate club from each of 100 seeds", () => {
    expect(edges(club)).toHaveLength(78);
    for (let seed = 0; seed < 100; seed++) {
      expect(byDefinition(club, leiden(club, { seed }), 1), `seed ${seed}`).toBeGreaterThan(0.419);
    }
  });

  test("communities are connected and repeatable, and more rounds do no harm", () => {
    fc.assert(
      fc.property(randomGraphs, resolutions, fc.nat(), (graph, resolution, seed) => {
        const quick = leiden(graph, { resolution, seed, rounds: 1 });
        const found = leiden(graph, { resolution, seed });
        expect(leiden(graph, { resolution, seed })).toEqual(found);
        expect(found.flat().sort((a, b) => a - b)).toEqual(nodes(graph));
        for (const members of [...quick, ...found]) {
          const inside = undirected(filtered(graph, { node: (node) => members.includes(node) }));
          expect(nodes(rooted(inside, members[0]))).toEqual(members);
        }
        const score = (partition: number[][]) => modularity(graph, partition, { resolution });
        expect(score(found)).toBeGreaterThan(score(quick) - 1e-9);
        for (const moved of nodes(graph)) {
          const rest = found.map((members) => members.filter((node) => node !== moved));
          for (let target = 0; target <= rest.length; target++) {
            const other = [...rest, []].map((members, place) =>
              place === target ? [...members, moved] : members,
            );
            expect(score(other), "moving one node gains nothing").toBeLessThan(score(found) + 1e-9);
          }
        }
      }),
    );
  });

  test("follows the resolution, and not the unit of the weights", () => {
    expect(leiden(club, { resolution: 0 })).toHaveLength(1);
    expect(leiden(club, { resolution: 1000 })).toHaveLength(34);
    expect(leiden(club, { weight: () => 1e-200 })).toEqual(leiden(club));
    expect(leiden(new EdgeGraph())).toEqual([]);
  });

  test("reads a port graph", () => {
    const { graph, a, b, c, alone } = smallPortGraph();
    expect(leiden(graph, { resolution: 0.1 })).toEqual([[a, b, c], [alone]]);
  });

  test("cuts a million-node chain into stretches", () => {
    const graph = chain(1_000_000);
    const found = leiden(graph, { rounds: 1 });
    expect(
      found.every((members) => members[members.length - 1] - members[0] === members.length - 1),
    ).toBe(true);
    expect(modularity(graph, found)).toBeGreaterThan(0.99);
    expect(edges(aggregate(graph, found))).toHaveLength(2 * found.length - 1);
  });
});
