// Chains of reshapes, transposes and slices become one node.
import type { Capture } from "portloom/program";
import { anyOf, type MatchedOp, type Rule, rule } from "portloom/rewrite";
import { onnx } from "../ops/builders.js";
import { type Cut, cutsOf, permutationOf } from "../shapes/arranging.js";
import { axisIn, ifKnown, need } from "../shapes/call.js";
import { areNumbers, type TensorInfo } from "../shapes/info.js";
import { type AttributesOf, info, int64, ints, matched, type T, type Ts } from "./support.js";

const { Flatten, Reshape, Slice, Squeeze, Transpose, Unsqueeze } = onnx;
const reshaping = anyOf([Reshape, Flatten, Squeeze, Unsqueeze]);

/** The constant that makes a `Reshape` give a shape: 0 copies the input's size, and one -1 takes what is left. */
function targetFor(shape: TensorInfo["shape"], input: TensorInfo["shape"]): number[] | undefined {
  const target = shape?.map((size, axis) =>
    typeof size === "number" ? size : size !== undefined && size === input?.[axis] ? 0 : -1,
  );
  return shape?.includes(0) || target?.indexOf(-1) !== target?.lastIndexOf(-1) ? undefined : target;
}

/** The cuts of two slices in a row as those of one. On one axis, both must go forwards from the front. */
function joined(inner: readonly Cut[], outer: readonly Cut[], rank: number | undefined): Cut[] {
  const cuts = new Map<number, Cut>();
  for (const cut of [...inner, ...outer]) {
    const axis = axisIn(rank ?? need(cut.axis >= 0 && cut.axis + 1), cut.axis);
    const first = cuts.get(axis);
    const bounds = [cut.start, cut.end, first?.start ?? 0, first?.end ?? 0];
    const [start, end, offset, limit] = need(areNumbers(bounds) && bounds);
    need(
      first === undefined ||
        (first.step === 1 && cut.step === 1 && Math.min(start, end, offset, limit) >= 0),
    );
    cuts.set(axis, {
      axis,
      step: cut.step,
      start: Math.min(start + offset, first ? limit : start),
      end: first ? Math.min(end + offset, limit) : end,
    });
  }
  return [...cuts.values()];
}

export function chains(opset: number): Rule[] {
  type Axes = AttributesOf<typeof Squeeze>;
  const cancelling = (name: string, outer: typeof Squeeze, inner: typeof Squeeze): Rule =>
    rule(name, {
      from: (last: Axes, first: Axes, x: T, early: Ts, late: Ts) =>
        outer(last, inner(first, x, ...(early as [])), ...(late as [])),
      when: (_last, _first, _x, _early, _late, match) =>
        ifKnown(() => {
          const [ours, theirs] = [0, 1].map((index) =>
            need(matched(match, index).numbers("axes", 1)),
          );
          return ours.length > 0 && String(ours) === String(theirs);
        }) ?? false,
      to: (_last, _first, x) => x,
    });
  return [
    cancelling("squeeze of unsqueeze", Squeeze, Unsqueeze),
    cancelling("unsqueeze of squeeze", Unsqueeze, Squeeze),
    rule("constant target", {
      from: (attributes: AttributesOf<typeof Reshape>, x: T, shape: T) =>
        Reshape(attributes, x, shape),
      when: (_, _x, shape, match) => !areNumbers(info(match, shape).items),
      to(_, x, _shape, match) {
        const target = targetFor(info(match).shape, info(match, x).shape);
        return target && Reshape({}, x, ints(target));
      },
    }),
    rule("reshape twice", {
      from: (last: Capture<MatchedOp>, first: Capture<MatchedOp>, x: T, early: Ts, late: Ts) =>
        reshaping(last, reshaping(first, x, ...early), ...late),
      sharing: "never",
      to(_last, _first, x, _early, _late, match) {
        const target = targetFor(info(match).shape, info(match, x).shape);
        return target && Reshape({}, x, ints(target));
      },
    }),
    rule("transpose twice", {
      from: (last: AttributesOf<typeof Transpose>, first: AttributesOf<typeof Transpose>, x: T) =>
        Transpose(last, Transpose(first, x)),
      to: (_last, _first, x, match) =>
        ifKnown(() => {
          const [inner, outer] = [0, 1].map((index) => permutationOf(matched(match, index)));
          return Transpose({ perm: outer.map((axis) => need(inner.at(axis))) }, x);
        }),
    }),
    rule("slice twice", {
      from: (
        last: AttributesOf<typeof Slice>,
        first: AttributesOf<typeof Slice>,
        x: T,
        early: Ts,
        late: Ts,
      ) => Slice(last, Slice(first, x, ...(early as [])), ...(late as [])),
      sharing: "never",
      to: (_last, _first, x, _early, _late, match) =>
        ifKnown(() => {
          const cuts = joined(
            cutsOf(matched(match, 0)),
            cutsOf(matched(match)),
            info(match, x).shape?.length,
          );
          const [starts, ends, axes, steps] = (["start", "end", "axis", "step"] as const).map(
            (key) => cuts.map((cut) => cut[key] as number),
          );
          if (opset >= 10) return Slice({}, x, ints(starts), ints(ends), ints(axes), ints(steps));
          return Slice({ axes, ends: ends.map(int64), starts: starts.map(int64) }, x);
        }),
    }),
  ];
}
