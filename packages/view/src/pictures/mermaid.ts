import type { Diagram } from "../diagram.js";
import { inkOn, safeColor } from "./colors.js";
import { Listing } from "./listing.js";
import { isPlainWord, linesOf } from "./text.js";

/**
 * Mermaid finds HTML, Markdown, maths and icons in a label's punctuation, and takes any line that
 * holds "direction TB" for a statement.
 */
const SPECIAL = /[^\p{L}\p{N} ]|(?<=direction) /gu;

/** Mermaid's defaults. Both are "secure" settings, which a diagram may not change for itself. */
const LIMITS = [
  { setting: "maxEdges", most: 500, unit: "edges" },
  { setting: "maxTextSize", most: 50_000, unit: "characters" },
] as const;

const HEADER = "flowchart LR\n";

/**
 * A diagram as a Mermaid flowchart, which has no ports: their names go on the edges. If it is past Mermaid's
 * default limits, its second line is a `%%` comment that says so and gives the remedy.
 */
export function toMermaid({ nodes, nets, directed }: Diagram): string {
  const lines = new Listing();
  for (const { id, label, role, color, holds } of nodes) {
    const [open, close] = role !== "inner" ? ["([", "])"] : holds ? ["[[", "]]"] : "[]";
    lines.add(`  n${id}${open}${quoted(label)}${close}`);
    const fill = safeColor(color);
    if (fill !== undefined) lines.add(`  style n${id} fill:${fill},color:${inkOn(fill)}`);
  }
  const boxes = new Map(nodes.filter(({ outline }) => !outline).map((node) => [node.id, node]));
  for (const { source, readers, label, doubled } of nets) {
    const stroke = doubled ? "=" : "-";
    const link = stroke + stroke + (directed ? ">" : stroke);
    const from = boxes.get(source.node)?.outputs[source.pin]?.label;
    for (const { node, pin } of readers) {
      const text = [from, label, boxes.get(node)?.inputs[pin]?.label].filter(Boolean).join(" → ");
      lines.add(`  n${source.node} ${link}${text && `|${quoted(text)}|`} n${node}`);
    }
  }
  const body = lines.text();
  const edges = nets.reduce((sum, { readers }) => sum + readers.length, 0);
  return HEADER + limitComment({ edges, characters: HEADER.length + body.length }) + body;
}

/** Mermaid drops comments before it counts characters, so this one adds none. */
function limitComment(size: Record<"edges" | "characters", number>): string {
  const passed = LIMITS.filter(({ most, unit }) => size[unit] > most);
  if (passed.length === 0) return "";
  const counts = passed.map(({ most, unit }) => `${size[unit]} ${unit} (its limit is ${most})`);
  const settings = passed.map(({ setting, unit }) => `${setting} to ${size[unit]}`);
  return (
    `%% By default Mermaid refuses this diagram, which has ${counts.join(" and ")}. ` +
    `Raise ${settings.join(" and ")} in mermaid.initialize or the configuration of the tool that ` +
    "shows it, as a diagram cannot do that for itself. Or draw it as SVG or DOT.\n"
  );
}

function quoted(text: string): string {
  if (isPlainWord(text)) return `"${text}"`;
  const coded = (line: string): string =>
    line.replace(SPECIAL, (character) => `#${character.codePointAt(0)};`);
  return `"${linesOf(text).map(coded).join("<br>") || " "}"`;
}
