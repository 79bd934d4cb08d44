import type { NodeIndex, PortIndex } from "portloom/core";
import { type Program, showValue } from "portloom/program";

/** A longer expression gets a name, or each level of a deep one would copy all the text below it. */
const LONGEST_NESTED = 200;

/** A small program on one line, as in `v0 = add(a, b); out = mul(v0, constant(2))`. */
export function listing(program: Program): string {
  const { graph } = program;
  const texts = new Map<PortIndex | undefined, string>();
  for (const { port, name } of program.inputs) texts.set(port, name);
  const operand = (node: NodeIndex, index: number): string =>
    texts.get(program.source(node, index)) as string;

  const statements: string[] = [];
  let variables = 0;
  const order = program.order();
  const stateful = order.filter((node) => program.op(node).state !== undefined);
  for (const port of stateful.flatMap((node) => graph.outputs(node))) {
    texts.set(port, `v${variables++}`);
  }
  for (const node of [...order.filter((node) => !program.op(node).state), ...stateful]) {
    const op = program.op(node);
    if (op.terminal !== undefined) continue;
    const data = op.data === undefined ? [] : [showValue(program.data(node))];
    const call = `${op.name}(${[...data, ...op.inputs.map((_, i) => operand(node, i))].join(", ")})`;
    const ports = [...graph.outputs(node)];
    const isReadOnce = !op.state && ports.length === 1 && graph.numLinks(ports[0]) === 1;
    if (isReadOnce && call.length <= LONGEST_NESTED) {
      texts.set(ports[0], call);
      continue;
    }
    if (!op.state) for (const port of ports) texts.set(port, `v${variables++}`);
    const names = ports.map((port) => texts.get(port)).join(", ");
    statements.push(names === "" ? call : `${names} = ${call}`);
  }
  for (const { name, node } of program.outputs) statements.push(`${name} = ${operand(node, 0)}`);
  return statements.join("; ");
}
