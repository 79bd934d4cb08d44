// Activations and layer norm, which exporters spell out for opsets that lack them.
import type { PortIndex } from "portloom/core";
import { type Match, type Rule, rule } from "portloom/rewrite";
import { onnx } from "../ops/builders.js";
import { ifKnown, need } from "../shapes/call.js";
import { reducedAxes } from "../shapes/computing.js";
import { isSameShape } from "../shapes/info.js";
import { type AttributesOf, info, isScalar, matched, type T, type Ts } from "./support.js";

const {
  Add,
  Clip,
  Div,
  Erf,
  Gelu,
  HardSigmoid,
  HardSwish,
  LayerNormalization,
  Mul,
  Pow,
  ReduceMean,
  Sqrt,
  Sub,
  Tanh,
} = onnx;

/** Whether a value is float32. Runtimes implement the fused ops for few other types. */
function isSingle(match: Match, x: PortIndex): boolean {
  return info(match, x).type === "float32";
}

/** The two ways to divide by a number, each with the constant that it takes. */
function dividing(by: number): [name: string, divide: (x: T, number: T) => T, constant: number][] {
  return [
    ["divided", Div, by],
    ["multiplied", Mul, 1 / by],
  ];
}

const SIXTH = { alpha: 1 / 6, beta: 0.5 };

/** Whether the second node of a match, a `Clip` of `x + three`, is `relu6(x + 3)`. */
function isRelu6(match: Match, x: PortIndex, three: PortIndex): boolean {
  const clip = matched(match, 1);
  const bound = (name: string, input: number): unknown =>
    ifKnown(() => (clip.inputs[input] ? clip.items(input)[0] : clip.number(name)));
  return (
    isSingle(match, x) &&
    isScalar(match, three, 3, x) &&
    bound("min", 1) === 0 &&
    bound("max", 2) === 6
  );
}

const hardSigmoids: readonly Rule[] = dividing(6).flatMap(([name, divide, constant]) => [
  rule(`hard sigmoid, ${name}`, {
    from: (clip: AttributesOf<typeof Clip>, x: T, three: T, bounds: Ts, six: T) =>
      divide(Clip(clip, Add(x, three), ...(bounds as [])), six),
    sharing: "never",
    when: (_clip, x, three, _bounds, six, match) =>
      isRelu6(match, x, three) && isScalar(match, six, constant, x),
    to: (_clip, x) => HardSigmoid(SIXTH, x),
  }),
  rule(`gated hard sigmoid, ${name}`, {
    from: (clip: AttributesOf<typeof Clip>, x: T, three: T, bounds: Ts, y: T, six: T) =>
      divide(Mul(Clip(clip, Add(x, three), ...(bounds as [])), y), six),
    sharing: "never",
    when: (_clip, x, three, _bounds, _y, six, match) =>
      isRelu6(match, x, three) && isScalar(match, six, constant, x),
    to: (_clip, x, _three, _bounds, y) => Mul(y, HardSigmoid(SIXTH, x)),
  }),
]);

const hardSwish = rule("hard swish", {
  from: (attributes: AttributesOf<typeof HardSigmoid>, x: T) => Mul(x, HardSigmoid(attributes, x)),
  sharing: "never",
  when: ({ alpha = 0.2, beta = 0.5 }, x, match) =>
    isSingle(match, x) && Math.abs(alpha - SIXTH.alpha) < 1e-6 && beta === 0.5,
  to: (_, x) => HardSwish(x),
});

type Mean = AttributesOf<typeof ReduceMean>;

/** Layer norm spelled out: `(x - mean) / sqrt(variance + epsilon) * scale`. */
function normalised(
  first: Mean,
  second: Mean,
  x: T,
  early: Ts,
  late: Ts,
  epsilon: T,
  scale: T,
  square: (deviation: T) => T,
): T {
  const deviation = Sub(x, ReduceMean(first, x, ...(early as [])));
  return Mul(
    Div(deviation, Sqrt(Add(ReduceMean(second, square(deviation), ...(late as [])), epsilon))),
    scale,
  );
}

/** The layer norm for a match of `normalised`, if both means are over the last axes, which the scale covers. */
function layerNormOf(match: Match, x: T, epsilon: T, scale: T): T | undefined {
  return ifKnown(() => {
    const means = [matched(match, 0), matched(match, 3)];
    const { type, shape } = info(match, x);
    const [axes, others] = means.map((call) => reducedAxes(call).sort((a, b) => a - b));
    const first = need(shape).length - axes.length;
    need(
      axes.length > 0 &&
        String(axes) === String(others) &&
        axes.every((axis, at) => axis === first + at),
    );
    need(type === "float32" && means.every((call) => call.number("keepdims", 1) === 1));
    const value = Number(need(info(match, epsilon).items)[0]);
    need(
      isScalar(match, epsilon, value, x) &&
        isSameShape(info(match, scale).shape, shape?.slice(first)),
    );
    return LayerNormalization({ axis: -axes.length, epsilon: value }, x, scale);
  });
}

