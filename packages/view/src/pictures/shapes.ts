import type { DiagramNode, Net, Pin, Point } from "../diagram.js";
import { type Box, boxOf, type Drawing, locate, type Placement, type Route } from "../drawing.js";
import { inkOn, safeColor } from "./colors.js";
import { circle, filled, path, rounded, type Shape, textShapes } from "./element.js";
import { markShapes } from "./marks.js";
import { LINE_HEIGHT, linesOf, pinLabelWidth, textSize } from "./text.js";

export type { Shape } from "./element.js";
export { PALETTES, STYLESHEET, type Theme } from "./theme.js";

/** The distance between two pins of a box. */
const PIN_ROOM = 20;

/** A placed node: a group of class `pl-node`, moved into place by its `transform` alone. */
export function nodeShape(node: DiagramNode, placement: Placement): Shape {
  const color = safeColor(node.color);
  const local = { ...placement, x: 0, y: 0 };
  return {
    tag: "g",
    attributes: {
      class: `pl-node pl-${node.role}`,
      "data-node": node.id,
      transform: `translate(${rounded(placement.x)} ${rounded(placement.y)})`,
    },
    children: node.onLines
      ? markShapes(node, color)
      : [filled(bodyOf(node, local), color), ...textsOf(node, local, color && inkOn(color))],
  };
}

function bodyOf(node: DiagramNode, placement: Placement): Shape {
  if (node.outline === undefined) {
    const { width, height } = boxOf(node, placement);
    const rx = node.role === "inner" ? 5 : 10;
    return { tag: "rect", attributes: { class: "pl-body", width, height, rx } };
  }
  const body = path("pl-body", node.outline);
  if (!placement.mirrored && !placement.turns) return body;
  const at = (x: number, y: number): Point => locate(node, placement, { x, y });
  const [origin, right, down] = [at(0, 0), at(1, 0), at(0, 1)];
  const axes = [right, down].flatMap(({ x, y }) => [x - origin.x, y - origin.y]);
  const transform = `matrix(${axes.join(" ")} ${origin.x} ${origin.y})`;
  return { ...body, attributes: { ...body.attributes, transform } };
}

/** Text is never mirrored or upside down. A label turns only when it would not fit otherwise. */
function textsOf(node: DiagramNode, placement: Placement, ink: string | undefined): Shape[] {
  const { width, height } = boxOf(node, placement);
  const centre = { x: width / 2, y: height / 2 };
  let label = node.outline === undefined ? textShapes("pl-label", node.label, centre) : [];
  const isTurned = (placement.turns ?? 0) % 2 === 1;
  if (isTurned && textSize(node.label).width > width - 4) label = upright(label, centre);
  const pinLabel = ({ x, y, label }: Pin): Shape[] => {
    if (!label) return [];
    const inset = Math.max(9, pinLabelWidth(label) / 2);
    const point = locate(node, placement, { x: x === 0 ? inset : x - inset, y });
    const lines = textShapes("pl-pin-label", label, point);
    return isTurned && pinLabelWidth(label) > PIN_ROOM ? upright(lines, point) : lines;
  };
  const inside = [...label, ...node.inputs.flatMap(pinLabel), ...node.outputs.flatMap(pinLabel)];
  const caption =
    node.outline && node.caption ? noteShapes(node.caption, { x: centre.x, y: 0 }) : [];
  return [...inside.map((text) => filled(text, ink)), ...caption];
}

/** Lines of text, turned about a point to read upwards. */
function upright(lines: readonly Shape[], { x, y }: Point): Shape[] {
  const transform = `rotate(-90 ${x} ${y})`;
  return lines.map((line) => ({ ...line, attributes: { ...line.attributes, transform } }));
}

/** Small text that stands on a point. */
function noteShapes(text: string, { x, y }: Point): Shape[] {
  return textShapes("pl-note", text, { x, y: y - (linesOf(text).length * LINE_HEIGHT) / 2 });
}

