import { checkCopy } from "portloom/core";
import type { Cost } from "portloom/rewrite";
import type { EGraph } from "../egraph.js";
import { weigher } from "../extraction/weights.js";

/**
 * An e-graph as egraph-serialize's JSON, an e-node a line, for egg's visualiser or another extractor. Each
 * e-node has its weight under `cost`. An e-graph that was read keeps its names and its other fields.
 */
export function writeEGraph(egraph: EGraph, { cost }: { readonly cost?: Cost } = {}): string {
  checkCopy(egraph);
  const { model } = egraph;
  const { classes, frame, file } = model;
  model.settle();
  const weigh = weigher(model, cost);
  const taken = new Set(
    [...(file?.nodes.values() ?? [])].flatMap(({ name, eclass }) => [name, eclass]),
  );
  const unused = (name: string): string => (taken.has(name) ? unused(`${name}'`) : name);
  const nodeName = (node: number): string => file?.nodes.get(node)?.name ?? unused(`n${node}`);
  const firsts = new Map(
    classes.bySize().map((home) => [home, classes.members(home).reduce((a, b) => Math.min(a, b))]),
  );
  const firstOf = (id: number): number => firsts.get(classes.find(id)) as number;
  const className = (id: number): string =>
    file?.nodes.get(firstOf(id))?.eclass ?? unused(`c${firstOf(id)}`);

  const lines: string[] = [];
  for (let node = 0; node < classes.bound; node++) {
    if (!classes.isAlive(node)) continue;
    const weight =
      cost === undefined && file?.nodes.has(node) ? file.nodes.get(node)?.cost : weigh(node);
    const entry = {
      op: classes.label(node).toString(),
      children: classes.operandsOf(node).map((operand) => nodeName(firstOf(operand))),
      eclass: className(node),
      cost: Math.min(weight ?? 1, Number.MAX_VALUE),
      subsumed: weight === undefined || file?.nodes.get(node)?.subsumed || undefined,
    };
    lines.push(`    ${JSON.stringify(nodeName(node))}: ${JSON.stringify(entry)}`);
  }
  const types = [...firsts.keys()].map((home) => [
    className(home),
    { type: classes.label(home).type?.name },
  ]);
  const fields = {
    root_eclasses: [...new Set(frame.roots().map(className))],
    ...(file?.others ?? { class_data: Object.fromEntries(types) }),
  };
  const rest = Object.entries(fields).map(
    ([key, value]) => `  ${JSON.stringify(key)}: ${JSON.stringify(value)}`,
  );
  return `{\n  "nodes": {\n${lines.join(",\n")}\n  },\n${rest.join(",\n")}\n}\n`;
}
