import type { Either } from "fp-ts/lib/Either.js";
import { attempt, PortloomError } from "portloom/core";
import { isRecord, TRACE_FORMAT } from "../file/format.js";
import {
  checkHeader,
  checkShape,
  type Field,
  HEADER,
  list,
  type Outline,
  optional,
  shape,
  text,
  value,
} from "../file/outline.js";
import { readDefinitions, readMetadata, valueAt } from "../file/read.js";
import { type ReadProgramOptions, Vocabulary } from "../file/vocabulary.js";
import { type Op, terminalOp } from "../ops/op.js";
import { type JsonDocument, type JsonPath, parseJson } from "../text/json.js";
import { ParseError } from "../text/parse-error.js";
import { showValue } from "../values/data.js";
import { deepFreeze } from "../values/immutable.js";
import { TraceCursor } from "./cursor.js";
import type { TraceData, TraceNode, TraceSource, TraceStep } from "./step.js";

type SavedNode = Pick<TraceNode, "id" | "order" | "name" | "data"> &
  Partial<Pick<TraceNode, "from">> & { op: string; type?: string };
type SavedStep = Partial<Omit<TraceStep, "added">> & { name: string; added?: SavedNode[] };
type SavedTrace = Pick<Outline, "metadata" | "types" | "definitions"> & {
  start: SavedNode[];
  steps: SavedStep[];
};

const isWhole = (json: unknown): boolean => Number.isSafeInteger(json) && (json as number) >= 0;
const whole: Field = { wanted: "a whole number", is: isWhole };
const source: Field = {
  wanted: "an [id, output] pair or null",
  is: (json) => json === null || (Array.isArray(json) && json.length === 2 && json.every(isWhole)),
};
const listOf = ({ wanted, is }: Field): Field => ({
  wanted: `a list, each item ${wanted}`,
  is: (json) => Array.isArray(json) && json.every(is),
  optional: true,
});

const FILE = shape({ ...HEADER, start: list, steps: list });
const NODE = shape({
  id: whole,
  op: text,
  order: whole,
  name: optional(text),
  type: optional(text),
  data: optional(value),
  from: listOf(source),
});
const STEP = shape({
  name: text,
  matched: listOf(whole),
  removed: listOf(whole),
  added: optional(list),
  relinked: optional(list),
  updated: optional(list),
});
const RELINK = shape({ id: whole, input: whole, from: source });
const UPDATE = shape({ id: whole, data: value, order: optional(whole) });

/** Reads a saved trace. No op is run. Throws a `ParseError` that names line and column. */
export function readTrace(source: string | Uint8Array, options: ReadProgramOptions): TraceData {
  return new TraceReader(parseJson(source), options).read();
}

/** `readTrace`, with a bad file as a `Left`. */
export function tryReadTrace(
  source: string | Uint8Array,
  options: ReadProgramOptions,
): Either<ParseError, TraceData> {
  return attempt(ParseError, () => readTrace(source, options));
}

/** Checks every id as it goes, and then that the first and the last state are valid programs. */
class TraceReader {
  private readonly document: JsonDocument;
  private readonly vocabulary: Vocabulary;
  private readonly used = new Set<number>();
  private readonly live = new Map<number, Op>();

  constructor(document: JsonDocument, options: ReadProgramOptions) {
    this.document = document;
    this.vocabulary = new Vocabulary(document, options);
  }

  read(): TraceData {
    const { document } = this;
    checkHeader(document, TRACE_FORMAT, "trace");
    checkShape(document, document.value, FILE, []);
    const file = document.value as SavedTrace;
    readDefinitions(document, file, this.vocabulary);
    const trace: TraceData = {
      metadata: readMetadata(document, file, []),
      start: this.nodes(file.start, ["start"]),
      steps: file.steps.map((step, at) => this.step(step, ["steps", at])),
    };
    const cursor = new TraceCursor(trace);
    for (const position of new Set([0, trace.steps.length])) {
      cursor.seek(position);
      const built = attempt<PortloomError, unknown>(PortloomError, () => cursor.program());
      if (built._tag === "Right") continue;
      const reason = `The program is not valid after ${position} step(s). ${built.left.message}`;
      throw this.invalid(reason, position === 0 ? ["start"] : ["steps", position - 1]);
    }
    return trace;
  }

