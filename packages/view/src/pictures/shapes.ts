import type { DiagramNode, Net, Pin, Point } from "../diagram.js";
import { type Box, boxOf, type Drawing, locate, type Placement, type Route } from "../drawing.js";
import { inkOn, safeColor } from "./colors.js";
import { circle, filled, path, rounded, type Shape, textShapes } from "./element.js";
import { markShapes } from "./marks.js";
import { type Note, notesOf } from "./notes.js";
import {
  LINE_HEIGHT,
  linesOf,
  noteText,
  pinLabelWidth,
  pinText,
  shortened,
  sideMargin,
  smallWidth,
  textSize,
} from "./text.js";

export type { Shape } from "./element.js";
export { PALETTES, STYLESHEET, type Theme } from "./theme.js";

/** The distance between two pins of a box. */
const PIN_ROOM = 20;
/** How much wider than its node a caption may be, and still keep clear of the next column. */
const CAPTION_OVERHANG = 36;
/** The length of the stub of a wire that is cut off. */
const STUB = 16;
/** The height of an open frame's heading. */
export const HEADING = 24;

/** A placed node: a group of class `pl-node`, moved into place by its `transform` alone. */
export function nodeShape(node: DiagramNode, placement: Placement): Shape {
  const color = safeColor(node.color);
  const local = { ...placement, x: 0, y: 0 };
  const parts = node.onLines
    ? markShapes(node, color)
    : [
        ...stubsOf(node, local),
        ...backOf(node, local),
        filled(bodyOf(node, local), color),
        ...textsOf(node, local, color && inkOn(color)),
      ];
  const isShortened = parts.some(({ text }) => text?.endsWith("…"));
  const kinds = [node.role, node.holds, node.state && `is-${node.state}`]
    .filter(Boolean)
    .map((kind) => ` pl-${kind}`);
  return {
    tag: "g",
    attributes: {
      class: `pl-node${kinds.join("")}`,
      "data-node": node.id,
      transform: `translate(${rounded(placement.x)} ${rounded(placement.y)})`,
    },
    children: isShortened
      ? [{ tag: "title", attributes: {}, text: linesOf(node.label).join("\n") }, ...parts]
      : parts,
  };
}

/** A node that holds others looks like the top of a pile. */
function backOf(node: DiagramNode, placement: Placement): Shape[] {
  if (node.holds !== "closed" || node.outline !== undefined) return [];
  const { width, height } = boxOf(node, placement);
  return [path("pl-stroke", `M5 ${height + 3.5}H${width - 5}M10 ${height + 7}H${width - 10}`)];
}

/** An output's stub slants, since a wire that is drawn may leave the same pin. */
function stubsOf(node: DiagramNode, placement: Placement): Shape[] {
  const stub = (pin: Pin, across: number, down: number): string => {
    const [from, to] = [pin, { x: pin.x + across, y: pin.y + down }].map((point) =>
      locate(node, placement, point),
    );
    return `M${from.x} ${from.y}L${to.x} ${to.y}`;
  };
  const { inputs = [], outputs = [] } = node.cut ?? {};
  const stubs = [
    ...inputs.map((pin) => stub(node.inputs[pin], -STUB, 0)),
    ...outputs.map((pin) => stub(node.outputs[pin], STUB, STUB / 2)),
  ];
  return stubs.length === 0 ? [] : [path("pl-stub", stubs.join(""))];
}

function bodyOf(node: DiagramNode, placement: Placement): Shape {
  if (node.outline === undefined) {
    const { width, height } = boxOf(node, placement);
    const rx = node.role === "inner" ? 5 : 10;
    return { tag: "rect", attributes: { class: "pl-body", width, height, rx } };
  }
  const body = path("pl-body", node.outline);
  if (!placement.mirrored && !placement.turns) return body;
  return { ...body, attributes: { ...body.attributes, transform: turning(node, placement) } };
}

/** The transform that mirrors and turns a node's own drawing. */
export function turning(node: DiagramNode, placement: Placement): string {
  const at = (x: number, y: number): Point => locate(node, { ...placement, x: 0, y: 0 }, { x, y });
  const origin = at(0, 0);
  const axes = [at(1, 0), at(0, 1)].flatMap(({ x, y }) => [x - origin.x, y - origin.y]);
  return `matrix(${axes.join(" ")} ${origin.x} ${origin.y})`;
}

