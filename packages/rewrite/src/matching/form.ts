import type { NodeIndex } from "portloom/core";
import { type Op, operandsOf, type Program, sameValue } from "portloom/program";
import { isSpread, type Pattern, type PatternNode } from "../rules/pattern.js";

/**
 * Describes a pattern node that matches more than one op (a family or `anyOf`), or whose inputs can be
 * assigned to its operands in many ways. Each such assignment is a `Layout`.
 */
export interface Form extends Pick<PatternNode, "op" | "among"> {
  /** Whether the number of inputs is open, because of a spread or bodies. */
  readonly open: boolean;
  /** For each operand, whether it takes any number of inputs. */
  readonly spreads: readonly boolean[];
  /** For each operand, the family of the node that must feed it, if the pattern says. */
  readonly feeders: readonly (Op | undefined)[];
}

/**
 * The form of a pattern node, or `undefined` for a plain one: a single op with at most two inputs to swap.
 */
export function formOf(pattern: Pattern, { op, among, inputs }: PatternNode): Form | undefined {
  if (!op.generic && !(op.commutative && op.inputs.length !== 2)) return undefined;
  const open = op.family === op;
  const operands = inputs.slice(0, inputs.length - (open ? op.captures.length : 0));
  const feeders = operands.map((source) => {
    const feeder = source.variable === undefined ? pattern.nodes[source.node] : undefined;
    return feeder?.among === undefined ? feeder?.op.family : undefined;
  });
  return {
    op,
    among,
    open,
    feeders,
    spreads: operands.map((source) => open && isSpread(pattern, source)),
  };
}

/** Whether some member of a family may fit a form. */
export function admitsFamily({ op, among }: Pick<Form, "op" | "among">, family: Op): boolean {
  if (among === undefined) return op.family === family;
  return typeof among === "string"
    ? family.groups.includes(among)
    : among.some((one) => one.family === family);
}

/** Whether the nodes of an op may fit a form. `layoutsOf` then says in which ways. */
export function admits(form: Form, op: Op): boolean {
  const { among, open } = form;
  const { inputs, outputs, absent } = form.op;
  if (!admitsFamily(form, op.family)) return false;
  if (typeof among === "object" && !among.includes(op) && !among.includes(op.family)) return false;
  const spare = op.outputs.length - outputs.length;
  if (outputs.at(-1)?.form?.kind === "many" ? spare < -1 : spare !== 0) return false;
  return (
    open ||
    (op.inputs.length === inputs.length && (among !== undefined || sameValue(op.absent, absent)))
  );
}

/** One way to give a node's inputs to the operands, and then the bodies, of a form. */
export class Layout {
  constructor(
    readonly form: Form,
    private readonly op: Op,
    /** The node's inputs by argument position, with gaps where optional ones are left out. */
    private readonly inputs: readonly (number | undefined)[],
    /** For each operand, the position in `inputs` where it starts. */
    private readonly places: readonly number[],
  ) {}

  /** The input that an operand gets, or the first of them. */
  first(operand: number): number | undefined {
    const isOne = this.form.spreads[operand] === false;
    if (isOne) return this.inputs[this.places[operand]];
    return this.all(operand).find((input) => input !== undefined);
  }

  /** The inputs that an operand gets, or those that feed a body from outside. */
  all(operand: number): (number | undefined)[] {
    const { form, op, inputs, places } = this;
    const body = operand - form.spreads.length;
    if (body >= 0) {
      const start = op.inputs.length - op.captures.slice(body).reduce((sum, count) => sum + count);
      return Array.from({ length: op.captures[body] }, (_, index) => start + index);
    }
    if (!form.spreads[operand]) return [inputs[places[operand]]];
    if (!op.commutative) return inputs.slice(places[operand], places[operand + 1]);
    // Where order does not count, the first spread takes all that is left over.
    return form.spreads.indexOf(true) === operand
      ? inputs.filter((_, at) => !places.includes(at))
      : [];
  }

  /** The body that an operand stands for, if it is one. */
  body(operand: number): Program | undefined {
    return this.op.bodies[operand - this.form.spreads.length];
  }
}

/** Every way to lay a form over a node whose op it admits. */
export function layoutsOf(form: Form, program: Program, node: NodeIndex): Generator<Layout> {
  const isFedBy = (input: number, family: Op | undefined): boolean => {
    const source = program.graph.inputNeighbour(node, input);
    return source !== undefined && (family === undefined || program.op(source).family === family);
  };
  return layoutsOver(form, program.op(node), (input) => program.source(node, input), isFedBy);
}

/**
 * As `layoutsOf`, without a program. `sourceOf` identifies the wire that an input reads. `isFedBy` says
 * whether a node of `family` feeds an input, or any node if `family` is `undefined`.
 */
export function* layoutsOver(
  form: Form,
  op: Op,
  sourceOf: (input: number) => unknown,
  isFedBy: (input: number, family: Op | undefined) => boolean,
): Generator<Layout> {
  const { spreads, feeders } = form;
  const isWhole = form.among !== undefined || !form.open;
  const own = op.inputs.length - (isWhole ? 0 : op.captures.reduce((sum, count) => sum + count, 0));
  const present = Array.from({ length: own }, (_, index) => index);
  const inputs = isWhole ? present : operandsOf(op, present);
  while (inputs.length > 0 && inputs.at(-1) === undefined) inputs.pop();
  const singles = spreads.filter((spread) => !spread).length;
  if (singles > inputs.length || (singles === spreads.length && singles < inputs.length)) return;

  const fits = (operand: number, place: number): boolean => {
    const input = inputs[place];
    return input !== undefined && isFedBy(input, feeders[operand]);
  };
  const places: number[] = [];

  function* inOrder(operand: number, place: number): Generator<Layout> {
    places[operand] = place;
    if (operand === spreads.length) {
      if (place === inputs.length) yield new Layout(form, op, inputs, places.slice(0, operand));
    } else if (!spreads[operand]) {
      if (fits(operand, place)) yield* inOrder(operand + 1, place + 1);
    } else {
      const later = spreads.slice(operand + 1);
      const last = inputs.length - later.filter((spread) => !spread).length;
      for (let end = later.includes(true) ? place : last; end <= last; end++)
        yield* inOrder(operand + 1, end);
    }
  }

  function* inAnyOrder(operand: number): Generator<Layout, undefined, undefined> {
    places.length = operand;
    if (operand === spreads.length) return yield new Layout(form, op, inputs, [...places]);
    if (spreads[operand]) {
      places[operand] = -1;
      return yield* inAnyOrder(operand + 1);
    }
    // Two inputs that read one wire would give the same match twice.
    const tried = new Set<unknown>();
    for (let place = 0; place < inputs.length; place++) {
      places.length = operand;
      const source = sourceOf(place);
      if (places.includes(place) || !fits(operand, place) || tried.has(source)) continue;
      tried.add(source);
      places[operand] = place;
      yield* inAnyOrder(operand + 1);
    }
  }

  yield* op.commutative ? inAnyOrder(0) : inOrder(0, 0);
}