  private step(step: SavedStep, path: JsonPath): TraceStep {
    checkShape(this.document, step, STEP, path);
    const { name, matched = [], removed = [], relinked = [] } = step;
    for (const [at, id] of matched.entries()) this.opOf(id, [...path, "matched", at]);
    for (const [at, id] of removed.entries()) {
      this.opOf(id, [...path, "removed", at]);
      this.live.delete(id);
    }
    const added = this.nodes(step.added ?? [], [...path, "added"]);
    for (const [at, link] of relinked.entries()) {
      const place = [...path, "relinked", at];
      checkShape(this.document, link, RELINK, place);
      const op = this.opOf(link.id, place);
      if (link.input >= op.inputs.length) {
        throw this.invalid(`${op.name} has no input ${link.input}.`, place);
      }
      this.checkSource(link.from, place);
    }
    const updated = (step.updated ?? []).map((update, at) => {
      const place = [...path, "updated", at];
      checkShape(this.document, update, UPDATE, place);
      return { ...update, data: this.data(this.opOf(update.id, place), update.data, place) };
    });
    return { name, matched, removed, added, relinked, updated };
  }

  private nodes(saved: readonly SavedNode[], path: JsonPath): TraceNode[] {
    // Ops come first, because the types of terminals are looked for on their ports.
    for (const [at, node] of saved.entries()) {
      checkShape(this.document, node, NODE, [...path, at]);
      if (node.name !== undefined || node.type !== undefined) continue;
      this.vocabulary.nodeOp(node.op, [...path, at, "op"]);
    }
    const nodes = saved.map((node, at) => this.node(node, [...path, at]));
    for (const [at, { from }] of nodes.entries()) {
      for (const source of from) this.checkSource(source, [...path, at, "from"]);
    }
    return nodes;
  }

  private node(node: SavedNode, path: JsonPath): TraceNode {
    const { id, name, order, from = [] } = node;
    const op = this.op(node, path);
    if (op.generic) throw this.invalid(`${op.name} is a family. A trace names its members.`, path);
    if (this.used.has(id)) throw this.invalid(`The id ${id} is used twice.`, path);
    if (from.length !== op.inputs.length) {
      throw this.invalid(`${op.name} has ${op.inputs.length} input(s), not ${from.length}.`, path);
    }
    this.used.add(id);
    this.live.set(id, op);
    return { id, op, data: this.data(op, node.data, path), name, order, from };
  }

  private op({ op, name, type }: SavedNode, path: JsonPath): Op {
    if (name === undefined && type === undefined) return this.vocabulary.op(op, [...path, "op"]);
    if (name === undefined || type === undefined || (op !== "input" && op !== "output")) {
      throw this.invalid('A terminal has a name, a type and the op "input" or "output".', path);
    }
    return terminalOp(op, this.vocabulary.type(type, [...path, "type"]));
  }

  private data(op: Op, json: unknown, path: JsonPath): unknown {
    const data = json === undefined ? json : valueAt(this.document, json, [...path, "data"]);
    if (op.terminal === "input" && isRecord(data)) return deepFreeze(data);
    if (op.data === undefined ? data === undefined : op.data.is(data)) return deepFreeze(data);
    throw this.invalid(`${op.name} cannot have the data ${showValue(data)}.`, [...path, "data"]);
  }

  private checkSource(source: TraceSource | null, path: JsonPath): void {
    if (source === null) return;
    const op = this.opOf(source[0], path);
    if (source[1] < op.outputs.length) return;
    throw this.invalid(`${op.name} has no output ${source[1]}.`, path);
  }

  private opOf(id: number, path: JsonPath): Op {
    const op = this.live.get(id);
    if (op === undefined) throw this.invalid(`No node has the id ${id} at this step.`, path);
    return op;
  }

  private invalid(reason: string, path: JsonPath): ParseError {
    return this.document.error("invalid", reason, path);
  }
}
