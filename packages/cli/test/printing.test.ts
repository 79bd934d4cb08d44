import fc from "fast-check";
import { types } from "portloom/program";
import { parseValue, valueText } from "portloom/tables";
import { expect, test, vi } from "vitest";
import { seeded } from "../../../test/support/environment.js";
import { ProgressBar } from "../src/progress.js";
import { table } from "../src/streams.js";

test.each([
  ["number", fc.double()],
  ["bigint", fc.bigInt()],
  ["boolean", fc.boolean()],
  ["string", fc.oneof(fc.string(), fc.jsonValue().map(JSON.stringify))],
])("a printed %s is read back the same", (name, values) => {
  const property = fc.property(values, (value) => {
    expect(parseValue("x", types[name], valueText(value))).toBe(value);
  });
  fc.assert(property, seeded);
});

test("the progress bar shows on a terminal alone, fits it and is wiped", () => {
  const drawn = (isTTY) => {
    const writes = [];
    const bar = new ProgressBar({ isTTY, columns: 35, write: (text) => writes.push(text) }, 4);
    bar.show({ steps: 12, size: 99, seconds: 1 });
    bar.clear();
    return writes;
  };
  expect(drawn(true)).toEqual(["\r\x1b[K[#####               ] 12 rewrites", "\r\x1b[K"]);
  expect(drawn(false)).toEqual([]);
});

test("work without counts is named, at a rate that a terminal can take", () => {
  const now = vi.spyOn(performance, "now").mockReturnValue(0);
  const writes = [];
  const bar = new ProgressBar({ isTTY: true, write: (text) => writes.push(text) }, 2);
  for (const milliseconds of [10, 1000, 1010, 2000]) {
    now.mockReturnValue(milliseconds);
    bar.tick("proving");
  }
  now.mockRestore();
  expect(writes.map((text) => text.split("] ")[1])).toEqual(["proving, 1.0 s", "proving, 2.0 s"]);
});

test("control characters in names are escaped", () => {
  expect(table([["op", "\x1b[2J"]])).toBe("op  \\x1b[2J\n");
});
