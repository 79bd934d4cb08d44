// Turns a pattern with families, spreads, `anyOf` or bodies into one plain case of it.
import {
  type Op,
  operandsOf,
  type Program,
  ProgramError,
  subprogram,
  type Type,
} from "portloom/program";
import type { OpSet, Pattern, PatternNode, PatternSource, PatternVariable } from "portloom/rewrite";
import type { Choices } from "./choices.js";
import { settle, Unknown, unify, unknownOf } from "./unification.js";

/** Supplies the ops, types, data and bodies that a pattern leaves open. */
export interface Supply {
  opsOf(set: OpSet): readonly Op[];
  /** Gives a type for each parameter that nothing decides. */
  typeChooser(choices: Choices): () => Type;
  value(type: Type, choices: Choices): unknown;
  /** A program that may have further inputs, which it reads from outside. */
  body(inputs: readonly Type[], outputs: readonly Type[], choices: Choices): Program;
}

/** A wire that enters the instance. */
interface Entering {
  readonly type: Unknown;
  source?: PatternSource;
}

type FromNode = Extract<PatternSource, { node: number }>;
/** `undefined` is an optional input that is left out. */
type Operand = Entering | FromNode | undefined;

interface Body {
  readonly inputs: readonly Unknown[];
  readonly outputs: readonly Unknown[];
  made?: { readonly program: Program; readonly captured: readonly PatternSource[] };
}

/** A node whose op and number of operands are decided, and whose types are not. */
interface Outline {
  readonly op: Op;
  readonly operands: readonly Operand[];
  readonly bodies: readonly Body[];
  readonly data: Unknown | undefined;
  output(index: number): Unknown;
}

/** The most wires that a spread stands for, unless an op needs more. */
const WIDEST_SPREAD = 3;

/** Whether programs of more than one shape or type match a pattern. */
export function isOpen({ nodes }: Pattern): boolean {
  return nodes.some(({ op }) => op.generic);
}

/** A plain pattern that captures nothing. Throws a `ProgramError` if the choices do not fit together. */
export function instanceOf(pattern: Pattern, supply: Supply, choices: Choices): Pattern {
  return new Instance(pattern, supply, choices).finish();
}

class Instance {
  private readonly outlines: Outline[] = [];
  private readonly nodes: PatternNode[] = [];
  private readonly variables: PatternVariable[] = [];
  /** What each variable of the pattern stands for, so that a second use agrees with the first. */
  private readonly wires = new Map<number | undefined, Operand[]>();
  private readonly ops = new Map<number | undefined, Op>();
  private readonly data = new Map<number | undefined, unknown>();
  private readonly bodies = new Map<number | undefined, Body>();
  private readonly chooseType: () => Type;

  constructor(
    private readonly pattern: Pattern,
    private readonly supply: Supply,
    private readonly choices: Choices,
  ) {
    this.chooseType = supply.typeChooser(choices);
  }

  finish(): Pattern {
    const { pattern, outlines, nodes, variables } = this;
    for (const node of pattern.nodes) outlines.push(this.outline(node));
    for (const [at, node] of pattern.nodes.entries()) nodes.push(this.node(node, outlines[at]));
    const outputs = pattern.outputs.flatMap((source) => this.sources(source as FromNode));
    return { variables, nodes, outputs };
  }

  private outline({ op: written, among, capture, inputs }: PatternNode): Outline {
    const { choices } = this;
    const chosen =
      among === undefined
        ? undefined
        : once(this.ops, capture, () => choices.among(this.supply.opsOf(among)));
    const op = chosen ?? (written.generic ? written.family : written);
    const signatures = op.bodySignatures;
    const held = among === undefined ? signatures.length : 0;
    const sources = inputs.slice(0, inputs.length - held);
    const operands = this.operands(op, op.generic ? operandsOf(written, sources) : sources);

    const parameters = new Map<Type, Unknown>();
    const list: Unknown[] = [];
    const count = op.inputs.some(isMany) ? operands.length - op.inputs.length + 1 : undefined;
    const width = Math.max(0, count ?? (signatures.length > 0 ? 1 + choices.below(2) : 1));
    const portAt = (declared: readonly Type[], index: number, wide = width): Unknown => {
      const group = declared.findIndex(isMany);
      const place = group < 0 || index < group ? index : Math.max(group, index - wide + 1);
      const type = declared[place];
      if (type === undefined) throw misfit(op, "has too few ports");
      if (!isMany(type)) return unknownOf(type, parameters);
      if (type.form?.parts.length) return unknownOf(type.form.parts[0], parameters);
      list[index - group] ??= new Unknown();
      return list[index - group];
    };
    const portsOf = (declared: readonly Type[], wide: number): Unknown[] => {
      const length = declared.length + (declared.some(isMany) ? wide - 1 : 0);
      return Array.from({ length }, (_, index) => portAt(declared, index, wide));
    };

    for (const [index, operand] of operands.entries()) {
      if (operand === undefined) continue;
      if ("node" in operand && operand.node >= this.outlines.length) {
        throw misfit(op, "closes a loop, which a left side with families may not have here");
      }
      const given =
        "type" in operand ? operand.type : this.outlines[operand.node].output(operand.output);
      unify(portAt(op.inputs, index), given);
    }
    const bodies = signatures.map((signature, at): Body => {
      const own = {
        inputs: portsOf(signature.inputs, count ?? 0),
        outputs: portsOf(signature.outputs, width),
      };
      const variable = held === 0 ? undefined : inputs[sources.length + at].variable;
      const body = once(this.bodies, variable, () => own);
      for (const side of ["inputs", "outputs"] as const) {
        for (const [index, port] of own[side].entries()) unify(port, body[side][index] ?? port);
      }
      return body;
    });
    const data = op.data && unknownOf(op.data, parameters);
    return { op, operands, bodies, data, output: (index) => portAt(op.outputs, index, index + 1) };
  }

