import { type Diagram, type DiagramNode, GRID, type Point } from "../diagram.js";
import type { Drawing, Layout } from "../drawing.js";
import { checkFinite, ViewError } from "../errors.js";
import { roomFor } from "../pictures/notes.js";
import { roundUp } from "../pictures/text.js";
import { inColumns } from "./columns.js";
import { layOutByElk } from "./elk.js";
import { estimatePasses } from "./passes.js";
import { inSlices } from "./slices.js";
import { checkDiagram } from "./wires.js";

const MOST_NODES = 10_000;
const MOST_WIRES = 20_000;
/**
 * ELK's time grows quickly with the wires and the columns that they pass. These limit that size for ELK at
 * all, and for its careful settings.
 */
const MOST_FOR_ELK = 4000;
const MOST_WITH_CARE = 150;

/** What `layered` takes. Sizes are in pixels. */
export interface LayeredOptions {
  /** The least room between two nodes of a layer. 20 by default. */
  readonly nodeGap?: number;
  /** The least room between two layers. 40 by default. */
  readonly layerGap?: number;
}

/**
 * Sets nodes in columns, from the inputs on the left to the outputs on the right, and joins them
 * with orthogonal wires, with room for their labels. Takes up to 10,000 nodes and 20,000 wires.
 * In a page it works in a worker or in short slices, so the page goes on responding.
 */
export function layered({ nodeGap = 2 * GRID, layerGap = 4 * GRID }: LayeredOptions = {}): Layout {
  checkFinite("nodeGap", nodeGap, GRID);
  checkFinite("layerGap", layerGap, GRID);
  const gaps = { nodeGap, layerGap };
  return async (diagram) => {
    const wires = diagram.nets.reduce((sum, net) => sum + net.readers.length, 0);
    checkSize(diagram.nodes.length, MOST_NODES, "nodes");
    checkSize(wires, MOST_WIRES, "wires");
    checkDiagram(diagram);
    const size = Math.max(diagram.nodes.length, wires + estimatePasses(diagram));
    const rooms = roomsOf(diagram);
    const wide = {
      ...diagram,
      nodes: diagram.nodes.map((node) => widened(node, rooms.get(node.id))),
    };
    const drawing = await (size > MOST_FOR_ELK
      ? inSlices(inColumns(wide, gaps))
      : layOutByElk(wide, gaps, size <= MOST_WITH_CARE));
    return rooms.size === 0 && !diagram.portless
      ? { ...drawing, diagram }
      : narrowed(drawing, rooms);
  };
}

function checkSize(count: number, most: number, what: string): void {
  if (count <= most) return;
  const message = `A layered layout takes up to ${most} ${what}, not ${count}.`;
  throw new ViewError("too-large", `${message} Draw a part of the graph, or write it as DOT.`);
}

/** How much wider each node is laid out, so that the labels of its outputs have room. */
function roomsOf({ nets }: Diagram): Map<number, number> {
  const rooms = new Map<number, number>();
  for (const { source, label, room = 0 } of nets) {
    const needed = roundUp(Math.max(room, label ? roomFor(label) : 0), GRID);
    if (needed > (rooms.get(source.node) ?? 0)) rooms.set(source.node, needed);
  }
  return rooms;
}

function widened(node: DiagramNode, by = 0): DiagramNode {
  if (by === 0) return node;
  return {
    ...node,
    width: node.width + by,
    outputs: node.outputs.map((pin) => ({ ...pin, x: pin.x + by })),
  };
}

/** Gives the nodes their own widths again, and draws each wire back to its pin. */
function narrowed(
  { diagram, placements, routes }: Drawing,
  rooms: ReadonlyMap<number, number>,
): Drawing {
  const nodes = diagram.nodes.map((node) => widened(node, -(rooms.get(node.id) ?? 0)));
  const longer = routes.map((route, net) => {
    const room = rooms.get(diagram.nets[net].source.node) ?? 0;
    const start = route.paths[0]?.[0];
    const drawnBack = ([first, ...rest]: readonly Point[]): Point[] => [
      first.x === start.x && first.y === start.y ? { x: first.x - room, y: first.y } : first,
      ...rest,
    ];
    return { ...route, paths: route.paths.map(drawnBack) };
  });
  return { diagram: { ...diagram, nodes }, placements, routes: longer };
}
