import type { Graph } from "portloom/core";
import type { WeightOptions } from "../weights.js";
import { weighEdges } from "./input.js";

/**
 * A graph as Leiden reads it, with nodes numbered from 0 and weights as shares of the total. An
 * edge is an entry at both its ends. A self-loop is never cut, so it counts only in the degrees.
 */
export interface Network {
  readonly size: number;
  /** A node's entries run from its start to that of the next node. */
  readonly starts: Int32Array;
  readonly heads: Int32Array;
  readonly weights: Float64Array;
  /** Weighted degrees. An undirected edge counts as half an edge each way. */
  readonly leaving: Float64Array;
  readonly entering: Float64Array;
}

/** Sums weights by group. Clearing it costs only as much as was added. */
export class Tally {
  /** The first `count` are the groups that have weight. */
  readonly groups: Int32Array;
  readonly sums: Float64Array;
  count = 0;

  constructor(bound: number) {
    this.groups = new Int32Array(bound);
    this.sums = new Float64Array(bound);
  }

  add(group: number, weight: number): void {
    if (weight === 0) return;
    if (this.sums[group] === 0) this.groups[this.count++] = group;
    this.sums[group] += weight;
  }

  clear(): void {
    while (this.count > 0) this.sums[this.groups[--this.count]] = 0;
  }
}

/** The network whose node `i` is `members[i]`. */
export function networkOf(
  graph: Graph,
  members: readonly number[],
  options: WeightOptions,
): Network {
  const size = members.length;
  const places = new Int32Array(graph.nodeBound);
  for (let place = 0; place < size; place++) places[members[place]] = place;

  const ends = new Int32Array(2 * graph.edgeBound);
  const edgeWeights = new Float64Array(graph.edgeBound);
  let endCount = 0;
  const total = weighEdges(graph, options, (source, target, weight) => {
    if (weight === 0) return;
    edgeWeights[endCount >> 1] = weight;
    ends[endCount++] = places[source];
    ends[endCount++] = places[target];
  });

  const starts = new Int32Array(size + 1);
  for (let end = 0; end < endCount; end++) {
    if (ends[end] !== ends[end ^ 1]) starts[ends[end]]++;
  }
  // Each start begins past its node's entries, and steps back as they are filled in.
  for (let node = 1; node <= size; node++) starts[node] += starts[node - 1];
  const heads = new Int32Array(starts[size]);
  const weights = new Float64Array(heads.length);
  const leaving = new Float64Array(size);
  const entering = graph.directed ? new Float64Array(size) : leaving;
  for (let end = 0; end < endCount; end++) {
    const node = ends[end];
    const share = edgeWeights[end >> 1] / total;
    ((end & 1) === 0 ? leaving : entering)[node] += graph.directed ? share : share / 2;
    if (node === ends[end ^ 1]) continue;
    const entry = --starts[node];
    heads[entry] = ends[end ^ 1];
    weights[entry] = share;
  }
  return { size, starts, heads, weights, leaving, entering };
}

/** The network with a node for each of `size` groups, which are numbered from 0. */
export function contract(
  network: Network,
  groups: Int32Array,
  size: number,
  tally: Tally,
): Network {
  const firstMember = new Int32Array(size).fill(-1);
  const nextMember = new Int32Array(network.size);
  for (let node = 0; node < network.size; node++) {
    nextMember[node] = firstMember[groups[node]];
    firstMember[groups[node]] = node;
  }

  const starts = new Int32Array(size + 1);
  const heads = new Int32Array(network.starts[network.size]);
  const weights = new Float64Array(heads.length);
  let filled = 0;
  for (let group = 0; group < size; group++) {
    for (let node = firstMember[group]; node >= 0; node = nextMember[node]) {
      for (let entry = network.starts[node]; entry < network.starts[node + 1]; entry++) {
        const other = groups[network.heads[entry]];
        if (other !== group) tally.add(other, network.weights[entry]);
      }
    }
    for (let index = 0; index < tally.count; index++) {
      heads[filled] = tally.groups[index];
      weights[filled++] = tally.sums[tally.groups[index]];
    }
    tally.clear();
    starts[group + 1] = filled;
  }
  const leaving = sumByGroup(network.leaving, groups, size);
  const entering = sumByGroup(network.entering, groups, size);
  return { size, starts, heads, weights, leaving, entering };
}

export function sumByGroup(values: Float64Array, groups: Int32Array, bound: number): Float64Array {
  const sums = new Float64Array(bound);
  for (let node = 0; node < values.length; node++) sums[groups[node]] += values[node];
  return sums;
}

/** Numbers the groups from 0 in order of appearance, in place, and returns their count. */
export function renumber(groups: Int32Array, bound: number): number {
  const numbers = new Int32Array(bound).fill(-1);
  let count = 0;
  for (let node = 0; node < groups.length; node++) {
    const group = groups[node];
    if (numbers[group] < 0) numbers[group] = count++;
    groups[node] = numbers[group];
  }
  return count;
}

/** Each node in a group of its own. */
export function singletons(size: number): Int32Array {
  const groups = new Int32Array(size);
  for (let node = 0; node < size; node++) groups[node] = node;
  return groups;
}
