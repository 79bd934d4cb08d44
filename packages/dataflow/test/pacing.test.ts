import { fileURLToPath } from "node:url";
import { evaluateAsync, stream } from "portloom/dataflow";
import { defineOp, delay, program, types as t } from "portloom/program";
import { expect, test } from "vitest";
import { bundle, chromiumPath, launchBrowser, openPage } from "../../../test/support/browser.js";

const n = t.number;
const unary = (run, more = {}) => defineOp({ name: "f", inputs: [n], outputs: [n], run, ...more });
const through = (body) => program({ x: n }, ({ x }) => ({ y: body(x) }));
const same = (x) => x;
const refuse = () => JSON.parse("{");

/** Holds the thread for some milliseconds. */
function spin(milliseconds) {
  for (const end = performance.now() + milliseconds; performance.now() < end; );
}

/** A signal that aborts only once timers have had three separate turns. */
function afterThreeTimers() {
  const controller = new AbortController();
  setTimeout(() => setTimeout(() => setTimeout(() => controller.abort())));
  return controller.signal;
}

// Starved work ends by `seconds`, which needs no timer, and so with another code.
const limits = () => ({ signal: afterThreeTimers(), seconds: 20 });

function* endless() {
  for (let x = 0; ; x++) yield { x };
}

async function drain(rows) {
  for await (const _ of rows);
}

test.each([
  ["pure ops", unary(same)],
  ["impure ops", unary(same, { impure: true })],
  ["promises that are already resolved", unary(async (x) => x)],
  ["state", (x) => delay(n)(0, x)],
  ["rows that fail", unary(refuse)],
  ["no ops", same],
])("a stream of %s lets timers run", async (_, body) => {
  const resolved = (async function* () {
    yield* endless();
  })();
  for (const source of [endless(), resolved]) {
    const rows = stream(through(body), source, { ...limits(), keepGoing: true });
    await expect(drain(rows)).rejects.toMatchObject({ code: "aborted" });
  }
});

test.each(["op", "source", "consumer"])(
  "so does one whose %s turns slow in a large chunk",
  async (part) => {
    const controller = new AbortController();
    let slowCalls = 0;
    const work = (name, x) => {
      if (name !== part || x < 5000) return x;
      if (slowCalls++ === 0) setTimeout(() => controller.abort());
      spin(1);
      return x;
    };
    const source = (function* () {
      for (const { x } of endless()) yield { x: work("source", x) };
    })();
    const rows = stream(through(unary((x) => work("op", x))), source, {
      signal: controller.signal,
      seconds: 20,
    });
    const consume = async () => {
      for await (const { y } of rows) work("consumer", y);
    };
    await expect(consume()).rejects.toMatchObject({ code: "aborted" });
    expect(slowCalls).toBeLessThan(100);
  },
);

test.each([
  ["plain values", (x) => spin(1) ?? x, 0],
  ["resolved promises", async (x) => spin(1) ?? x, 0],
  ["retries that throw", refuse, 1e9],
  ["retries that reject", async () => refuse(), 1e9],
])("a long run of %s lets timers run", async (_, run, retries) => {
  const op = unary(run, { retries });
  const chain = through((x) => Array.from({ length: 2000 }).reduce((y) => op(y), x));
  await expect(evaluateAsync(chain, { x: 0 }, limits())).rejects.toMatchObject({ code: "aborted" });
});

test.each([true, false])("pauses keep the order of rows and ops (impure: %s)", async (impure) => {
  const heard = [];
  const say = unary((label, x) => spin(0.1) ?? (heard.push([x, label]) && x), { data: n, impure });
  const model = through((x) => say(2, say(1, say(0, x))));
  const rows = Array.from({ length: 300 }, (_, x) => ({ x }));
  const seen = [];
  for await (const { y } of stream(model, rows)) seen.push({ x: y });
  expect(seen).toEqual(rows);
  expect(heard).toEqual(rows.flatMap(({ x }) => [0, 1, 2].map((label) => [x, label])));
});

test.skipIf(chromiumPath === undefined)("a stream lets a browser's timers run", async () => {
  const script = await bundle(
    fileURLToPath(new URL("../../portloom/src/index.ts", import.meta.url)),
  );
  const browser = await launchBrowser();
  try {
    const { page } = await openPage(browser, { html: "", script });
    const code = await page.evaluate(`(async () => {
      const { program, stream, types } = bundled;
      const limits = { signal: (${afterThreeTimers})(), seconds: 20 };
      const rows = stream(program({ x: types.number }, (wires) => wires), (${endless})(), limits);
      return (${drain})(rows).catch(({ code }) => code);
    })()`);
    expect(code).toBe("aborted");
  } finally {
    await browser.close();
  }
});
