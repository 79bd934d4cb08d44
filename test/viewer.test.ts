import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser, Locator, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { bundle, chromiumPath, launchBrowser, openPage } from "./support/browser.js";
import { corpus, corpusFile, root } from "./support/environment.js";
import type * as ViewerPage from "./support/viewer-page.js";

declare const app: typeof ViewerPage;

const HOSTILE = "</script><img src=x onerror=alert(1)>";
const HTML = `<!doctype html><style>button { display: none }</style>
  <body style="margin: 0; height: 100vh"><section id="outside" hidden></section>`;

describe.skipIf(!chromiumPath)("the viewer in Chromium", () => {
  let browser: Browser;
  let page: Page;
  let errors: string[];

  beforeAll(async () => {
    const bundling = bundle(join(root, "test/support/viewer-page.ts"), "app");
    browser = await launchBrowser();
    ({ page, errors } = await openPage(browser, { html: HTML, script: await bundling }));
  });
  afterAll(() => browser?.close());
  afterEach(() => expect(errors.splice(0)).toEqual([]));

  const open = () => page.evaluate(() => app.open());
  const node = (label: string) => page.locator(`.pl-node[aria-label="${label}"]`).first();
  const idOf = async (label: string) => Number(await node(label).getAttribute("data-node"));
  const count = (selector: string) => page.locator(selector).count();
  const text = (selector: string) => page.locator(selector).textContent();
  const inspected = () => text("[aria-label=Inspector] h3");
  const settled = () => page.locator("[aria-busy=false]").waitFor();
  const heard = (wanted: string) =>
    page.evaluate((name) => app.heard.filter((e) => e.name === name).map((e) => e.detail), wanted);
  const style = (target: Locator, name: string) =>
    target.evaluate((element, key) => getComputedStyle(element).getPropertyValue(key), name);
  const places = () =>
    page
      .locator(".pl-node")
      .evaluateAll((all) => all.map((each) => `${each.id} ${each.getAttribute("transform")}`));

  function middle(target: Locator) {
    return target.evaluate((element) => {
      const { x, y, width, height } = (
        element.querySelector(".halo") ?? element
      ).getBoundingClientRect();
      return { x: x + width / 2, y: y + height / 2, width };
    });
  }

  async function click(target: Locator, clickCount = 1) {
    const { x, y } = await middle(target);
    await page.mouse.click(x, y, { clickCount });
  }

  async function drag(from: { x: number; y: number }, across: number, down: number) {
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    await page.mouse.move(from.x + across, from.y + down, { steps: 2 });
    await page.mouse.up();
  }

  async function press(...keys: string[]) {
    await page.locator(".canvas").focus();
    for (const key of keys) await page.keyboard.press(key);
  }

  test("draws labels as text, keeps its styles apart, and leaves nothing behind", async () => {
    await page.evaluate(() => app.open({ edgeLabel: "{type}" }));
    expect([await count(".pl-node"), await count(".pl-net")]).toEqual([11, 9]);
    expect(await page.locator(".pl-net text").first().textContent()).toBe("boolean");
    expect(await node(HOSTILE).textContent()).toBe(HOSTILE);
    await click(node(HOSTILE));
    expect(await inspected()).toContain(HOSTILE);
    expect(await count("img")).toBe(0);
    expect(await page.getByLabel("Fit").isVisible()).toBe(true);
    expect(await style(page.locator("#outside"), "padding-top")).toBe("0px");
    await page.evaluate(() => app.viewer.destroy());
    expect(await count(".portloom-viewer")).toBe(0);
  });

  test("zooms at the pointer, pans and fits", async () => {
    await open();
    const before = await middle(node("xor"));
    await page.mouse.move(before.x, before.y);
    await page.mouse.wheel(0, -200);
    await page.waitForFunction(() => app.heard.filter(({ name }) => name === "zoom").length > 1);
    const zoomed = await middle(node("xor"));
    expect(zoomed.width).toBeGreaterThan(before.width * 1.3);
    expect(Math.hypot(zoomed.x - before.x, zoomed.y - before.y)).toBeLessThan(1);

    await drag({ x: 20, y: 70 }, 90, 40);
    const panned = await middle(node("xor"));
    expect([panned.x - zoomed.x, panned.y - zoomed.y].map(Math.round)).toEqual([90, 40]);
    expect(await heard("pan")).not.toEqual([]);
    expect(await heard("click")).toEqual([]);
    await click(page.getByLabel("Fit"));
    expect(await middle(node("xor"))).toEqual(before);
  });

  test("zooms with two fingers", async () => {
    await open();
    const { x, y, width } = await middle(node("xor"));
    const screen = await page.context().newCDPSession(page);
    const apart = (gap: number) => [-gap, gap].map((offset, id) => ({ id, x: x + offset, y }));
    await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: apart(50) });
    await screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: apart(100) });
    await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    const after = await middle(node("xor"));
    expect([after.x - x, after.width - 2 * width].map(Math.abs).map(Math.round)).toEqual([0, 0]);
    expect([await heard("click"), await heard("drag")]).toEqual([[], []]);
  });

  test("reports hovers, clicks, double clicks and the selection", async () => {
    await open();
    const [xor, or] = [await idOf("xor"), await idOf("or")].map((id) => ({
      kind: "node",
      node: id,
    }));
    await click(node("xor"), 2);
    expect(await heard("hover")).toContainEqual(xor);
    expect(await heard("click")).toEqual([xor, xor]);
    expect(await heard("doubleclick")).toEqual([xor]);
    expect(await text("[aria-label=Inspector] dl")).toBe("opxortypebooleanreadsa[0]a[1]feedsnot");
    await page.keyboard.down("Shift");
    await click(node("or"));
    await page.keyboard.up("Shift");
    await page.mouse.click(20, 70);
    expect(await heard("select")).toEqual([[xor], [xor, or], []]);

    const { x, y, width } = await middle(node("xor"));
    await page.mouse.click(x + width / 2 + 4, y);
    const selection = await page.evaluate(() => app.viewer.selection);
    expect(selection).toMatchObject([{ kind: "wire", net: { source: { node: xor.node } } }]);
    await click(page.getByRole("button", { name: "not" }));
    expect(await inspected()).toMatch(/^not/);
  });

  test("routes the wires again around a dragged node", async () => {
    await open();
    const wires = () =>
      page
        .locator(".pl-wire")
        .evaluateAll((all) => all.map((each) => each.getAttribute("d") ?? ""));
    const [from, before] = [await middle(node("xor")), await wires()];
    await drag(from, 0, 230);
    expect(Math.abs((await middle(node("xor"))).y - from.y - 230)).toBeLessThan(10);
    expect(await heard("drag")).toHaveLength(2);
    expect(await heard("drop")).toMatchObject([{ node: await idOf("xor") }]);
    const after = await wires();
    expect(after).not.toEqual(before);
    const segments = after.flatMap((d) => [
      ...d.matchAll(/[ML]([-\d.]+) ([-\d.]+)(?=L([-\d.]+) ([-\d.]+))/g),
    ]);
    expect(segments.length).toBeGreaterThan(9);
    expect(segments.filter(([, x, y, toX, toY]) => x !== toX && y !== toY)).toEqual([]);
    expect(await count(".pl-failed")).toBe(0);
  });

  test("follows the system's theme until one is chosen", async () => {
    await open();
    const background = () => style(page.locator(".portloom"), "background-color");
    const light = await background();
    await page.emulateMedia({ colorScheme: "dark" });
    const dark = await background();
    expect(dark).not.toBe(light);
    await click(page.getByLabel("Switch theme"));
    expect(await background()).toBe(light);
    await page.emulateMedia({ colorScheme: "light" });
    await page.evaluate(() => app.viewer.setTheme("dark"));
    expect(await background()).toBe(dark);
  });

  test("offers layouts, and survives one that fails", async () => {
    await page.evaluate(() =>
      app.open({ layouts: { broken: () => Promise.reject(new Error("No room.")) } }),
    );
    const seen = new Set([String(await places())]);
    for (const name of ["schematic", "force", "random", "broken"]) {
      await page.getByLabel("Layout").selectOption(name);
      await settled();
      seen.add(String(await places()));
    }
    expect(seen.size).toBe(4);
    expect(await text(".notice")).toBe("No room.");
    expect(await heard("error")).toHaveLength(1);
    await page.evaluate(() => app.viewer.setLayout("layered"));
    expect([String(await places()), await text(".notice")]).toEqual([[...seen][0], ""]);
  });

  test("takes style hooks and a custom drawing", async () => {
    await page.evaluate(() =>
      app.open({
        inputs: { c: true },
        nodeStyle: (_, { selected }) => (selected ? { fill: "rgb(1, 2, 3)" } : undefined),
        wireStyle: (_, { value }) => ({ strokeWidth: value ? 7 : 1 }),
        drawNode: ({ label }) =>
          label === "or"
            ? document.createElementNS("http://www.w3.org/2000/svg", "ellipse")
            : undefined,
      }),
    );
    const fill = () => style(node("xor").locator(".pl-body"), "fill");
    const usual = await fill();
    await click(node("xor"));
    expect(await fill()).toBe("rgb(1, 2, 3)");
    await press("Escape");
    expect(await fill()).toBe(usual);
    expect(await style(page.locator(".high .pl-wire").first(), "stroke-width")).toBe("7px");
    expect([await count("ellipse"), await node("or").locator(".pl-body").count()]).toEqual([1, 0]);
  });

  test("shows values for the inputs that are set, and refuses bad ones", async () => {
    await open();
    const results = () => page.locator("output").allTextContents();
    const field = page.getByRole("textbox", { name: "a", exact: true });
    expect(await count(".values text")).toBe(0);
    await field.fill("2");
    expect(await results()).toEqual(["1", "0"]);
    expect(await text(`[data-source="${await idOf("xor")}"]`)).toBe("1");
    await click(page.getByRole("checkbox", { name: "c", exact: true }));
    await field.fill("3");
    expect(await results()).toEqual(["0", "1"]);
    await field.fill("4");
    expect(await field.getAttribute("aria-invalid")).toBe("true");
    expect(await text("[role=alert]")).not.toBe("");
    expect(await results()).toEqual(["–", "–"]);
    await click(page.getByRole("switch"));
    expect(await count(".values text")).toBe(0);
  });

  test("is worked from the keyboard, with search", async () => {
    await open();
    await press("/", "O", "d");
    expect(await page.locator("[role=listbox] span").allTextContents()).toEqual(["odd"]);
    await page.keyboard.press("Enter");
    expect(await inspected()).toMatch(/^odd/);
    await page.keyboard.press("ArrowLeft");
    expect(await inspected()).toMatch(/^not/);
    const active = await page.locator(".canvas").getAttribute("aria-activedescendant");
    const before = await middle(page.locator(`#${active}`));
    await press("Shift+ArrowDown");
    expect((await middle(page.locator(`#${active}`))).y).toBeGreaterThan(before.y);
    await press("-");
    expect((await middle(page.locator(`#${active}`))).width).toBeCloseTo(before.width / 1.25, 1);
    await press("/", "z");
    expect(await text("[role=listbox]")).toBe("No node has that name");
  });

  test("steps through a trace both ways, and unchanged nodes stay put", async () => {
    await page.evaluate(() => app.openTrace({ inputs: { a: 1, c: true } }));
    const state = async () => {
      await settled();
      const changes = [await count(".pl-node.removed"), await count(".pl-node.added")];
      return [await text(".rule"), await text(".cost"), ...changes];
    };
    const start = await places();
    expect(await state()).toEqual(["Start", "6 nodes", 0, 0]);
    await click(page.getByLabel("Step forward"));
    expect(await state()).toEqual(["cancel", "6 → 4 nodes", 2, 0]);
    expect(await count(".pl-node.matched")).toBe(2);
    expect(await places()).toEqual(expect.arrayContaining(start));
    await page.getByRole("slider").fill("2");
    expect(await state()).toEqual(["factor", "6 → 3 nodes", 3, 2]);
    expect(await page.locator("output").allTextContents()).toEqual(["1", "1"]);
    expect(await page.locator(".plot svg").getAttribute("aria-label")).toBe(
      "Cost goes from 6 to 3",
    );

    await drag(await middle(node("xor")), 0, 200);
    const moved = await node("xor").getAttribute("transform");
    expect(await count(".pl-failed")).toBe(0);
    await press("[");
    expect(await state()).toEqual(["cancel", "6 → 4 nodes", 2, 0]);
    expect(await node("xor").getAttribute("transform")).toBe(moved);
    await press(" ");
    await page.getByText("step 2 of 2").waitFor();
    expect(await heard("step")).toEqual([1, 2, 1, 2]);
  });

  test("shows a graph without ports, and an empty one", async () => {
    await page.evaluate(() => {
      const graph = new app.EdgeGraph<string, number>();
      graph.addEdge(graph.addNode("here"), graph.addNode("there"), 42);
      return app.open({ edgeLabel: "{data}", layout: "force" }, graph);
    });
    expect(await text(".pl-net text")).toBe("42");
    expect(await page.getByRole("switch").isVisible()).toBe(false);
    const before = await page.locator(".pl-wire").getAttribute("d");
    await drag(await middle(node("there")), 60, 60);
    expect(await page.locator(".pl-wire").getAttribute("d")).not.toBe(before);
    await page.evaluate(() => app.open({}, new app.Program()));
    expect(await text(".notice")).toBe("This graph has no nodes.");
  });

  test("plots a trace by the user's cost", async () => {
    await page.evaluate(async () => {
      await app.openTrace({ label: "{{id}", cost: (op) => (op.name === "and" ? 2.5 : 0) });
      await app.viewer.seek(2);
    });
    expect(await text(".cost")).toBe("5 → 2.5 in cost");
  });

  test("a page runs batches on WebAssembly SIMD", async () => {
    expect(await page.evaluate(() => app.runBatch())).toEqual({ engine: "simd", odd: 0xaa ^ 0xcc });
  });

  test("refuses bad requests with a code", async () => {
    const codes = await page.evaluate(async () => {
      await app.open();
      const requests = [
        () => app.viewer.select([999]),
        () => app.viewer.seek(1),
        () => app.viewer.setLayout("spiral"),
        () => app.open({ inputs: { nothing: 1 } }),
        () => app.openTrace({ label: "{op} {id}" }),
        () => app.mount(null as never, new app.Program()),
      ];
      const results = await Promise.allSettled(requests.map(async (request) => request()));
      return results.map((result) => result.status === "rejected" && result.reason.code);
    });
    expect(codes).toEqual([
      "unknown-node",
      "invalid-position",
      "unknown-layout",
      "invalid-input",
      "invalid-template",
      "no-element",
    ]);
  });

  test.skipIf(!corpus)("opens a large circuit on a neighbourhood that grows", async () => {
    const file = readFileSync(corpusFile("epfl", "mem_ctrl.aig")).toString("base64");
    await page.evaluate((base64) => app.openAiger(base64), file);
    const shown = await count(".pl-node");
    expect(shown).toBeLessThan(100);
    expect(await text(".notice")).toMatch(new RegExp(`^Showing ${shown} of \\d\\d,\\d{3} nodes`));
    await click(page.locator(".pl-node:has(.more)").first(), 2);
    await settled();
    expect(await count(".pl-node")).toBeGreaterThan(shown);

    expect(await node("po1230").count()).toBe(0);
    await page.getByRole("combobox", { name: "Search" }).fill("po1230");
    await page.keyboard.press("Enter");
    await node("po1230").and(page.locator(".selected")).waitFor();
    await page.getByRole("switch").check();
    expect(await count(".values text")).toBeGreaterThan(0);
  });
});
