import { type Diagram, GRID, type Point } from "../../diagram.js";
import { boxOf, type Drawing, type Placement, type Route } from "../../drawing.js";
import { routeWires } from "../../schematic/index.js";

/** The longest that routing may hold up the page. */
const ROUTING_SECONDS = 0.5;
const MOST_ROUTED = 400;

/** A placement shifted by a whole number of grid steps. */
export function shifted(placement: Placement, offset: Point): Placement {
  const snap = (length: number): number => Math.round(length / GRID) * GRID;
  return { ...placement, x: placement.x + snap(offset.x), y: placement.y + snap(offset.y) };
}

/** Moves some nodes and pulls the ends of their wires along, which is quick enough for a drag. */
export function stretch(drawing: Drawing, moved: Drawing["placements"]): Drawing {
  const { diagram } = drawing;
  const nodes = new Map(diagram.nodes.map((node) => [node.id, node]));
  const pulled = (end: Point, ids: readonly number[]): Point => {
    for (const id of ids) {
      const [node, from, to] = [nodes.get(id), drawing.placements.get(id), moved.get(id)];
      if (!node || !from || !to) continue;
      const { x, y, width, height } = boxOf(node, from);
      const touches =
        end.x >= x - 1 && end.x <= x + width + 1 && end.y >= y - 1 && end.y <= y + height + 1;
      if (touches) return { x: end.x + to.x - x, y: end.y + to.y - y };
    }
    return end;
  };
  const routes = drawing.routes.map((route, index): Route => {
    const { source, readers } = diagram.nets[index];
    const ids = [source, ...readers].map(({ node }) => node).filter((id) => moved.has(id));
    if (ids.length === 0) return route;
    const paths = route.paths.map((path) =>
      path.map((point, at) => (at === 0 || at === path.length - 1 ? pulled(point, ids) : point)),
    );
    return { ...route, paths };
  });
  return { diagram, placements: new Map([...drawing.placements, ...moved]), routes };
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
