import { Definitions } from "../file/definitions.js";
import { TRACE_FORMAT } from "../file/format.js";
import { abridge, definitionSections, layOut, metadataLines, saved } from "../file/write.js";
import type { Op } from "../ops/op.js";
import type { TraceData, TraceNode, TraceStep } from "./step.js";

const quote = JSON.stringify;

/** A trace as JSON, one step to a line. Throws a `ProgramError` where `writeProgram` would. */
export function writeTrace({ start, steps, metadata }: TraceData): string {
  const ops = new Map<number, Op>(start.map(({ id, op }) => [id, op]));
  for (const { added } of steps) for (const { id, op } of added) ops.set(id, op);
  const definitions = new Definitions(ops.values());
  return layOut(TRACE_FORMAT, {
    metadata: metadataLines(metadata),
    ...definitionSections(definitions, true),
    start: start.map((node) => nodeText(node, definitions)),
    steps: steps.map((step) => stepText(step, definitions, ops)),
  });
}

function dataText(id: number, op: Op, data: unknown): string {
  return saved(abridge(op, data), () => `the data of the node with id ${id}`);
}

function nodeText(
  { id, op, data, name, order, from }: TraceNode,
  definitions: Definitions,
): string {
  let text = `{"id": ${id}, "op": ${quote(definitions.idOf(op))}, "order": ${order}`;
  if (op.terminal !== undefined) {
    text += `, "name": ${quote(name)}, "type": ${quote((op.inputs[0] ?? op.outputs[0]).name)}`;
  }
  if (op.data !== undefined || data !== undefined) text += `, "data": ${dataText(id, op, data)}`;
  return from.length === 0 ? `${text}}` : `${text}, "from": ${quote(from)}}`;
}

function stepText(
  { name, matched, removed, added, relinked, updated }: TraceStep,
  definitions: Definitions,
  ops: ReadonlyMap<number, Op>,
): string {
  const list = (field: string, items: readonly (string | number)[]): string =>
    items.length === 0 ? "" : `, "${field}": [${items.join(", ")}]`;
  const links = relinked.map(({ id, input, from }) => quote({ id, input, from }));
  const updates = updated.map(({ id, data, order }) => {
    const moved = order === undefined ? "" : `, "order": ${order}`;
    return `{"id": ${id}, "data": ${dataText(id, ops.get(id) as Op, data)}${moved}}`;
  });
  return (
    `{"name": ${quote(name)}${list("matched", matched)}${list("removed", removed)}` +
    `${list(
      "added",
      added.map((node) => nodeText(node, definitions)),
    )}${list("relinked", links)}${list("updated", updates)}}`
  );
}
