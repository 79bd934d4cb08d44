import { checkCopy } from "portloom/core";
import {
  accepts,
  defineOp,
  type Op,
  showValue,
  type Term,
  type Type,
  types,
  type Wire,
} from "portloom/program";
import { invalidRule } from "../errors.js";

/** Where a value in a pattern comes from: an output of one of its nodes, or a variable. */
export type PatternSource =
  | { readonly node: number; readonly output: number; readonly variable?: undefined }
  | { readonly variable: number };

/** A node of a pattern. */
export interface PatternNode {
  readonly op: Op;
  readonly inputs: readonly PatternSource[];
  /** The variable that captures the node's data; without one, the data must equal `data`. */
  readonly capture: number | undefined;
  readonly data: unknown;
}

/** A variable of a pattern: a wire that enters it, or node data that it captures. */
export interface PatternVariable {
  readonly kind: "wire" | "data";
  readonly type: Type;
}

/** One side of a rule as plain data. Each node comes after those it reads. */
export interface Pattern {
  readonly variables: readonly PatternVariable[];
  readonly nodes: readonly PatternNode[];
  readonly outputs: readonly PatternSource[];
}

/** A side of a rule as the user wrote it. */
export type Side = (...variables: never[]) => unknown;

/** Matching backtracks over a pattern's nodes, so they are limited. */
const MOST_NODES = 256;

const variableOp = defineOp({ name: "variable", inputs: [], outputs: [types.unknown] });

/** Records a left side. Each of its variables must be used. */
export function recordLeft(rule: string, side: Side, variableCount: number): Pattern {
  const recorder = new SideRecorder(rule, "from", new Array(variableCount).fill(undefined));
  const pattern = recorder.record(side);
  const unbound = recorder.variables.indexOf(undefined);
  if (unbound >= 0) throw invalidRule(rule, `variable ${unbound} is not bound by \`from\``);
  if (pattern.outputs.some((source) => source.variable !== undefined)) {
    throw invalidRule(rule, "`from` returns a bare variable, which would match everywhere");
  }
  if (new Set(pattern.outputs.map(keyOf)).size < pattern.outputs.length) {
    throw invalidRule(rule, "`from` returns one wire twice");
  }
  return pattern;
}

/** Records a right side that depends on no captured data. */
export function recordRight(rule: string, side: Side, left: Pattern): Pattern {
  const right = new SideRecorder(rule, "to", [...left.variables]).record(side);
  if (right.outputs.length !== left.outputs.length) {
    const counts = `${left.outputs.length} wire(s) and \`to\` returns ${right.outputs.length}`;
    throw invalidRule(rule, `\`from\` returns ${counts}`);
  }
  for (const [index, source] of right.outputs.entries()) {
    const [wanted, given] = [typeOf(left, left.outputs[index]), typeOf(right, source)];
    if (accepts(wanted, given) || given === types.unknown) continue;
    throw invalidRule(rule, `output ${index} is a ${wanted.name} but \`to\` gives a ${given.name}`);
  }
  return right;
}

/** A key that is equal for two sources exactly when they are the same wire. */
export function keyOf(source: PatternSource): string {
  return source.variable === undefined ? `${source.node}.${source.output}` : `${source.variable}`;
}

function typeOf({ nodes, variables }: Omit<Pattern, "outputs">, source: PatternSource): Type {
  if (source.variable !== undefined) return variables[source.variable].type;
  return nodes[source.node].op.outputs[source.output];
}

/** Calls a side on placeholders and reads the terms that it returns. */
class SideRecorder {
  private readonly nodes: PatternNode[] = [];
  private readonly nodeOf = new Map<Term, number>();
  private readonly variableOf = new Map<unknown, number>();

  constructor(
    private readonly rule: string,
    private readonly side: "from" | "to",
    readonly variables: (PatternVariable | undefined)[],
  ) {}

