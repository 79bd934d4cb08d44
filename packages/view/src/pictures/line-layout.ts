import { type Diagram, type DiagramNode, GRID, type Net, type PinRef } from "../diagram.js";
import { type Drawing, locate, type Placement } from "../drawing.js";
import { ViewError } from "../errors.js";
import { boxText, boxWidth } from "./marks.js";
import { Skyline } from "./skyline.js";
import { roundUp, textSize } from "./text.js";

const LINE_PITCH = 4 * GRID;
const COLUMN_GAP = GRID;

/** A node with the line of each of its pins. */
interface Stop {
  readonly node: DiagramNode;
  readonly lines: readonly number[];
}

/** A stop whose lines are still being found: `waits` counts the wires yet to reach it. */
interface State extends Stop {
  readonly lines: number[];
  readonly nets: Net[];
  waits: number;
}

/**
 * Gives each input a horizontal line and lays the nodes across their lines, as a quantum circuit is
 * drawn. Output i of every inner node must continue its input i. The drawing has resized nodes.
 */
export function lineLayout(): (diagram: Diagram) => Drawing {
  return (diagram) => {
    const stops = followLines(diagram);
    const columns = columnsOf(stops);
    const stretched = stops.map(stretch);
    const widths = new Array<number>(columns.reduce((a, b) => Math.max(a, b), 0) + 1).fill(0);
    for (const [index, { width }] of stretched.entries()) {
      widths[columns[index]] = Math.max(widths[columns[index]], width);
    }
    const lefts = [0];
    for (const width of widths) lefts.push(lefts[lefts.length - 1] + width + COLUMN_GAP);

    const nodes = new Map<number, DiagramNode>();
    const placements = new Map<number, Placement>();
    for (const [index, node] of stretched.entries()) {
      const spare = widths[columns[index]] - node.width;
      const indent = { input: spare, inner: spare / 2, output: 0 }[node.role];
      const [top] = spanOf(stops[index].lines);
      nodes.set(node.id, node);
      placements.set(node.id, { x: lefts[columns[index]] + indent, y: top * LINE_PITCH });
    }
    const at = ({ node: id, pin }: PinRef, side: "inputs" | "outputs"): Placement => {
      const node = nodes.get(id) as DiagramNode;
      return locate(node, placements.get(id) as Placement, node[side][pin]);
    };
    const routes = diagram.nets.map(({ source, readers }) => ({
      paths: readers.map((reader) => [at(source, "outputs"), at(reader, "inputs")]),
      junctions: [],
    }));
    const inOrder = diagram.nodes.map(({ id }) => nodes.get(id) as DiagramNode);
    return { diagram: { ...diagram, nodes: inOrder }, placements, routes };
  };
}

function refuse({ id, label }: DiagramNode, cause: string): never {
  const message = `Cannot draw ${JSON.stringify(label)} (node ${id}) on lines: ${cause}. Use another layout.`;
  throw new ViewError("not-on-lines", message);
}

/** The nodes in dependency order. A pin that no wire reaches starts a new line. */
function followLines({ nodes, nets }: Diagram): Stop[] {
  const states = new Map<number, State>();
  for (const node of nodes) states.set(node.id, { node, lines: [], waits: 0, nets: [] });
  const stateOf = ({ node }: PinRef): State => states.get(node) as State;
  for (const net of nets) {
    if (net.readers.length > 1) refuse(stateOf(net.source).node, "its output has several readers");
    stateOf(net.source).nets.push(net);
    for (const reader of net.readers) stateOf(reader).waits++;
  }
  const ready = [...states.values()].filter(({ waits }) => waits === 0);
  let lineCount = 0;
  for (const { node, lines, nets } of ready) {
    const count = Math.max(node.inputs.length, node.outputs.length);
    if (count === 0 || (node.role === "inner" && node.inputs.length !== node.outputs.length)) {
      refuse(node, "its outputs do not continue its inputs");
    }
    for (let pin = 0; pin < count; pin++) lines[pin] ??= lineCount++;
    for (const { source, readers } of nets) {
      for (const reader of readers) {
        const next = stateOf(reader);
        next.lines[reader.pin] = lines[source.pin];
        if (--next.waits === 0) ready.push(next);
      }
    }
  }
  for (const { node, waits } of states.values()) if (waits > 0) refuse(node, "a loop leads to it");
  return ready;
}

function spanOf(lines: readonly number[]): [top: number, bottom: number] {
  return [lines.reduce((a, b) => Math.min(a, b)), lines.reduce((a, b) => Math.max(a, b))];
}

/** Puts each node in the first column that is free on all the lines it spans, and outputs last. */
function columnsOf(stops: readonly Stop[]): number[] {
  const lineCount = stops.reduce((count, { lines }) => Math.max(count, spanOf(lines)[1] + 1), 0);
  const taken = new Skyline(lineCount);
  let last = 1;
  const columns = stops.map(({ node, lines }) => {
    if (node.role !== "inner") return 0;
    const [top, bottom] = spanOf(lines);
    const column = taken.stack(top, bottom);
    last = Math.max(last, column + 1);
    return column;
  });
  return columns.map((column, index) => (stops[index].node.role === "output" ? last : column));
}

function stretch({ node, lines }: Stop): DiagramNode {
  const { outline: _, ...rest } = node;
  const [top, bottom] = spanOf(lines);
  const width = roundUp(widthOf(node), 2 * GRID);
  const x = { input: width, inner: width / 2, output: 0 }[node.role];
  const pins = lines.map((line) => ({ x, y: (line - top + 0.5) * LINE_PITCH }));
  return {
    ...rest,
    width,
    height: (bottom - top + 1) * LINE_PITCH,
    inputs: pins.slice(0, node.inputs.length),
    outputs: pins.slice(0, node.outputs.length),
    onLines: true,
  };
}

function widthOf(node: DiagramNode): number {
  if (node.role !== "inner") return textSize(boxText(node.label)).width + GRID;
  const marks = node.inputs.map((_, pin) => node.marks?.[pin] ?? "box");
  if (marks.includes("box")) return boxWidth(node);
  return marks.includes("meter") ? 3 * GRID : 2 * GRID;
}
