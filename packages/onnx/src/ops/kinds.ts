// Every node of a file has a kind: its domain, its type and the attributes that hold its graphs. An op's
// name spells out its kind, as in `Resize`, `com.microsoft::Gelu`, `MaxPool*` or `SequenceMap*[body:2]`.
// A star marks the op of a kind that takes any ports, for the nodes that do not fit the usual one.
import {
  type CallableOp,
  defineOp,
  many,
  type Op,
  ProgramError,
  type Type,
} from "portloom/program";
import type { Tensor } from "../tensors/tensor.js";
import { initialValue, onnx, opaqueInitializer, opaqueValue, withOutputs } from "./builders.js";
import { type Attributes, attributesData, tensor } from "./data.js";

/** What an op stands for in a file. */
export interface Kind {
  /** Empty for the standard's own. */
  readonly domain: string;
  readonly type: string;
  /** For each body, its attribute and how many inputs it has of its own. */
  readonly graphs: readonly (readonly [attribute: string, inputs: number])[];
}

const words = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

/** The standard's ops that have no typed builder: those that mostly have several outputs, and the rest. */
const SEVERAL = words("Dropout DynamicQuantizeLinear GRU LSTM RNN Split TopK Unique StringSplit");
const OTHERS = words(`
  Acos Acosh AffineGrid ArgMax ArgMin Asin Asinh Atan Atanh Attention Bernoulli BitShift
  BitwiseAnd BitwiseNot BitwiseOr BitwiseXor BlackmanWindow CastLike Celu CenterCropPad Col2Im
  Compress ConcatFromSequence ConvInteger Cosh CumSum DFT DeformConv DepthToSpace DequantizeLinear
  Det Einsum Elu EyeLike GatherElements GatherND GlobalLpPool GreaterOrEqual GridSample
  GroupNormalization HammingWindow HannWindow Hardmax ImageDecoder InstanceNormalization IsInf
  IsNaN LRN LessOrEqual LogSoftmax LpNormalization LpPool MatMulInteger MaxRoiPool MaxUnpool Mean
  MeanVarianceNormalization MelWeightMatrix Mish Mod Multinomial NegativeLogLikelihoodLoss
  NonMaxSuppression NonZero OneHot Optional OptionalGetElement OptionalHasElement PRelu
  QLinearConv QLinearMatMul QuantizeLinear RMSNormalization RandomNormal RandomNormalLike
  RandomUniform RandomUniformLike ReduceL1 ReduceL2 ReduceLogSum ReduceLogSumExp ReduceMin
  ReduceProd ReduceSumSquare RegexFullMatch Resize ReverseSequence RoiAlign RotaryEmbedding Round
  STFT Scatter ScatterElements ScatterND Selu SequenceAt SequenceConstruct SequenceEmpty
  SequenceErase SequenceInsert SequenceLength SequenceMap Shrink Sign Sinh SoftmaxCrossEntropyLoss
  Softsign SpaceToDepth SplitToSequence StringConcat StringNormalizer Swish Tan TensorScatter
  TfIdfVectorizer ThresholdedRelu Trilu Upsample Xor
`);
const RANDOM = /^(Random|Bernoulli$|Multinomial$|Dropout$)/;

const STANDARD = "ai.onnx";
const NAME = /^(?:(.+?)::)?(.+?)(\*)?(?:\[(.+)\])?$/s;

/** The ops that have been made on demand, by name. */
const made = new Map<string, Op>();
const kinds = new Map<Op, Kind>();

const BUILDER_GRAPHS: Record<string, string[]> = {
  If: ["then_branch", "else_branch"],
  Loop: ["body"],
  Scan: ["body"],
};
for (const [type, op] of Object.entries(onnx)) {
  kinds.set(op, { domain: "", type, graphs: BUILDER_GRAPHS[type]?.map((name) => [name, 0]) ?? [] });
}

/** The ops that exist before any file is read. */
export const fixedOps: readonly Op[] = [
  ...kinds.keys(),
  initialValue,
  opaqueInitializer,
  opaqueValue,
];

