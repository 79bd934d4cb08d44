import { FONT_SIZE, PIN_FONT_SIZE } from "./text.js";

/** "auto" follows the reader's preference. */
export type Theme = "light" | "dark" | "auto";

/** The colours of each theme. A page has them as CSS variables, such as `--pl-wire`. */
export const PALETTES = {
  light: {
    background: "#ffffff",
    text: "#1c2433",
    muted: "#5d6b82",
    wire: "#66758c",
    stroke: "#33415c",
    fill: "#eef2fa",
    input: "#dcf3ea",
    "input-stroke": "#13795b",
    output: "#fdebd3",
    "output-stroke": "#b45f06",
    accent: "#2563eb",
    failed: "#d62839",
    "failed-fill": "#fde4e6",
    cached: "#7c3aed",
    "cached-fill": "#efe8fd",
  },
  dark: {
    background: "#10151f",
    text: "#e6ebf5",
    muted: "#98a6bd",
    wire: "#7f8ea8",
    stroke: "#b4c2de",
    fill: "#232e45",
    input: "#12362e",
    "input-stroke": "#4cc9a0",
    output: "#402c14",
    "output-stroke": "#f0a94b",
    accent: "#6ea8fe",
    failed: "#ff6b7a",
    "failed-fill": "#451c24",
    cached: "#b79cff",
    "cached-fill": "#2e2350",
  },
} as const;

function variablesOf(theme: keyof typeof PALETTES): string {
  const colors = Object.entries(PALETTES[theme]);
  return colors.map(([name, color]) => `--pl-${name}:${color}`).join(";");
}

/** The rules for the classes that shapes have, with `color` giving the value of a palette's entry. */
export function rulesOf(color: (name: keyof typeof PALETTES.light) => string, scope = ""): string {
  const font = `ui-monospace,"SF Mono",Menlo,Consolas,"DejaVu Sans Mono",monospace`;
  const line = "stroke-width:1.5;stroke-linejoin:round";
  const rules = [
    `.pl-background{fill:${color("background")}}`,
    `.pl-body{fill:${color("fill")};stroke:${color("stroke")};${line}}`,
    `.pl-input .pl-body{fill:${color("input")};stroke:${color("input-stroke")}}`,
    `.pl-output .pl-body{fill:${color("output")};stroke:${color("output-stroke")}}`,
    `.pl-is-failed .pl-body{fill:${color("failed-fill")};stroke:${color("failed")}}`,
    `.pl-is-cached .pl-body{fill:${color("cached-fill")};stroke:${color("cached")}}`,
    `.pl-is-running .pl-body{stroke:${color("accent")};stroke-width:3}`,
    ...["skipped", "cancelled", "unneeded", "waiting"].map(
      (state) =>
        `.pl-is-${state} .pl-body{fill:${color("background")};stroke:${color("muted")};stroke-dasharray:4 3}`,
    ),
    `.pl-open .pl-body{fill-opacity:0.45}`,
    `.pl-stub{fill:none;stroke:${color("wire")};stroke-width:2;stroke-linecap:round;stroke-dasharray:0.1 4}`,
    ".pl-elided .pl-wire{stroke-dasharray:2 4}",
    `.pl-stroke{fill:none;stroke:${color("stroke")};${line};stroke-linecap:round}`,
    `.pl-solid{fill:${color("stroke")}}`,
    `.pl-fence{fill:none;stroke:${color("muted")};${line};stroke-dasharray:4 4}`,
    `.pl-wire{fill:none;stroke:${color("wire")};${line}}`,
    ".pl-doubled .pl-wire{stroke-width:4}",
    `.pl-gap{fill:none;stroke:${color("background")};stroke-width:2}`,
    `.pl-junction{fill:${color("wire")}}`,
    `.pl-arrow{fill:${color("wire")}}`,
    `.pl-failed .pl-wire{stroke:${color("failed")};stroke-dasharray:5 4}`,
    `.pl-failed .pl-arrow{fill:${color("failed")}}`,
    `.pl-text{fill:${color("text")};font:${FONT_SIZE}px ${font};white-space:pre}`,
    `.pl-pin-label{font-size:${PIN_FONT_SIZE}px}`,
    `.pl-note{font-size:10px;fill:${color("muted")};stroke:${color("background")}}`,
    ".pl-note{stroke-width:3;stroke-linejoin:round;paint-order:stroke}",
  ];
  return rules.map((rule) => scope + rule).join("\n");
}

/** Styles the shapes under an element of class `portloom`, whose `data-theme` is a `Theme`. */
export const STYLESHEET: string = [
  `.portloom{${variablesOf("light")}}`,
  `.portloom[data-theme=dark]{${variablesOf("dark")}}`,
  `@media(prefers-color-scheme:dark){.portloom[data-theme=auto]{${variablesOf("dark")}}}`,
  rulesOf((name) => `var(--pl-${name})`),
].join("\n");
