import type { Either } from "fp-ts/lib/Either.js";
import { attempt, CycleError, GraphError, type NodeIndex, type PortIndex } from "portloom/core";
import { assumeAll } from "../analysis/analysis.js";
import { subprogram } from "../bodies/subprogram.js";
import { ProgramError } from "../errors.js";
import type { Op } from "../ops/op.js";
import { Program } from "../program.js";
import { type JsonDocument, type JsonPath, parseJson } from "../text/json.js";
import { ParseError } from "../text/parse-error.js";
import type { Transaction } from "../transactions/transaction.js";
import { showValue } from "../values/data.js";
import { isRecord } from "./format.js";
import {
  checkGraph,
  checkShape,
  DEFINITION,
  MEMBER,
  METADATA,
  type MemberOutline,
  type Outline,
  outlineOf,
  type Reference,
  TYPE,
} from "./outline.js";
import { readValue, ValueFault } from "./values.js";
import { type ReadProgramOptions, Vocabulary } from "./vocabulary.js";

/** Reads a `*.loom.json` file. No op is run. Throws a `ParseError` that names line and column. */
export function readProgram(source: string | Uint8Array, options: ReadProgramOptions): Program {
  const document = parseJson(source);
  const file = outlineOf(document);
  const vocabulary = new Vocabulary(document, options);
  readDefinitions(document, file, vocabulary);
  return new Reader(document, file, vocabulary, []).read();
}

/** `readProgram`, with a bad file as a `Left`. */
export function tryReadProgram(
  source: string | Uint8Array,
  options: ReadProgramOptions,
): Either<ParseError, Program> {
  return attempt(ParseError, () => readProgram(source, options));
}

/** Adds a file's types, subprograms and members to its vocabulary. Each may use those before it. */
export function readDefinitions(
  document: JsonDocument,
  { types = [], definitions = [] }: Pick<Outline, "types" | "definitions">,
  vocabulary: Vocabulary,
): void {
  for (const [at, type] of types.entries()) {
    checkShape(document, type, TYPE, ["types", at]);
    vocabulary.defineType(type, ["types", at]);
  }
  for (const [at, definition] of definitions.entries()) {
    const path = ["definitions", at];
    if (isRecord(definition) && "family" in definition) {
      checkShape(document, definition, MEMBER, path);
      vocabulary.defineMember(definition as MemberOutline, path);
      continue;
    }
    checkGraph(document, definition, DEFINITION, path);
    const { name, id = name } = definition as { name: string; id?: string };
    const body = new Reader(document, definition as Outline, vocabulary, path).read();
    vocabulary.define(id, () => subprogram(name, body), path);
  }
}

/** The metadata of the program, definition or trace at `base`. */
export function readMetadata(
  document: JsonDocument,
  { metadata = [] }: Pick<Outline, "metadata">,
  base: JsonPath,
): Map<string, unknown> {
  const values = new Map<string, unknown>();
  for (const [at, entry] of metadata.entries()) {
    const path = [...base, "metadata", at];
    checkShape(document, entry, METADATA, path);
    if (values.has(entry.name)) {
      throw document.error("invalid", `${showValue(entry.name)} is given twice.`, [
        ...path,
        "name",
      ]);
    }
    values.set(entry.name, valueAt(document, entry.value, [...path, "value"]));
  }
  return values;
}

/** `readValue`, with a fault as a `ParseError` that names its place in the file. */
export function valueAt(document: JsonDocument, json: unknown, path: JsonPath): unknown {
  try {
    return readValue(json, path);
  } catch (error) {
    if (!(error instanceof ValueFault)) throw error;
    throw document.error(error.code, `Cannot read this value: ${error.message}.`, error.path);
  }
}

/** Builds a program in one transaction, and turns any refusal into a `ParseError` with a place in the file. */
class Reader {
  private readonly program = new Program();
  private readonly nodeById = new Map<string, NodeIndex>();
  /** What is being read. It is `undefined` during the commit, whose errors name a node. */
  private path: JsonPath | undefined = undefined;

  /** `base` leads to `file` in the document. */
  constructor(
    private readonly document: JsonDocument,
    private readonly file: Outline,
    private readonly vocabulary: Vocabulary,
    private readonly base: JsonPath,
  ) {}

  read(): Program {
    const { document, file, base } = this;
    for (const [name, value] of readMetadata(document, file, base))
      this.program.metadata.set(name, value);
    try {
      const ops = file.nodes.map(({ op }, at) =>
        this.vocabulary.nodeOp(op, [...base, "nodes", at, "op"]),
      );
      this.program.transact((tx) => {
        this.readInputs(tx);
        this.readNodes(tx, ops);
        this.readOutputs(tx);
        this.path = undefined;
      });
      return this.program;
    } catch (error) {
      throw this.placed(error);
    }
  }

