import type { JsonDocument, JsonPath } from "../text/json.js";
import { showValue } from "../values/data.js";
import { FORMAT, isRecord, VERSION } from "./format.js";

/** An output: the id of a node that has one, or an id and a position. */
export type Reference = string | readonly [id: string, output: number];

/** A file whose shape is right. Its names and references are not yet checked. */
export interface Outline {
  readonly metadata?: readonly { name: string; value: unknown }[];
  /** The shapes of types and definitions are checked as they are read. */
  readonly types?: readonly TypeOutline[];
  readonly definitions?: readonly ((Outline & { name: string; id?: string }) | MemberOutline)[];
  readonly inputs: readonly {
    id: string;
    name: string;
    type: string;
    facts?: unknown;
    note?: unknown;
  }[];
  readonly nodes: readonly {
    id: string;
    op: string;
    data?: unknown;
    note?: unknown;
    from?: Reference[];
  }[];
  readonly outputs: readonly { name: string; type: string; from: Reference }[];
}

/** A type that is built from others. */
export interface TypeOutline {
  readonly name: string;
  readonly kind: "list" | "optional" | "record";
  readonly parts: readonly string[];
  readonly keys?: readonly string[];
}

/** A member of a family. `null` is an optional input that is left out. */
export interface MemberOutline {
  readonly id: string;
  readonly family: string;
  readonly inputs: readonly (string | null)[];
  readonly outputs: readonly string[];
  readonly bodies?: readonly string[];
}

/** What one field of an object must hold. `wanted` says so in an error. */
export interface Field {
  readonly wanted: string;
  readonly is: (json: unknown) => boolean;
  readonly optional?: boolean;
}

type Shape = ReadonlyMap<string, Field>;

function isReference(json: unknown): boolean {
  if (!Array.isArray(json)) return typeof json === "string";
  const [id, output] = json;
  return json.length === 2 && typeof id === "string" && Number.isInteger(output) && output >= 0;
}

/** A field that holds a string. */
export const text: Field = { wanted: "a string", is: (json) => typeof json === "string" };
/** A field that holds a list, whose items are checked elsewhere. */
export const list: Field = { wanted: "a list", is: Array.isArray };
/** A field that holds anything. */
export const value: Field = { wanted: "a value", is: () => true };
const reference: Field = { wanted: "an id or an [id, output] pair", is: isReference };
const references: Field = {
  wanted: "a list of ids or [id, output] pairs",
  is: (json) => Array.isArray(json) && json.every(isReference),
};
/** The same field, which may be absent. */
export const optional = (field: Field): Field => ({ ...field, optional: true });
/** All the fields that an object may have. */
export const shape = (fields: Record<string, Field>): Shape => new Map(Object.entries(fields));

/** The fields that saved programs and traces share. */
export const HEADER = {
  $schema: optional(text),
  format: text,
  version: value,
  metadata: optional(list),
  types: optional(list),
  definitions: optional(list),
};

const GRAPH = { inputs: list, nodes: list, outputs: list };
const FILE = shape({ ...HEADER, ...GRAPH });
/** The fields of a subprogram. */
export const DEFINITION = shape({
  id: optional(text),
  name: text,
  metadata: optional(list),
  ...GRAPH,
});
const texts: Field = {
  wanted: "a list of strings",
  is: (json) => Array.isArray(json) && json.every(text.is),
};
/** The fields of a member of a family. */
export const MEMBER = shape({
  id: text,
  family: text,
  inputs: {
    wanted: "a list of strings and nulls",
    is: (json) => Array.isArray(json) && json.every((item) => item === null || text.is(item)),
  },
  outputs: texts,
  bodies: optional(texts),
});
/** The fields of a built type. */
export const TYPE = shape({
  name: text,
  kind: {
    wanted: '"list", "optional" or "record"',
    is: (json) => ["list", "optional", "record"].includes(json as string),
  },
  parts: texts,
  keys: optional(texts),
});
/** The fields of an entry of metadata. */
export const METADATA = shape({ name: text, value });

const SECTIONS = new Map([
  [
    "inputs",
    shape({
      id: text,
      name: text,
      type: text,
      facts: optional({ wanted: "an object", is: isRecord }),
      note: optional(value),
    }),
  ],
  [
    "nodes",
    shape({
      id: text,
      op: text,
      data: optional(value),
      note: optional(value),
      from: optional(references),
    }),
  ],
  ["outputs", shape({ name: text, type: text, from: reference })],
]);

/** Checks the format and the version of a document. Throws a `ParseError`. */
export function checkHeader(document: JsonDocument, format: string, kind: string): void {
  const file = document.value;
  if (!isRecord(file) || file.format !== format) {
    const reason = `This is not a saved ${kind}: it lacks "format": "${format}".`;
    throw document.error("invalid", reason, ["format"]);
  }
  const { version } = file;
  if (typeof version === "number" && version > VERSION) {
    const reason = `The file has version ${version}, and this portloom reads version ${VERSION}. Upgrade portloom.`;
    throw document.error("unsupported", reason, ["version"]);
  }
  if (version !== VERSION) {
    const reason = `"version" must be ${VERSION}, not ${showValue(version)}.`;
    throw document.error("invalid", reason, ["version"]);
  }
}

/** Checks the format, the version and the shape of a saved program. Throws a `ParseError`. */
export function outlineOf(document: JsonDocument): Outline {
  checkHeader(document, FORMAT, "program");
  checkGraph(document, document.value, FILE, []);
  return document.value as Outline;
}

/** Checks the shape of a program or a definition, with its inputs, nodes and outputs. */
export function checkGraph(
  document: JsonDocument,
  json: unknown,
  fields: Shape,
  path: JsonPath,
): void {
  checkShape(document, json, fields, path);
  for (const [section, entryShape] of SECTIONS) {
    const entries = (json as Record<string, unknown[]>)[section];
    for (let index = 0; index < entries.length; index++) {
      checkShape(document, entries[index], entryShape, [...path, section, index]);
    }
  }
}

/** Unknown fields are refused, so that a feature of a later portloom is never dropped unseen. */
export function checkShape(
  document: JsonDocument,
  json: unknown,
  fields: Shape,
  path: JsonPath,
): void {
  if (!isRecord(json)) {
    throw document.error("invalid", `Expected an object, but found ${showValue(json)}.`, path);
  }
  for (const key of Object.keys(json)) {
    const field = fields.get(key);
    if (field === undefined) {
      const reason = `The field ${showValue(key)} is misspelt or needs a newer portloom. Known here: ${[...fields.keys()].join(", ")}.`;
      throw document.error("unsupported", reason, [...path, key]);
    }
    if (!field.is(json[key])) {
      const reason = `"${key}" must be ${field.wanted}, not ${showValue(json[key])}.`;
      throw document.error("invalid", reason, [...path, key]);
    }
  }
  for (const [key, field] of fields) {
    if (field.optional || json[key] !== undefined) continue;
    throw document.error("invalid", `The field "${key}" is missing.`, path);
  }
}
