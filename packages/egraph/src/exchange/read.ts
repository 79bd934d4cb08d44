import { MOST_PORTS } from "portloom/core";
import {
  defineOp,
  type JsonDocument,
  type JsonPath,
  type Op,
  Program,
  parseJson,
  showValue,
  types,
} from "portloom/program";
import { EGraph } from "../egraph.js";
import type { FileNode } from "../model.js";
import { Label } from "../storage/labels.js";

/** The limit on nesting in a file's other fields, which `writeEGraph` writes back recursively. */
const DEEPEST = 100;

/** An e-node as it stands in a file, with its children as the names of classes. */
interface Entry extends FileNode {
  readonly op: string;
  readonly children: readonly string[];
}

/**
 * Reads egraph-serialize's JSON, which the tools of egg and egglog write. Each op in it becomes an op of
 * that name that cannot be run, and each root class an output. Throws a `ParseError`.
 */
export function readEGraph(source: string | Uint8Array): EGraph {
  const document = parseJson(source);
  const { nodes, root_eclasses: roots = [], ...others } = recordAt(document, [], document.value);
  for (const [key, value] of Object.entries(others)) refuseDeep(document, key, value);
  const entries = entriesOf(document, recordAt(document, ["nodes"], nodes));
  const egraph = new EGraph(new Program());
  const { classes, frame } = egraph.model;
  const ops = new Map<string, Op>();
  // No two entries share a label: a file may hold look-alikes that are not equal, such as egglog's "[...]".
  const labelOf = (name: string, arity: number): number => {
    const key = `${arity} ${name}`;
    const inputs = new Array(arity).fill(types.unknown);
    if (!ops.has(key))
      ops.set(key, defineOp({ name: name || '""', inputs, outputs: [types.unknown] }));
    return classes.labels.unique(new Label("op", types.unknown, ops.get(key)));
  };

  const ids = new Map<string, number>();
  const notes = new Map<number, FileNode>();
  for (const entry of operandsFirst(entries)) {
    const operands = entry.children.map((child) => {
      if (!ids.has(child)) ids.set(child, classes.addEmpty(labelOf(`class ${child}`, 0)));
      return ids.get(child) as number;
    });
    const node = classes.add(labelOf(entry.op, operands.length), operands, ids.get(entry.eclass));
    if (!ids.has(entry.eclass)) ids.set(entry.eclass, node);
    notes.set(node, entry);
  }
  for (const [at, root] of listAt(document, ["root_eclasses"], roots).entries()) {
    const name = nameAt(document, ["root_eclasses", at], root);
    const id = ids.get(name);
    if (id === undefined)
      throw document.error("invalid", `No node is in the class ${showValue(name)}.`, [
        "root_eclasses",
        at,
      ]);
    frame.outputs.set(name, { id, type: types.unknown });
  }
  egraph.model.file = { nodes: notes, others };
  return egraph;
}

function entriesOf(document: JsonDocument, nodes: Record<string, unknown>): Entry[] {
  const fields = Object.entries(nodes).map(
    ([name, node]) => [name, recordAt(document, ["nodes", name], node)] as const,
  );
  const homes = new Map(
    fields.map(([name, { eclass }]) => [name, nameAt(document, ["nodes", name, "eclass"], eclass)]),
  );
  const classNames = new Set(homes.values());
  return fields.map(([name, { op, children = [], cost = 1, subsumed = false }]) => {
    const at = (...steps: JsonPath): JsonPath => ["nodes", name, ...steps];
    const list = listAt(document, at("children"), children);
    if (list.length >= MOST_PORTS)
      throw document.error(
        "too-large",
        `A node has ${list.length} children, and the limit is ${MOST_PORTS - 1}.`,
        at("children"),
      );
    // JSON has no infinity, and Rust's serde writes null in its place.
    if (typeof cost !== "number" && cost !== null)
      throw misfit(document, at("cost"), "a number", cost);
    if (typeof subsumed !== "boolean")
      throw misfit(document, at("subsumed"), "true or false", subsumed);
    return {
      name,
      op: nameAt(document, at("op"), op),
      eclass: homes.get(name) as string,
      cost: cost ?? Number.POSITIVE_INFINITY,
      subsumed,
      children: list.map((given, index) => {
        const child = nameAt(document, at("children", index), given);
        if (homes.has(child) || classNames.has(child)) return homes.get(child) ?? child;
        throw document.error(
          "invalid",
          `There is no node or class ${showValue(child)}.`,
          at("children", index),
        );
      }),
    };
  });
}

/**
 * Orders entries so that each follows a member of every class that it reads. Any with no finite term go last.
 */
function operandsFirst(entries: readonly Entry[]): Set<Entry> {
  const waiting = new Map(entries.map((entry) => [entry, entry.children.length]));
  const readers = new Map<string, Entry[]>();
  for (const entry of entries)
    for (const child of entry.children)
      if (!readers.get(child)?.push(entry)) readers.set(child, [entry]);
  const ordered = new Set(entries.filter(({ children }) => children.length === 0));
  for (const { eclass } of ordered) {
    for (const reader of readers.get(eclass) ?? []) {
      waiting.set(reader, (waiting.get(reader) as number) - 1);
      if (waiting.get(reader) === 0) ordered.add(reader);
    }
    readers.delete(eclass);
  }
  return new Set([...ordered, ...entries]);
}

function refuseDeep(document: JsonDocument, key: string, value: unknown): void {
  let layer = [value];
  for (let depth = 0; layer.length > 0; depth++) {
    if (depth > DEEPEST)
      throw document.error("too-large", `${showValue(key)} nests more than ${DEEPEST} deep.`, [
        key,
      ]);
    layer = layer.flatMap((part) =>
      typeof part === "object" && part !== null ? Object.values(part) : [],
    );
  }
}

function recordAt(document: JsonDocument, path: JsonPath, value: unknown): Record<string, unknown> {
  if (typeof value === "object" && value !== null && !Array.isArray(value))
    return value as Record<string, unknown>;
  throw misfit(document, path, "an object", value);
}

function listAt(document: JsonDocument, path: JsonPath, value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  throw misfit(document, path, "a list", value);
}

function nameAt(document: JsonDocument, path: JsonPath, value: unknown): string {
  if (typeof value === "string" || Number.isSafeInteger(value)) return String(value);
  throw misfit(document, path, "a string", value);
}

function misfit(document: JsonDocument, path: JsonPath, wanted: string, value: unknown): Error {
  const subject =
    path.length === 0 ? "An e-graph" : showValue(path.findLast((step) => typeof step === "string"));
  const given = value === undefined ? "and it is missing" : `not ${showValue(value)}`;
  return document.error("invalid", `${subject} must be ${wanted}, ${given}.`, path);
}
