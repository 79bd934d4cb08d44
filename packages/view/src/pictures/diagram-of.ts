import { type DataGraph, nodes as nodesOf } from "portloom/algo";
import {
  attempt,
  checkOption,
  type Graph,
  GraphError,
  type NodeIndex,
  type PortIndex,
  PortloomError,
} from "portloom/core";
import type { Symbols } from "portloom/domain";
import { type Analysis, type Op, Program, showValue } from "portloom/program";
import { type Diagram, type DiagramNode, GRID, type Net, type Pin } from "../diagram.js";
import { categoryColors, scaleColors } from "./colors.js";
import { outcomesOf, type Reported } from "./outcomes.js";
import { type Fields, fill } from "./template.js";
import { roundUp, shortened, sideMargin, textSize, WIDEST } from "./text.js";
import { type Wiring, wiringOf } from "./wiring.js";

/** What `diagramOf` takes. A template may hold {id}, {op}, {name}, {type}, {data}, {note} and {data.key}. */
export interface DiagramOptions<Node extends number = number> {
  /** Shapes for a program's ops, such as `logicSymbols`. */
  readonly symbols?: Symbols;
  /** A function, or a template for all but a program's inputs and outputs, which show their names. */
  readonly label?: string | ((node: Node) => string | undefined);
  /**
   * A template, or a function of a wire's output port; in a graph without ports, of an edge, whose data is
   * the default.
   */
  readonly edgeLabel?: string | ((wire: number) => string | undefined);
  /** A template whose every text gets a colour, or a function that gives a number or a colour. */
  readonly color?: string | ((node: Node) => number | string | undefined);
  /** Labels each wire of a program with what these know of it, unless `edgeLabel` gives it a label. */
  readonly facts?: readonly Analysis[];
  /** What `evaluateWithReport` gave for the program. Each node then shows its state and time. */
  readonly report?: Reported;
  /** The most pixels that a box is wide, 320 by default. A longer label is shortened where it is drawn. */
  readonly maxWidth?: number;
  /** Draws only these nodes and the wires between them, without visiting the rest. */
  readonly nodes?: Iterable<Node>;
}

const PIN_PITCH = 2 * GRID;
const PADDING = 8;

/** What there is to draw of a program, a port graph or any other graph. */
export function diagramOf<Node extends number>(
  graph: Graph<Node>,
  options: DiagramOptions<NoInfer<Node>> = {},
): Diagram {
  checkOption("maxWidth", options.maxWidth ?? WIDEST, { least: 4 * GRID });
  const members = new Set(options.nodes ?? nodesOf(graph));
  for (const node of members) {
    if (graph.containsNode(node)) continue;
    throw new GraphError("unknown-node", `Cannot draw node ${node}: the graph has no such node.`);
  }
  const ids = [...members];
  const wiring = wiringOf(graph, members);
  const { color } = options;
  const colors =
    typeof color === "string"
      ? categoryColors(ids.map((id) => fill(color, nodeFields(graph, id))))
      : color && scaleColors(ids.map((id) => color(id)));
  const nodes = ids.map((id, index): DiagramNode => {
    const node = nodeOf(graph, id, wiring, options);
    const cut = options.nodes && wiring.cut(id);
    const holds = graph instanceof Program && graph.op(id as number as NodeIndex).bodies.length > 0;
    const state = options.report && outcomesOf(options.report).get(id)?.state;
    if (!(colors || cut || holds || state)) return node;
    return {
      ...node,
      ...(colors?.[index] !== undefined && { color: colors[index] }),
      ...(cut && { cut }),
      ...(holds && { holds: "closed" }),
      ...(state && { state }),
    };
  });
  const nets = wiring.wires.map((wire) => netOf(graph, wire, options));
  return { nodes, nets, directed: graph.directed, ...(wiring.portless && { portless: true }) };
}

function nodeFields(graph: Graph, id: number): Fields {
  if (!(graph instanceof Program)) {
    return { id, data: (graph as Partial<DataGraph<unknown, unknown>>).nodeData?.(id) };
  }
  const node = id as NodeIndex;
  const op = graph.op(node);
  const terminal = graph.terminal(node);
  if (terminal) return { id, op: op.terminal, name: terminal.name, type: terminal.type.name };
  return {
    id,
    op: op.name,
    type: op.outputs.at(0)?.name,
    data: graph.data(node),
    note: graph.note(node),
  };
}