/** Text is never mirrored or upside down. A label turns only when it would not fit otherwise. */
function textsOf(node: DiagramNode, placement: Placement, ink: string | undefined): Shape[] {
  const { width, height } = boxOf(node, placement);
  const centre = { x: width / 2, y: height / 2 };
  if (node.holds === "open")
    return textShapes(
      "pl-label",
      shortened(linesOf(node.label).join(", "), width - 20),
      { x: 10, y: HEADING / 2 + 2 },
      "start",
    );
  const margin = sideMargin([...node.inputs, ...node.outputs].map((pin) => pin.label));
  const text = shortened(node.label, node.width - 2 * margin);
  let label = node.outline === undefined ? textShapes("pl-label", text, centre) : [];
  const isTurned = (placement.turns ?? 0) % 2 === 1;
  if (isTurned && textSize(text).width > width - 4) label = upright(label, centre);
  const pinLabel = ({ x, y, label }: Pin): Shape[] => {
    if (!label) return [];
    const inset = Math.max(9, pinLabelWidth(label) / 2);
    const point = locate(node, placement, { x: x === 0 ? inset : x - inset, y });
    const lines = textShapes("pl-pin-label", pinText(label), point);
    return isTurned && pinLabelWidth(label) > PIN_ROOM ? upright(lines, point) : lines;
  };
  const inside = [...label, ...node.inputs.flatMap(pinLabel), ...node.outputs.flatMap(pinLabel)];
  const caption = captionOf(node, placement);
  return [...inside.map((line) => filled(line, ink)), ...(caption ? [noteShape(caption)] : [])];
}

/** Lines of text, turned about a point to read upwards. */
function upright(lines: readonly Shape[], { x, y }: Point): Shape[] {
  const transform = `rotate(-90 ${x} ${y})`;
  return lines.map((line) => ({ ...line, attributes: { ...line.attributes, transform } }));
}

/** The text above an outline. */
function captionOf(node: DiagramNode, placement: Placement): Note | undefined {
  if (!node.outline || !node.caption) return undefined;
  const { x, y, width } = boxOf(node, placement);
  const text = noteText(node.caption, width + CAPTION_OVERHANG);
  return {
    text,
    x: x + (width - smallWidth(text)) / 2,
    y: y - LINE_HEIGHT,
    width: smallWidth(text),
    height: LINE_HEIGHT,
  };
}

/** A small text in its box. */
export function noteShape({ text, x, y, width, height }: Note): Shape {
  return textShapes("pl-note", text, { x: x + width / 2, y: y + height / 2 - 0.5 })[0];
}

/** A routed net: a group of class `pl-net`. `arrows` are the points that get an arrowhead. */
function netShape(
  net: Net,
  route: Route,
  arrows: readonly Point[],
  label: Note | undefined,
): Shape {
  const course = courseOf(route);
  const children = [path("pl-wire", course)];
  if (net.doubled) children.push(path("pl-gap", course));
  for (const junction of route.junctions) children.push(circle("pl-junction", junction, 3));
  for (const arrow of arrowShapes(route, arrows)) children.push(arrow);
  if (label) children.push(noteShape(label));
  const kinds = `${net.doubled ? " pl-doubled" : ""}${net.elided ? " pl-elided" : ""}${route.failed ? " pl-failed" : ""}`;
  return { tag: "g", attributes: { class: `pl-net${kinds}` }, children };
}

/** A route as SVG path data. */
export function courseOf({ paths }: Route): string {
  let course = "";
  for (const points of paths)
    for (const [at, { x, y }] of points.entries())
      course += `${at ? "L" : "M"}${rounded(x)} ${rounded(y)}`;
  return course;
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

/** Gives the shape of a drawing's net by its number, with arrowheads where no outline or line shows the way. */
export function netShaper(drawing: Drawing): (index: number) => Shape {
  const { diagram, placements, routes } = drawing;
  const nodes = new Map(diagram.nodes.map((node) => [node.id, node]));
  const tipsOf = (net: Net, route: Route): readonly Point[] => {
    if (!diagram.directed) return [];
    if (diagram.portless) return route.paths.at(-1)?.slice(-1) ?? [];
    return net.readers.flatMap((reader) => {
      const [node, placement] = [nodes.get(reader.node), placements.get(reader.node)];
      if (!node || !placement || node.outline !== undefined || node.onLines) return [];
      return [locate(node, placement, node.inputs[reader.pin])];
    });
  };
  return (index) => {
    const [net, route] = [diagram.nets[index], routes[index]];
    return netShape(net, route, tipsOf(net, route), notesOf(drawing).labels[index]);
  };
}

/** The least box around a drawing's nodes, wires and notes. */
export function boundsOf(drawing: Drawing): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  const cover = ({ x, y, width = 0, height = 0 }: Point & Partial<Box>): void => {
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x + width);
    bottom = Math.max(bottom, y + height);
  };
  for (const node of drawing.diagram.nodes) {
    const placement = drawing.placements.get(node.id);
    if (placement === undefined) continue;
    cover(boxOf(node, placement));
    cover(captionOf(node, placement) ?? placement);
  }
  for (const { paths } of drawing.routes) for (const points of paths) points.forEach(cover);
  for (const label of notesOf(drawing).labels) if (label) cover(label);
  if (left > right) return { x: 0, y: 0, width: 0, height: 0 };
  return { x: left, y: top, width: right - left, height: bottom - top };
}
