import { Readable } from "node:stream";
import fc from "fast-check";
import Papa from "papaparse";
import { program, types as t } from "portloom/program";
import { readCsv, readJsonLines, writeCsv, writeJsonLines } from "portloom/tables";
import { describe, expect, test, vi } from "vitest";

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}
const textOf = async (lines) => (await all(lines)).join("");

const columns = {
  n: t.number,
  big: t.bigint,
  on: t.boolean,
  tags: t.list(t.bigint),
  note: t.optional(t.string),
};
const row = fc.record(
  {
    n: fc.double(),
    big: fc.bigInt(),
    on: fc.boolean(),
    tags: fc.array(fc.bigInt()),
    note: fc.option(
      fc.string({ unit: fc.constantFrom(...'a,;"\n é😀') }).map((text) => `x${text}x`),
      { nil: undefined },
    ),
  },
  { noNullPrototype: true },
);

describe.each([
  ["CSV", readCsv, writeCsv],
  ["JSON Lines", readJsonLines, writeJsonLines],
])("%s", (_, read, write) => {
  test("reads what it wrote, in any encoding and cut anywhere", async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.array(row, { minLength: 1 }),
        fc.constantFrom("utf8", "utf16le"),
        fc.integer({ min: 1, max: 700 }),
        async (rows, encoding, size) => {
          const bytes = Buffer.from(
            `\uFEFF${(await textOf(write(rows))).replaceAll("\n", "\r\n")}`,
            encoding,
          );
          const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
            bytes.subarray(at * size, (at + 1) * size),
          );
          expect(await all(read(pieces, columns, { onWarning: expect.unreachable }))).toEqual(rows);
        },
      ),
      { numRuns: 60 },
    );
  });

  test("takes text, bytes and both kinds of stream, and a program for its inputs", async () => {
    const text = await textOf(write([{ x: 1, other: "a" }]));
    const job = program({ x: t.number }, (wires) => wires);
    for (const source of [text, Buffer.from(text), Readable.from([text]), new Response(text).body])
      expect(await all(read(source, job))).toEqual([{ x: 1 }]);
  });

  test("names a bad row, after those before it, or passes it to onError", async () => {
    const text = await textOf(write([{ x: 1 }, { x: "two" }, { x: 3 }]));
    const rows = read(text, { x: t.number });
    expect((await rows.next()).value).toEqual({ x: 1 });
    await expect(rows.next()).rejects.toMatchObject({
      code: "invalid-table",
      row: read === readCsv ? 3 : 2,
      message: expect.stringContaining('"two"'),
    });
    const onError = vi.fn();
    expect([
      await all(read(text, { x: t.number }, { onError })),
      onError.mock.calls.length,
    ]).toEqual([[{ x: 1 }, { x: 3 }], 1]);
  });

  test("refuses an endless row, and closes its source", async () => {
    const source = Readable.from(
      (function* () {
        for (yield 'x\n"'; ; ) yield "a".repeat(50_000);
      })(),
    );
    await expect(all(read(source, undefined, { onError() {} }))).rejects.toThrow(/over the limit/);
    expect(source.destroyed).toBe(true);
  });

  test("does not write an error as a row", async () => {
    await expect(all(write([new Error("a failed row")]))).rejects.toThrow("a failed row");
  });
});

test("a CSV row is given as soon as it ends, however its quoted lines are cut", async () => {
  const lead = 17_000;
  let given = 0;
  function* pieces() {
    yield `a,b\n${"1,2\n".repeat(lead)}`;
    yield* '"x\n""\n\ny","z\n"\n';
    expect(given).toBe(lead + 1);
  }
  let last = {};
  for await (last of readCsv(pieces())) given++;
  expect(last).toEqual({ a: 'x\n"\n\ny', b: "z" });
});

test("another parser reads the CSV that is written, with formulas disarmed", async () => {
  const text = await textOf(
    writeCsv([{ "a,b": 'say "hi"\n', "=c": "=1+1", d: -1, e: new Date(0) }]),
  );
  expect(Papa.parse(text.trim()).data).toEqual([
    ["a,b", "'=c", "d", "e"],
    ['say "hi"\n', "'=1+1", "-1", "1970-01-01T00:00:00.000Z"],
  ]);
});

test("a field that the first row lacked is not lost in silence", async () => {
  await expect(all(writeCsv([{ a: 1 }, { a: 2, b: 3 }]))).rejects.toThrow(/a field "b"/);
  expect(await textOf(writeCsv([{ a: 1 }, { a: 2, b: 3 }], ["b"]))).toBe('b\n""\n3\n');
});

test("without columns, cells are text and objects stand as they are", async () => {
  expect(await all(readCsv("id;__proto__\n007;x\n"))).toEqual([
    JSON.parse('{"id":"007","__proto__":"x"}'),
  ]);
  expect(await all(readJsonLines('{"a":[null]}\n\n {"b":1}'))).toEqual([{ a: [null] }, { b: 1 }]);
});

test("messages name options, and not flags", async () => {
  await expect(all(readCsv("x;y\n1.234;2\n", { x: t.number }))).rejects.toThrow(
    '1.234 with decimal: "point", and 1234 with decimal: "comma"',
  );
  await expect(all(readCsv(Uint8Array.of(120, 10, 233, 10), { x: t.string }))).rejects.toThrow(
    'as in encoding: "windows-1252"',
  );
});

test("JSON Lines keep the digits of a long integer, and say what a line lacks", async () => {
  expect(
    await all(
      readJsonLines('{"id": 9007199254740993, "s": ": 9007199254740993,"}', {
        id: t.bigint,
        s: t.string,
      }),
    ),
  ).toEqual([{ id: 9007199254740993n, s: ": 9007199254740993," }]);
  await expect(all(readJsonLines('{"x":1}\n{"y":1}', { x: t.number }))).rejects.toThrow(
    'Row 2: it has no field "x".',
  );
  await expect(all(readJsonLines("[\n{}\n]"))).rejects.toThrow("Row 1: it is not one JSON object.");
});
