// The viewer on pipelines and clocked circuits, and rewriting by hand.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { bundle, chromiumPath, launchBrowser, openPage } from "./support/browser.js";
import { root } from "./support/environment.js";
import { faultsOfGeometry } from "./support/geometry.js";
import type * as ViewerPage from "./support/viewer-page.js";

declare const app: typeof ViewerPage;

describe.skipIf(!chromiumPath)("in Chromium", () => {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  let opened: Awaited<ReturnType<typeof openPage>>;

  beforeAll(async () => {
    const bundling = bundle(join(root, "test/support/viewer-page.ts"), "app");
    browser = await launchBrowser();
    opened = await openPage(browser, {
      html: '<!doctype html><body style="margin: 0; height: 100vh">',
      script: await bundling,
    });
  });
  afterAll(() => browser?.close());
  afterEach(() => expect(opened.errors.splice(0)).toEqual([]));

  const node = (label, within = opened.page) =>
    within.locator(`.pl-node[aria-label^="${label}"]`).first();
  const settled = () => opened.page.locator("[aria-busy=false]").waitFor();
  const texts = (selector) => opened.page.locator(selector).allTextContents();

  test("long text is shortened, with the whole in the inspector, and nothing covers a node", async () => {
    const { page } = opened;
    await page.evaluate(() => app.openPipeline());
    expect(await node("greet Thank").locator("text").textContent()).toMatch(
      /^greet Thank .{20,30}…$/,
    );
    await node("greet Thank").click();
    expect((await texts("h3"))[0]).toContain("Thank you for your order. ".repeat(6));
    expect(await texts(".pl-net text")).toContain("hops 1");
    expect(await texts(".values text")).toContainEqual(expect.stringMatching(/^Dear some.*…$/));
    expect(await page.evaluate(faultsOfGeometry)).toEqual([]);
  });

  test("subprograms and bodies open in place, with their values, and a search opens them", async () => {
    const { page } = opened;
    await page.evaluate(() => app.openPipeline());
    await node("map").dblclick();
    await node("greet #").waitFor();
    await page.getByLabel("Search by name").fill("trim");
    expect(await texts("[role=listbox] span")).toEqual(["trim", "welcome › clean › trim"]);
    await page.getByText("welcome › clean › trim").click();
    await page.getByText("someone.with.a.long.name@example.org", { exact: true }).waitFor();
    const [inner, outer] = await Promise.all([
      node("clean").boundingBox(),
      node("welcome").boundingBox(),
    ]);
    expect(inner.x > outer.x && inner.x + inner.width < outer.x + outer.width).toBe(true);
    expect(await page.evaluate(faultsOfGeometry)).toEqual([]);
    await page.keyboard.press("f");
    await node("welcome").locator("text").click();
    await page.getByRole("button", { name: "Close" }).click();
    await node("clean").waitFor({ state: "detached" });
  });

  test("a run's report shows what failed, was skipped, came from the cache, and how long the rest took", async () => {
    const { page } = opened;
    await page.evaluate(() => app.openPipeline(true));
    expect(await texts(".pl-is-skipped")).toEqual(["trimskipped"]);
    expect(await node("greet Thank").getAttribute("aria-label")).toMatch(/\n[\d.]+ ms$/);
    await page.locator(".pl-is-failed").click();
    expect(await texts("dt")).toContain("cause");
    await node("welcome").dblclick();
    await node("clean").and(page.locator(".pl-is-cached")).waitFor();
  });

  test("a click toggles an input, and the clock moves the latches", async () => {
    const { page } = opened;
    await page.evaluate(() => app.openCounter());
    await node("on").click();
    expect(await page.getByRole("checkbox", { name: "on" }).isChecked()).toBe(true);
    const seen = await texts("output");
    for (const act of [
      () => page.getByRole("button", { name: "Clock" }).click(),
      ...Array(2).fill(() => page.keyboard.press("c")),
      () => page.getByRole("button", { name: "Reset" }).click(),
    ]) {
      await act();
      seen.push(...(await texts("output")));
    }
    expect(seen).toEqual(["0", "1", "0", "1", "0"]);
  });

  test("keys work with nothing in focus, and a text field keeps its own", async () => {
    const { page } = opened;
    await page.evaluate(() => app.openTrace({ cost: (op) => Number(op.name === "and") }));
    await page.keyboard.press("g");
    await page.getByText("step 2 of 2").waitFor();
    await page.getByLabel("Search by name").press("[");
    await settled();
    expect([await texts(".rule"), await page.getByLabel("Search by name").inputValue()]).toEqual([
      ["factor"],
      "[",
    ]);
  });

  test("the view is saved as SVG, with its values and without a step's ghosts", async () => {
    const { page } = opened;
    await page.evaluate(() =>
      app.openTrace({ inputs: { c: true } }).then(() => app.viewer.seek(1)),
    );
    const [saved] = await Promise.all([
      page.waitForEvent("download"),
      page.getByLabel("Save as SVG").click(),
    ]);
    const svg = readFileSync(await saved.path(), "utf8");
    expect([svg.match(/data-node/g).length, svg.includes(">1</text>")]).toEqual([9, true]);
  });

  test("the example's algebra and net are rewritten by hand", async () => {
    const folder = join(root, "examples/by-hand");
    const html = readFileSync(join(folder, "index.html"), "utf8").replace(/<script.*/, "");
    const { page, errors } = await openPage(browser, {
      html,
      script: await bundle(join(folder, "main.ts")),
    });
    const [algebra, net] = [page.locator("#algebra"), page.locator("#net")];
    const match = (within, name) => within.locator(".matches button", { hasText: name }).first();
    await match(algebra, "times one").hover();
    expect((await algebra.locator(".offered").allTextContents()).sort()).toEqual([
      "constant 1",
      "mul",
    ]);
    await node("total", algebra).click();
    expect(await algebra.locator(".mismatch").count()).toBe(4);
    await page.keyboard.press("Escape");
    for (const name of ["times one", "add zero", "factor"]) await match(algebra, name).click();
    await algebra.getByText("7 → 2 nodes").waitFor();
    expect(await algebra.locator("output").textContent()).toBe("14");
    await algebra.getByLabel("Undo").click();
    await algebra.getByText("7 → 3 nodes").waitFor();
    await page.keyboard.press("Control+Shift+z");
    await algebra.getByText("7 → 2 nodes").waitFor();

    for (const name of ["succ", "succ", "zero"]) await match(net, `meets ${name}`).click();
    await net.getByText("No rule matches").waitFor();
    expect((await net.locator(".pl-inner").allTextContents()).sort()).toEqual([
      "succ",
      "succ",
      "succ",
      "zero",
    ]);
    expect(errors).toEqual([]);
  });
});
