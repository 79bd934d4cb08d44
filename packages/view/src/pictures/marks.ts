import type { DiagramNode, Mark } from "../diagram.js";
import { inkOn } from "./colors.js";
import { circle, filled, path, type Shape, textShapes } from "./element.js";
import { shortened, textSize, WIDEST } from "./text.js";

/** Half the height of a box on one line. */
const REACH = 15;

/** A label on a line as it is drawn, with room for the numbers of several lines. */
export function boxText(label: string): string {
  return shortened(label, WIDEST - 40);
}

/** The width of the box among a node's marks, with room to number its lines if it has several. */
export function boxWidth({ caption, label, inputs, marks }: DiagramNode): number {
  const lines = inputs.filter((_, pin) => (marks?.[pin] ?? "box") === "box").length;
  return Math.max(
    2 * REACH,
    Math.ceil(textSize(boxText(caption ?? label)).width) + (lines > 1 ? 34 : 14),
  );
}

/** A node that lies across lines: its marks, and a stem that joins them. */
export function markShapes(node: DiagramNode, color: string | undefined): Shape[] {
  const { width, height, inputs, label } = node;
  const x = width / 2;
  if (node.role !== "inner") {
    const [at, anchor] = node.role === "input" ? [width - 8, "end"] : [8, "start"];
    return textShapes("pl-label", boxText(label), { x: at, y: height / 2 }, anchor);
  }
  const markAt = (pin: number): Mark => node.marks?.[pin] ?? "box";
  const top = inputs.reduce((least, { y }) => Math.min(least, y), height);
  const bottom = inputs.reduce((most, { y }) => Math.max(most, y), 0);
  const hasStem = bottom > top && markAt(0) !== "fence";
  const shapes = hasStem ? [path("pl-stroke", `M${x} ${top}V${bottom}`)] : [];
  const boxed = inputs.filter((_, pin) => markAt(pin) === "box").map(({ y }) => y);
  if (boxed.length > 0) shapes.push(...boxShapes(node, boxed, color));
  for (const [pin, { y }] of inputs.entries()) {
    shapes.push(...shapesOfMark(markAt(pin), x, y, y === top ? -1 : 1, color));
  }
  return shapes;
}

/** One box over all the lines at `rows`. Where it has several, it numbers them. */
function boxShapes(node: DiagramNode, rows: number[], color: string | undefined): Shape[] {
  const label = boxText(node.caption ?? node.label);
  const width = boxWidth(node);
  const x = (node.width - width) / 2;
  const top = rows.reduce((a, b) => Math.min(a, b));
  const bottom = rows.reduce((a, b) => Math.max(a, b));
  const height = bottom - top + 2 * REACH;
  const attributes = { class: "pl-body", x, y: top - REACH, width, height, rx: 4 };
  const numbered = rows.length > 1 ? rows : [];
  const texts = [
    ...textShapes("pl-label", label, { x: node.width / 2, y: (top + bottom) / 2 }),
    ...numbered.flatMap((y, pin) => textShapes("pl-pin-label", `${pin}`, { x: x + 4, y }, "start")),
  ];
  const body = filled({ tag: "rect", attributes }, color);
  return [body, ...texts.map((text) => filled(text, color && inkOn(color)))];
}

/** `heading` is 1 where the stem comes down to the mark, and -1 where it comes up. */
function shapesOfMark(mark: Mark, x: number, y: number, heading: number, color?: string): Shape[] {
  const body = (radius: number): Shape => filled(circle("pl-body", { x, y }, radius), color);
  switch (mark) {
    case "box":
      return [];
    case "dot":
      return [filled(circle("pl-solid", { x, y }, 4.5), color)];
    case "ring":
      return [body(4)];
    case "plus":
      return [body(10), path("pl-stroke", `M${x - 10} ${y}h20M${x} ${y - 10}v20`)];
    case "cross":
      return [path("pl-stroke", `M${x - 6} ${y - 6}l12 12m0-12l-12 12`)];
    case "arrow":
      return [path("pl-solid", `M${x} ${y - heading}l-5 ${-9 * heading}h10Z`)];
    case "fence":
      return [path("pl-fence", `M${x} ${y - 18}v40`)];
    case "meter": {
      const size = { width: 2 * REACH, height: 2 * REACH, rx: 4 };
      const attributes = { class: "pl-body", x: x - REACH, y: y - REACH, ...size };
      const dial = path("pl-stroke", `M${x - 9} ${y + 6}a9 9 0 0 1 18 0M${x} ${y + 6}l7-14`);
      return [filled({ tag: "rect", attributes }, color), dial];
    }
  }
}
