// Programs with loops and erasers, through the pictures, the listings and the commands.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { feedback, program, showProgram, showRule, writeProgram } from "portloom";
import { comparePrograms } from "portloom/domain";
import { expect, onTestFinished, test } from "vitest";
import { flip, pass, signal } from "../packages/cli/test/user-nets.js";
import {
  app,
  dup,
  erase,
  identity,
  interactions,
  term,
} from "../packages/rewrite/test/combinators.js";
import { chromiumPath, launchBrowser, openPage } from "./support/browser.js";
import { portloom, portloomJson } from "./support/cli.js";
import { findTool, root, scratchFolder } from "./support/environment.js";

const folder = scratchFolder();
const at = (name) => join(folder, name);
const ops = ["--ops", join(root, "packages/cli/test/user-nets.ts")];

function saved(name, subject) {
  writeFileSync(at(`${name}.loom.json`), writeProgram(subject));
  return at(`${name}.loom.json`);
}

// Six nodes and nine links, with two self-loops, a longer loop and an eraser.
const net = saved(
  "net",
  program({ x: term }, ({ x }) => {
    const [back, close] = feedback(term);
    const [copy, spare] = dup(app(identity(), back));
    close(copy);
    erase(spare);
    return { y: app(identity(), x) };
  }),
);
const ring = program({}, () => {
  const [start, close] = feedback(signal);
  close(pass(flip(start)));
  return { y: start };
});

async function drawn(name, ...flags) {
  await portloomJson("draw", net, "-o", at(name), ...ops, ...flags);
  return readFileSync(at(name), "utf8");
}

test("listings show loops and erasers", () => {
  expect(showProgram(program({}, () => ({ id: identity() })))).toBe(
    "%0, %1 = lam(%1)\noutput id = %0",
  );
  expect(showRule(interactions.find(({ name }) => name === "erase nil"))).toMatch(
    /from:\n +%0 = nil\(\)\n +erase\(%0\)\n +return\n +to:\n +return$/,
  );
});

test("stats counts a net", async () => {
  expect(await portloomJson("stats", net, ...ops)).toMatchObject({
    nodes: 6,
    ops: { app: 2, dup: 1, erase: 1, lam: 2 },
  });
});

test("DOT and Mermaid have every link", async () => {
  expect((await drawn("net.dot")).match(/->/g)).toHaveLength(9);
  expect((await drawn("net.mmd")).match(/-->/g)).toHaveLength(9);
});

test.skipIf(!findTool("dot"))("Graphviz draws every link", async () => {
  const plain = execFileSync("dot", ["-Tplain"], { input: await drawn("net.dot") });
  expect(String(plain).match(/^edge /gm)).toHaveLength(9);
});

test.each(["layered", "schematic", "force", "random"])(
  "the %s layout draws a net",
  async (layout) => {
    const picture = await drawn(`${layout}.svg`, "--layout", layout);
    expect(picture).toContain("erase");
    expect(picture).not.toMatch(/NaN|Infinity|undefined/);
  },
);

test("the layout for quantum circuits refuses a loop, and says what to do", async () => {
  await expect(drawn("lines.svg", "--layout", "lines")).rejects.toThrow(/loop.*another layout/);
});

test("optimize reduces a net, and says that it could not check the result", async () => {
  const output = at("reduced.loom.json");
  for (const [input, left] of [
    [net, { dup: 1, erase: 1 }],
    [saved("ring", ring), { flip: 1 }],
  ]) {
    const { status, stderr } = await portloom("optimize", input, "-o", output, ...ops);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/could not be checked.*loop/)]);
    expect((await portloomJson("stats", output, ...ops)).ops).toEqual(left);
  }
});

test("running or comparing a loop is refused, and the loop is named", async () => {
  const message = /loop: (flip|pass) \(node \d\) -> (flip|pass) \(node \d\) -> /;
  const file = saved("ring", ring);
  for (const [command, named] of [
    [["run", file], message],
    [["run", file, "--steps", "2"], message],
    [["run", net, "--set", "x=1"], /loop: (lam|app|dup) \(node \d\) -> /],
    [["verify", file, file], message],
  ]) {
    const { status, stderr } = await portloom(...command, ...ops);
    expect([status, stderr]).toEqual([2, expect.stringMatching(named)]);
  }
  await expect(comparePrograms(ring, ring)).rejects.toMatchObject({ code: "incomparable" });
});

test.skipIf(!chromiumPath)("the viewer steps through the trace of a net", async () => {
  const trace = ["--trace", at("steps.json")];
  await portloom("optimize", net, "-o", at("out.loom.json"), ...trace, ...ops);
  await drawn("net.html", ...trace);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const { page, errors } = await openPage(browser, { url: pathToFileURL(at("net.html")).href });
  await page.getByText("6 nodes").waitFor();
  for (const left of [4, 2]) {
    await page.getByRole("button", { name: "Step forward" }).click();
    await page.getByText(`6 → ${left} nodes`).waitFor();
    expect(await page.locator(".pl-node.removed").count()).toBe(2);
  }
  expect(errors).toEqual([]);
});
