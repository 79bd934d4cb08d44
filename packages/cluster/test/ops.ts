import { appendFileSync, existsSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { defineOp, types as t } from "portloom/program";

const unary = { inputs: [t.number], outputs: [t.number] } as const;
const loose = { inputs: [t.unknown], outputs: [t.unknown] } as const;

export const echo = defineOp({ name: "echo", ...loose, run: (value) => value });
export const bytes = defineOp({ name: "bytes", ...loose, run: (n) => new Uint8Array(Number(n)) });
export const double = defineOp({ name: "double", ...unary, run: (x) => 2 * x });
export const pause = defineOp({ name: "pause", ...unary, run: (ms) => sleep(ms, ms) });
export const exit = defineOp({ name: "exit", ...unary, run: (code) => process.exit(code) });
export const scale = defineOp({ name: "scale", ...unary, data: t.number, run: (k, x) => k * x });

export const stray = defineOp({
  name: "stray",
  ...unary,
  run(x) {
    void Promise.reject(new Error("forgotten"));
    return x;
  },
});

/** Adds a mark to the file PATH, and waits until PATH.open exists. */
export const gated = defineOp({
  name: "gated",
  inputs: [t.string],
  outputs: [t.string],
  async run(path) {
    appendFileSync(path, "x");
    while (!existsSync(`${path}.open`)) await sleep(10);
    return "through";
  },
});

export const root = defineOp({
  name: "root",
  ...unary,
  run(x) {
    if (x < 0) throw Object.assign(new RangeError(`${x} is negative`), { code: "NEGATIVE" });
    return Math.sqrt(x);
  },
});

export const spin = defineOp({
  name: "spin",
  ...unary,
  timeout: 0.3,
  run() {
    for (;;);
  },
});

/** The first run makes a file and never ends. Later runs see the file. */
export const hangOnce = defineOp({
  name: "hangOnce",
  inputs: [t.string],
  outputs: [t.string],
  run(path) {
    if (existsSync(path)) return "recovered";
    writeFileSync(path, "");
    for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  },
});