const layerNorms: readonly Rule[] = [
  rule("layer norm by a power", {
    from: (first: Mean, second: Mean, x: T, early: Ts, late: Ts, epsilon: T, scale: T, two: T) =>
      normalised(first, second, x, early, late, epsilon, scale, (deviation) => Pow(deviation, two)),
    sharing: "never",
    to: (_first, _second, x, _early, _late, epsilon, scale, two, match) =>
      isScalar(match, two, 2, x) ? layerNormOf(match, x, epsilon, scale) : undefined,
  }),
  rule("layer norm by a product", {
    from: (first: Mean, second: Mean, x: T, early: Ts, late: Ts, epsilon: T, scale: T) =>
      normalised(first, second, x, early, late, epsilon, scale, (deviation) =>
        Mul(deviation, deviation),
      ),
    sharing: "never",
    to: (_first, _second, x, _early, _late, epsilon, scale, match) =>
      layerNormOf(match, x, epsilon, scale),
  }),
  rule("bias into layer norm", {
    from: (attributes: AttributesOf<typeof LayerNormalization>, x: T, scale: T, bias: T) =>
      Add(LayerNormalization(attributes, x, scale), bias),
    sharing: "never",
    when: (_, _x, scale, bias, match) =>
      isSameShape(info(match, scale).shape, info(match, bias).shape),
    to: (attributes, x, scale, bias) => LayerNormalization(attributes, x, scale, bias),
  }),
];

/** A way to write a function of `x`, and the numbers that its further operands must be. */
type Spelling = [name: string, build: (x: T, ...numbers: T[]) => T, numbers: number[]];

/** The cubic term of the approximation by tanh. */
const CUBIC = 0.044715;
const CUBES: Spelling[] = [
  ["a power", (x, c, three) => Mul(c, Pow(x, three)), [CUBIC, 3]],
  ["a cube", (x, c) => Mul(c, Mul(x, Mul(x, x))), [CUBIC]],
  ["products", (x, c) => Mul(x, Mul(x, Mul(c, x))), [CUBIC]],
];

/** The curves from -1 to 1 that GELU is made of, each with the `approximate` that it stands for. */
const CURVES: [approximate: string, ...Spelling][] = [
  ...dividing(Math.SQRT2).map(([name, divide, root]): [string, ...Spelling] => [
    "none",
    `erf, ${name}`,
    (x, by) => Erf(divide(x, by)),
    [root],
  ]),
  ...CUBES.map(([name, cube, numbers]): [string, ...Spelling] => [
    "tanh",
    `tanh of ${name}`,
    (x, slope, ...rest) => Tanh(Mul(slope, Add(x, cube(x, ...rest)))),
    [Math.sqrt(2 / Math.PI), ...numbers],
  ]),
];

/** The ways to multiply `x`, a half and a gate. */
const PRODUCTS: [name: string, multiply: (x: T, half: T, gate: T) => T][] = [
  ["first", (x, half, gate) => Mul(Mul(x, half), gate)],
  ["inside", (x, half, gate) => Mul(x, Mul(half, gate))],
  ["last", (x, half, gate) => Mul(Mul(x, gate), half)],
];

const gelus = (): Rule[] =>
  CURVES.flatMap(([approximate, name, curve, numbers]) =>
    PRODUCTS.map(([place, multiply]) =>
      rule(`gelu by ${name}, halved ${place}`, {
        from: (...[x, half, one, ...rest]: T[]) => multiply(x, half, Add(curve(x, ...rest), one)),
        variables: 3 + numbers.length,
        sharing: "never",
        when(...values) {
          const match = values.at(-1) as Match;
          const [x, ...operands] = match.inputs;
          return (
            isSingle(match, x) &&
            [0.5, 1, ...numbers].every((value, at) => isScalar(match, operands[at], value, x))
          );
        },
        to: (x) => Gelu({ approximate }, x),
      }),
    ),
  );

/** The rules for the ops that an opset has. */
export function activations(opset: number): Rule[] {
  return [
    ...hardSigmoids,
    ...(opset >= 14 ? [hardSwish] : []),
    ...(opset >= 17 ? layerNorms : []),
    ...(opset >= 20 ? gelus() : []),
  ];
}
