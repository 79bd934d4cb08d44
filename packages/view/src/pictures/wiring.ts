import type { ReadonlyPortGraph } from "portloom/core";
import { type Graph, type NodeIndex, PortGraph, type PortIndex } from "portloom/core";
import { Program } from "portloom/program";
import type { DiagramNode, PinRef } from "../diagram.js";

/** The pins of some nodes, and the wires that run between those nodes. */
export interface Wiring {
  readonly portless: boolean;
  /** How many inputs and outputs each node has, by its id. */
  readonly pins: (node: number) => readonly [inputs: number, outputs: number];
  /** The pins of a node whose wires lead elsewhere, if it has any. */
  readonly cut: (node: number) => DiagramNode["cut"];
  /** `id` is the output port, or in a graph without ports the edge. */
  readonly wires: readonly { id: number; source: PinRef; readers: PinRef[] }[];
}

/** Finds the wires among `nodes`, and visits no other node. */
export function wiringOf(graph: Graph, nodes: ReadonlySet<number>): Wiring {
  if (graph instanceof Program) return portWiring(graph.graph, nodes);
  return graph instanceof PortGraph ? portWiring(graph, nodes) : edgeWiring(graph, nodes);
}

/** Works from the inputs, since an output may have any number of readers outside the subset. */
function portWiring(graph: ReadonlyPortGraph, nodes: ReadonlySet<number>): Wiring {
  const wires = new Map<PortIndex, Wiring["wires"][number]>();
  const leaving = (ports: readonly PortIndex[]): number[] =>
    [...ports.keys()].filter((pin) => hasLinkOutside(graph, ports[pin], nodes));
  for (const node of nodes as ReadonlySet<NodeIndex>) {
    for (let pin = 0; pin < graph.numInputs(node); pin++) {
      const port = graph.portLink(graph.input(node, pin) as PortIndex);
      if (port === undefined) continue;
      const source = { node: graph.portNode(port) as number, pin: graph.portPosition(port) ?? 0 };
      if (!nodes.has(source.node)) continue;
      const wire = wires.get(port);
      if (wire === undefined) wires.set(port, { id: port, source, readers: [{ node, pin }] });
      else wire.readers.push({ node, pin });
    }
  }
  return {
    portless: false,
    pins: (node) => [graph.numInputs(node as NodeIndex), graph.numOutputs(node as NodeIndex)],
    cut(node) {
      const [inputs, outputs] = [
        graph.inputs(node as NodeIndex),
        graph.outputs(node as NodeIndex),
      ].map(leaving);
      return inputs.length + outputs.length > 0 ? { inputs, outputs } : undefined;
    },
    wires: [...wires.values()],
  };
}

function hasLinkOutside(
  graph: ReadonlyPortGraph,
  port: PortIndex,
  nodes: ReadonlySet<number>,
): boolean {
  for (let other = graph.portLink(port); other !== undefined; other = graph.nextReader(other)) {
    if (!nodes.has(graph.portNode(other) as number)) return true;
    if (graph.portDirection(port) === "input") break;
  }
  return false;
}

function edgeWiring(graph: Graph, nodes: ReadonlySet<number>): Wiring {
  const inputs = new Map<number, number>();
  const outputs = new Map<number, number>();
  const addPin = (counts: Map<number, number>, node: number): PinRef => {
    const pin = counts.get(node) ?? 0;
    counts.set(node, pin + 1);
    return { node, pin };
  };
  const wires: Wiring["wires"][number][] = [];
  for (const node of nodes) {
    for (let arc = graph.firstArc(node, false); arc >= 0; arc = graph.nextArc(arc)) {
      const head = graph.arcHead(arc);
      // An undirected edge is listed from both of its ends.
      if ((!graph.directed && (arc & 1) === 1) || !nodes.has(head)) continue;
      wires.push({ id: arc >> 1, source: addPin(outputs, node), readers: [addPin(inputs, head)] });
    }
  }
  return {
    portless: true,
    pins: (node) => [inputs.get(node) ?? 0, outputs.get(node) ?? 0],
    cut: () => undefined,
    wires,
  };
}
