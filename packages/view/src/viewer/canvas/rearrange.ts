import type { BBox, default as RBush } from "rbush";
import { type Diagram, GRID, type Point } from "../../diagram.js";
import { boxOf, type Drawing, type Placement, type Route } from "../../drawing.js";
import { treeOf } from "../../layout/segments.js";
import { routeWires } from "../../schematic/index.js";

/** The longest that routing may hold up the page. */
const ROUTING_SECONDS = 0.5;
const MOST_ROUTED = 400;

/** The area within which a moved node pulls the end of a wire along. */
interface Grip extends BBox {
  readonly order: number;
  readonly by: Point;
}

/** A placement shifted by a whole number of grid steps. */
export function shifted(placement: Placement, offset: Point): Placement {
  const snap = (length: number): number => Math.round(length / GRID) * GRID;
  return { ...placement, x: placement.x + snap(offset.x), y: placement.y + snap(offset.y) };
}

/** Moves some nodes and pulls the ends of their wires along, which is quick enough for a drag. */
export function stretch(drawing: Drawing, moved: Drawing["placements"]): Drawing {
  const { diagram } = drawing;
  const nodes = new Map(diagram.nodes.map((node) => [node.id, node]));
  /** Where a moved node was, a pixel wider all round, and how far it has gone. */
  const gripOf = (id: number, order: number): Grip[] => {
    const [node, from, to] = [nodes.get(id), drawing.placements.get(id), moved.get(id)];
    if (!node || !from || !to) return [];
    const { x, y, width, height } = boxOf(node, from);
    const bounds = { minX: x - 1, minY: y - 1, maxX: x + width + 1, maxY: y + height + 1 };
    return [{ ...bounds, order, by: { x: to.x - x, y: to.y - y } }];
  };
  const routes = drawing.routes.map((route, index): Route => {
    const { source, readers } = diagram.nets[index];
    const ids = [source, ...readers].map(({ node }) => node).filter((id) => moved.has(id));
    if (ids.length === 0) return route;
    const grips = treeOf([...new Set(ids)].flatMap(gripOf));
    const paths = route.paths.map((path) =>
      path.map((point, at) => (at === 0 || at === path.length - 1 ? pulled(point, grips) : point)),
    );
    return { ...route, paths };
  });
  return { diagram, placements: new Map([...drawing.placements, ...moved]), routes };
}

/** The end of a wire, moved with the first node that it touches. */
function pulled(end: Point, grips: RBush<Grip>): Point {
  const { x, y } = end;
  const touched = grips.search({ minX: x, minY: y, maxX: x, maxY: y });
  const by = touched.sort((a, b) => a.order - b.order).at(0)?.by;
  return by === undefined ? end : { x: x + by.x, y: y + by.y };
}

/**
 * Moves some nodes for good. Orthogonal wires are routed again, and others only stretch.
 * The nets in `ghosts` share pins with the others, so they are routed by themselves.
 */
export function reroute(
  drawing: Drawing,
  moved: Drawing["placements"],
  ghosts: ReadonlySet<number> = new Set(),
): Drawing {
  if (moved.size === 0) return drawing;
  const { nodes, portless } = drawing.diagram;
  const isRoutable =
    nodes.length <= MOST_ROUTED && !nodes.some((node) => node.onLines || node.holds === "open");
  if (!isRoutable || portless || !drawing.routes.every(isOrthogonal)) {
    return stretch(drawing, moved);
  }
  const placements = new Map([...drawing.placements, ...moved]);
  const routes = [...drawing.routes];
  for (const group of [[...routes.keys()].filter((net) => !ghosts.has(net)), [...ghosts]]) {
    const diagram: Diagram = {
      ...drawing.diagram,
      nets: group.map((net) => drawing.diagram.nets[net]),
    };
    const previous = { ...drawing, diagram, routes: group.map((net) => routes[net]) };
    const routed = routeWires(diagram, placements, { previous, seconds: ROUTING_SECONDS });
    for (const [at, net] of group.entries()) routes[net] = routed.routes[at];
  }
  return { diagram: drawing.diagram, placements, routes };
}

function isOrthogonal({ paths, failed }: Route): boolean {
  const aligned = (a: Point, b: Point): boolean =>
    Math.min(Math.abs(a.x - b.x), Math.abs(a.y - b.y)) < 1;
  return failed || paths.every((path) => path.slice(1).every((to, at) => aligned(path[at], to)));
}
