import type { Diagram, DiagramNode, Pin } from "../diagram.js";
import { inkOn, safeColor } from "./colors.js";
import { Listing } from "./listing.js";
import { isPlainWord, linesOf } from "./text.js";
import { PALETTES } from "./theme.js";

const { light } = PALETTES;

/** Graphviz refuses a quoted string of 16 kB, so a long one is joined from pieces. */
const PIECE = /(?:\\.|[^\\]){1,2000}/gsu;

/** A diagram in Graphviz's language. A node with ports is a record that keeps them in order. */
export function toDot({ nodes, nets, directed, portless }: Diagram): string {
  const font = 'fontname="Helvetica"';
  const header = [
    `${directed ? "digraph" : "graph"} {`,
    "  rankdir=LR;",
    `  node [shape=box, style="filled,rounded", color="${light.stroke}", fillcolor="${light.fill}", ${font}, fontsize=12, height=0.3];`,
    `  edge [color="${light.wire}", arrowsize=0.7, ${font}, fontsize=10];`,
  ];
  const lines = new Listing();
  const records = new Set<number>();
  for (const node of nodes) {
    const isRecord = !portless && (hasColumn(node, node.inputs) || hasColumn(node, node.outputs));
    if (isRecord) records.add(node.id);
    const label = quoted(isRecord ? recordOf(node) : escaped(node.label));
    lines.add(
      `  n${node.id} [${isRecord ? "shape=record, " : ""}label=${label}${fillOf(node)}${node.holds ? ", penwidth=2.5" : ""}];`,
    );
  }
  for (const { source, readers, label, doubled } of nets) {
    const from = `n${source.node}${records.has(source.node) ? `:o${source.pin}:e` : ""}`;
    const attributes = [];
    if (label) attributes.push(`label=${quoted(escaped(label))}`);
    if (doubled) attributes.push(`color="${light.wire}:invis:${light.wire}"`);
    const list = attributes.length > 0 ? ` [${attributes.join(", ")}]` : "";
    for (const { node, pin } of readers) {
      const to = `n${node}${records.has(node) ? `:i${pin}:w` : ""}`;
      lines.add(`  ${from} ${directed ? "->" : "--"} ${to}${list};`);
    }
  }
  return `${header.join("\n")}\n${lines.text()}}\n`;
}

function fillOf({ color, role, state }: DiagramNode): string {
  const fill =
    safeColor(color) ??
    (state === "failed" || state === "cached" ? light[`${state}-fill`] : undefined);
  if (fill !== undefined) return `, fillcolor="${fill}", fontcolor="${inkOn(fill)}"`;
  return role === "inner" ? "" : `, fillcolor="${light[role]}"`;
}

/** A side has a column of cells if it has several ports, or a port of a box has a name. */
function hasColumn({ outline }: DiagramNode, pins: readonly Pin[]): boolean {
  return pins.length > 1 || (outline === undefined && pins.some(({ label }) => label));
}

/** The label's own cell stands for a port that has no column. */
function recordOf(node: DiagramNode): string {
  const { label, inputs, outputs } = node;
  const field = (text: string): string => escaped(text).replace(/[{}|<> ]/g, "\\$&");
  const column = (side: string, pins: readonly Pin[]): string[] => {
    const cells = pins.map((pin, at) => `<${side}${at}>${field(pin.label ?? String(at))}`);
    return hasColumn(node, pins) ? [`{${cells.join("|")}}`] : [];
  };
  const isLone = (pins: readonly Pin[]): boolean => pins.length === 1 && !hasColumn(node, pins);
  const lone = isLone(inputs) ? "<i0>" : isLone(outputs) ? "<o0>" : "";
  return `{${[...column("i", inputs), lone + field(label), ...column("o", outputs)].join("|")}}`;
}

/** Graphviz reads entities in any label, besides its own escapes. */
function escaped(text: string): string {
  if (isPlainWord(text)) return text;
  return linesOf(text)
    .map((line) => line.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;"))
    .join("\\n");
}

function quoted(text: string): string {
  return `"${text.length <= 2000 ? text : text.match(PIECE)?.join('" + "')}"`;
}
