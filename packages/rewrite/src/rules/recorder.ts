import { checkCopy } from "portloom/core";
import {
  accepts,
  ProgramError,
  resolveEnd,
  showValue,
  type Term,
  type Type,
  types,
  variableWires,
  type Wire,
  withLooseTerms,
} from "portloom/program";
import { invalidRule } from "../errors.js";
import { setOf } from "./any-of.js";
import {
  countUses,
  isBare,
  keyOf,
  type Pattern,
  type PatternNode,
  type PatternSource,
  type PatternVariable,
} from "./pattern.js";

/** A side of a rule as the user wrote it. */
export type Side = (...variables: never[]) => unknown;

/** Matching backtracks over a pattern's nodes, so they are limited. */
const MOST_NODES = 256;

const KINDS = { wire: "a wire", wires: "a list of wires", data: "data", body: "a body" };

const VARIABLE = variableWires()[0].term?.op;

/** Records a left side. Each of its variables must be used. */
export function recordLeft(rule: string, side: Side, variableCount: number): Pattern {
  const recorder = new SideRecorder(rule, "from", new Array(variableCount).fill(undefined));
  const pattern = recorder.record(side);
  if (pattern === undefined) {
    throw invalidRule(
      rule,
      "`from` builds a body; match one with a variable, and look at it in `when`",
    );
  }
  if (isBare(pattern) && variableCount === 1)
    return { ...pattern, variables: [{ kind: "wire", type: types.T }] };
  const unbound = recorder.variables.indexOf(undefined);
  if (unbound >= 0) throw invalidRule(rule, `variable ${unbound} is not bound by \`from\``);
  if (pattern.outputs.some((source) => source.variable !== undefined)) {
    throw invalidRule(rule, "`from` returns a bare variable beside other wires");
  }
  if (new Set(pattern.outputs.map(keyOf)).size < pattern.outputs.length) {
    throw invalidRule(rule, "`from` returns one wire twice");
  }
  return pattern;
}

/**
 * Records a right side that depends on no captured data. Gives `undefined` if it cannot be recorded before a
 * match decides the types of its variables, as when it builds a body from them.
 */
