import type {
  ELK,
  ELKConstructorArguments,
  ElkExtendedEdge,
  ElkNode,
  ElkPort,
  LayoutOptions,
} from "elkjs/lib/elk-api.js";
import { type Diagram, GRID, type Pin, type Point } from "../diagram.js";
import type { Drawing, Route } from "../drawing.js";
import { junctionsOf } from "./segments.js";

/** The least room between two nodes of a layer, and between two layers. */
export interface Gaps {
  readonly nodeGap: number;
  readonly layerGap: number;
}

type Engine = Pick<ELK, "layout">;

let engine: Promise<Engine> | undefined;

/**
 * A layered drawing by ELK. The `careful` settings are slow and recurse deeply, so they suit only small
 * diagrams.
 */
export async function layOutByElk(
  diagram: Diagram,
  { nodeGap, layerGap }: Gaps,
  careful: boolean,
): Promise<Drawing> {
  engine ??=
    typeof Worker === "undefined" || typeof document === "undefined" ? onThisThread() : inWorker();
  const graph = await (await engine).layout({
    id: "root",
    layoutOptions: settingsFor(careful, nodeGap, layerGap),
    children: elkNodes(diagram),
    edges: elkEdges(diagram),
  });
  return drawingFrom(diagram, graph);
}

/** ELK's modules are CommonJS that export the class itself, though their typings say otherwise. */
function construct(module: { default: unknown }, options?: ELKConstructorArguments): ELK {
  return new (module.default as new (options?: ELKConstructorArguments) => ELK)(options);
}

async function onThisThread(): Promise<Engine> {
  return construct(await import("elkjs/lib/elk.bundled.js"));
}

/** The worker starts from text, so it needs no file of its own. A page's policy may forbid that. */
async function inWorker(): Promise<Engine> {
  try {
    const [api, source] = await Promise.all([
      import("elkjs/lib/elk-api.js"),
      import("elkjs/lib/elk-worker.min.js?raw"),
    ]);
    const worker = new Worker(
      URL.createObjectURL(new Blob([await source.default], { type: "text/javascript" })),
    );
    const elk = construct(api, { workerFactory: () => worker });
    await new Promise((resolve, reject) => {
      worker.addEventListener("error", reject);
      elk.knownLayoutCategories().then(resolve, reject);
    });
    return elk;
  } catch {
    return onThisThread();
  }
}

function settingsFor(careful: boolean, nodeGap: number, layerGap: number): LayoutOptions {
  return {
    "elk.algorithm": "layered",
    "elk.direction": "RIGHT",
    "elk.edgeRouting": "ORTHOGONAL",
    "elk.randomSeed": "1",
    "elk.padding": "[top=0,left=0,bottom=0,right=0]",
    "elk.separateConnectedComponents": "false",
    "elk.spacing.portPort": `${2 * GRID}`,
    "elk.spacing.nodeNode": `${nodeGap}`,
    "elk.layered.spacing.nodeNodeBetweenLayers": `${layerGap}`,
    "elk.layered.thoroughness": careful ? "7" : "1",
    "elk.layered.nodePlacement.strategy": careful ? "NETWORK_SIMPLEX" : "BRANDES_KOEPF",
  };
}

function elkNodes({ nodes, nets, portless }: Diagram): ElkNode[] {
  const feeding = new Set(nets.flatMap(({ source, readers }) => readers.map(() => source.node)));
  const fed = new Set(nets.flatMap(({ readers }) => readers.map(({ node }) => node)));
  return nodes.map(({ id, role, width, height, inputs, outputs }) => {
    let layer = "NONE";
    if (role === "input" && !fed.has(id)) layer = "FIRST";
    if (role === "output" && !feeding.has(id)) layer = "LAST";
    return {
      id: `${id}`,
      width,
      height,
      ports: [...elkPorts(id, "WEST", inputs), ...elkPorts(id, "EAST", outputs)],
      layoutOptions: {
        "elk.portConstraints": portless ? "FIXED_SIDE" : "FIXED_POS",
        "elk.portAlignment.default": "CENTER",
        "elk.layered.layering.layerConstraint": layer,
      },
    };
  });
}

type Side = "WEST" | "EAST";

function portId(node: number, side: Side, pin: number): string {
  return `${node} ${side} ${pin}`;
}

function elkPorts(node: number, side: Side, pins: readonly Pin[]): ElkPort[] {
  return pins.map(({ x, y }, pin) => ({
    id: portId(node, side, pin),
    x,
    y,
    width: 0,
    height: 0,
    layoutOptions: { "elk.port.side": side },
  }));
}

/** One edge for each reader, net by net. */
function elkEdges({ nets }: Diagram): ElkExtendedEdge[] {
  return nets.flatMap(({ source, readers }, net) =>
    readers.map(({ node, pin }, reader) => ({
      id: `${net} to ${reader}`,
      sources: [portId(source.node, "EAST", source.pin)],
      targets: [portId(node, "WEST", pin)],
    })),
  );
}

function drawingFrom(diagram: Diagram, { children = [], edges = [] }: ElkNode): Drawing {
  const placements = new Map(children.map((child) => [Number(child.id), pointOf(child)]));
  let next = 0;
  const routes = diagram.nets.map(({ readers }): Route => {
    const paths = readers
      .flatMap(() => edges[next++].sections ?? [])
      .map(({ startPoint, bendPoints = [], endPoint }) =>
        [startPoint, ...bendPoints, endPoint].map(pointOf),
      );
    // ELK's own junctions leave out those of self-loops.
    return { paths, junctions: junctionsOf(paths) };
  });
  return {
    diagram: diagram.portless ? withPinsOf(children, diagram) : diagram,
    placements,
    routes,
  };
}

/** Where the order of pins means nothing, ELK has chosen one that saves crossings. */
function withPinsOf(children: readonly ElkNode[], diagram: Diagram): Diagram {
  const nodes = diagram.nodes.map((node, index) => {
    const pins = (children[index].ports ?? []).map(pointOf);
    const { length } = node.inputs;
    return { ...node, inputs: pins.slice(0, length), outputs: pins.slice(length) };
  });
  return { ...diagram, nodes };
}

/** Drops the rounding noise that would leave a level wire slightly askew. */
function pointOf({ x = 0, y = 0 }: Partial<Point>): Point {
  return { x: Math.round(x * 64) / 64, y: Math.round(y * 64) / 64 };
}