/** A routed net: a group of class `pl-net`. `arrows` are the points that get an arrowhead. */
export function netShape(net: Net, route: Route, arrows: readonly Point[] = []): Shape {
  const course = route.paths
    .map((points) => points.map(({ x, y }, at) => `${at ? "L" : "M"}${rounded(x)} ${rounded(y)}`))
    .map((steps) => steps.join(""))
    .join("");
  const children = [path("pl-wire", course)];
  if (net.doubled) children.push(path("pl-gap", course));
  for (const junction of route.junctions) children.push(circle("pl-junction", junction, 3));
  for (const arrow of arrowShapes(route, arrows)) children.push(arrow);
  if (net.label) children.push(...noteShapes(net.label, labelPoint(route)));
  const kinds = `${net.doubled ? " pl-doubled" : ""}${route.failed ? " pl-failed" : ""}`;
  return { tag: "g", attributes: { class: `pl-net${kinds}` }, children };
}

/** An arrowhead for each tip, along the first path that ends there. */
function arrowShapes({ paths }: Route, tips: readonly Point[]): Shape[] {
  const keyOf = (point?: Point): string => `${point?.x} ${point?.y}`;
  const byEnd = new Map(paths.toReversed().map((points) => [keyOf(points.at(-1)), points]));
  return tips.flatMap((tip) => arrowShape(byEnd.get(keyOf(tip)) ?? [], tip));
}

function arrowShape(points: readonly Point[], tip: Point): Shape[] {
  const tail = points.findLast(({ x, y }) => x !== tip.x || y !== tip.y);
  if (tail === undefined) return [];
  const length = Math.hypot(tip.x - tail.x, tip.y - tail.y);
  const [dx, dy] = [(tip.x - tail.x) / length, (tip.y - tail.y) / length];
  const corner = (back: number, side: number): string =>
    `${rounded(tip.x - back * dx + side * dy)} ${rounded(tip.y - back * dy - side * dx)}`;
  return [path("pl-arrow", `M${corner(0, 0)}L${corner(8, 3.5)}L${corner(8, -3.5)}Z`)];
}

/** The middle of the stretch of a route that has the most room for text. */
export function labelPoint({ paths }: Route): Point {
  let [best, room] = [{ x: 0, y: 0 }, -1];
  for (const points of paths) {
    for (let at = 1; at < points.length; at++) {
      const [from, to] = [points[at - 1], points[at]];
      if (Math.abs(to.x - from.x) <= room) continue;
      room = Math.abs(to.x - from.x);
      best = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
    }
  }
  return best;
}

/** A shape for each net of a drawing, with arrowheads where no outline or line shows the way. */
export function netShapes({ diagram, placements, routes }: Drawing): Shape[] {
  const nodes = new Map(diagram.nodes.map((node) => [node.id, node]));
  return diagram.nets.map((net, index) => {
    const route = routes[index];
    if (!diagram.directed) return netShape(net, route);
    if (diagram.portless) return netShape(net, route, route.paths.at(-1)?.slice(-1));
    const arrows = net.readers.flatMap((reader) => {
      const [node, placement] = [nodes.get(reader.node), placements.get(reader.node)];
      if (!node || !placement || node.outline !== undefined || node.onLines) return [];
      return [locate(node, placement, node.inputs[reader.pin])];
    });
    return netShape(net, route, arrows);
  });
}

/** The least box around a drawing's nodes, wires and notes. */
export function boundsOf({ diagram, placements, routes }: Drawing): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  const cover = (x: number, y: number, width = 0, height = 0): void => {
    [left, top] = [Math.min(left, x), Math.min(top, y)];
    [right, bottom] = [Math.max(right, x + width), Math.max(bottom, y + height)];
  };
  const coverNote = (text: string, { x, y }: Point): void => {
    const { width, height } = textSize(text);
    cover(x - width / 2, y - height, width, height);
  };
  for (const node of diagram.nodes) {
    const placement = placements.get(node.id);
    if (placement === undefined) continue;
    const { x, y, width, height } = boxOf(node, placement);
    cover(x, y, width, height);
    if (node.outline && node.caption) coverNote(node.caption, { x: x + width / 2, y });
  }
  for (const [index, route] of routes.entries()) {
    for (const points of route.paths) for (const { x, y } of points) cover(x, y);
    const { label } = diagram.nets[index];
    if (label) coverNote(label, labelPoint(route));
  }
  if (left > right) return { x: 0, y: 0, width: 0, height: 0 };
  return { x: left, y: top, width: right - left, height: bottom - top };
}
