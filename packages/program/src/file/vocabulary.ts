import { attempt } from "portloom/core";
import { fold, ifElse, map, whileLoop } from "../bodies/control-flow.js";
import { ProgramError } from "../errors.js";
import { DELAY_PREFIX, delay } from "../ops/feedback.js";
import type { Op } from "../ops/op.js";
import { keepIf, unnest } from "../ops/rows.js";
import type { Type } from "../ops/type.js";
import { build, DEEPEST_TYPE, types } from "../ops/types.js";
import type { JsonDocument, JsonPath } from "../text/json.js";
import { showValue } from "../values/data.js";
import { MOST_OUTPUTS } from "./format.js";
import type { MemberOutline, TypeOutline } from "./outline.js";

const BUILT_IN: readonly Op[] = [map, fold, whileLoop, ifElse, keepIf, unnest];

/** The ops and types that the names in a saved program stand for. */
export interface ReadProgramOptions {
  readonly ops: readonly Op[];
  /** Asked once for each name that `ops` lacks, for ops that are made on demand. */
  readonly resolveOp?: (name: string) => Op | undefined;
  /** Types of inputs and outputs that are neither built in nor on a port of any op. */
  readonly types?: readonly Type[];
}

type ByName<Item> = Map<string, Set<Item>>;

/** Looks up the names of one file. A name that is unknown or ambiguous is a `ParseError`. */
export class Vocabulary {
  private readonly document: JsonDocument;
  private readonly options: ReadProgramOptions;
  private readonly ops = new Map<string, Op>();
  private readonly types = new Map<string, Type>();
  private readonly builtTypes = new Map<
    string,
    { outline: TypeOutline; path: JsonPath; depth: number }
  >();
  private readonly typeParts = new Set<string>();
  private readonly givenOps: ByName<Op>;
  /** Where a type is sought, in order. */
  private readonly typeSources: readonly (() => ByName<Type>)[];
  private readonly usedTypes: ByName<Type> = new Map();
  private outputs = 0;

  constructor(document: JsonDocument, options: ReadProgramOptions) {
    this.document = document;
    this.options = options;
    this.givenOps = byName(options.ops);
    const given = byName(withParts(options.types ?? []));
    let onGivenOps: ByName<Type> | undefined;
    this.typeSources = [
      () => given,
      () => this.usedTypes,
      () => byName(Object.values(types)),
      () => (onGivenOps ??= byName(portTypes(options.ops))),
    ];
  }

  /** Adds a file's own definition, which wins over a given op of the same name. */
  define(id: string, make: () => Op, path: JsonPath): void {
    if (this.ops.has(id)) throw this.twice(id, path);
    this.use(id, this.placing(make, path));
  }

  defineMember({ id, family, inputs, outputs, bodies = [] }: MemberOutline, path: JsonPath): void {
    const op = this.op(family, [...path, "family"]);
    const ports = {
      inputs: inputs.map((name, at) =>
        name === null ? undefined : this.type(name, [...path, "inputs", at]),
      ),
      outputs: outputs.map((name, at) => this.type(name, [...path, "outputs", at])),
      bodies: bodies.map((name, at) => {
        const body = this.ops.get(name)?.body;
        if (body !== undefined) return body;
        const reason = `No earlier definition has the id ${showValue(name)}.`;
        throw this.document.error("invalid", reason, [...path, "bodies", at]);
      }),
    };
    if (!op.generic)
      throw this.document.error("invalid", `${op.name} is not a family.`, [...path, "family"]);
    this.define(id, () => op.member(ports), path);
  }