  record(side: Side): Pattern {
    const placeholders = this.variables.map((_, index) => this.placeholder(index));
    const wires = [side(...(placeholders as never[]))].flat();
    if (wires.length === 0) throw this.fault("returns no wire");
    const outputs = wires.map((wire) => this.source(wire, 0));
    const pattern = { variables: this.variables as PatternVariable[], nodes: this.nodes, outputs };
    this.checkSingleUse(pattern);
    return pattern;
  }

  private placeholder(index: number): Wire {
    const wire = Object.assign(variableOp(), {
      [Symbol.toPrimitive]: (): never => {
        throw this.fault(`computes with variable ${index}, which has no value until it is matched`);
      },
    });
    this.variableOf.set(wire, index);
    return wire;
  }

  private source(value: unknown, depth: number): PatternSource {
    const variable = this.variableOf.get(value);
    if (variable !== undefined) return { variable };
    const wire = value as Wire | undefined;
    const term = wire?.term;
    if (wire === undefined || term === undefined || term.op === variableOp) {
      throw this.fault(`must be made of ops and its own variables, not ${showValue(value)}`);
    }
    return { node: this.nodeOf.get(term) ?? this.node(term, depth), output: wire.output };
  }

  private node(term: Term, depth: number): number {
    if (depth + this.nodes.length >= MOST_NODES) throw this.fault(`has over ${MOST_NODES} nodes`);
    const { op, data } = term;
    checkCopy(op);
    const inputs = term.inputs.map((wire) => this.source(wire, depth + 1));
    for (const [index, source] of inputs.entries()) {
      const wanted = op.inputs[index];
      if (source.variable !== undefined) {
        this.use(source.variable, "wire", wanted);
        continue;
      }
      const given = this.nodes[source.node].op.outputs[source.output];
      if (accepts(wanted, given)) continue;
      throw this.fault(`wires a ${given.name} to input ${index} of ${op.name}, a ${wanted.name}`);
    }
    const capture = this.variableOf.get(data);
    if (capture !== undefined) this.use(capture, "data", op.data as Type);
    else if (op.data !== undefined && !op.data.is(data)) {
      throw this.fault(`gives ${op.name} the data ${showValue(data)}, not a ${op.data.name}`);
    }
    this.nodeOf.set(term, this.nodes.length);
    this.nodes.push({ op, inputs, capture, data: capture === undefined ? data : undefined });
    return this.nodes.length - 1;
  }

  private use(index: number, kind: PatternVariable["kind"], type: Type): void {
    const known = this.variables[index];
    if (known !== undefined && known.kind !== kind) {
      throw this.fault(`uses variable ${index} both as a wire and as data`);
    }
    if (known === undefined || accepts(known.type, type)) this.variables[index] = { kind, type };
    else if (!accepts(type, known.type)) {
      throw this.fault(`uses variable ${index} both as a ${known.type.name} and a ${type.name}`);
    }
  }

  private checkSingleUse(pattern: Pattern): void {
    const uses = countUses(pattern);
    const check = (source: PatternSource, type: Type | undefined, subject: string): void => {
      const count = uses.get(keyOf(source)) ?? 0;
      if (!type?.singleUse || count === 1) return;
      throw this.fault(`uses ${subject} ${count} times, but a ${type.name} is used exactly once`);
    };
    for (const [variable, known] of this.variables.entries()) {
      check({ variable }, known?.type, `variable ${variable}`);
    }
    for (const [node, { op }] of pattern.nodes.entries()) {
      for (const [output, type] of op.outputs.entries()) {
        check({ node, output }, type, `output ${output} of ${op.name}`);
      }
    }
  }

  private fault(what: string): Error {
    return invalidRule(this.rule, `\`${this.side}\` ${what}`);
  }
}

/** How often each source is read or returned, by `keyOf`. */
export function countUses({ nodes, outputs }: Pattern): Map<string, number> {
  const uses = new Map<string, number>();
  for (const source of [...nodes.flatMap((node) => node.inputs), ...outputs]) {
    uses.set(keyOf(source), (uses.get(keyOf(source)) ?? 0) + 1);
  }
  return uses;
}
