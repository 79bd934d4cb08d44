import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { map, program, readTrace, replay, types as t, writeProgram } from "portloom";
import { not } from "portloom/logic";
import { quantumOps } from "portloom/quantum";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { loadPage } from "../packages/cli/src/page/load.js";
import { serve } from "../packages/cli/src/page/server.js";
import { parts } from "../packages/cli/test/user-domain.js";
import { repeat, total } from "../packages/cli/test/user-ops.js";
import { everything } from "../packages/onnx/test/messages.js";
import { chromiumPath, launchBrowser, openPage } from "./support/browser.js";
import { cliSource, portloom, portloomJson } from "./support/cli.js";
import { corpus, corpusFile, root, scratchFolder } from "./support/environment.js";
import { faultsOfGeometry } from "./support/geometry.js";

const HOSTILE = "</script><img src=x onerror=alert(1)><!--<script>";
const folder = scratchFolder();
const at = (name) => join(folder, name);

function file(name, text) {
  writeFileSync(at(name), text);
  return at(name);
}

const gate = file("and.aag", "aag 3 2 0 1 1\n2\n4\n6\n6 2 4\ni0 a[0]\ni1 a[1]\no0 both\n");
const redundant = file("twice.aag", "aag 4 2 0 1 2\n2\n4\n8\n6 2 4\n8 6 2\ni0 a\ni1 b\no0 y\n");
const qasm = (gates) => `OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\n${gates}\n`;

async function traceOf(input, extension) {
  await portloomJson("optimize", input, "-o", at(`out${extension}`), "--trace", at("steps.json"));
  return at("steps.json");
}

describe("draw", () => {
  test.each([
    ["svg", "svg", /^<svg /],
    ["DOT", "dot", /^digraph/],
    ["mmd", "mermaid", /^flowchart/],
  ])("writes .%s", async (extension, format, start) => {
    const output = at(`picture.${extension}`);
    const printed = await portloomJson("draw", gate, "-o", output, "--label", "{op}Gate");
    expect(printed).toEqual({ output, format });
    expect(readFileSync(output, "utf8")).toMatch(start);
    expect(readFileSync(output, "utf8")).toContain("andGate");
  });

  test("each layout and theme gives another picture", async () => {
    const layouts = ["layered", "schematic", "force", "random"].map((name) => `--layout=${name}`);
    const pictures = new Set();
    for (const flag of [...layouts, "--theme=dark"]) {
      await portloomJson("draw", redundant, "-o", at("look.svg"), flag);
      pictures.add(readFileSync(at("look.svg"), "utf8"));
    }
    expect(pictures.size).toBe(5);
  });

  test.each([
    ["no.png", [], /\.svg, \.dot, \.mmd, \.html/],
    ["no.svg", ["--trace", gate], /--trace applies only to \.html/],
    ["no.dot", ["--layout", "force"], /--layout applies only to \.svg and \.html/],
    ["no.svg", ["--layout", "lines"], /Use another layout/],
    ["no.html", ["--label", "{colour}"], /no field \{colour\}/],
    ["no.html", ["--label", "{id}", "--trace", gate], /cannot use \{id\}/],
    ["no.html", ["--trace", gate], /and\.aag:1:1/],
  ])("refuses %s with %j", async (name, flags, message) => {
    const { status, stderr } = await portloom("draw", gate, "-o", at(name), ...flags);
    expect([status, existsSync(at(name))]).toEqual([2, false]);
    expect(stderr).toMatch(message);
  });

  test("refuses a graph that is too large for its layout, but writes it as DOT", async () => {
    const chain = program({ x: t.boolean }, ({ x }) => ({
      y: Array.from({ length: 10_001 }).reduce((wire) => not(wire), x),
    }));
    const input = file("chain.loom.json", writeProgram(chain));
    const { status, stderr } = await portloom("draw", input, "-o", at("chain.svg"));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/up to 10000 nodes/)]);
    expect((await portloom("draw", input, "-o", at("chain.dot"))).status).toBe(0);
  });
});

