import type { NodeIndex, PortIndex } from "portloom/core";
import { type Op, type Program, type Terminal, type Type, types } from "portloom/program";
import { EvaluationError } from "../errors.js";
import { neededNodes, sourceOf } from "../layout.js";
import { MOST_INNER_STEPS } from "../routine.js";
import type { Kind } from "./instructions.js";
import type { Kernel } from "./kernel.js";
import { Lanes, type Literal } from "./lanes.js";

/** Subprograms are spelled out in full, so a small program can ask for any number of values. */
const MOST_VALUES = 2 ** 23;

/** Spells a program in lane instructions, or says why it cannot be. */
export function lower(
  program: Program,
  outputs: readonly Terminal[],
  kernels: ReadonlyMap<Op, Kernel>,
): Lanes | string {
  const lanes = new Lanes();
  let visited = 0;
  const orders = new Map<Program, NodeIndex[]>();
  for (const { type } of program.inputs) lanes.input(kindOf(type) as Kind);
  const results = lowerBody(program, lanes.inputs, outputs);
  if (typeof results === "string") return results;
  for (const literal of results) lanes.outputs.push(literal);
  return lanes;

  function lowerBody(
    body: Program,
    inputs: readonly Literal[],
    wanted: readonly Terminal[],
  ): Literal[] | string {
    const { graph } = body;
    const literals = new Int32Array(graph.portBound);
    for (const [index, { port }] of body.inputs.entries()) literals[port] = inputs[index];
    const order = orders.get(body) ?? neededNodes(body, wanted);
    orders.set(body, order);
    // Nodes that only pass values on make no instructions, so they are counted too.
    visited += order.length;
    if (visited > MOST_INNER_STEPS) return `It expands to over ${MOST_INNER_STEPS} nodes.`;
    for (const node of order) {
      const op = body.op(node);
      if (op.terminal) continue;
      if (lanes.kinds.length > MOST_VALUES) return `It needs over ${MOST_VALUES} instructions.`;
      const operands = op.inputs.map((_, index) => literals[sourceOf(body, node, index)]);
      const first = graph.output(node, 0) as PortIndex;
      const kernel = kernels.get(op) ?? (hasFamilysPorts(op) ? kernels.get(op.family) : undefined);
      if (kernel !== undefined) {
        literals[first] = lowerNode(body, node, kernel, operands);
        continue;
      }
      if (op.body === undefined) return `${body.describe(node)} has no kernel.`;
      const results = lowerBody(op.body, operands, op.body.outputs);
      if (typeof results === "string") return results;
      literals.set(results, first);
    }
    return wanted.map(({ node }) => literals[sourceOf(body, node, 0)]);
  }

  function lowerNode(body: Program, node: NodeIndex, kernel: Kernel, operands: Literal[]): Literal {
    const op = body.op(node);
    if (op.data !== undefined) operands.unshift(constant(body.data(node)) ?? -1);
    const result = expand(kernel, operands);
    const fits = result !== undefined && op.outputs.length === 1;
    if (fits && lanes.kindOf(result) === kindOf(op.outputs[0])) return result;
    const needed =
      "an expression over its parameters that gives its one output, with matching types";
    const message = `The kernel of ${body.describe(node)} is not ${needed}.`;
    throw new EvaluationError("not-runnable", message, node);
  }

  function expand(kernel: Kernel, parameters: readonly Literal[]): Literal | undefined {
    if (typeof kernel === "number") return parameters[kernel] >= 0 ? parameters[kernel] : undefined;
    if (!Array.isArray(kernel) || kernel.length > 4) return undefined;
    if (kernel[0] === "constant") return constant(kernel[1]);
    const operands: Literal[] = [];
    for (let index = 1; index < kernel.length; index++) {
      const operand = expand(kernel[index], parameters);
      if (operand === undefined) return undefined;
      operands.push(operand);
    }
    return lanes.apply(kernel[0], operands[0], operands[1], operands[2]);
  }

  function constant(value: unknown): Literal | undefined {
    const fits = typeof value === "number" || typeof value === "boolean";
    return fits ? lanes.constant(value) : undefined;
  }
}

/**
 * Whether a member can use its family's kernel. A kernel takes parameters by position, so none may be absent
 * or variadic, and all must be numbers or booleans.
 */
function hasFamilysPorts({ family, absent, bodies, inputs, outputs, data }: Op): boolean {
  if (absent.length + bodies.length > 0) return false;
  if (family.inputs.some(({ form }) => form?.kind === "many")) return false;
  return [...inputs, ...outputs, data ?? types.number].every((type) => kindOf(type) !== undefined);
}

function kindOf(type: Type): Kind | undefined {
  if (type === types.number) return "number";
  return type === types.boolean ? "boolean" : undefined;
}
