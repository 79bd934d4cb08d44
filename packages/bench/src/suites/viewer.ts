// Opens the command's pages in Chromium, and reports the longest that each keeps the page from responding.

import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { PORTLOOM } from "../command.js";
import { corpusPath } from "../corpus.js";
import { median } from "../measure.js";
import { duration, printTable, verdict } from "../table.js";

const WATCH = `window.longest = 0;
  new PerformanceObserver((list) => { for (const { duration } of list.getEntries()) longest = Math.max(longest, duration); })
    .observe({ entryTypes: ["longtask"] });`;
const RUNS = 3;

const executablePath = process.env.PATH?.split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find(existsSync);
if (executablePath === undefined) {
  console.error("Skipped: install chromium.");
  process.exit(0);
}
const [router, i2c, memory] = ["router", "i2c", "mem_ctrl"].map((name) =>
  corpusPath("epfl", `${name}.aig`),
);
const folder = mkdtempSync(join(tmpdir(), "portloom-viewer-"));
const [html, trace] = ["page.html", "trace.json"].map((name) => join(folder, name));
const portloom = (...args: string[]): unknown =>
  execFileSync(process.execPath, [PORTLOOM, ...args], { stdio: "ignore" });
portloom("optimize", memory, "-o", join(folder, "small.aig"), "--trace", trace);

const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });
const rows: string[][] = [];
for (const [title, args, keys] of [
  ["router.aig, whole", [router], []],
  ["i2c.aig, whole, then zoomed in", [i2c], [..."++++++++++++"]],
  [
    "mem_ctrl.aig's trace, then stepped and skipped",
    [memory, "--trace", trace],
    [..."]]]gg", "End", ..."[[", "Home"],
  ],
] as const) {
  portloom("draw", ...args, "-o", html);
  const runs: number[][] = [];
  for (let run = 0; run < RUNS; run++) {
    const page = await browser.newPage();
    const drawn = async (): Promise<number> => {
      await page.locator("[aria-busy=false]").waitFor();
      await page.evaluate(
        "new Promise((done) => requestAnimationFrame(() => setTimeout(done, 20)))",
      );
      return page.evaluate("longest");
    };
    await page.addInitScript(WATCH);
    const start = performance.now();
    await page.goto(pathToFileURL(html).href);
    const figures = [await drawn(), performance.now() - start];
    await page.evaluate("longest = 0");
    for (const key of keys) await page.keyboard.press(key).then(drawn);
    runs.push([...figures, await drawn()]);
    await page.close();
  }
  const [opening, time, using] = [0, 1, 2].map((at) => median(runs.map((run) => run[at])));
  const task = (milliseconds: number): string =>
    milliseconds === 0 ? "under 50 ms" : duration(milliseconds);
  rows.push([
    title,
    duration(time),
    task(opening),
    keys.length === 0 ? "" : task(using),
    verdict(Math.max(opening, using), { atMost: 200 }),
  ]);
}
await browser.close();
rmSync(folder, { recursive: true });
printTable(
  ["Page", "Drawn after", "Longest task in opening", "Longest task in use", "Target"],
  rows,
);
