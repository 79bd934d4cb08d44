import type { NodeIndex, PortIndex } from "portloom/core";
import type { Capture, Program, Wire, Wires } from "portloom/program";
import type { Match } from "portloom/rewrite";
import { onnx } from "../ops/builders.js";
import { callOf, shapes } from "../shapes/analysis.js";
import type { Call } from "../shapes/call.js";
import { fitsInto, type TensorInfo } from "../shapes/info.js";
import { type Tensor, tensorOf } from "../tensors/tensor.js";

export type T = Wire<Tensor>;
export type Ts = Wires<Tensor>;
/** A variable that captures the attributes of a builder's node. */
export type AttributesOf<Builder> = Builder extends {
  readonly data: { is(value: unknown): value is infer Data } | undefined;
}
  ? Capture<Data>
  : never;

type Place = PortIndex | Wire;

/** What is known of a variable of a match, or by default of the value that the match gives. */
export function info(match: Match, wire: Place = match.outputs[0]): TensorInfo {
  return match.fact(shapes, wire);
}

/** A node's attributes, and what is known of its inputs. */
export function callAt(program: Program, node: NodeIndex): Call {
  const inputs: (TensorInfo | undefined)[] = program.graph
    .inputs(node)
    .map((port) => program.fact(shapes, port));
  for (const place of program.op(node).absent) inputs.splice(place, 0, undefined);
  return callOf(program.data(node), inputs);
}

/** `callAt` for a matched node: by default the last of the pattern, which gives its value. */
export function matched({ program, nodes }: Match, index = -1): Call {
  return callAt(program, nodes.at(index) as NodeIndex);
}

/** The constant that a port gives, if it gives one. */
export function constantAt(program: Program, port: PortIndex): Tensor | undefined {
  return program.data(program.graph.portNode(port) as NodeIndex, onnx.Constant);
}

/** Whether a wire holds one number, to within rounding, and broadcasts to another without changing its shape. */
export function isScalar(match: Match, wire: Place, value: number, beside: Place): boolean {
  const { type, shape, items } = info(match, wire);
  const [item] = items?.length === 1 ? items : [];
  const slack = Number.isInteger(value) ? 0 : Math.abs(value) * (type === "float16" ? 1e-3 : 1e-5);
  const isClose =
    item === value ||
    (typeof item === "number" && Math.abs(item - value) <= slack && Number.isFinite(value));
  return isClose && fitsInto(shape, info(match, beside).shape);
}

/** An integer that may have been rounded past the largest of 64 bits, brought back to that. */
export function int64(value: number): number | bigint {
  return value >= 2 ** 63 ? 2n ** 63n - 1n : value;
}

/** A constant list of 64-bit integers. */
export function ints(values: readonly number[]): T {
  return onnx.Constant(tensorOf("int64", values.map(int64)));
}
