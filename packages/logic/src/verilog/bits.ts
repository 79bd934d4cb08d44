// Spells expressions out as gates on single bits, by Verilog's rules for width and sign. A bit is made only when
// it is asked for, since a constant without a size would otherwise make 32 gates of each one.
import type { Op } from "portloom/program";
import { and, mux, or, xor } from "../gates.js";
import type { Build } from "../netlist/gate-maker.js";
import type { Model } from "../netlist/model.js";
import type { Fault } from "../netlist/netlist.js";
import { type Expression, type Range, WIDEST } from "./expression.js";
import type { Module } from "./parse.js";

/** The constant nets. A Verilog name cannot hold a space, so every net that the reader makes has one. */
export const [ZERO, ONE, UNDEFINED] = [" 0", " 1", " x"];

/** The net of each bit of a value, from the lowest. */
type Vector = (bit: number) => string;

/** The width and sign that an expression has on its own, or that its surroundings give it. */
interface Shape {
  readonly width: number;
  readonly signed: boolean;
}

const OPS: Record<string, Op> = { "&": and, "|": or, "^": xor };
const BIT: Shape = { width: 1, signed: false };
const quote = JSON.stringify;

const invert: Build = (maker, [source]) => maker.invert(source);
const choose: Build = (maker, sources) => maker.add(mux, ...sources);
const TREES = new Map(
  [and, or, xor].map((op): [Op, Build] => [op, (maker, sources) => maker.tree(op, sources)]),
);

/** The nets of a vector's bits, from the lowest. */
export function bitNames(module: Module, name: string, selected?: Range): string[] {
  const { range } = module.nets.get(name) ?? {};
  if (range === undefined || range[0] === range[1]) {
    // An escaped name such as \a[0] is not that bit of a bus.
    const stem = name.endsWith("]")
      ? module.nets.get(name.slice(0, name.lastIndexOf("[")))?.range
      : undefined;
    return [stem ? `${name} ` : name];
  }
  const [left, right] = selected ?? range;
  return Array.from(
    { length: Math.abs(left - right) + 1 },
    (_, bit) => `${name}[${left < right ? right - bit : right + bit}]`,
  );
}

/** Adds the gates of one module's expressions to its model. */
export class Bits {
  private readonly shapes = new Map<Expression, Shape>();
  private made = 0;

  /** `spend` hears how many bits are about to be made, and throws if that is too many. */
  constructor(
    private readonly module: Module,
    private readonly model: Model,
    private readonly fault: Fault<number>,
    private readonly spend: (bits: number, at: number) => void,
  ) {}

  /** The bits that an expression gives when it is assigned to something of some width. */
  value(expression: Expression, width: number): string[] {
    const own = this.shapeOf(expression);
    const vector = this.vector(expression, { ...own, width: Math.max(width, own.width) });
    this.spend(width, expression.at);
    return Array.from({ length: width }, (_, bit) => vector(bit));
  }

  /** The bits of an expression at its own width. */
  all(expression: Expression): string[] {
    return this.value(expression, this.shapeOf(expression).width);
  }

  /** Whether an expression is not zero. */
  truth(expression: Expression): string {
    return this.tree(or, this.all(expression), expression.at);
  }

  /** The nets that an assignment to an expression drives. */
  target(expression: Expression): string[] {
    const isNets = (part: Expression): boolean =>
      part.kind === "net" ||
      (part.kind === "concatenation" && part.times === 1 && part.operands.every(isNets));
    if (isNets(expression)) return this.all(expression);
    throw this.fault(
      "invalid",
      "Only nets, their parts and concatenations of those can be driven.",
      expression.at,
    );
  }

  tree(op: Op, bits: readonly string[], at: number): string {
    const [neutral, absorbing] = op === and ? [ONE, ZERO] : [ZERO, op === or ? ONE : undefined];
    const sources = bits.filter((bit) => bit !== neutral);
    if (absorbing !== undefined && sources.includes(absorbing)) return absorbing;
    return sources.length > 1
      ? this.gate(TREES.get(op) as Build, sources, at)
      : (sources[0] ?? neutral);
  }

