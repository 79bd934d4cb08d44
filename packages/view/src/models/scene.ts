// Several versions of a program are laid out as one, and each is then cut from that drawing.
import type { NodeIndex } from "portloom/core";
import { Program, type TraceNode } from "portloom/program";
import type { Diagram, DiagramNode, Net, PinRef, Point } from "../diagram.js";
import type { Drawing, Layout, Route } from "../drawing.js";
import { junctionsOf, keyOf } from "../layout/segments.js";
import type { Connection } from "./lines.js";

/** Gives the diagram of a program, such as `(program) => diagramOf(program, { symbols })`. */
export type Describe = (program: Program) => Diagram;

/** A key that is the same in each version that has a connection. */
export function connectionKey({ source, reader }: Connection): string {
  return `${source.node},${source.pin}>${reader.node},${reader.pin}`;
}

/** The connections into some nodes from among the shown ones, each under a key of its own. */
export function connectionsOf(
  nodes: Iterable<TraceNode>,
  shown: ReadonlySet<number>,
): Map<string, Connection> {
  const connections = new Map<string, Connection>();
  for (const { id, from } of nodes) {
    for (const [pin, source] of from.entries()) {
      if (source === null || !shown.has(source[0])) continue;
      const connection = { source: { node: source[0], pin: source[1] }, reader: { node: id, pin } };
      connections.set(connectionKey(connection), connection);
    }
  }
  return connections;
}

/** A node as it is drawn, with those of its outputs whose wires are double lines. */
export interface Shape extends DiagramNode {
  readonly doubled: readonly number[];
}

/** How a node looks. It is described alone, as a trace may pass through invalid programs. */
export function shapeOf({ id, op, data, name = "" }: TraceNode, describe: Describe): Shape {
  const alone = new Program();
  const node = alone.transact((tx): NodeIndex => {
    const sources = op.inputs.map((type, at) => tx.addInput(`${name}${at}`, type));
    if (op.terminal === "output") return tx.addOutput(name, sources[0], op.inputs[0]);
    const added =
      op.terminal === "input"
        ? (alone.graph.portNode(tx.addInput(name, op.outputs[0])) as NodeIndex)
        : tx.add(op, sources, data);
    for (const [at, port] of alone.graph.outputs(added).entries())
      tx.addOutput(`${name}${at}`, port);
    return added;
  });
  const { nodes, nets } = describe(alone);
  const doubled = nets
    .filter((net) => net.doubled && net.source.node === node)
    .map((net) => net.source.pin);
  return { ...(nodes.find((shape) => shape.id === node) as DiagramNode), id, doubled };
}

/** A place for every node and a course for every connection that some version has. */
export interface Scene {
  /** The nodes as the layout gave them back, which may be resized. */
  readonly nodes: ReadonlyMap<number, DiagramNode>;
  readonly placements: Drawing["placements"];
  readonly routes: ReadonlyMap<string, Route>;
}

/** Lays out nodes with each connection as a net of its own, so that any can be left out. */
export async function sceneOf(
  nodes: readonly DiagramNode[],
  connections: ReadonlyMap<string, Connection>,
  layout: Layout,
): Promise<Scene> {
  const nets = [...connections.values()].map(({ source, reader }) => ({
    source,
    readers: [reader],
  }));
  const { diagram, placements, routes } = await layout({ nodes, nets, directed: true });
  return {
    nodes: new Map(diagram.nodes.map((node) => [node.id, node])),
    placements,
    routes: new Map([...connections.keys()].map((key, at) => [key, routes[at]])),
  };
}

/** Joins the connections that share a source into nets. */
export function wiresOf(
  scene: Scene,
  shapes: ReadonlyMap<number, Shape>,
  connections: Iterable<[string, Connection]>,
): { net: Net; route: Route }[] {
  const groups = new Map<
    string,
    { source: PinRef; readers: PinRef[]; routes: Route[]; elided?: boolean }
  >();
  for (const [key, { source, reader, elided }] of connections) {
    const name = `${source.node},${source.pin}`;
    const group = groups.get(name) ?? { source, readers: [], routes: [], elided };
    group.readers.push(reader);
    group.routes.push(scene.routes.get(key) as Route);
    groups.set(name, group);
  }
  return [...groups.values()].map(({ source, readers, routes, elided }) => {
    const paths = routes.flatMap((route) => route.paths);
    const failed = routes.some((route) => route.failed);
    const doubled = shapes.get(source.node)?.doubled.includes(source.pin);
    return {
      net: { source, readers, doubled, elided },
      route: { paths, junctions: branchingCorners(paths), failed },
    };
  });
}

/** The junctions at corners. Straight wires also part at their source, which gets no dot. */
function branchingCorners(paths: Route["paths"]): Point[] {
  if (paths.length < 2) return [];
  const corners = new Set(
    paths.flatMap((path) => path.slice(1, -1)).map(({ x, y }) => keyOf(x, y)),
  );
  return junctionsOf(paths).filter(({ x, y }) => corners.has(keyOf(x, y)));
}