  /** Notes a built type. It is made on first use, since its parts may be known only from the ports of ops. */
  defineType(outline: TypeOutline, path: JsonPath): void {
    const { name, kind, parts, keys = [] } = outline;
    if (this.builtTypes.has(name) || this.typeParts.has(name) || parts.includes(name))
      throw this.twice(name, path);
    const fits =
      kind === "record"
        ? new Set(keys).size === parts.length && keys.length === parts.length
        : parts.length === 1 && keys.length === 0;
    if (!fits) {
      const reason =
        "A record has a different key for each part, and a list or an optional has one part.";
      throw this.document.error("invalid", reason, path);
    }
    const depth =
      1 + parts.reduce((most, part) => Math.max(most, this.builtTypes.get(part)?.depth ?? 0), 0);
    if (depth > DEEPEST_TYPE)
      throw this.document.error("too-large", `A type may nest ${DEEPEST_TYPE} deep.`, path);
    for (const part of parts) this.typeParts.add(part);
    this.builtTypes.set(name, { outline, path, depth });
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
    const known = this.ops.get(name);
    if (known !== undefined) return known;
    const { resolveOp } = this.options;
    const op =
      this.only(this.givenOps, name, "ops", path) ??
      resolveOp?.(name) ??
      BUILT_IN.find((op) => op.name === name) ??
      this.delay(name, path);
    if (op === undefined) throw this.unknown("op", name, path);
    this.use(name, op);
    return op;
  }

  private use(id: string, op: Op): void {
    this.ops.set(id, op);
    byName(portTypes([op]), this.usedTypes);
  }

  /** Look up the ops first: a type on their ports wins over another of the same name. */
  type(name: string, path: JsonPath): Type {
    let type = this.types.get(name) ?? this.built(name);
    for (const source of this.typeSources) type ??= this.only(source(), name, "types", path);
    if (type === undefined) throw this.unknown("type", name, path);
    this.types.set(name, type);
    return type;
  }

  private built(name: string): Type | undefined {
    const { outline, path = [] } = this.builtTypes.get(name) ?? {};
    if (outline === undefined) return undefined;
    const parts = outline.parts.map((part, at) => this.type(part, [...path, "parts", at]));
    return this.placing(() => build(outline.kind, parts, outline.keys), path);
  }

  /** Gives a refusal by the engine its place in the file. */
  private placing<Made>(make: () => Made, path: JsonPath): Made {
    const made = attempt(ProgramError, make);
    if (made._tag === "Right") return made.right;
    const { code, message } = made.left;
    throw this.document.error(code === "too-large" ? code : "invalid", message, path);
  }

  private twice(name: string, path: JsonPath): Error {
    return this.document.error(
      "invalid",
      `${showValue(name)} is defined twice, or after its first use.`,
      path,
    );
  }

  private delay(name: string, path: JsonPath): Op | undefined {
    if (!name.startsWith(DELAY_PREFIX)) return undefined;
    const type = this.type(name.slice(DELAY_PREFIX.length), path);
    return type.singleUse ? undefined : delay(type);
  }

  private only<Item extends Op | Type>(
    items: ByName<Item>,
    name: string,
    kind: string,
    path: JsonPath,
  ): Item | undefined {
    const [first, second] = items.get(name) ?? [];
    if (second === undefined) return first;
    const reason = `Two different ${kind} named ${showValue(name)} were given. Pass only one.`;
    throw this.document.error("invalid", reason, path);
  }

  private unknown(kind: string, name: string, path: JsonPath): Error {
    const reason = `The ${kind} ${showValue(name)} is unknown. Pass it among the ${kind}s to read with.`;
    return this.document.error("unsupported", reason, path);
  }
}

function byName<Item extends Op | Type>(
  items: readonly Item[],
  index: ByName<Item> = new Map(),
): ByName<Item> {
  for (const item of items)
    index.set(item.name, (index.get(item.name) ?? new Set<Item>()).add(item));
  return index;
}

function portTypes(ops: readonly Op[]): Type[] {
  return withParts(ops.flatMap((op) => [...op.inputs, ...op.outputs]));
}

/** Some types and all that they are built from, except those that hold a type parameter or a `many`. */
function withParts(types: readonly Type[]): Type[] {
  const all = new Set(types);
  for (const type of all) for (const part of type.form?.parts ?? []) all.add(part);
  return [...all].filter((type) => !type.form?.open);
}