describe("view", () => {
  test("refuses a trace of another program, and a bad port", async () => {
    const other = await portloom("view", gate, "--trace", await traceOf(redundant, ".aag"));
    expect([other.status, other.stderr]).toEqual([2, expect.stringMatching(/another program/)]);
    expect((await portloom("view", gate, "--port", "65536")).status).toBe(2);
  });

  test("serves its page and nothing else, and names a port that is in use", async () => {
    const { url, close } = await serve(await loadPage(gate, {}), 0);
    onTestFinished(close);
    const ask = async (options) => {
      const [response] = await once(request(url, options).end(), "response");
      return response.resume();
    };
    const { statusCode, headers } = await ask({});
    expect(statusCode).toBe(200);
    expect(headers["content-security-policy"]).toMatch(/^default-src 'none'; script-src 'sha256-/);
    expect((await ask({ headers: { host: "localhost:8000" } })).statusCode).toBe(200);
    expect((await ask({ headers: { host: "localhost.example.invalid" } })).statusCode).toBe(403);
    expect((await ask({ method: "POST" })).statusCode).toBe(405);
    for (const path of ["/and.aag", "/../package.json", gate]) {
      expect((await ask({ path })).statusCode).toBe(404);
    }
    const second = await portloom("view", gate, "--port", new URL(url).port);
    expect([second.status, second.stderr]).toEqual([2, expect.stringMatching(/port is in use/)]);
  });
});

describe.skipIf(!chromiumPath)("in Chromium", () => {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  async function open(url, options = {}, drawn = ".world text") {
    const { page, errors } = await openPage(browser, { url }, options);
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
    await page.locator(drawn).first().waitFor();
    return page;
  }

  async function openOffline(input, ...flags) {
    await portloomJson("draw", input, "-o", at("page.html"), ...flags);
    return open(pathToFileURL(at("page.html")).href, { offline: true });
  }

  const drawnTexts = (page) => page.locator(".world text").allTextContents();

  test("the offline page shows a circuit and runs it", async () => {
    const page = await openOffline(gate, "--theme", "dark");
    expect(await page.title()).toBe("and.aag - portloom");
    expect(await page.locator(".portloom").getAttribute("data-theme")).toBe("dark");
    await page.getByLabel("a", { exact: true }).fill("3");
    await expect.poll(() => page.locator("output").textContent()).toBe("1");
  });

  test("an ONNX model has its shapes and weights, and its own nodes in a trace", async () => {
    const input = file("model.onnx", everything);
    expect(await drawnTexts(await openOffline(input))).toEqual(
      expect.arrayContaining(["float32[batch, 2]", "max = 6"]),
    );
    await portloom("optimize", input, "-o", at("out.onnx"), "--trace", at("steps.json"));
    expect(await drawnTexts(await openOffline(input, "--trace", at("steps.json")))).toContain(
      "Clip",
    );
  });

  test("the command serves the page until it is interrupted", async () => {
    const args = ["--import", "tsx", cliSource, "view", gate, "--json"];
    const server = spawn(process.execPath, args, { cwd: root });
    onTestFinished(() => void server.kill());
    const [line] = await once(server.stdout, "data");
    const { url } = JSON.parse(line);
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(await drawnTexts(await open(url))).toContain("both");
    server.kill("SIGINT");
    expect(await once(server, "exit")).toEqual([0, null]);
  });

  test("names stay text, and a user's ops are shown without their code", async () => {
    const own = program({ [HOSTILE]: t.string, n: t.number }, (wires) => ({
      text: repeat(wires[HOSTILE], total(wires.n)),
    }));
    const input = file("<img src=x>&amp;.loom.json", writeProgram(own));
    const page = await openOffline(input, "--ops", join(root, "packages/cli/test/user-ops.ts"));
    expect(await drawnTexts(page)).toEqual(
      expect.arrayContaining([`${HOSTILE.slice(0, 40)}…`, "repeat", "total"]),
    );
    expect(await page.locator(".world title").textContent()).toBe(HOSTILE);
    expect(await page.title()).toBe("<img src=x>&amp;.loom.json - portloom");
    expect(await page.locator("img").count()).toBe(0);
    expect(readFileSync(at("page.html"), "utf8").includes("text.repeat(count)")).toBe(false);
    await page.getByLabel("Show values").check();
    await page.getByText("the code of your own ops is not in this page").waitFor();
  });

  test("a user's domain has its symbols, members, bodies, facts and cost", async () => {
    const { concat, reverse, slice, take, length } = parts;
    const rows = t.list(t.record({ id: t.bigint }));
    const own = program({ xs: t.list(t.number), n: t.number, rows }, ({ xs, n, rows }, tx) => {
      tx.assume(xs, length, 7);
      const joined = concat(take(1, xs), take(3, reverse(reverse(xs))), slice(xs, undefined, n));
      return {
        ys: parts.repeat(2, joined, (items) => slice(items, n)),
        zs: map(rows, () => take(4, xs)),
        twice: concat(rows, rows),
      };
    });
    const input = file("lists.loom.json", writeProgram(own));
    const ops = ["--ops", join(root, "packages/cli/test/user-domain.ts")];
    const trace = ["--trace", at("lists.json")];
    await portloom("optimize", input, "-o", at("less.loom.json"), ...trace, ...ops);
    const page = await openOffline(input, ...ops);
    const texts = [
      "head",
      "first 3",
      "reverse",
      "parts[2]",
      "end",
      "repeat 2",
      "map",
      "xs",
      "length 7",
    ];
    expect(await drawnTexts(page)).toEqual(expect.arrayContaining(texts));
    expect(await drawnTexts(page)).not.toContain("start");
    await page.locator(".world .pl-input", { hasText: "xs" }).click();
    await page.getByText("length: 7").waitFor();
    const traced = await openOffline(input, ...trace, ...ops);
    await traced
      .getByText(`${(await portloomJson("stats", input, ...ops)).cost} in cost`)
      .waitFor();
  });

  test("a trace steps forwards and back", async () => {
    const trace = await traceOf(redundant, ".aag");
    const page = await openOffline(redundant, "--trace", trace);
    await page.getByText(`${(await portloomJson("stats", redundant)).ands} in cost`).waitFor();
    await page.getByRole("button", { name: "Step forward" }).click();
    await page.getByText(/^step 1 of/).waitFor();
    const [{ name }] = JSON.parse(readFileSync(trace, "utf8")).steps;
    expect(await page.locator(".rule").textContent()).toBe(name);
    expect(await page.locator(".world .removed").count()).toBeGreaterThan(0);
    await page.getByRole("button", { name: "Step back" }).click();
    await page.getByText(/^step 0 of/).waitFor();
  });

  test("a quantum circuit and its trace are drawn on lines", async () => {
    const input = file("bell.qasm", qasm("h q[0]; x q[1]; x q[1]; cx q[0],q[1];"));
    const page = await openOffline(input, "--trace", await traceOf(input, ".qasm"));
    expect(await page.getByLabel("Layout").inputValue()).toBe("lines");
    expect(await drawnTexts(page)).toEqual(expect.arrayContaining(["q[0]", "q[1]", "H"]));
  });

  test("a trace leaves out the moves that led nowhere, and ends where the command did", async () => {
    const input = file("small.qasm", qasm("t q[0]; cx q[0],q[1]; t q[0]; h q[1]; cx q[1],q[0];"));
    const { applied } = await portloomJson(
      "optimize",
      input,
      "-o",
      at("small.loom.json"),
      "--trace",
      at("steps.json"),
    );
    const trace = readTrace(readFileSync(at("steps.json")), { ops: quantumOps });
    expect([applied > 100, trace.steps.length < 10]).toEqual([true, true]);
    expect(writeProgram(replay(trace))).toBe(readFileSync(at("small.loom.json"), "utf8"));
  });

  test("layout runs in a worker, in the offline page too", async () => {
    const page = await openOffline(gate);
    expect(page.workers().map((worker) => worker.url())).toEqual([expect.stringMatching(/^blob:/)]);
  });

  test
    .skipIf(!corpus)
    .each(["onnx/ppocr_cls.onnx", "onnx/silero_vad.onnx", "qasmbench/qft_n4.qasm"])(
    "no label covers a node of %s",
    async (name) => {
      const page = await openOffline(corpusFile(name));
      if (name.includes("vad")) {
        await page.locator(".pl-closed").first().dblclick();
        await page.locator(".pl-open").waitFor();
      }
      expect(await page.evaluate(faultsOfGeometry)).toEqual([]);
    },
  );

  test.skipIf(!corpus)(
    "a circuit of thousands of nodes is seen whole, and the map moves the view",
    async () => {
      await portloomJson("draw", corpusFile("epfl", "i2c.aig"), "-o", at("page.html"));
      const page = await open(pathToFileURL(at("page.html")).href, {}, ".world .sketch");
      expect([
        await page.locator(".notice").textContent(),
        await page.locator(".overview").isVisible(),
      ]).toEqual(["", false]);
      for (let times = 0; times < 12; times++) await page.keyboard.press("+");
      const seen = () => page.locator(".pl-node").evaluateAll((all) => all.map(({ id }) => id));
      const before = await seen();
      await page.locator(".overview").click({ position: { x: 20, y: 20 } });
      expect(await seen()).not.toEqual(before);
      expect(before).not.toEqual([]);
    },
  );

  test.skipIf(!corpus)("a part of a long quantum circuit keeps its named lines", async () => {
    const page = await openOffline(corpusFile("benchpress", "qft_N100.qasm"));
    expect(await page.locator(".pl-input").count()).toBeGreaterThan(1);
    expect(await page.locator(".pl-input").allTextContents()).toEqual(
      await page.locator(".pl-output").allTextContents(),
    );
    expect(await page.locator(".pl-elided").count()).toBeGreaterThan(0);
  });

  test.skipIf(!corpus)("mem_ctrl opens on a part, and a search moves to another", async () => {
    const page = await openOffline(corpusFile("epfl", "mem_ctrl.aig"));
    expect(await page.locator(".notice").textContent()).toMatch(/^Showing \d+ of [\d,]+ nodes/);
    expect(await drawnTexts(page)).not.toContain("po1000");
    await page.getByLabel("Search by name").fill("po1000");
    await page.keyboard.press("Enter");
    await page.locator(".world text", { hasText: "po1000" }).waitFor();
  });
});
