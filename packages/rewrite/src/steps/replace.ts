import type { NodeIndex, PortIndex } from "portloom/core";
import { ProgramError, type Transaction, type Wire } from "portloom/program";
import type { Match } from "../matching/match.js";
import { mustGo } from "../rules/conditions.js";
import type { Pattern, PatternSource } from "../rules/pattern.js";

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
  for (const node of pattern.nodes) added.push(tx.add(node.op, node.inputs.map(portOf), node.data));
  return pattern.outputs.map(portOf);
}

/** Puts what a right side returned in place of a match. Returns false if it declined. */
export function replaceByWires(tx: Transaction, match: Match, result: unknown): boolean {
  if (result === undefined) return false;
  const wires = (Array.isArray(result) ? result : [result]) as Wire[];
  if (wires.length !== match.outputs.length) {
    const message = `\`to\` must return ${match.outputs.length} wire(s), not ${wires.length}`;
    throw new ProgramError("wrong-arguments", message);
  }
  return replaceByPorts(
    tx,
    match,
    wires.map((wire) => tx.port(wire)),
  );
}

/** Makes the readers of a match read `ports`, and removes the nodes that pruning would spare. */
export function replaceByPorts(
  tx: Transaction,
  match: Match,
  ports: readonly PortIndex[],
): boolean {
  const { graph } = tx.program;
  for (let index = 0; index < ports.length; index++) {
    const output = match.outputs[index];
    tx.redirect(output, ports[index]);
    // `redirect` spares a node that is spliced in. In a pattern's place, such a node closes a loop.
    if (match.rule.pattern === undefined || graph.portLink(output) === undefined) continue;
    for (const reader of graph.portLinks(output)) tx.link(ports[index], reader);
  }
  for (const node of match.nodes) {
    if (mustGo(tx.program.op(node))) tx.remove(node);
  }
  return true;
}
