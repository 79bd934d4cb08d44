import { ParseError, parseJson, showMisfit, type Type, types } from "portloom/program";
import type { Field } from "./cells/fields.js";
import { revived } from "./cells/values.js";
import { LONGEST_ROW } from "./csv/records.js";
import { tableError } from "./errors.js";
import { batchOf, type InputRow, type TableOptions, type TableSource } from "./options.js";
import { decode, encodingAdvice, UNDECODED } from "./text.js";

/** Lines are handed on in batches of about this many characters. */
const SLICE = 2 ** 13;
/** An integer that `JSON.parse` may round, or a string. It looks ahead first, to pass long spaces only once. */
const LONG_INTEGER = /(?=-?\d{16})(?<=[:,[]\s*)-?\d{16,}(?=\s*[,}\]])|"(?:[^"\\]|\\.)*"/g;

/** Reads an object from each line, as `csvBatches` reads rows. Without `fields`, each is given as it stands. */
export async function* jsonBatches(
  source: TableSource,
  fields: readonly Field[] | undefined,
  settings: ReadonlyMap<string, unknown>,
  options: TableOptions,
): AsyncGenerator<InputRow[]> {
  let number = 0;
  let rest = "";
  const read = (line: string): InputRow | undefined => {
    number++;
    if (line.trim() === "") return undefined;
    if (line.length > LONGEST_ROW) throw tooLong(number);
    if (options.encoding === undefined && line.includes(UNDECODED))
      throw tableError(number, encodingAdvice(options));
    const object = objectIn(line, number);
    return { number, values: fields ? valuesOf(object, line, fields, settings, number) : object };
  };
  for await (const piece of decode(source, options.encoding)) {
    for (let at = 0; at < piece.length; at += SLICE) {
      const lines = piece.slice(at, at + SLICE).split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop() as string;
      yield* batchOf(lines, read, options);
      if (rest.length > LONGEST_ROW) throw tooLong(number + 1);
    }
  }
  yield* batchOf([rest], read, options);
}

function tooLong(row: number): Error {
  return tableError(
    row,
    `it is over the limit of ${LONGEST_ROW} characters. Each object needs a line of its own.`,
  );
}

function objectIn(line: string, row: number): Record<string, unknown> {
  let value: unknown;
  try {
    value = parseJson(line.trim()).value;
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw tableError(row, `it is not one JSON object. ${error.reason}`);
  }
  if (typeof value === "object" && value !== null && !Array.isArray(value))
    return value as Record<string, unknown>;
  throw tableError(row, "it is JSON, but not an object.");
}

function valuesOf(
  object: Record<string, unknown>,
  line: string,
  fields: readonly Field[],
  settings: ReadonlyMap<string, unknown>,
  row: number,
): Record<string, unknown> {
  // A long integer keeps its digits as text, which is also how a bigint is written.
  let reread: Record<string, unknown> | undefined;
  const exact = (): Record<string, unknown> => {
    reread ??= JSON.parse(
      line.trim().replace(LONG_INTEGER, (text) => (text[0] === '"' ? text : `"${text}"`)),
    );
    return reread as Record<string, unknown>;
  };
  const given = fields.flatMap((field) =>
    !Object.hasOwn(object, field.name) && field.parts ? field.parts : [field],
  );
  const entries = given.flatMap(({ name, type, optional }) => {
    if (settings.has(name)) return [];
    if (!Object.hasOwn(object, name) && optional) return [];
    if (!Object.hasOwn(object, name))
      throw tableError(row, `it has no field ${JSON.stringify(name)}.`);
    const read = (from: Record<string, unknown>): unknown =>
      (revived(types.list(type), [from[name]]) as unknown[])[0];
    const value = read(hasBigint(type) ? exact() : object);
    if (type.is(value)) return [[name, value]];
    throw tableError(
      row,
      `${JSON.stringify(name)} must be a ${type.name}, not ${showMisfit(type, value)}.`,
    );
  });
  return Object.fromEntries([...settings, ...entries]);
}

function hasBigint(type: Type): boolean {
  return type === types.bigint || type.form?.parts.some(hasBigint) === true;
}
