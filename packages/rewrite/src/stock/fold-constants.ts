import { checkCopy, type NodeIndex, type PortIndex } from "portloom/core";
import type { Control, Op, Program, Type } from "portloom/program";
import { invalidRule } from "../errors.js";
import { type Rule, rule } from "../rules/rule.js";

const NAME = "fold constants";

/** The most nodes to run inside the bodies of one node, since a run cannot be stopped in the middle. */
const MOST_INNER_NODES = 2 ** 14;

/** What a rule of `foldConstants` knows, for an e-graph, which folds in its own way. */
export interface Folding {
  isConstant(op: Op): boolean;
  constantOf(type: Type): Op | undefined;
  /** The outputs of a node whose inputs have some values, unless it must be left alone. */
  valuesOf(op: Op, data: unknown, inputs: unknown[]): unknown[] | undefined;
}

/** The rules that `foldConstants` has made. */
export const foldings: WeakMap<Rule, Folding> = new WeakMap();

/**
 * A rule that runs a pure node whose inputs are all constants and puts constants in its place. `constants`
 * has one op for each type, or a family for any type, whose data is its only output. A node that throws is
 * left alone, so that it fails when, and only if, it is evaluated. So is a stateful or asynchronous one.
 */
export function foldConstants(constants: readonly Op[]): Rule {
  const byType = new Map<Type, Op>();
  for (const op of constants) {
    checkCopy(op);
    if (op.inputs.length > 0 || op.outputs.length !== 1 || op.data !== op.outputs[0]) {
      throw invalidRule(NAME, `${op.name} is not an op whose data is its only output`);
    }
    byType.set(op.outputs[0], op);
  }
  const ofAnyType = constants.find((op) => op.generic);
  const isConstant = (op: Op): boolean => constants.includes(op) || constants.includes(op.family);
  const constantOf = (type: Type): Op | undefined =>
    byType.get(type) ??
    (type.singleUse ? undefined : ofAnyType?.member({ inputs: [], outputs: [type] }));

  const valuesOf: Folding["valuesOf"] = (op, data, inputs) => {
    if (!isFoldable(op) || (op.inputs.length === 0 && op.bodies.length === 0)) return undefined;
    if (!op.outputs.every((type) => constantOf(type))) return undefined;
    try {
      const operands = op.data === undefined ? inputs : [data, ...inputs];
      const values = compute(op, operands, { nodes: MOST_INNER_NODES });
      return values && op.outputs.every((type, at) => type.is(values[at])) ? values : undefined;
    } catch {
      return undefined;
    }
  };

  const results = (program: Program, node: NodeIndex): unknown[] | undefined => {
    const op = program.op(node);
    const inputs: unknown[] = [];
    for (let index = 0; index < op.inputs.length; index++) {
      const source = program.graph.inputNeighbour(node, index);
      if (source === undefined || !isConstant(program.op(source))) return undefined;
      inputs.push(program.data(source));
    }
    return valuesOf(op, program.data(node), inputs);
  };

  const made = rule(NAME, {
    search(program, node) {
      const data = results(program, node);
      return data === undefined ? undefined : { data };
    },
    apply(tx, { program, outputs, data }) {
      for (const [index, port] of outputs.entries()) {
        const constant = tx.add(constantOf(program.portType(port) as Type) as Op, [], data[index]);
        tx.redirect(port, program.graph.output(constant, 0) as PortIndex);
      }
    },
  });
  foldings.set(made, { isConstant, constantOf, valuesOf });
  return made;
}

function isFoldable(op: Op): boolean {
  return !op.impure && !op.distinct && !op.async && (op.run ?? op.body ?? op.control) !== undefined;
}

/** The value of each output, or `undefined` if the op is asynchronous or its bodies exceed the allowance. */
function compute(op: Op, operands: unknown[], allowance: { nodes: number }): unknown[] | undefined {
  if (op.body !== undefined) return computeBody(op.body, operands, allowance);
  let result = (op.run ?? op.control)?.(...(operands as never[]));
  if (op.control !== undefined) {
    const control = result as Control<unknown>;
    let step = control.next();
    while (!step.done) {
      const body = op.bodies[step.value.body];
      const rows = step.value.rows.map((row) => computeBody(body, row, allowance));
      if (rows.includes(undefined) || --allowance.nodes < 0) return undefined;
      step = control.next(rows as unknown[][]);
    }
    result = step.value;
  }
  if (result instanceof Promise) {
    result.catch(() => undefined);
    return undefined;
  }
  if (op.outputs.length === 1) return [result];
  return Array.isArray(result) && result.length === op.outputs.length ? result : undefined;
}

function computeBody(
  body: Program,
  inputs: readonly unknown[],
  allowance: { nodes: number },
): unknown[] | undefined {
  allowance.nodes -= body.graph.nodeCount;
  if (allowance.nodes < 0) return undefined;
  const values = new Map(body.inputs.map(({ port }, index) => [port, inputs[index]]));
  const read = (node: NodeIndex, index: number): unknown =>
    values.get(body.source(node, index) as PortIndex);
  for (const node of body.order(body.outputs.map((output) => output.node))) {
    const op = body.op(node);
    if (op.terminal) continue;
    const operands = op.inputs.map((_, index) => read(node, index));
    if (op.data !== undefined) operands.unshift(body.data(node));
    const results = isFoldable(op) ? compute(op, operands, allowance) : undefined;
    if (results === undefined) return undefined;
    for (const [index, port] of body.graph.outputs(node).entries())
      values.set(port, results[index]);
  }
  return body.outputs.map(({ node }) => read(node, 0));
}