  /** Writes out each spread, with a number of wires that the op can take. */
  private operands(op: Op, sources: readonly (PatternSource | undefined)[]): Operand[] {
    const { choices, pattern, wires } = this;
    const widthOf = (source: PatternSource | undefined): number | undefined => {
      if (source?.variable === undefined || pattern.variables[source.variable].kind === "wire")
        return 1;
      return wires.get(source.variable)?.length;
    };
    const hasMany = op.inputs.some(isMany);
    const least = hasMany
      ? op.inputs.length - 1
      : op.inputs.findLastIndex((type) => !isOptional(type)) + 1;
    const operands: Operand[] = [];
    for (const [at, source] of sources.entries()) {
      if (source?.variable === undefined) {
        operands.push(source);
        continue;
      }
      const later = sources.slice(at + 1).map(widthOf);
      const taken = later.reduce((sum: number, width) => sum + (width ?? 0), operands.length);
      const fewest = later.includes(undefined) ? 0 : Math.max(0, least - taken);
      const spare = hasMany ? WIDEST_SPREAD : Math.max(0, op.inputs.length - taken - fewest);
      const { kind, type } = pattern.variables[source.variable];
      const entering = (): Operand[] => {
        if (kind === "wire") return [{ type: type.form?.open ? new Unknown() : unknownOf(type) }];
        return Array.from({ length: fewest + choices.below(spare + 1) }, (_, index) => {
          const isGap = isOptional(op.inputs[operands.length + index]) && choices.below(3) === 0;
          return isGap ? undefined : { type: new Unknown() };
        });
      };
      operands.push(...once(wires, source.variable, entering));
    }
    return operands;
  }

  private node(written: PatternNode, outline: Outline): PatternNode {
    const { supply, choices } = this;
    const { op: declared } = outline;
    const typeOf = (unknown: Unknown): Type => settle(unknown, this.chooseType);
    const operands = outline.operands.flatMap((operand): (PatternSource | undefined)[] => {
      if (operand === undefined || !("type" in operand))
        return operand ? this.sources(operand) : [operand];
      operand.source ??= this.enter(typeOf(operand.type));
      return [operand.source];
    });
    const bodies = outline.bodies.map((body) => {
      if (body.made !== undefined) return body.made;
      const built = supply.body(body.inputs.map(typeOf), body.outputs.map(typeOf), choices);
      // Frozen here, it is one body to all the nodes that hold it.
      const program = subprogram(declared.name, built).body;
      const captured = program.inputs.slice(body.inputs.length).map(({ type }) => this.enter(type));
      body.made = { program, captured };
      return body.made;
    });
    const dataType = outline.data && typeOf(outline.data);
    const data =
      written.capture === undefined
        ? written.data
        : once(this.data, written.capture, () => dataType && supply.value(dataType, choices));

    // A family infers a type parameter from data only if that is a primitive, so the output types are passed
    // too.
    const isToldOutputs = declared.data?.form?.open && !declared.outputs.some(isMany);
    const op = declared.member({
      inputs: operands.map((source) => source && this.typeAt(source)),
      outputs: isToldOutputs
        ? declared.outputs.map((_, at) => typeOf(outline.output(at)))
        : undefined,
      data,
      bodies: bodies.map(({ program }) => program),
    });
    const inputs = [
      ...operands.filter((source) => source !== undefined),
      ...bodies.flatMap(({ captured }) => captured),
    ];
    return { op, inputs, capture: undefined, data };
  }

  private enter(type: Type): PatternSource {
    return { variable: this.variables.push({ kind: "wire", type }) - 1 };
  }

  /** The one output that a source names, or all that its spread stands for. */
  private sources({ node, output, spread }: FromNode): PatternSource[] {
    const { op } = this.nodes[node];
    if (spread) return op.outputs.map((_, at) => ({ node, output: at })).slice(output);
    if (output >= op.outputs.length) throw misfit(op, "has too few outputs");
    return [{ node, output }];
  }

  private typeAt(source: PatternSource): Type {
    return source.variable === undefined
      ? this.nodes[source.node].op.outputs[source.output]
      : this.variables[source.variable].type;
  }
}

/** The value for a variable, which is made at its first use. Without a variable it is always new. */
function once<Value>(
  known: Map<number | undefined, Value>,
  variable: number | undefined,
  make: () => Value,
): Value {
  if (variable === undefined || !known.has(variable)) known.set(variable, make());
  return known.get(variable) as Value;
}

function isMany(type: Type): boolean {
  return type.form?.kind === "many";
}

function isOptional(type: Type | undefined): boolean {
  return type?.form?.kind === "optional";
}

function misfit({ name }: Op, fault: string): ProgramError {
  return new ProgramError("wrong-arguments", `${name} ${fault}.`);
}
