import type { NodeIndex, PortIndex } from "portloom/core";
import {
  keepIn,
  moveReaders,
  ProgramError,
  type Transaction,
  type Wire,
  withLooseTerms,
} from "portloom/program";
import type { Match } from "../matching/match.js";
import { mustGo } from "../rules/conditions.js";
import { isBackward, type Pattern, type PatternSource } from "../rules/pattern.js";

/** Adds the nodes of a pattern that captures no data, and returns its outputs. */
export function instantiate(
  tx: Transaction,
  pattern: Pattern,
  inputs: readonly PortIndex[],
): PortIndex[] {
  const added: NodeIndex[] = [];
  const portOf = (source: PatternSource): PortIndex =>
    source.variable === undefined
      ? (tx.program.graph.output(added[source.node], source.output) as PortIndex)
      : inputs[source.variable];
  const ready = pattern.nodes.map(({ op, inputs: sources, data }, at) => {
    const waiting = sources.findIndex((source) => isBackward(source, at));
    const linked = waiting < 0 ? sources : sources.slice(0, waiting);
    added.push(tx.add(op, linked.map(portOf), data));
    return linked.length;
  });
  for (const [at, { inputs: sources }] of pattern.nodes.entries()) {
    for (let index = ready[at]; index < sources.length; index++) {
      tx.link(portOf(sources[index]), tx.program.graph.input(added[at], index) as PortIndex);
    }
  }
  return pattern.outputs.map(portOf);
}

/** Calls a right side, and gives the ports of the wires that it returns, unless it declines. */
export function portsBuiltBy(
  tx: Transaction,
  match: Match,
  build: () => unknown,
): PortIndex[] | undefined {
  const { nodeCount } = tx.program.graph;
  const result = withLooseTerms(keepIn(tx), build);
  if (
    result === undefined &&
    match.outputs.length === 0 &&
    tx.program.graph.nodeCount > nodeCount
  ) {
    const message =
      "`to` made nodes and returned nothing. Return [] to keep them, or decline first";
    throw new ProgramError("wrong-arguments", message);
  }
  if (result === undefined) return undefined;
  const wires = (Array.isArray(result) ? result : [result]) as Wire[];
  if (wires.length !== match.outputs.length) {
    const message = `\`to\` must return ${match.outputs.length} wire(s), not ${wires.length}`;
    throw new ProgramError("wrong-arguments", message);
  }
  return wires.map((wire) => tx.port(wire));
}

/** Makes the readers of a match read `ports`, and removes the nodes that pruning would spare. */
export function replaceByPorts(
  tx: Transaction,
  match: Match,
  ports: readonly PortIndex[],
): boolean {
  const { program } = tx;
  const { nodes, outputs } = match;
  if (match.rule.pattern !== undefined) moveReaders(tx, outputs, ports);
  else for (let index = 0; index < ports.length; index++) tx.redirect(outputs[index], ports[index]);
  for (const node of nodes) {
    const op = program.op(node);
    if (mustGo(op) || (op.outputs.length === 0 && op.prunable)) tx.remove(node);
  }
  return true;
}
