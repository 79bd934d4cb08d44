// Usage: npm run bench -- [--write] [SUITE...]
// Each suite runs in a process of its own, on the built package. --write updates the docs.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const PAGE = "docs/benchmarks.md";
const folder = new URL("suites/", import.meta.url);
const known = readdirSync(folder)
  .filter((file) => file.endsWith(".js"))
  .map((file) => file.slice(0, -".js".length));

const { values, positionals } = parseArgs({
  options: { write: { type: "boolean" } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no suite "${unknown}". There are: ${known.join(", ")}.`);
  process.exit(2);
}

/** Our own targets belong in the command's output, and not on the page. */
function withoutTargets(tables: string): string {
  const strip = (table: string): string => {
    const rows = table.split("\n").map((line) => line.slice(2, -2).split(" | "));
    const kept = (cells: string[]): string[] =>
      cells.filter((_, at) => !/\btarget\b/i.test(rows[0][at]));
    return table.startsWith("|")
      ? rows
          .filter(([title], at) => at === 0 || title !== "Target")
          .map((cells) => `| ${kept(cells).join(" | ")} |`)
          .join("\n")
      : table;
  };
  return tables
    .split("\n\n")
    .map(strip)
    .join("\n\n")
    .replace(/, at (least|most) [^|]*: (met|\*\*missed\*\*)/g, "");
}

function record(suite: string, tables: string): void {
  const [open, close] = [`<!-- ${suite} -->`, `<!-- /${suite} -->`];
  const page = readFileSync(PAGE, "utf8");
  const [start, end] = [page.indexOf(open), page.indexOf(close)];
  if (start < 0 || end < start) throw new Error(`${PAGE} has no ${open} and ${close} markers.`);
  const machine = `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`;
  const section = `${open}\n${tables}\n\n\`npm run bench -- ${suite}\` on ${machine}.\n`;
  writeFileSync(PAGE, page.slice(0, start) + section + page.slice(end));
}

for (const suite of positionals.length > 0 ? positionals : known) {
  console.log(`\n## ${suite}\n`);
  const script = fileURLToPath(new URL(`${suite}.js`, folder));
  const tables = execFileSync(process.execPath, ["--expose-gc", script], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  }).trim();
  console.log(tables);
  // A suite that lacks the corpus or a tool says so on standard error and prints no table.
  if (values.write && tables !== "") record(suite, withoutTargets(tables));
}
