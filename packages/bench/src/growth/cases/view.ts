import { gates, quantumSymbols } from "portloom/quantum";
import * as view from "portloom/view";
import { type Diagram, type Drawing, diagramOf, type Placement } from "portloom/view";
import { after, type Case, over } from "../case.js";
import { programs } from "./programs.js";
import { quantumCircuitsOf } from "./quantum.js";

const diagrams = after(programs, (subject) => diagramOf(subject));
const { ports, ...withFewPorts } = diagrams;
const circuits = after(
  quantumCircuitsOf((a, b) => [{ op: gates.cx, lines: [a, b] }]),
  (circuit) => diagramOf(circuit, { symbols: quantumSymbols }),
);

/** Makes each node as high as its pins need, so that nodes in rows line up with a neighbour's pins. */
function slim(diagram: Diagram): Diagram {
  const nodes = diagram.nodes.map((node) => {
    const [inputs, outputs] = [node.inputs, node.outputs].map((pins) =>
      pins.map(({ x }, pin) => ({ x, y: 10 + 20 * pin })),
    );
    return { ...node, inputs, outputs, height: 20 * Math.max(inputs.length, outputs.length) };
  });
  return { ...diagram, nodes };
}

/** Each node one column after what it reads, in the first free row. No two nets need cross. */
function inColumns({ nodes, nets }: Diagram): Map<number, Placement> {
  const sources = new Map(
    nets.flatMap(({ source, readers }) => readers.map(({ node }) => [node, source.node] as const)),
  );
  const columns = new Map<number | undefined, number>();
  const filled: number[] = [];
  return new Map(
    nodes.map(({ id, height }) => {
      const column = (columns.get(sources.get(id)) ?? -1) + 1;
      const y = filled[column] ?? 0;
      columns.set(id, column);
      filled[column] = y + height;
      return [id, { x: 120 * column, y }];
    }),
  );
}

/** A drawing of any size, whose nets each run down one trunk. */
function drawingOf(diagram: Diagram): Drawing {
  const placements = inColumns(diagram);
  const nodes = new Map(diagram.nodes.map((node) => [node.id, node]));
  const at = ({ node, pin }: view.PinRef, side: "inputs" | "outputs"): view.Point => {
    const [{ x, y }, offset] = [placements.get(node) as Placement, nodes.get(node)?.[side][pin]];
    return { x: x + (offset?.x ?? 0), y: y + (offset?.y ?? 0) };
  };
  const routes = diagram.nets.map(({ source, readers }) => {
    const from = at(source, "outputs");
    const paths = readers.map((reader) => {
      const to = at(reader, "inputs");
      return [from, { x: to.x - 20, y: from.y }, { x: to.x - 20, y: to.y }, to];
    });
    return { paths, junctions: [] };
  });
  return { diagram, placements, routes };
}

export const viewCases: Case[] = [
  ...over(programs, {
    diagramOf: (subject) => diagramOf(subject, { color: "{op}", edgeLabel: "{type}" }),
    "diagramOf: each node alone": (subject) =>
      subject.graph.nodes().map((node) => diagramOf(subject, { nodes: [node] })),
  }),
  ...over(
    { "long label": () => programs.chain(1) },
    {
      diagramOf: (subject, n) =>
        diagramOf(subject, { label: () => "é".repeat(n), maxWidth: 40 + 4 * n }),
    },
  ),
  ...over(diagrams, {
    "toDot, toMermaid": (diagram) => [view.toDot(diagram), view.toMermaid(diagram)],
    randomLayout: view.randomLayout(),
  }),
  ...over(after(after(diagrams, slim), drawingOf), {
    toSvg: (drawing) => view.toSvg(drawing),
    measureDrawing: view.measureDrawing,
  }),
  ...over(circuits, { lineLayout: view.lineLayout() }),
  // The rest have limits on the size of a diagram.
  ...over(
    diagrams,
    { "forceLayout: 6 steps": view.forceLayout({ steps: 6 }) },
    {
      size: 100,
      superlinear: "Every node pushes every other, which a quadtree makes n log n at best",
    },
  ),
  ...over(withFewPorts, { layered: view.layered() }, { size: 20 }),
  ...over(
    { ports },
    { layered: view.layered() },
    { size: 20, superlinear: "The work is ELK's, and outgrows the size past some hundred ports" },
  ),
  ...over(
    diagrams,
    { "placeSchematic: 100 steps": (diagram) => view.placeSchematic(diagram, { steps: 100 }) },
    { size: 10, superlinear: "It starts from a force layout" },
  ),
  ...over(
    diagrams,
    { "schematic: 100 steps": view.schematic({ steps: 100 }) },
    { size: 3, superlinear: "n wires between two nodes are each about n long, and cross in pairs" },
  ),
  ...over(
    after(diagrams, slim),
    { routeWires: (diagram) => view.routeWires(diagram, inColumns(diagram)) },
    { size: 50 },
  ),
];