export function recordRight(rule: string, side: Side, left: Pattern): Pattern | undefined {
  const right = new SideRecorder(rule, "to", [...left.variables]).record(side);
  if (right === undefined) return undefined;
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

function typeOf({ nodes, variables }: Omit<Pattern, "outputs">, source: PatternSource): Type {
  if (source.variable !== undefined) return variables[source.variable].type;
  return nodes[source.node].op.outputs[source.output];
}

/**
 * The type that a family declares for operand `index` in a call with `count` operands. Spreads make it a
 * guess.
 */
function likelyType(declared: readonly Type[], index: number, count: number): Type {
  const group = declared.findIndex((type) => type.form?.kind === "many");
  if (group < 0 || index < group) return declared[index] ?? types.T;
  const type = declared[Math.max(group, declared.length - count + index)] ?? types.T;
  return type.form?.kind === "many" ? (type.form.parts[0] ?? types.T) : type;
}

/** Calls a side on placeholders and reads the terms that it returns. */
class SideRecorder {
  private readonly nodes: PatternNode[] = [];
  private readonly nodeOf = new Map<Term, number>();
  private readonly variableOf = new Map<unknown, number>();
  /** The sources that close loops, which are filled in once the nodes they come from are known. */
  private readonly backwards: [source: PatternSource, wire: Wire][] = [];
  private readonly spreads = new Set<unknown>();

  constructor(
    private readonly rule: string,
    private readonly side: "from" | "to",
    readonly variables: (PatternVariable | undefined)[],
  ) {}

  /** Gives `undefined` if the side cannot be built without knowing the types of its variables. */
  record(side: Side): Pattern | undefined {
    const placeholders = this.variables.map((_, index) => this.placeholder(index));
    let wires: unknown[];
    const loose: Term[] = [];
    try {
      wires = [
        withLooseTerms(
          (term) => loose.push(term),
          () => side(...(placeholders as never[])),
        ),
      ].flat();
    } catch (error) {
      if (error instanceof ProgramError && error.code === "undecided-type") return undefined;
      throw error;
    }
    if (wires.length + loose.length === 0 && this.side === "from")
      throw this.fault("returns no wire and has no sink, so there is nothing to match");
    if (wires.length === 1 && wires[0] === undefined && loose.length > 0)
      throw this.fault("must return [] if it has sinks and no wire to return");
    const outputs = wires.map((wire) => this.source(wire, 0));
    for (const term of loose)
      if (term.op !== VARIABLE && !this.nodeOf.has(term)) this.node(term, 0);
    for (const [source, wire] of this.backwards) Object.assign(source, this.source(wire, 0));
    const pattern = { variables: this.variables as PatternVariable[], nodes: this.nodes, outputs };
    this.checkSingleUse(pattern);
    return pattern;
  }

  private placeholder(index: number): Wire {
    const [wire, spread] = variableWires();
    const early = (verb: string): Error =>
      this.fault(`${verb} variable ${index}, which has no value until it is matched`);
    this.variableOf.set(wire, index).set(spread, index);
    this.spreads.add(spread);
    return Object.assign(wire, {
      [Symbol.toPrimitive]: (): never => {
        throw early("computes with");
      },
      *[Symbol.iterator](): Generator<Wire> {
        // Destructuring stops an iterator early, and spreading does not.
        let spreading = false;
        try {
          yield spread;
          spreading = true;
        } finally {
          // biome-ignore lint/correctness/noUnsafeFinally: no other error can be in flight here
          if (!spreading) throw early("takes apart");
        }
      },
    });
  }

  private source(value: unknown, depth: number): PatternSource {
    const wire = (value as Wire | undefined)?.term && resolveEnd(value as Wire);
    const variable = this.variableOf.get(wire);
    if (variable !== undefined) return { variable };
    const term = wire?.term;
    if (term !== undefined && "tie" in term)
      throw this.fault("does not close a loop that it opens");
    if (wire !== undefined && wire !== value && depth > 0) {
      const source = { node: -1, output: 0 };
      this.backwards.push([source, wire]);
      return source;
    }
    if (wire === undefined || term === undefined || term.op === VARIABLE) {
      throw this.fault(`must be made of ops and its own variables, not ${showValue(value)}`);
    }
    const source = { node: this.nodeOf.get(term) ?? this.node(term, depth), output: wire.output };
    return term.op.outputs[wire.output].form?.kind === "many"
      ? { ...source, spread: true }
      : source;
  }

  private node(term: Term, depth: number): number {
    if (depth + this.nodes.length >= MOST_NODES) throw this.fault(`has over ${MOST_NODES} nodes`);
    const { op, data } = term;
    checkCopy(op);
    const inputs = term.inputs.map((wire) => this.source(wire, depth + 1));
    // The family itself, rather than a member, is the op of a call with a spread or with bodies.
    const isOpen = op.generic && op.family === op;
    const operands = inputs.length - (isOpen ? op.captures.length : 0);
    if (this.side === "from" && op.captures.length > 0 && !isOpen) {
      throw this.fault(
        `gives ${op.name} a body; match one with a variable, and look at it in \`when\``,
      );
    }
    for (const [index, source] of inputs.entries()) {
      const wanted = isOpen ? likelyType(op.inputs, index, operands) : op.inputs[index];
      if (source.variable !== undefined) {
        const isSpread = this.spreads.has(term.inputs[index]);
        if (isSpread && !isOpen)
          throw this.fault(
            `spreads variable ${source.variable} into ${op.name}, whose inputs are fixed`,
          );
        if (index >= operands) this.use(source.variable, "body", types.unknown);
        else this.use(source.variable, isSpread ? "wires" : "wire", wanted);
        continue;
      }
      const given = (term.inputs[index].term as Term).op.outputs[term.inputs[index].output];
      if (accepts(wanted, given)) continue;
      throw this.fault(`wires a ${given.name} to input ${index} of ${op.name}, a ${wanted.name}`);
    }
    const capture = this.variableOf.get(data);
    if (capture !== undefined) this.use(capture, "data", op.data as Type);
    else if (op.data !== undefined && !op.data.is(data)) {
      throw this.fault(`gives ${op.name} the data ${showValue(data)}, not a ${op.data.name}`);
    }
    this.nodeOf.set(term, this.nodes.length);
    const node = { op, inputs, capture, data: capture === undefined ? data : undefined };
    const among = setOf(op);
    this.nodes.push(among === undefined ? node : { ...node, among });
    return this.nodes.length - 1;
  }

  private use(index: number, kind: PatternVariable["kind"], type: Type): void {
    const known = this.variables[index];
    if (known !== undefined && known.kind !== kind) {
      const both = Object.entries(KINDS).flatMap(([key, words]) =>
        [kind, known.kind].includes(key as typeof kind) ? words : [],
      );
      throw this.fault(`uses variable ${index} both as ${both.join(" and as ")}`);
    }
    if (known !== undefined && type.form?.open) return;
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