  not(bit: string, at: number): string {
    return bit === ZERO ? ONE : bit === ONE ? ZERO : this.gate(invert, [bit], at);
  }

  mux(select: string, then: string, otherwise: string, at: number): string {
    if (then === otherwise || select === ONE) return then;
    if (select === ZERO) return otherwise;
    if (otherwise === ZERO || then === ONE)
      return this.tree(
        otherwise === ZERO ? and : or,
        [select, otherwise === ZERO ? then : otherwise],
        at,
      );
    if (then === ZERO || otherwise === ONE)
      return this.tree(
        then === ZERO ? and : or,
        [this.not(select, at), then === ZERO ? otherwise : then],
        at,
      );
    return this.gate(choose, [select, then, otherwise], at);
  }

  private gate(build: Build, sources: readonly string[], at: number): string {
    const net = ` $${this.made++}`;
    this.spend(1, at);
    this.model.parts.push({ kind: "gate", at, sources, net, build });
    return net;
  }

  private shapeOf(expression: Expression): Shape {
    if (expression.kind === "net") return this.shapeOfNet(expression);
    const shape = this.shapes.get(expression) ?? this.measure(expression);
    if (shape.width > WIDEST)
      throw this.fault("too-large", `A vector may have ${WIDEST} bits.`, expression.at);
    this.shapes.set(expression, shape);
    return shape;
  }

  /** A name that is not declared is a wire of one bit. */
  private shapeOfNet({ name, range: selected, at }: Expression & { kind: "net" }): Shape {
    const { range, signed = false } = this.module.nets.get(name) ?? {};
    const [left, right] = selected ?? range ?? [0, 0];
    if (selected !== undefined) {
      const isInside =
        range &&
        selected.every((index) => (index - range[0]) * (index - range[1]) <= 0) &&
        (left - right) * (range[0] - range[1]) >= 0;
      if (!isInside)
        throw this.fault(
          "invalid",
          `${quote(name)} is ${range ? `[${range.join(":")}]` : "no vector"}, and has no [${left === right ? left : selected.join(":")}].`,
          at,
        );
    }
    return { width: Math.abs(left - right) + 1, signed: signed && selected === undefined };
  }

  private measure(expression: Exclude<Expression, { kind: "net" }>): Shape {
    if (expression.kind === "constant")
      return { width: expression.digits.length, signed: expression.signed };
    if (expression.kind === "choice") return this.widest(expression.operands.slice(1));
    if (expression.kind === "concatenation")
      return {
        width:
          expression.times *
          expression.operands.reduce((sum, part) => sum + this.shapeOf(part).width, 0),
        signed: false,
      };
    const { operator } = expression;
    if (expression.kind === "binary")
      return /^(<<|>>)$/.test(operator)
        ? this.shapeOf(expression.operands[0])
        : /^(&&|\|\||[=!]==?)$/.test(operator)
          ? BIT
          : this.widest(expression.operands);
    const own = this.shapeOf(expression.operand);
    return operator === "~"
      ? own
      : operator.startsWith("$")
        ? { ...own, signed: operator === "$signed" }
        : BIT;
  }

  private widest(operands: readonly Expression[]): Shape {
    return operands
      .map((operand) => this.shapeOf(operand))
      .reduce((a, b) => ({ width: Math.max(a.width, b.width), signed: a.signed && b.signed }));
  }

