import fc from "fast-check";
import { decodeText, ParseError, parseJson } from "portloom/program";
import { expect, it } from "vitest";
import { failure } from "./support.js";

it("decodes every encoding and line ending alike", () => {
  const saved = "größe “5 €”\r\nb\rc\n";
  const sources = [saved, `\uFEFF${saved}`].flatMap((text) => [
    text,
    Buffer.from(text),
    Buffer.from(text, "utf16le"),
    Buffer.from(text, "utf16le").swap16(),
  ]);
  sources.push(Buffer.from("gr\xf6\xdfe \x935 \x80\x94\nb\nc\n", "latin1"));
  for (const source of sources) expect(decodeText(source)).toBe("größe “5 €”\nb\nc\n");
  expect(decodeText(new Uint8Array())).toBe("");
});

it("keeps the accents of UTF-8 that has a stray byte", () => {
  expect(decodeText(Uint8Array.of(...Buffer.from("größe"), 0xeb))).toBe("größe\uFFFD");
});

it("names a place", () => {
  expect(ParseError.at("syntax", "Bad.", "a\nbc\n", 4).message).toBe("Line 2, column 3: Bad.");
  expect(new ParseError("invalid", "Bad.", { byte: 7 }).message).toBe("Byte 7: Bad.");
});

it.each([
  ["", 1, 1],
  ['{\r\n  "a": 1,\r\n}', 3, 1],
  ["[1 2]", 1, 4],
  ['["a\\x"]', 1, 4],
  ['["a\n"]', 1, 4],
  ["{} x", 1, 4],
])("locates the syntax error in %j", (text, line, column) => {
  expect(failure(() => parseJson(text))).toMatchObject({ code: "syntax", place: { line, column } });
});

it("locates a value, the last of two with one key, or the parent of an absent one", () => {
  const document = parseJson('{"a": [0, 1],\n"\\u0061": [[], {"b": 2}]}');
  expect(document.error("invalid", "", ["a", 1, "b"]).place).toEqual({ line: 2, column: 22 });
  expect(document.error("invalid", "", ["a", 1, "c"]).place).toEqual({ line: 2, column: 16 });
});

it("survives deep nesting", () => {
  expect(failure(() => parseJson("[".repeat(200_000))).place.column).toBe(200_001);
});

it("finds a syntax error exactly when JSON.parse does", () => {
  const patch = fc.constantFrom("", ...'{}[],:"\\ 0-.eu\t');
  const property = fc.property(fc.json(), fc.nat(), patch, (json, spot, text) => {
    const at = spot % json.length;
    const source = json.slice(0, at) + text + json.slice(at + 1);
    const error = failure(() => {
      throw parseJson(source).error("invalid", "", []);
    });
    const native = failure(() => {
      throw [JSON.parse(source)];
    });
    expect(error.code).toBe(native instanceof SyntaxError ? "syntax" : "invalid");
  });
  fc.assert(property, { numRuns: 2000 });
});
