// Small models that hold a rule's left side, for `checkRule`.
import type { Random } from "portloom/core";
import type { Comparison } from "portloom/domain";
import { type Op, type Program, ProgramError, type Wire } from "portloom/program";
import type { Pattern, PatternNode, PatternSource, Rule } from "portloom/rewrite";
import { onnxModel } from "../model.js";
import { onnx } from "../ops/builders.js";
import type { Attributes } from "../ops/data.js";
import { kindOf } from "../ops/kinds.js";
import { countOf, type Tensor, tensorOf } from "../tensors/tensor.js";
import { type CompareModelsOptions, compareModels } from "./compare.js";

/** What `onnxTrials` takes. */
export interface TrialOptions extends Pick<CompareModelsOptions, "tolerance"> {
  /** The default is 20. */
  readonly opset?: number;
}

/** The numbers that activations are written with, so that a guard which wants one passes now and then. */
const NUMBERS = [0, 1, 2, 3, 6, 0.5, -1];
const INPUTS = ["a", "b", "c", "d"] as const;

/** One random model. Its tensors are floats whose shapes broadcast to one, all of whose sizes are equal or 1. */
class Trial {
  private readonly rank: number;
  private readonly size: number;
  private readonly values = new Map<number, unknown>();
  private free: Wire<Tensor>[] = [];

  constructor(
    private readonly pattern: Pattern,
    private readonly opset: number,
    private readonly random: Random,
  ) {
    const has = (type: RegExp): boolean => pattern.nodes.some(({ op }) => type.test(op.name));
    this.rank = has(/Conv|Pool/) ? 4 : has(/Gemm/) ? 2 : 1 + random.below(4);
    this.size = 2 + random.below(3);
  }

  model(): Program {
    // Attributes such as an axis are made for a first operand of the whole shape.
    const isPointwise = this.pattern.nodes.every(({ op }) => op.data === undefined);
    const inputs = INPUTS.map(
      (name, at) => [name, { type: "float32", shape: this.shape(at > 0 || isPointwise) }] as const,
    );
    return onnxModel(this.opset, Object.fromEntries(inputs), (wires) => {
      this.free = Object.values(wires);
      const outputs: Wire<Tensor>[][] = [];
      const wireOf = (source: PatternSource): Wire<Tensor> =>
        outputs[(source as { node: number }).node][(source as { output: number }).output];
      for (const node of this.pattern.nodes) outputs.push(this.call(node, wireOf));
      return Object.fromEntries(
        this.pattern.outputs.map((source, at) => [`y${at}`, wireOf(source)]),
      );
    });
  }

  private call(
    { op: declared, among, inputs, capture, data }: PatternNode,
    wireOf: (source: PatternSource) => Wire<Tensor>,
  ): Wire<Tensor>[] {
    const op = typeof among === "object" ? this.pick(among) : declared.family;
    const type = kindOf(op)?.type ?? "";
    const { attributes, operands } = this.usual(type);
    const wires = inputs.flatMap((source, at) => {
      if (source.variable === undefined) return wireOf(source);
      const isList = this.pattern.variables[source.variable].kind === "wires";
      const rest = (): Wire<Tensor>[] =>
        operands.length > 0
          ? operands.slice(Math.max(0, at - 1))
          : op.generic && op.absent.length === 0 && op.inputs.at(-1)?.form?.kind === "many"
            ? [this.operand()]
            : [];
      return this.variable(source.variable, () =>
        isList ? rest() : (operands[at - 1] ?? this.operand()),
      );
    });
    for (const place of declared.absent) wires.splice(place, 0, undefined as never);
    const made = (): unknown => (op === onnx.Constant ? this.floats(this.shape(true)) : attributes);
    const own =
      op.data === undefined
        ? []
        : [capture === undefined ? data : among ? made() : this.variable(capture, made)];
    return [Reflect.apply(op as Op & (() => Wire<Tensor>), undefined, [...own, ...wires])].flat();
  }

