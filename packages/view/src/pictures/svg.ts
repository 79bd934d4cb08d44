import type { DiagramNode } from "../diagram.js";
import type { Drawing } from "../drawing.js";
import { ViewError } from "../errors.js";
import type { Shape } from "./element.js";
import { boundsOf, netShaper, nodeShape } from "./shapes.js";
import { PALETTES, rulesOf, type Theme } from "./theme.js";

/** What `toSvg` takes. */
export interface SvgOptions {
  /** "light" by default. */
  readonly theme?: Theme;
}

const MARGIN = 20;

/** A drawing as a standalone SVG document, without scripts or links. */
export function toSvg(drawing: Drawing, { theme = "light" }: SvgOptions = {}): string {
  const bounds = boundsOf(drawing);
  const [x, y] = [Math.floor(bounds.x) - MARGIN, Math.floor(bounds.y) - MARGIN];
  const width = Math.ceil(bounds.width) + 2 * MARGIN;
  const height = Math.ceil(bounds.height) + 2 * MARGIN;
  const lines = [
    `<svg xmlns="http://www.w3.org/2000/svg" class="pl-${theme}" width="${width}" height="${height}" viewBox="${x} ${y} ${width} ${height}">`,
    `<style>\n${styleOf(theme)}\n</style>`,
    markupOf({ tag: "rect", attributes: { class: "pl-background", x, y, width, height } }),
  ];
  const draw = (node: DiagramNode): void => {
    const placement = drawing.placements.get(node.id);
    if (placement === undefined) {
      throw new ViewError("invalid-diagram", `The drawing has no place for node ${node.id}.`);
    }
    lines.push(markupOf(nodeShape(node, placement)));
  };
  const { nodes, nets } = drawing.diagram;
  const shapeOf = netShaper(drawing);
  for (const node of nodes) if (node.holds === "open") draw(node);
  for (const net of nets.keys()) lines.push(markupOf(shapeOf(net)));
  for (const node of nodes) if (node.holds !== "open") draw(node);
  return `${lines.join("\n")}\n</svg>\n`;
}

/** Colours are written out, as few programs but browsers know CSS variables. */
function styleOf(theme: Theme): string {
  // The scope lets pictures of different themes stand in one page.
  const rules = (palette: keyof typeof PALETTES): string =>
    rulesOf((name) => PALETTES[palette][name], `.pl-${theme} `);
  if (theme === "light" || theme === "dark") return rules(theme);
  if (theme === "auto") {
    return `${rules("light")}\n@media(prefers-color-scheme:dark){\n${rules("dark")}\n}`;
  }
  const message = `There is no theme ${JSON.stringify(theme)}. Use "light", "dark" or "auto".`;
  throw new ViewError("unknown-theme", message);
}

function markupOf({ tag, attributes, text = "", children = [] }: Shape): string {
  let opening = tag;
  for (const [name, value] of Object.entries(attributes)) opening += ` ${name}="${escaped(value)}"`;
  const content = escaped(text) + children.map(markupOf).join("");
  return content === "" ? `<${opening}/>` : `<${opening}>${content}</${tag}>`;
}

function escaped(value: string | number): string {
  return String(value).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
