import { types } from "portloom/program";
import { expect, test } from "vitest";
import { parseValue } from "../src/cells/values.js";

test("a megabyte that is almost a number is refused, and quoted in part", () => {
  const almost = `${"1".repeat(2 ** 20)}x`;
  expect(() => parseValue("x", types.number, almost)).toThrow(/not "1{1,60}\.\.\.\.$/);
});
