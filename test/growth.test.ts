import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cases, exemptions } from "../packages/bench/src/growth/cases/index.js";
import { growthOf } from "../packages/bench/src/growth/growth.js";

const manifest = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
const subpaths = Object.keys(manifest.exports).flatMap(
  (path) => /^\.\/(\w+)$/.exec(path)?.[1] ?? [],
);
const modules = Object.fromEntries(
  await Promise.all(
    subpaths.map(async (name) => [name, await import(`../packages/${name}/src/index.ts`)]),
  ),
);
const exempt = Object.values(exemptions).flat();

/** The names before the colon of each title, such as `["History", "undo"]`. */
function namesIn(subpath) {
  return (cases[subpath] ?? []).flatMap(({ title }) =>
    title
      .split(": ")[0]
      .split(", ")
      .map((name) => name.split(".")),
  );
}

/** An index may mark exports as internal, for the engine's other packages alone. */
function isPublic(subpath, name) {
  const index = readFileSync(
    new URL(`../packages/${subpath}/src/index.ts`, import.meta.url),
    "utf8",
  );
  return !new RegExp(`@internal \\*/\\s*export \\{[^}]*\\b${name}\\b`).test(index);
}

function needsCase(value) {
  return typeof value === "function" && !("inputs" in value) && !(value.prototype instanceof Error);
}

describe.each(subpaths)("the growth suite of %s", (subpath) => {
  const exported = modules[subpath];

  test("has a case or an exemption for each function and class", () => {
    const measured = namesIn(subpath).map(([name]) => name);
    const forgotten = Object.keys(exported)
      .filter((name) => needsCase(exported[name]) && isPublic(subpath, name))
      .filter((name) => !measured.includes(name) && !exempt.includes(name));
    expect(forgotten, "Add a case in packages/bench/src/growth/cases").toEqual([]);
  });

  test("names only what is exported", () => {
    const exists = ([name, member]) =>
      name in exported &&
      (member === undefined || member in exported[name] || member in exported[name].prototype);
    expect(namesIn(subpath).filter((name) => !exists(name))).toEqual([]);
  });
});

test("each exemption is of an export that has no case", () => {
  const measured = subpaths.flatMap(namesIn).map(([name]) => name);
  const exported = Object.values(modules).flatMap(Object.keys);
  expect(exempt.filter((name) => measured.includes(name) || !exported.includes(name))).toEqual([]);
});

test.each(Object.keys(cases))("every case of %s runs at a small size", async (subpath) => {
  const failures = [];
  for (const { title, shape, prepare } of cases[subpath]) {
    await prepare(6)
      .then((work) => work())
      .catch((error) => failures.push(`${title} (${shape}): ${error.message}`));
  }
  expect(failures).toEqual([]);
});

describe("the measure of growth", () => {
  const of = (time, memory = time) => {
    return growthOf(
      async ({ size: n }) => ({ milliseconds: time(n), bytes: 1000 * memory(n) }),
      2000,
    );
  };
  const linear = (n) => n;

  test("tells a square from a line, in time and in memory apart", async () => {
    expect(await of((n) => n * n, linear)).toMatchObject({ time: 100, memory: 10 });
    expect(await of(linear, (n) => n * n)).toMatchObject({ time: 10, memory: 100 });
  });

  test("does not take an array that doubles for growth", async () => {
    expect((await of(linear, (n) => 2 ** Math.ceil(Math.log2(n)))).memory).toBe(8);
  });

  test("tells a single step up from a square that is still small", async () => {
    expect((await of(linear, (n) => (n < 5000 ? n : 2 * n))).memory).toBe(10);
    expect((await of((n) => n + (n * n) / 20_000)).time).toBeGreaterThan(30);
  });

  test("measures again when a disturbance makes a line look like a miss", async () => {
    let calls = 0;
    const disturbed = (n) => (n > 10_000 && calls++ < 4 ? 2 * n : n);
    expect((await of(disturbed, linear)).time).toBe(10);
  });
});
