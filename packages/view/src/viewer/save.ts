import type { PinRef } from "../diagram.js";
import type { Drawing } from "../drawing.js";
import { textOf } from "../models/fields.js";
import type { Frame } from "../models/replay.js";
import { html } from "./dom.js";

/** A drawing as a picture should have it: without a step's ghosts, and with the values as labels. */
export function stillOf(
  { diagram, placements, routes }: Drawing,
  frame: Frame | undefined,
  valueAt: (output: PinRef) => unknown,
): Drawing {
  const present = <Item>(items: readonly Item[]): Item[] =>
    items.filter((_, net) => !frame?.removedNets.has(net));
  const nets = present(diagram.nets).map((net) => {
    const value = valueAt(net.source);
    return value === undefined
      ? net
      : { ...net, label: (net.label ? `${net.label}: ` : "") + textOf(value) };
  });
  const nodes = diagram.nodes.filter(({ id }) => !frame?.removed.has(id));
  return { diagram: { ...diagram, nodes, nets }, placements, routes: present(routes) };
}

/** Has the browser save a picture. */
export function download(svg: string): void {
  const href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  html("a", { href, download: "graph.svg" }).click();
  setTimeout(() => URL.revokeObjectURL(href));
}
