import { attempt, CycleError, type NodeIndex, type PortIndex } from "portloom/core";
import type { Store } from "./store.js";
import type { Turn } from "./turns.js";

/**
 * Moves ahead the effects that an earlier one has come to read, through links made from a journal position
 * on. The order is the one that `Ranking.rankAfresh` gives, but only the nodes around those links are
 * visited. Where that is not possible, nothing moves. Either way the new links still have to be ranked.
 */
export function overtake(store: Store, from: number): void {
  const links = linksAgainstRanks(store, from);
  if (links === undefined) return;
  const { graph, ranks, turns } = store;
  const fed = fedBy(store, links);
  const readers = [...fed].filter((node) => turns.table.get(node) !== undefined);
  // Each effect that must move, and the reader that it goes before.
  const moves = new Map<NodeIndex, NodeIndex>();
  const planned = attempt(CycleError, () => {
    for (const reader of readers.sort((a, b) => ranks.get(a) - ranks.get(b))) {
      const isEarlier = (node: NodeIndex): boolean =>
        ranks.get(node) < ranks.get(reader) &&
        (turns.table.get(node) !== undefined || !fed.has(node));
      const isSource = (node: NodeIndex): boolean => moves.has(node) || isEarlier(node);
      const isBreak = (input: PortIndex): boolean => store.closesLoops(input);
      for (const node of graph.topologicalOrder({ roots: [reader], isSource, isBreak })) {
        if (node === reader || isSource(node) || turns.table.get(node) === undefined) continue;
        moves.set(node, reader);
      }
    }
  });
  if (planned._tag === "Left") return;
  for (const [late, reader] of moves) {
    turns.table.set(late, undefined);
    turns.insert(late, (turns.table.get(reader) as Turn).previous);
  }
}

type Link = readonly [source: NodeIndex, reader: NodeIndex];

/**
 * The new links along which the rank does not rise, once new effects rank after the others. `undefined` if
 * ranks do not tell the order of effects.
 */
function linksAgainstRanks(store: Store, from: number): Link[] | undefined {
  const { graph, ranks, turns } = store;
  const inputs: PortIndex[] = [];
  const seated = new Set<Turn>();
  graph.journal.visit(
    {
      linked: (_source, _reader, _output, input) => inputs.push(input),
      valueSet(table, _node, _before, after) {
        if (table === turns.table && after !== undefined) seated.add(after as Turn);
      },
    },
    from,
  );
  for (const { node, previous, next, appended } of [...seated].sort(
    (a, b) => a.serial - b.serial,
  )) {
    if (node === undefined) continue;
    const floor = previous.node === undefined ? -Infinity : ranks.get(previous.node);
    if (!appended || (next !== undefined && !seated.has(next))) return undefined;
    if (ranks.get(node) <= floor) ranks.set(node, floor + 1);
  }
  return inputs.flatMap((input): Link[] => {
    const output = graph.portDirection(input) === "input" ? graph.portLink(input) : undefined;
    if (output === undefined || store.closesLoops(input)) return [];
    const link = [store.storage.owner(output), store.storage.owner(input)] as const;
    return ranks.get(link[0]) < ranks.get(link[1]) ? [] : [link];
  });
}

/** What some links feed, as far as the first effect on each path and the rank of their highest source. */
function fedBy(store: Store, links: readonly Link[]): Set<NodeIndex> {
  const { graph, ranks, turns } = store;
  const highest = links.reduce((rank, [source]) => Math.max(rank, ranks.get(source)), -Infinity);
  const fed = new Set(links.map(([, reader]) => reader));
  for (const node of fed) {
    if (turns.table.get(node) !== undefined) continue;
    for (const input of graph.outputs(node).flatMap((output) => graph.portLinks(output))) {
      const reader = store.storage.owner(input);
      if (ranks.get(reader) <= highest && !store.closesLoops(input)) fed.add(reader);
    }
  }
  return fed;
}