/** The kind of an op of a model, unless it is another domain's or stands for an initializer. */
export function kindOf(op: Op): Kind | undefined {
  return kinds.get(op.family);
}

/** The typed builder for a type of the standard, if it has one. */
export function builderOf(type: string): Op | undefined {
  return Object.hasOwn(onnx, type) && type !== "None" ? onnx[type as keyof typeof onnx] : undefined;
}

/** Whether a node may give another value each time. */
export function isRandom({ domain, type }: Kind): boolean {
  return domain === "" && RANDOM.test(type);
}

/** The op of a kind that takes any inputs. It has one output, unless it is `loose` or mostly has several. */
export function generalOp(kind: Kind, loose: boolean): Op {
  const { type, graphs } = kind;
  const domain = kind.domain === STANDARD ? "" : kind.domain;
  const isKnown =
    domain === "" && (OTHERS.has(type) || SEVERAL.has(type) || builderOf(type) !== undefined);
  const hasSeveral = isKnown && SEVERAL.has(type);
  const isStarred = !hasSeveral && (loose || graphs.length > 0 || (isKnown && !OTHERS.has(type)));
  const bodies = graphs.length === 0 ? "" : `[${graphs.map((graph) => graph.join(":"))}]`;
  const name = `${isKnown ? "" : `${domain || STANDARD}::`}${type}${isStarred ? "*" : ""}${bodies}`;
  let op = made.get(name);
  if (op === undefined) {
    const definition = {
      name,
      inputs: [many(tensor)],
      bodies: graphs.map(([, count]) => ({
        inputs: new Array<Type>(count).fill(tensor),
        outputs: [many(tensor)],
      })),
      // Nothing is known of an op from elsewhere, not even that it gives the same value twice.
      distinct: !isKnown || RANDOM.test(type),
    };
    op =
      isStarred || hasSeveral
        ? defineOp({ ...definition, ...withOutputs })
        : defineOp({ ...definition, data: attributesData, outputs: [tensor] });
    made.set(name, op);
    kinds.set(op, { domain, type, graphs });
  }
  return op;
}

/** The op that a name in a saved program stands for, if it is one of a model's. */
export function resolveOnnxOp(name: string): Op | undefined {
  const [, domain = "", type = "", star, bodies] = NAME.exec(name) ?? [];
  if (domain === "" && !OTHERS.has(type) && !SEVERAL.has(type) && !(star && builderOf(type)))
    return undefined;
  const graphs = [...(bodies ?? "").matchAll(/([^,]+):(\d{1,4})(?:,|$)/g)].map(
    ([, key, count]) => [key, Number(count)] as const,
  );
  const op = generalOp({ domain, type, graphs }, star !== undefined);
  return op.name === name ? op : undefined;
}

type Inputs = readonly [ReturnType<typeof many<Type<Tensor>>>];

/**
 * Any op that `onnx` has no builder for. It takes its attributes and then its inputs. With `several` a call
 * gives a list of wires, as many as the attribute `$outputs` says.
 *
 * @example
 * const Mish = onnxOp("Mish");
 * const [values, indices] = onnxOp("TopK", { several: true })({ axis: -1, $outputs: 2 }, x, k);
 */
export function onnxOp(
  type: string,
  options?: { readonly domain?: string; readonly several?: false },
): CallableOp<Inputs, readonly [Type<Tensor>], Attributes>;
export function onnxOp(
  type: string,
  options: { readonly domain?: string; readonly several: true },
): CallableOp<Inputs, Inputs, Attributes>;
export function onnxOp(type: string, { domain = "", several = false } = {}): Op {
  const isStandard = domain === "" || domain === STANDARD;
  // Another op for the same nodes would never match those of a file.
  const advice = builderOf(type)
    ? `Use onnx.${type}`
    : SEVERAL.has(type) && "Give it { several: true }";
  if (isStandard && !several && advice)
    throw new ProgramError(
      "wrong-arguments",
      `${type} is not an op of one output without a builder. ${advice}.`,
    );
  return generalOp({ domain, type, graphs: [] }, several);
}