  private readInputs(tx: Transaction): void {
    for (const [at, { id, name, type, facts, note }] of this.file.inputs.entries()) {
      this.path = [...this.base, "inputs", at];
      const port = tx.addInput(name, this.vocabulary.type(type, [...this.path, "type"]));
      assumeAll(tx, port, valueAt(this.document, facts, [...this.path, "facts"]));
      const node = this.program.graph.portNode(port) as NodeIndex;
      this.define(id, node);
      this.readNote(tx, node, note);
    }
  }

  private readNote(tx: Transaction, node: NodeIndex, note: unknown): void {
    if (note !== undefined)
      tx.note(node, valueAt(this.document, note, [...(this.path ?? []), "note"]));
  }

  private readNodes(tx: Transaction, ops: readonly Op[]): void {
    const { nodes } = this.file;
    const waiting: number[] = [];
    for (let at = 0; at < nodes.length; at++) {
      const { id, data, note, from = [] } = nodes[at];
      const op = ops[at];
      this.path = [...this.base, "nodes", at];
      if (from.length !== op.inputs.length && !op.generic) {
        const reason = `${op.name} has ${op.inputs.length} input(s), not ${from.length}.`;
        throw this.invalid(reason, "from");
      }
      const ready = from.every((reference) => this.nodeById.has(idOf(reference)));
      if (!ready) waiting.push(at);
      const sources = ready ? from.map((source, index) => this.port(source, "from", index)) : [];
      if (op.generic && !ready)
        throw this.invalid(
          `${op.name} is a family. List this node after those it reads, or define a member.`,
          "op",
        );
      const value =
        data === undefined ? undefined : valueAt(this.document, data, [...this.path, "data"]);
      const node = tx.add(op, sources, value);
      this.define(id, node);
      this.readNote(tx, node, note);
    }
    for (const at of waiting) {
      const { id, from = [] } = nodes[at];
      const inputs = this.program.graph.inputs(this.nodeById.get(id) as NodeIndex);
      for (const [index, reference] of from.entries()) {
        this.path = [...this.base, "nodes", at, "from", index];
        tx.link(this.port(reference), inputs[index]);
      }
    }
  }

  private readOutputs(tx: Transaction): void {
    for (const [at, { name, type, from }] of this.file.outputs.entries()) {
      this.path = [...this.base, "outputs", at];
      const wanted = this.vocabulary.type(type, [...this.path, "type"]);
      tx.addOutput(name, this.port(from, "from"), wanted);
    }
  }

  private define(id: string, node: NodeIndex): void {
    if (this.nodeById.has(id)) throw this.invalid(`The id ${showValue(id)} is used twice.`, "id");
    this.nodeById.set(id, node);
  }

  private port(reference: Reference, ...within: JsonPath): PortIndex {
    const { graph } = this.program;
    const id = idOf(reference);
    const node = this.nodeById.get(id);
    if (node === undefined) throw this.invalid(`Nothing has the id ${showValue(id)}.`, ...within);
    const outputs = graph.numOutputs(node);
    const isBare = typeof reference === "string";
    if (isBare ? outputs === 1 : reference[1] < outputs) {
      return graph.output(node, isBare ? 0 : reference[1]) as PortIndex;
    }
    const advice = outputs === 0 ? "" : ` Pick one, counting from 0, as in [${showValue(id)}, 0].`;
    throw this.invalid(`${showValue(id)} has ${outputs} output(s).${advice}`, ...within);
  }

  private invalid(reason: string, ...within: JsonPath): ParseError {
    return this.document.error("invalid", reason, [...(this.path ?? []), ...within]);
  }

  private placed(error: unknown): unknown {
    const { document } = this;
    const ids = new Map([...this.nodeById].map(([id, node]) => [node, id]));
    if (error instanceof CycleError) {
      const { message } = new CycleError(error.cycle, (node) => showValue(ids.get(node)));
      return document.error("invalid", message, this.pathOf(ids.get(error.cycle[0])));
    }
    if (error instanceof GraphError && error.code === "invalid-count") {
      return document.error("too-large", error.message, this.path ?? this.base, { cause: error });
    }
    if (!(error instanceof ProgramError)) return error;
    const path = this.path ?? this.pathOf(ids.get(error.node as NodeIndex));
    return document.error("invalid", error.message, path, { cause: error });
  }

  private pathOf(id: string | undefined): JsonPath {
    for (const section of ["inputs", "nodes"] as const) {
      const at = this.file[section].findIndex((entry) => entry.id === id);
      if (at >= 0) return [...this.base, section, at];
    }
    return this.base;
  }
}

function idOf(reference: Reference): string {
  return typeof reference === "string" ? reference : reference[0];
}
