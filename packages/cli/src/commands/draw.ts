import { extname } from "node:path";
import {
  diagramOf,
  forceLayout,
  type Layout,
  layered,
  lineLayout,
  randomLayout,
  schematic,
  toDot,
  toMermaid,
  toSvg,
} from "portloom/view";
import { symbolsFor } from "../domains/appearance.js";
import { CommandError } from "../failure.js";
import { requireOwnFile, writeOutput } from "../files.js";
import { load } from "../load.js";
import type { LayoutName } from "../look.js";
import { loadPage, type PageOptions } from "../page/load.js";
import type { Result } from "./result.js";

const LAYOUTS: Record<LayoutName, () => Layout> = {
  layered,
  schematic,
  lines: lineLayout,
  force: forceLayout,
  random: randomLayout,
};

const FLAGS = ["layout", "theme", "trace"] as const;

/** By extension, each format's name and which of `FLAGS` it takes. */
const FORMATS = new Map<string, { format: string; flags: readonly string[] }>([
  [".svg", { format: "svg", flags: ["layout", "theme"] }],
  [".dot", { format: "dot", flags: [] }],
  [".mmd", { format: "mermaid", flags: [] }],
  [".html", { format: "html", flags: FLAGS }],
]);

/** `portloom draw`. */
export async function draw(
  input: string,
  options: PageOptions & { readonly output: string },
): Promise<Result> {
  const { output } = options;
  const format = formatOf(output, options);
  requireOwnFile(output, "picture", [input, options.trace, options.ops]);
  const content = await render(input, format, options);
  writeOutput(output, content);
  // `toMermaid` writes a comment only to say that Mermaid will refuse the diagram.
  const warning = format === "mermaid" ? /^%% (.*)$/m.exec(content)?.[1] : undefined;
  if (warning === undefined) return { json: { output, format }, text: "" };
  return { json: { output, format, warnings: [warning] }, text: `${warning}\n` };
}

function formatOf(output: string, options: PageOptions): string {
  const chosen = FORMATS.get(extname(output).toLowerCase());
  if (chosen === undefined) {
    const message = `Cannot write ${output}: its name must end in one of ${[...FORMATS.keys()].join(", ")}.`;
    throw new CommandError("bad-output", message);
  }
  const idle = FLAGS.find((flag) => options[flag] !== undefined && !chosen.flags.includes(flag));
  if (idle === undefined) return chosen.format;
  const takers = [...FORMATS].flatMap(([ending, { flags }]) =>
    flags.includes(idle) ? ending : [],
  );
  throw new CommandError("bad-input", `--${idle} applies only to ${takers.join(" and ")} files.`);
}

async function render(input: string, format: string, options: PageOptions): Promise<string> {
  if (format === "html") return (await loadPage(input, options)).html;
  const { program, domains } = await load(input, options);
  const domain = await domains.of(program);
  const symbols = await symbolsFor([...program.opCounts().keys()], domain, domains);
  const diagram = diagramOf(domain.picture?.(program) ?? program, {
    symbols,
    label: options.label,
    edgeLabel: domain.picture && "{note}",
    facts: domain.picture ? undefined : domain.analyses,
  });
  if (format === "dot") return toDot(diagram);
  if (format === "mermaid") return toMermaid(diagram);
  const drawing = await LAYOUTS[options.layout ?? domain.layout ?? "layered"]()(diagram);
  return toSvg(drawing, { theme: options.theme });
}
