import type { NodeIndex } from "portloom/core";
import { ProgramError } from "../errors.js";
import type { Op } from "../ops/op.js";
import type { Program } from "../program.js";
import { LONGEST_FILE } from "../text/decode.js";
import { Definitions, opsOf } from "./definitions.js";
import { FORMAT, VERSION } from "./format.js";
import { fileOrder } from "./order.js";
import { ValueFault, writeValue } from "./values.js";

const quote = JSON.stringify;

/**
 * A program as the text of a `*.loom.json` file, one node to a line. Ops and types are saved by
 * name. Throws a `ProgramError` if two of them share a name or a value cannot be saved. With
 * `abridged` it is only for looking at: it has no notes, and data is cut as its type says.
 */
export function writeProgram(program: Program): string;
export function writeProgram(program: Program, options: { readonly abridged?: boolean }): string;
export function writeProgram(program: Program, { abridged = false } = {}): string {
  const definitions = new Definitions(opsOf(program));
  const { metadata, ...graph } = sectionsOf(program, definitions, abridged);
  return layOut(FORMAT, { metadata, ...definitionSections(definitions, abridged), ...graph });
}

type Sections = Record<string, string[]>;

/** The sections that are left out when they are empty. */
const OPTIONAL = new Set(["metadata", "types", "definitions"]);

/** The sections that come before the nodes of a program or a trace. */
export function definitionSections(definitions: Definitions, abridged: boolean): Sections {
  const lines = definitions.entries.map((entry) => {
    if (typeof entry === "string") return entry;
    const { id, name, body } = entry;
    const head = [...(id === name ? [] : [`"id": ${quote(id)}`]), `"name": ${quote(name)}`];
    return objectText(head, sectionsOf(body, definitions, abridged), "    ");
  });
  return { types: definitions.types, definitions: lines };
}

/** A line for each entry of metadata. */
export function metadataLines(metadata: ReadonlyMap<string, unknown>): string[] {
  return [...metadata].map(([name, value]) => {
    const text = saved(value, () => `the metadata ${quote(name)}`);
    return `{"name": ${quote(name)}, "value": ${text}}`;
  });
}

function sectionsOf(program: Program, definitions: Definitions, abridged: boolean): Sections {
  const { graph } = program;
  const noteOf = (node: NodeIndex): string => {
    const note = abridged ? undefined : program.note(node);
    return note === undefined
      ? ""
      : `, "note": ${saved(note, () => `the note of ${program.describe(node)}`, node)}`;
  };
  const ids = new Array<string>(graph.nodeBound).fill("");
  const reference = (reader: NodeIndex, index: number): string => {
    const port = program.source(reader, index);
    if (port === undefined) {
      const message = `Cannot save ${program.describe(reader)} while an input of it is unlinked.`;
      throw new ProgramError("unlinked-input", message, reader);
    }
    const node = graph.portNode(port) as NodeIndex;
    return graph.numOutputs(node) === 1 ? ids[node] : `[${ids[node]}, ${graph.portPosition(port)}]`;
  };

  const inputs = program.inputs.map(({ name, type, node }, index) => {
    ids[node] = `"i${index}"`;
    const given = program.data(node);
    const subject = (): string => `the facts of ${program.describe(node)}`;
    const facts = given === undefined ? "" : `, "facts": ${saved(given, subject, node)}`;
    return `{"id": ${ids[node]}, "name": ${quote(name)}, "type": ${quote(type.name)}${facts}${noteOf(node)}}`;
  });
  const order = fileOrder(program);
  for (const [index, node] of order.entries()) ids[node] = `"n${index}"`;
  const nodes = order.map((node) => {
    const op = program.op(node);
    let line = `{"id": ${ids[node]}, "op": ${quote(definitions.idOf(op))}`;
    if (op.data !== undefined) {
      const subject = (): string => `the data of ${program.describe(node)}`;
      line += `, "data": ${saved(abridged ? abridge(op, program.data(node)) : program.data(node), subject, node)}`;
    }
    line += noteOf(node);
    if (op.inputs.length === 0) return `${line}}`;
    return `${line}, "from": [${op.inputs.map((_, input) => reference(node, input)).join(", ")}]}`;
  });
  const outputs = program.outputs.map(
    ({ name, type, node }) =>
      `{"name": ${quote(name)}, "type": ${quote(type.name)}, "from": ${reference(node, 0)}}`,
  );
  return { metadata: metadataLines(program.metadata), inputs, nodes, outputs };
}

function objectText(head: readonly string[], sections: Sections, indent: string): string {
  const field = `\n${indent}  `;
  const item = `${field}  `;
  const lists = Object.entries(sections).flatMap(([name, lines]) => {
    if (lines.length > 0) return `"${name}": [${item}${lines.join(`,${item}`)}${field}]`;
    return OPTIONAL.has(name) ? [] : `"${name}": []`;
  });
  return `{${field}${[...head, ...lists].join(`,${field}`)}\n${indent}}`;
}

/** The text of a file, from the lines of its lists. */
export function layOut(format: string, sections: Sections): string {
  // Counted first, since lines that are far too long cannot even be joined.
  let length = 0;
  for (const lines of Object.values(sections)) for (const line of lines) length += line.length;
  if (length <= LONGEST_FILE) {
    const text = `${objectText([`"format": "${format}"`, `"version": ${VERSION}`], sections, "")}\n`;
    if (text.length <= LONGEST_FILE) return text;
  }
  const message = `Cannot save the ${format === FORMAT ? "program" : "trace"}: it takes more than ${LONGEST_FILE} characters.`;
  throw new ProgramError("unsavable", message);
}

/** `writeValue`, with a fault as a `ProgramError` about `subject`. */
export function saved(value: unknown, subject: () => string, node?: NodeIndex): string {
  try {
    return writeValue(value);
  } catch (error) {
    if (!(error instanceof ValueFault)) throw error;
    throw new ProgramError("unsavable", `Cannot save ${subject()}: ${error.message}.`, node);
  }
}

/** A node's data, shortened by its type's `abridge` if it has one, for a saved trace or the viewer. */
export function abridge(op: Op, data: unknown): unknown {
  return op.data?.abridge === undefined ? data : op.data.abridge(data);
}
