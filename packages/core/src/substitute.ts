import { GraphError, unknownNode } from "./errors.js";
import type { NodeIndex, PortIndex } from "./indices.js";
import type { PortGraph } from "./port-graph.js";
import type { ReadonlyPortGraph } from "./readonly-port-graph.js";
import type { SideTable } from "./side-table.js";

/** Some nodes of a graph, with the ports where links enter and leave them. */
export interface Subgraph {
  readonly nodes: readonly NodeIndex[];
  readonly inputs: readonly PortIndex[];
  readonly outputs: readonly PortIndex[];
}

/** A graph with a boundary, which lines up by position with that of the subgraph it replaces. */
export interface OpenGraph {
  readonly graph: ReadonlyPortGraph;
  /** For each boundary input, the unlinked input that reads it, or a list of any number. */
  readonly inputs: readonly (PortIndex | readonly PortIndex[])[];
  /** For each boundary output, the output that gives it, or the boundary input passed through. */
  readonly outputs: readonly (PortIndex | { readonly input: number })[];
}

/** A side table of the graph that is copied from, and the one that takes its values. */
export type TablePair<Key extends NodeIndex | PortIndex> = readonly [
  from: SideTable<Key, unknown>,
  to: SideTable<Key, unknown>,
];

/** What comes along when one graph is copied into another. */
export interface InsertOptions {
  /** Weights to copy: a table of the inserted graph, and the table here that receives it. */
  readonly nodeTables?: readonly TablePair<NodeIndex>[];
  readonly portTables?: readonly TablePair<PortIndex>[];
  readonly nodeInserted?: (original: NodeIndex, copy: NodeIndex) => void;
  readonly portInserted?: (original: PortIndex, copy: PortIndex) => void;
  readonly portsConnected?: (output: PortIndex, input: PortIndex) => void;
}

/** What comes along in a replacement. Removals are reported before insertions. */
export interface ReplaceOptions extends InsertOptions {
  readonly nodeRemoved?: (node: NodeIndex) => void;
  readonly portRemoved?: (port: PortIndex) => void;
}

interface Copies {
  readonly nodes: Map<NodeIndex, NodeIndex>;
  readonly ports: Map<PortIndex, PortIndex>;
}

/** Copies one graph into another, and says where each node and port went. */
export function insert(host: PortGraph, guest: ReadonlyPortGraph, options: InsertOptions): Copies {
  const nodes = new Map<NodeIndex, NodeIndex>();
  const ports = new Map<PortIndex, PortIndex>();
  for (const node of guest.nodes()) {
    const copy = host.addNode(guest.numInputs(node), guest.numOutputs(node));
    nodes.set(node, copy);
    for (const [from, to] of options.nodeTables ?? []) to.set(copy, from.get(node));
    options.nodeInserted?.(node, copy);
    const portCopies = host.allPorts(copy);
    for (const [offset, port] of guest.allPorts(node).entries()) {
      ports.set(port, portCopies[offset]);
      for (const [from, to] of options.portTables ?? []) to.set(portCopies[offset], from.get(port));
      options.portInserted?.(port, portCopies[offset]);
    }
  }
  for (const [port, copy] of ports) {
    if (guest.portDirection(port) !== "output") continue;
    for (const reader of guest.portLinks(port)) connect(host, copy, ports.get(reader), options);
  }
  return { nodes, ports };
}

/** Does the work of `PortGraph.applyRewrite`. */
export function replace(
  host: PortGraph,
  subgraph: Subgraph,
  replacement: OpenGraph,
  options: ReplaceOptions,
): Copies {
  const inside = new Set(subgraph.nodes);
  const isOutside = (port: PortIndex): boolean => !inside.has(host.portNode(port) as NodeIndex);
  checkSubgraph(host, subgraph, isOutside);
  checkReplacement(host, subgraph, replacement);
  const sources = subgraph.inputs.map((input) => host.portLink(input));
  const readers = subgraph.outputs.map((output) => host.portLinks(output).filter(isOutside));

  for (const node of inside) {
    const ports = host.allPorts(node);
    host.removeNode(node);
    for (const port of ports) options.portRemoved?.(port);
    options.nodeRemoved?.(node);
  }
  const copies = insert(host, replacement.graph, options);
  for (const [index, inputs] of replacement.inputs.entries()) {
    for (const input of [inputs].flat()) {
      connect(host, sources[index], copies.ports.get(input), options);
    }
  }
  for (const [index, output] of replacement.outputs.entries()) {
    const source = typeof output === "number" ? copies.ports.get(output) : sources[output.input];
    for (const reader of readers[index]) connect(host, source, reader, options);
  }
  return copies;
}

function connect(
  host: PortGraph,
  output: PortIndex | undefined,
  input: PortIndex | undefined,
  options: InsertOptions,
): void {
  if (output === undefined || input === undefined) return;
  host.linkPorts(output, input);
  options.portsConnected?.(output, input);
}

function refuse(reason: string): never {
  throw new GraphError("invalid-boundary", `Cannot replace the subgraph: ${reason}.`);
}

function checkSubgraph(
  host: PortGraph,
  { nodes, inputs, outputs }: Subgraph,
  isOutside: (port: PortIndex) => boolean,
): void {
  for (const node of nodes) if (!host.containsNode(node)) throw unknownNode(node);
  const boundary = new Set<PortIndex>();
  for (const [index, port] of [...inputs, ...outputs].entries()) {
    const direction = index < inputs.length ? "input" : "output";
    if (host.portDirection(port) !== direction || isOutside(port)) {
      refuse(`port ${port} is not an ${direction} of one of its nodes`);
    }
    if (boundary.has(port)) refuse(`port ${port} is on its boundary twice`);
    if (direction === "input" && !host.portLinks(port).every(isOutside)) {
      refuse(`boundary input ${port} is fed from inside it`);
    }
    boundary.add(port);
  }
  for (const port of nodes.flatMap((node) => host.allPorts(node))) {
    if (!boundary.has(port) && host.portLinks(port).some(isOutside)) {
      refuse(`port ${port} is linked to the outside but is not on its boundary`);
    }
  }
}

function checkReplacement(host: PortGraph, subgraph: Subgraph, replacement: OpenGraph): void {
  const { graph, inputs, outputs } = replacement;
  if (graph === host) refuse("the replacement is the graph itself; pass a clone");
  for (const side of ["inputs", "outputs"] as const) {
    const [wanted, given] = [subgraph[side].length, replacement[side].length];
    if (wanted !== given) refuse(`it has ${wanted} ${side} and the replacement has ${given}`);
  }
  const fed = new Set<PortIndex>();
  for (const port of inputs.flat()) {
    if (graph.portDirection(port) !== "input" || graph.numLinks(port) > 0 || fed.has(port)) {
      refuse(`port ${port} of the replacement is not a free input`);
    }
    fed.add(port);
  }
  for (const output of outputs) {
    if (typeof output !== "number") {
      if (inputs[output.input] === undefined) refuse(`there is no boundary input ${output.input}`);
    } else if (graph.portDirection(output) !== "output") {
      refuse(`port ${output} of the replacement is not an output`);
    }
  }
}
