import { DELAY_PREFIX, delay } from "../ops/feedback.js";
import type { Op } from "../ops/op.js";
import { type Type, types } from "../ops/types.js";
import type { JsonDocument, JsonPath } from "../text/json.js";
import { showValue } from "../values/data.js";
import { MOST_OUTPUTS } from "./format.js";

/** The ops and types that the names in a saved program stand for. */
export interface ReadProgramOptions {
  readonly ops: readonly Op[];
  /** Asked once for each name that `ops` lacks, to make members of a family such as `sum3`. */
  readonly resolveOp?: (name: string) => Op | undefined;
  /** Types of inputs and outputs that are neither built in nor on a port of any op. */
  readonly types?: readonly Type[];
}

/** Looks up the names of one file. A name that is unknown or ambiguous is a `ParseError`. */
export class Vocabulary {
  private readonly document: JsonDocument;
  private readonly options: ReadProgramOptions;
  private readonly ops = new Map<string, Op>();
  private readonly types = new Map<string, Type>();
  private outputs = 0;

  constructor(document: JsonDocument, options: ReadProgramOptions) {
    this.document = document;
    this.options = options;
  }

  /** Adds a file's own definition, which wins over a given op of the same name. */
  define(op: Op, path: JsonPath): void {
    if (this.ops.has(op.name)) {
      const reason = `${showValue(op.name)} is defined twice, or after its first use.`;
      throw this.document.error("invalid", reason, path);
    }
    this.ops.set(op.name, op);
  }

  /** The op of one more node, which counts towards the file's limit. */
  nodeOp(name: string, path: JsonPath): Op {
    const op = this.op(name, path);
    this.outputs += op.outputs.length;
    if (this.outputs <= MOST_OUTPUTS) return op;
    const reason = `The nodes of a file may have at most ${MOST_OUTPUTS} outputs in all.`;
    throw this.document.error("too-large", reason, path);
  }

  op(name: string, path: JsonPath): Op {
    const { ops, resolveOp } = this.options;
    const op =
      this.ops.get(name) ??
      this.only(ops, name, "ops", path) ??
      resolveOp?.(name) ??
      this.delay(name, path);
    if (op === undefined) throw this.unknown("op", name, path);
    this.ops.set(name, op);
    return op;
  }

  /** Look up the ops first: a type on their ports wins over another of the same name. */
  type(name: string, path: JsonPath): Type {
    const among = (candidates: readonly Type[]): Type | undefined =>
      this.only(candidates, name, "types", path);
    const type =
      this.types.get(name) ??
      among(this.options.types ?? []) ??
      among(portTypes([...this.ops.values()])) ??
      among(Object.values(types)) ??
      among(portTypes(this.options.ops));
    if (type === undefined) throw this.unknown("type", name, path);
    this.types.set(name, type);
    return type;
  }

  private delay(name: string, path: JsonPath): Op | undefined {
    if (!name.startsWith(DELAY_PREFIX)) return undefined;
    const type = this.type(name.slice(DELAY_PREFIX.length), path);
    return type.singleUse ? undefined : delay(type);
  }

  private only<Item extends Op | Type>(
    items: readonly Item[],
    name: string,
    kind: string,
    path: JsonPath,
  ): Item | undefined {
    const [first, second] = new Set(items.filter((item) => item.name === name));
    if (second === undefined) return first;
    const reason = `Two different ${kind} named ${showValue(name)} were given. Pass only one.`;
    throw this.document.error("invalid", reason, path);
  }

  private unknown(kind: string, name: string, path: JsonPath): Error {
    const reason = `The ${kind} ${showValue(name)} is unknown. Pass it among the ${kind}s to read with.`;
    return this.document.error("unsupported", reason, path);
  }
}

function portTypes(ops: readonly Op[]): Type[] {
  return ops.flatMap((op) => [...op.inputs, ...op.outputs]);
}
