import type { NodeIndex, PortIndex, ReadonlyPortGraph } from "portloom/core";
import { ProgramError } from "./errors.js";
import { spread } from "./families/binding.js";
import { createOp, type Op } from "./ops/op.js";
import type { Type } from "./ops/type.js";
import { call } from "./ops/wire.js";
import { Program } from "./program.js";

const GAP = createOp({ name: "gap", inputs: [], outputs: [] }, call);

/**
 * Makes a program from a bare graph, given each node's op and any data. Nodes keep their indices.
 * Unlinked inputs become the program's inputs `in0`, `in1`, ... and unread outputs its outputs
 * `out0`, `out1`, ..., in the order of nodes and ports.
 */
export function fromPortGraph(
  graph: ReadonlyPortGraph,
  opOf: (node: NodeIndex) => Op,
  dataOf: (node: NodeIndex) => unknown = () => undefined,
): Program {
  const program = new Program();
  const copyOf = (port: PortIndex): PortIndex => {
    const node = graph.portNode(port) as NodeIndex;
    const position = graph.portPosition(port) as number;
    const isInput = graph.portDirection(port) === "input";
    return (
      isInput ? program.graph.input(node, position) : program.graph.output(node, position)
    ) as PortIndex;
  };
  program.transact((tx) => {
    const gaps: NodeIndex[] = [];
    for (let node = 0; node < graph.nodeBound; node++) {
      if (!graph.containsNode(node)) gaps.push(tx.add(GAP));
      else tx.add(fitted(graph, node, opOf(node)), [], dataOf(node));
    }
    let [inputs, outputs] = [0, 0];
    for (const port of graph.nodes().flatMap((node) => graph.allPorts(node))) {
      const [copy, far] = [copyOf(port), graph.portLink(port)];
      if (graph.portDirection(port) === "output") {
        if (far === undefined) tx.addOutput(`out${outputs++}`, copy);
      } else if (far !== undefined) tx.link(copyOf(far), copy);
      else tx.link(tx.addInput(`in${inputs++}`, program.portType(copy) as Type), copy);
    }
    for (const gap of gaps) tx.remove(gap);
  });
  return program;
}

/** The op of a node, or for a family without type parameters, the member with the node's ports. */
function fitted(graph: ReadonlyPortGraph, node: NodeIndex, given: Op): Op {
  const [inputs, outputs] = [graph.numInputs(node), graph.numOutputs(node)];
  const refusal = (fault: string): ProgramError =>
    new ProgramError(
      "wrong-arguments",
      `Node ${node} of the graph has ${inputs} input(s) and ${outputs} output(s), ${fault}.`,
      node,
    );
  if (given?.family === undefined) throw refusal("and was given no op");
  const fill = (declared: readonly Type[], count: number): Type[] =>
    spread(declared, Math.max(0, count - declared.length + 1));
  const ports = {
    inputs: fill(given.inputs, inputs).slice(0, inputs),
    outputs: fill(given.outputs, outputs),
  };
  const op = given.generic ? given.member(ports) : given;
  if (op.generic)
    throw refusal(`and the types of ${op.name} are open. Give it ${op.name}.member({ inputs })`);
  if (op.inputs.length === inputs && op.outputs.length === outputs) return op;
  throw refusal(`but ${op.name} has ${op.inputs.length} and ${op.outputs.length}`);
}