  /**
   * An expression's bits at the width and sign of its context. Operands are extended before operators apply.
   */
  private vector(expression: Expression, shape: Shape): Vector {
    const { at } = expression;
    const inner = (operand: Expression): Vector => this.vector(operand, shape);
    if (expression.kind === "unary" && expression.operator === "~") {
      const operand = inner(expression.operand);
      return (bit) => this.not(operand(bit), at);
    }
    if (expression.kind === "choice") {
      const [condition, then, otherwise] = [
        this.truth(expression.operands[0]),
        ...expression.operands.slice(1).map(inner),
      ] as [string, Vector, Vector];
      return (bit) => this.mux(condition, then(bit), otherwise(bit), at);
    }
    if (expression.kind === "binary" && /^(<<|>>)$/.test(expression.operator))
      return this.shifted(expression, inner(expression.operands[0]), shape.width);
    if (expression.kind === "binary" && /^([&|^]|~\^|\^~)$/.test(expression.operator)) {
      const operands = expression.operands.map(inner);
      return (bit) =>
        this.reduce(
          expression.operator,
          operands.map((operand) => operand(bit)),
          at,
        );
    }
    const bits = this.selfDetermined(expression);
    return (bit) => bits[bit] ?? (shape.signed ? bits[bits.length - 1] : undefined) ?? ZERO;
  }

  /** The bits of an expression whose operands do not take their width or sign from its context. */
  private selfDetermined(expression: Exclude<Expression, { kind: "choice" }>): string[] {
    const { at } = expression;
    this.spend(this.shapeOf(expression).width, at);
    if (expression.kind === "net") return bitNames(this.module, expression.name, expression.range);
    if (expression.kind === "constant")
      return [...expression.digits].reverse().map((digit) => ` ${digit}`);
    if (expression.kind === "concatenation") {
      const once = expression.operands.toReversed().flatMap((part) => this.all(part));
      return Array.from(
        { length: once.length * expression.times },
        (_, bit) => once[bit % once.length],
      );
    }
    const { operator } = expression;
    if (expression.kind === "unary")
      return operator.startsWith("$")
        ? this.all(expression.operand)
        : [this.reduce(operator === "!" ? "~|" : operator, this.all(expression.operand), at)];
    if (operator === "&&" || operator === "||")
      return [
        this.reduce(
          operator[0],
          expression.operands.map((operand) => this.truth(operand)),
          at,
        ),
      ];
    const shape = this.widest(expression.operands);
    const [a, b] = expression.operands.map((operand) => this.vector(operand, shape));
    this.spend(shape.width, at);
    return [
      this.reduce(
        operator[0] === "=" ? "~|" : "|",
        Array.from({ length: shape.width }, (_, bit) => this.tree(xor, [a(bit), b(bit)], at)),
        at,
      ),
    ];
  }

  /** `operator` is one of & | ^, perhaps with a ~. */
  private reduce(operator: string, bits: readonly string[], at: number): string {
    const result = this.tree(OPS[operator.replace("~", "")], bits, at);
    return operator.includes("~") ? this.not(result, at) : result;
  }

  /** A logical shift, as a barrel shifter. Yosys writes a lookup table as a constant shifted by its inputs. */
  private shifted(
    { operator, operands, at }: Expression & { kind: "binary" },
    value: Vector,
    width: number,
  ): Vector {
    const amount = this.all(operands[1]);
    const stages = Math.min(amount.length, Math.ceil(Math.log2(width)));
    const isTooFar = this.tree(or, amount.slice(stages), at);
    const made = new Map<number, string>();
    /** A bit of the value, moved by the lowest `stage` bits of the amount. */
    const moved = (bit: number, stage: number): string => {
      const key = (bit + 2 * width) * 32 + stage;
      if (!made.has(key)) {
        const far = bit + (operator === ">>" ? 1 : -1) * 2 ** (stage - 1);
        const select = amount[stage - 1];
        const pick = (): string =>
          select === ZERO
            ? moved(bit, stage - 1)
            : select === ONE
              ? moved(far, stage - 1)
              : this.mux(select, moved(far, stage - 1), moved(bit, stage - 1), at);
        this.spend(1, at);
        made.set(key, bit < 0 || bit >= width ? ZERO : stage === 0 ? value(bit) : pick());
      }
      return made.get(key) as string;
    };
    return (bit) => this.mux(isTooFar, ZERO, moved(bit, stages), at);
  }
}
