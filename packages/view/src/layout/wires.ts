import { type Diagram, type DiagramNode, GRID, type PinRef, type Point } from "../diagram.js";
import { type Box, boxOf, type Drawing, locate, type Placement } from "../drawing.js";
import { ViewError } from "../errors.js";

/** Refuses a diagram that repeats an id, or whose nets name a pin that it lacks. */
export function checkDiagram({ nodes, nets }: Diagram): void {
  const byId = new Map<number, DiagramNode>();
  for (const node of nodes) {
    if (byId.has(node.id))
      throw new ViewError("invalid-diagram", `Two nodes have the id ${node.id}.`);
    byId.set(node.id, node);
  }
  const checkPin = (net: number, { node, pin }: PinRef, side: "input" | "output"): void => {
    if (byId.get(node)?.[side === "input" ? "inputs" : "outputs"][pin] !== undefined) return;
    const message = `Net ${net} ends at ${side} ${pin} of node ${node}, which the diagram lacks.`;
    throw new ViewError("invalid-diagram", message);
  };
  nets.forEach(({ source, readers }, net) => {
    checkPin(net, source, "output");
    for (const reader of readers) checkPin(net, reader, "input");
  });
}

/** For each net, where its source and then each of its readers lie. Every node must be placed. */
export function terminalsOf(diagram: Diagram, placements: Drawing["placements"]): Point[][] {
  const byId = new Map(diagram.nodes.map((node) => [node.id, node]));
  const pointOf = ({ node: id, pin }: PinRef, side: "inputs" | "outputs"): Point => {
    const node = byId.get(id) as DiagramNode;
    return locate(node, placements.get(id) as Placement, node[side][pin]);
  };
  return diagram.nets.map(({ source, readers }) => [
    pointOf(source, "outputs"),
    ...readers.map((reader) => pointOf(reader, "inputs")),
  ]);
}

/**
 * Draws a straight line from each source to each of its readers, whatever lies between. A node that reads
 * itself gets a loop over its top. Without ports, a line joins the borders of two nodes, and parallel ones
 * bend apart.
 */
export function withStraightWires(diagram: Diagram, placements: Drawing["placements"]): Drawing {
  const byId = new Map<number, DiagramNode>();
  for (const node of diagram.nodes) byId.set(node.id, node);
  const boxAt = (id: number): Box =>
    boxOf(byId.get(id) as DiagramNode, placements.get(id) as Placement);
  const repeats = new Map<string, number>();
  /** How many earlier wires join the same two nodes, either way. */
  const repeat = (a: number, b: number): number => {
    const key = `${Math.min(a, b)} ${Math.max(a, b)}`;
    repeats.set(key, (repeats.get(key) ?? -1) + 1);
    return repeats.get(key) as number;
  };
  const routes = terminalsOf(diagram, placements).map((points, net) => {
    const { source, readers } = diagram.nets[net];
    const paths = readers.map(({ node }, at) => {
      if (node === source.node)
        return loopOver(boxAt(node), points[0], points[at + 1], repeat(node, node));
      if (!diagram.portless) return [points[0], points[at + 1]];
      const [from, to] = [boxAt(source.node), boxAt(node)];
      const earlier = repeat(source.node, node);
      if (earlier === 0) return [borderTowards(from, to), borderTowards(to, from)];
      const bend =
        source.node < node ? bendBetween(from, to, earlier) : bendBetween(to, from, earlier);
      return [borderTowards(from, bend), { x: bend.x, y: bend.y }, borderTowards(to, bend)];
    });
    return { paths, junctions: [] };
  });
  return { diagram, placements, routes };
}

/** Where a later one of several parallel edges bends: to each side in turn, and ever farther out. */
function bendBetween(a: Box, b: Box, earlier: number): Box {
  const [ax, ay, bx, by] = [a, b].flatMap(({ x, y, width, height }) => [
    x + width / 2,
    y + height / 2,
  ]);
  const reach =
    (2 * GRID * Math.ceil(earlier / 2) * (-1) ** earlier) / (Math.hypot(bx - ax, by - ay) || 1);
  return {
    x: (ax + bx) / 2 - reach * (by - ay),
    y: (ay + by) / 2 + reach * (bx - ax),
    width: 0,
    height: 0,
  };
}

function loopOver({ x, y, width }: Box, start: Point, end: Point, earlier: number): Point[] {
  const reach = GRID * (1 + earlier / 2);
  const [left, right, top] = [x - reach, x + width + reach, y - reach];
  const corners = [
    [right, start.y],
    [right, top],
    [left, top],
    [left, end.y],
  ];
  return [start, ...corners.map(([x, y]) => ({ x, y })), end];
}

/** Where the line between the centres of two boxes leaves the first. */
function borderTowards(box: Box, other: Box): Point {
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
  const [dx, dy] = [other.x + other.width / 2 - x, other.y + other.height / 2 - y];
  const share = Math.min(1, box.width / 2 / Math.abs(dx), box.height / 2 / Math.abs(dy));
  return { x: x + dx * share, y: y + dy * share };
}
