import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { listExports } from "../scripts/api/exports.js";
import { API_PAGE, describeApi } from "../scripts/api/page.js";
import { scratchFolder } from "./support/environment.js";

test("the public API is documented, free of any, and as docs/api.md lists it", async () => {
  const { page, faults } = await describeApi();
  expect.soft(faults).toEqual([]);
  const advice = "The public API has changed. If you meant that, run `npm run api` and commit it";
  expect(page, advice).toBe(readFileSync(API_PAGE, "utf8").replaceAll("\r\n", "\n"));
});

test("a listing has members, re-exports and hidden types, and names each fault", () => {
  const folder = scratchFolder();
  const write = (name, text) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  write(
    "box.d.ts",
    `type Deep = any[];
     type Hidden = Deep;
     type Unused = any;
     /** A box. */
     export declare class Box { #private; private lid: any;
       /** Opens it. */
       open(): Hidden; }
     export declare function bare(): void;`,
  );
  const files = new Map([
    ["first", write("first.d.ts", 'export { bare, type Box } from "./box.js";')],
    ["second", write("second.d.ts", 'export { bare } from "first";')],
  ]);
  const box =
    "// exported as a type only\n/** A box. */\nclass Box {\n    /** Opens it. */\n    open(): Hidden;\n}";
  expect(listExports(files)).toEqual({
    entries: new Map([
      ["first", [box, "function bare(): void;"]],
      ["second", ["bare, from first"]],
    ]),
    unexported: ["type Deep = any[];", "type Hidden = Deep;"],
    faults: ["first: bare has no doc comment.", "Deep mentions any."],
  });
});
