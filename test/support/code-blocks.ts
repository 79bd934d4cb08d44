import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "node:util";
import { expect, vi } from "vitest";
import { root, scratchFolder } from "./environment.js";
import { type Outcome, runTool } from "./processes.js";

/** A TypeScript program in a Markdown page. */
export interface CodeBlock {
  /** The page and the line of the opening fence, as `docs/core.md:12`. */
  readonly place: string;
  readonly code: string;
}

const FENCED = /^( *)```(?:ts|typescript)\b.*\n([\s\S]*?)^\1```/gm;

/** A `console.log` call, on one line or several, followed by a comment that gives its output. */
const PROMISED_OUTPUT = /console\.log\((.*|\n[^;]*)\); \/\/ (.*)$/gm;

/** The TypeScript blocks of a page. */
export function codeBlocks(page: string, markdown: string): CodeBlock[] {
  return [...markdown.matchAll(FENCED)].map((match) => ({
    place: `${page}:${markdown.slice(0, match.index).split("\n").length}`,
    code: match[2],
  }));
}

/** A folder in which blocks see portloom and its dependencies as a user's own code would. */
function project(): string {
  const folder = scratchFolder();
  const config = {
    extends: join(root, "tsconfig.json"),
    include: ["*.ts", join(root, "packages/view/src/layout/raw.d.ts")],
  };
  const compilerOptions = { noUnusedLocals: false, noUnusedParameters: false };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ ...config, compilerOptions }));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ type: "module" }));
  symlinkSync(join(root, "node_modules"), join(folder, "node_modules"), "junction");
  return folder;
}

/** Type-checks all the blocks in one run of tsc. File names in the output give page and line. */
export function typeCheck(blocks: readonly CodeBlock[]): Promise<Outcome> {
  const folder = project();
  for (const { place, code } of blocks) {
    writeFileSync(join(folder, `${place.replace(/\W/g, "-")}.ts`), code);
  }
  return runTool("tsc", "-p", folder);
}

/** Runs a block in this process, in a folder of its own, and holds it to the output it promises. */
export async function runBlock({ code }: CodeBlock): Promise<void> {
  // Each call with a promise gets a number as its `this`, so other printing cannot stand in for it.
  const promised: string[] = [];
  const numbered = code.replace(PROMISED_OUTPUT, (_, values, output) => {
    return `console.log.call(${promised.push(output) - 1}, ${values});`;
  });
  const printed = promised.map((): string[] => []);
  const log = vi.spyOn(console, "log").mockImplementation(function (this: unknown, ...values) {
    if (typeof this === "number") printed[this].push(format(...values));
  });
  const folder = project();
  const previousFolder = process.cwd();
  try {
    writeFileSync(join(folder, "block.ts"), numbered);
    process.chdir(folder);
    await import(join(folder, "block.ts"));
  } finally {
    process.chdir(previousFolder);
    log.mockRestore();
  }
  expect(printed.map((lines) => normalised(lines.join(" ")))).toEqual(promised.map(normalised));
}

/** Line breaks and the style of quotes are Node's choice, so a comment need not copy them. */
function normalised(output: string): string {
  return output.replace(/\s+/g, " ").replaceAll("'", '"').trim();
}
