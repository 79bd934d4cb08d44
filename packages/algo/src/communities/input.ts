import { checkOption, type Graph } from "portloom/core";
import { AlgoError, requireNode } from "../errors.js";
import { nodes } from "../read.js";
import { type WeightOptions, weightOf } from "../weights.js";

/** Lists of nodes that between them hold each node of a graph once. */
export type Partition<Node extends number = number> = readonly (readonly Node[])[];

/** What decides how good a partition is. Weights are finite and not negative. */
export interface ModularityOptions extends WeightOptions {
  /** 1 by default. More favours smaller communities, and less favours larger ones. */
  readonly resolution?: number;
}

/** The checked resolution, or its default. */
export function resolutionOf({ resolution = 1 }: ModularityOptions): number {
  checkOption("resolution", resolution, { most: Number.MAX_VALUE });
  return resolution;
}

/** For each node, the place of its list in the partition. */
export function membershipOf(graph: Graph, partition: Partition): Int32Array {
  const membership = new Int32Array(graph.nodeBound).fill(-1);
  partition.forEach((members, community) => {
    for (const node of members) {
      requireNode(graph, node);
      if (membership[node] >= 0) {
        throw new AlgoError(
          "invalid-argument",
          `Node ${node} is listed twice, in communities ${membership[node]} and ${community}.`,
        );
      }
      membership[node] = community;
    }
  });
  const missing = nodes(graph).find((node) => membership[node] < 0);
  if (missing === undefined) return membership;
  throw new AlgoError("invalid-argument", `Node ${missing} is in no community of the partition.`);
}

/** Visits each edge once, with its checked weight, and returns the total weight. */
export function weighEdges(
  graph: Graph,
  options: WeightOptions,
  visit: (source: number, target: number, weight: number) => void,
): number {
  const weigh = weightOf(graph, options);
  let total = 0;
  for (let node = 0; node < graph.nodeBound; node++) {
    if (!graph.containsNode(node)) continue;
    for (let arc = graph.firstArc(node, false); arc >= 0; arc = graph.nextArc(arc)) {
      if ((arc & 1) === 1) continue;
      const edge = arc >> 1;
      const weight = weigh(edge);
      total += weight;
      if (weight < 0 || total === Infinity) {
        throw new AlgoError(
          weight < 0 ? "negative-weight" : "invalid-weight",
          `Edge ${edge} weighs ${weight}. Communities need weights of 0 or more with a finite sum.`,
          edge,
        );
      }
      visit(node, graph.arcHead(arc), weight);
    }
  }
  return total;
}
