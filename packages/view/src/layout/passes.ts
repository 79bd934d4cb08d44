import type { Diagram, DiagramNode } from "../diagram.js";

type Wire = readonly [from: number, to: number];

interface State {
  column: number;
  /** How many of its incoming wires start at nodes that have no column yet. */
  waits: number;
  readonly next: number[];
}

/**
 * Roughly how many times a wire passes a column in a layered drawing. ELK makes a hidden node for
 * each pass, so this, more than the number of nodes, decides its time and memory.
 */
export function estimatePasses({ nodes, nets }: Diagram): number {
  const wires = wiresOf(nets);
  const reversed = wires.map(([from, to]): Wire => [to, from]);
  return Math.min(passesIfPacked(nodes, wires, "output"), passesIfPacked(nodes, reversed, "input"));
}

export function wiresOf(nets: Diagram["nets"]): Wire[] {
  return nets.flatMap(({ source, readers }) =>
    readers.map(({ node }): Wire => [source.node, node]),
  );
}

/** The passes when each node takes the first column it can, but those of one role take the last. */
function passesIfPacked(
  nodes: readonly DiagramNode[],
  wires: readonly Wire[],
  last: DiagramNode["role"],
): number {
  const columns = earliestColumns(nodes, wires);
  const depth = [...columns.values()].reduce((a, b) => Math.max(a, b), 0);
  for (const { id, role } of nodes) if (role === last) columns.set(id, depth);
  const span = ([from, to]: Wire): number =>
    Math.abs((columns.get(to) ?? 0) - (columns.get(from) ?? 0));
  return wires.reduce((sum, wire) => sum + Math.max(0, span(wire) - 1), 0);
}

/** The first column that each node can have, by its id. */
export function earliestColumns(
  nodes: readonly DiagramNode[],
  wires: readonly Wire[],
): Map<number, number> {
  const states = new Map<number, State>(
    nodes.map(({ id }) => [id, { column: 0, waits: 0, next: [] }]),
  );
  const stateOf = (id: number): State => states.get(id) as State;
  for (const [from, to] of wires) {
    if (from === to) continue;
    stateOf(from).next.push(to);
    stateOf(to).waits++;
  }
  const columns = new Map<number, number>();
  const ids = [...states.keys()];
  // If all the nodes that are left wait on a loop, the first of them is placed anyway.
  for (const start of [...ids.filter((id) => stateOf(id).waits === 0), ...ids]) {
    const ready = [start];
    for (const id of ready) {
      if (columns.has(id)) continue;
      const { column, next } = stateOf(id);
      columns.set(id, column);
      for (const reader of next) {
        if (columns.has(reader)) continue;
        const state = stateOf(reader);
        state.column = Math.max(state.column, column + 1);
        if (--state.waits === 0) ready.push(reader);
      }
    }
  }
  return columns;
}