  /** Attributes for an op, and the operands after its first, where any tensor would not do. */
  private usual(type: string): { attributes: Attributes; operands: Wire<Tensor>[] } {
    const { rank, size, opset, random } = this;
    const ints = (values: number[]): Wire<Tensor> => onnx.Constant(tensorOf("int64", values));
    const weights = (...shape: number[]): Wire<Tensor> => onnx.Constant(this.floats(shape, true));
    const axis = random.below(rank) - rank * random.below(2);
    const moved = (name: string, list: number[], since: number) =>
      opset >= since
        ? { attributes: {}, operands: [ints(list)] }
        : { attributes: { [name]: list }, operands: [] };
    if (/^Reduce/.test(type)) return moved("axes", [axis], type === "ReduceSum" ? 13 : 18);
    if (/queeze$/.test(type)) return moved("axes", [axis], 13);
    if (type === "Pad")
      return moved(
        "pads",
        Array.from({ length: 2 * rank }, (_, at) =>
          at % rank < 2 && rank > 2 ? 0 : random.below(2),
        ),
        11,
      );
    const fraction = (): number => 0.1 + random.below(9) / 10;
    const kernel = 1 + random.below(2);
    const table: Record<string, () => [Attributes, ...Wire<Tensor>[]]> = {
      BatchNormalization: () => [{}, weights(size), weights(size), weights(size), weights(size)],
      Cast: () => [{ to: this.pick([1, 10, 11]) }],
      Clip: () =>
        opset >= 11
          ? [{}, ...[0, 6].map((bound) => onnx.Constant(tensorOf("float32", bound)))]
          : [{ min: 0, max: 6 }],
      Conv: () => [
        { pads: [kernel - 1, kernel - 1, 0, 0] },
        weights(size, size, kernel, kernel),
        weights(size),
      ],
      Expand: () => [{}, ints(this.shape(false))],
      Gemm: () => [
        { alpha: fraction(), transA: random.below(2), transB: random.below(2) },
        weights(size, size),
        weights(size),
      ],
      LayerNormalization: () => [{}, weights(size), weights(size)],
      Reshape: () => [{}, ints(this.pick([[-1], [0, -1], [-1, size]]))],
      Slice: () => [{}, ints([random.below(2)]), ints([size - random.below(2)]), ints([axis])],
      Transpose: () => [{ perm: random.shuffle([...Array(rank).keys()]) }],
    };
    if (/Pool$/.test(type) && !type.startsWith("Global"))
      return { attributes: { kernel_shape: [kernel, kernel] }, operands: [] };
    if (/^(Concat|Flatten|(Log)?Softmax|Hardmax)$/.test(type))
      return { attributes: { axis }, operands: [] };
    if (/^(Elu|Celu|LeakyRelu|HardSigmoid)$/.test(type))
      return { attributes: random.below(2) ? { alpha: fraction() } : {}, operands: [] };
    const [attributes, ...operands] = Object.hasOwn(table, type) ? table[type]() : [{}];
    return { attributes, operands };
  }

  private variable<Value>(index: number, make: () => Value): Value {
    if (!this.values.has(index)) this.values.set(index, make());
    return this.values.get(index) as Value;
  }

  /** Makes an operand. The first is a model input, and later ones are inputs, constant tensors or scalars. */
  private operand(): Wire<Tensor> {
    const choice = this.free.length === INPUTS.length ? 0 : this.random.below(3);
    const input = choice === 0 ? this.free.shift() : undefined;
    return (
      input ??
      onnx.Constant(
        choice === 1 ? tensorOf("float32", this.pick(NUMBERS)) : this.floats(this.shape(true)),
      )
    );
  }

  private shape(mayBroadcast: boolean): number[] {
    const { rank, size, random } = this;
    const whole = new Array<number>(rank).fill(size);
    return mayBroadcast && random.below(2)
      ? whole.slice(random.below(rank)).map(() => this.pick([1, size]))
      : whole;
  }

  private floats(shape: number[], isPositive = false): Tensor {
    const values = Array.from(
      { length: countOf(shape) },
      () => this.random.fraction() * 2 + (isPositive ? 0.1 : -1),
    );
    return tensorOf("float32", values, shape);
  }

  private pick<Item>(items: readonly Item[]): Item {
    return items[this.random.below(items.length)];
  }
}

/**
 * The options with which `checkRule` tries a rule on models: its left side over random shapes, broadcasting
 * included, judged by onnxruntime. For a rule that wants particular constants, put in your own `programs`.
 *
 * @example
 * const { verdict, message } = await checkRule(mine, onnxTrials(mine, { opset: 18 }));
 */
export function onnxTrials(
  { name, pattern }: Rule,
  { opset = 20, tolerance }: TrialOptions = {},
): {
  programs(random: Random): Program;
  judge(before: Program, after: Program): Promise<Comparison>;
} {
  return {
    programs(random) {
      if (pattern !== undefined) return new Trial(pattern, opset, random).model();
      throw new ProgramError(
        "wrong-arguments",
        `The rule ${JSON.stringify(name)} has no pattern to make models from. Give \`programs\`.`,
      );
    },
    judge: async (before, after) => compareModels(before, after, { tolerance, brief: true }),
  };
}