function nodeOf<Node extends number>(
  graph: Graph<Node>,
  id: Node,
  wiring: Wiring,
  { symbols, label: custom, report, maxWidth = WIDEST }: DiagramOptions<Node>,
): DiagramNode {
  const fields = nodeFields(graph, id);
  const { op, name, data } = fields;
  const role = name === undefined ? "inner" : (op as "input" | "output");
  const symbol = role === "inner" && op !== undefined ? symbols?.get(op, data) : undefined;
  const usual = op !== undefined ? "{op} {data}" : data === undefined ? "{id}" : "{data}";
  const chosen = typeof custom === "string" ? (name ?? fill(custom, fields)) : custom?.(id);
  const outcome = report && outcomesOf(report).get(id);
  const title = String(chosen ?? name ?? fill(symbol?.label ?? usual, fields));
  const label = outcome ? `${title}\n${outcome.text}` : title;
  const [inputs, outputs] = wiring.pins(id);
  const caption =
    chosen === undefined ? (outcome?.text ?? fill(symbol?.caption ?? "", fields)) : title;

  const shape = symbol?.shape;
  if (shape?.inputs.length === inputs && shape.outputs.length === outputs) {
    return { id, label, role, ...shape, ...(caption !== "" && { caption }) };
  }
  const { inputNames = [], outputNames = [] } =
    graph instanceof Program && !symbol?.marks ? graph.op(id as number as NodeIndex) : {};
  const margin = sideMargin([...inputNames, ...outputNames]);
  const text = textSize(
    shortened(label, Math.max(GRID, Math.floor(maxWidth / GRID) * GRID - 2 * margin)),
  );
  const width = roundUp(Math.max(text.width + 2 * margin, 4 * GRID), GRID);
  const isSlim = role !== "inner" || (inputs === 0 && !wiring.portless);
  const forPins = Math.max(inputs, outputs) * PIN_PITCH;
  const height = roundUp(Math.max(text.height + (isSlim ? 0 : PADDING), forPins), PIN_PITCH);
  return {
    id,
    label,
    role,
    width,
    height,
    inputs: pinsAlong(0, height, inputs, inputNames),
    outputs: pinsAlong(width, height, outputs, outputNames),
    ...(symbol?.marks && { marks: symbol.marks, caption: caption || label }),
  };
}

/** Pins centred on an edge. Its height is a multiple of their pitch, so they fall on the grid. */
function pinsAlong(x: number, height: number, count: number, names: Op["inputNames"]): Pin[] {
  const pins: Pin[] = [];
  const first = (height - (count - 1) * PIN_PITCH) / 2;
  for (let pin = 0; pin < count; pin++) {
    const [y, label] = [first + pin * PIN_PITCH, names[pin]];
    pins.push(label ? { x, y, label } : { x, y });
  }
  return pins;
}

function netOf<Node extends number>(
  graph: Graph<Node>,
  { id, source, readers }: Wiring["wires"][number],
  { symbols, edgeLabel, facts }: DiagramOptions<Node>,
): Net {
  const type = graph instanceof Program ? graph.portType(id as PortIndex)?.name : undefined;
  const data = (): unknown => (graph as Partial<DataGraph<unknown, unknown>>).edgeData?.(id);
  const whole = graph instanceof Program ? graph.note(source.node as NodeIndex) : undefined;
  const note = Array.isArray(whole) ? whole[source.pin] : whole;
  const text =
    typeof edgeLabel === "string"
      ? fill(edgeLabel, { id, type, data: data(), note })
      : edgeLabel?.(id);
  const usual = (): string =>
    graph instanceof Program
      ? factsText(graph, id as PortIndex, facts)
      : edgeLabel
        ? ""
        : fill("{data}", { id, data: data() });
  const label = String(text ?? "") || usual();
  const doubled = type !== undefined && symbols?.doubled?.includes(type);
  return { source, readers, ...(label !== "" && { label }), ...(doubled && { doubled }) };
}

/** What some analyses know of a wire. One that refuses the program says nothing. */
function factsText(program: Program, port: PortIndex, analyses: readonly Analysis[] = []): string {
  const texts = analyses.flatMap((analysis) => {
    const found = attempt<PortloomError, unknown>(PortloomError, () =>
      program.fact(analysis, port),
    );
    if (found._tag === "Left" || found.right === undefined) return [];
    return `${analysis.name} ${typeof found.right === "string" ? found.right : showValue(found.right)}`;
  });
  return texts.join(", ");
}
