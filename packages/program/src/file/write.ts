import type { NodeIndex } from "portloom/core";
import { ProgramError } from "../errors.js";
import type { Op } from "../ops/op.js";
import type { Program } from "../program.js";
import { LONGEST_FILE } from "../text/decode.js";
import { FORMAT, VERSION } from "./format.js";
import { ValueFault, writeValue } from "./values.js";

const quote = JSON.stringify;

/**
 * A program as the text of a `*.loom.json` file, one node to a line. Ops and types are saved by
 * name. Throws a `ProgramError` if two of them share a name or a value cannot be saved.
 */
export function writeProgram(program: Program): string {
  const definitions = definitionLines(opsOf(program));
  const { metadata, ...graph } = sectionsOf(program);
  return layOut(FORMAT, { metadata, definitions, ...graph });
}

type Sections = Record<string, string[]>;

/** The sections that are left out when they are empty. */
const OPTIONAL = new Set(["metadata", "definitions"]);

/** The subprograms among some ops and inside them, each after those it uses. Checks all names. */
export function definitionLines(used: Iterable<Op>): string[] {
  const ops = new Set<Op>();
  const visit = (op: Op): void => {
    if (ops.has(op)) return;
    if (op.body !== undefined) opsOf(op.body).forEach(visit);
    ops.add(op);
  };
  for (const op of used) visit(op);
  refuseSharedNames([...ops]);
  return [...ops].flatMap(({ name, body }) =>
    body === undefined ? [] : objectText([`"name": ${quote(name)}`], sectionsOf(body), "    "),
  );
}

/** A line for each entry of metadata. */
export function metadataLines(metadata: ReadonlyMap<string, unknown>): string[] {
  return [...metadata].map(([name, value]) => {
    const text = saved(value, () => `the metadata ${quote(name)}`);
    return `{"name": ${quote(name)}, "value": ${text}}`;
  });
}

function opsOf(program: Program): Op[] {
  const terminals = [...program.inputs, ...program.outputs].map(({ node }) => program.op(node));
  return [...program.opCounts().keys(), ...terminals];
}

function sectionsOf(program: Program): Sections {
  const { graph } = program;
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
    return `{"id": ${ids[node]}, "name": ${quote(name)}, "type": ${quote(type.name)}}`;
  });
  const order = fileOrder(program);
  for (const [index, node] of order.entries()) ids[node] = `"n${index}"`;
  const nodes = order.map((node) => {
    const op = program.op(node);
    let line = `{"id": ${ids[node]}, "op": ${quote(op.name)}`;
    if (op.data !== undefined) {
      const subject = (): string => `the data of ${program.describe(node)}`;
      line += `, "data": ${saved(program.data(node), subject, node)}`;
    }
    if (op.inputs.length === 0) return `${line}}`;
    return `${line}, "from": [${op.inputs.map((_, input) => reference(node, input)).join(", ")}]}`;
  });
  const outputs = program.outputs.map(
    ({ name, type, node }) =>
      `{"name": ${quote(name)}, "type": ${quote(type.name)}, "from": ${reference(node, 0)}}`,
  );
  return { metadata: metadataLines(program.metadata), inputs, nodes, outputs };
}

/**
 * The inner nodes in an order that their indices barely touch, and that reading keeps: first what
 * the effects need, then what the outputs need, then what nothing reads, then the loops
 * that lead nowhere.
 */
export function fileOrder(program: Program): NodeIndex[] {
  const { graph } = program;
  const isRead = new Uint8Array(graph.nodeBound);
  const nodes = graph.nodes();
  for (const node of nodes) {
    for (let index = graph.numInputs(node) - 1; index >= 0; index--) {
      const source = program.source(node, index);
      if (source !== undefined) isRead[graph.portNode(source) as NodeIndex] = 1;
    }
  }
  const roots = program.effects().concat(
    program.outputs.map(({ node }) => node),
    nodes.filter((node) => !isRead[node]),
  );
  let order = program.order(roots);
  if (order.length < nodes.length) {
    order = program.order(order.concat(nodes.filter((node) => program.op(node).state)));
  }
  return order.filter((node) => program.op(node).terminal === undefined);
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
  const text = `${objectText([`"format": "${format}"`, `"version": ${VERSION}`], sections, "")}\n`;
  if (text.length <= LONGEST_FILE) return text;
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

function refuseSharedNames(all: readonly Op[]): void {
  const ops = all.filter((op) => op.terminal === undefined);
  const types = all.flatMap((op) => [...op.inputs, ...op.outputs]);
  for (const [kind, items] of Object.entries({ ops, types })) {
    const byName = new Map<string, unknown>();
    for (const item of items) {
      if ((byName.get(item.name) ?? item) !== item) {
        const message = `Cannot save the program: two different ${kind} are named ${quote(item.name)}. Define it once, or rename one.`;
        throw new ProgramError("unsavable", message);
      }
      byName.set(item.name, item);
    }
  }
}
