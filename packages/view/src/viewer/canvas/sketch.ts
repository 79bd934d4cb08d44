import { type Box, boxOf, type Drawing, type Placement } from "../../drawing.js";
import { courseOf } from "../../pictures/shapes.js";
import { svg } from "../dom.js";

/** A drawing as seen from afar, in a few elements however large it is: its wires, and a box for each node. */
export function sketchOf({ diagram, placements, routes }: Drawing, withWires: boolean): SVGElement {
  const boxes = { inner: "", input: "", output: "" };
  for (const node of diagram.nodes) {
    const { x, y, width, height }: Box = boxOf(node, placements.get(node.id) as Placement);
    if (node.holds !== "open") boxes[node.role] += `M${x} ${y}h${width}v${height}h${-width}Z`;
  }
  return svg(
    "g",
    { class: "sketch", "aria-hidden": "true" },
    svg("path", { class: "wires", d: withWires && routes.map(courseOf).join("") }),
    ...Object.entries(boxes).map(([role, d]) => svg("path", { class: role, d })),
  );
}
