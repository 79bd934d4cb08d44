import type { NodeIndex } from "portloom/core";
import type { Program } from "../program.js";

/**
 * The inner nodes in the order of a saved file: what the effects need, then what the outputs need, then what
 * nothing reads, then the loops that lead nowhere. Only the last two parts depend on node indices, and saving
 * and reading a program keeps the order.
 */
export function fileOrder(program: Program): NodeIndex[] {
  const { graph } = program;
  const isRead = new Uint8Array(graph.nodeBound);
  const nodes = graph.nodes();
  for (const node of nodes) {
    for (let index = graph.numInputs(node) - 1; index >= 0; index--) {
      const source = program.source(node, index);
      if (source !== undefined) isRead[graph.portNode(source) as NodeIndex] = 1;
    }
  }
  const roots = program.effects().concat(
    program.outputs.map(({ node }) => node),
    nodes.filter((node) => !isRead[node]),
  );
  let order = program.order(roots, { loops: true });
  if (order.length < nodes.length) {
    order = program.order(order.concat(nodes.filter((node) => program.op(node).looping)), {
      loops: true,
    });
  }
  return order.filter((node) => program.op(node).terminal === undefined);
}
