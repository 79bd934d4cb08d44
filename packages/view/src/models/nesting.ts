// Subprograms and bodies that are open in place. Each body is laid out by itself, its node becomes a frame of
// that size, and all end up in one flat drawing, in which the inner nodes have ids past the program's own.
import type { NodeIndex } from "portloom/core";
import type { Program } from "portloom/program";
import {
  type Diagram,
  type DiagramNode,
  GRID,
  type Pin,
  type PinRef,
  type Point,
} from "../diagram.js";
import type { Drawing, Layout, Placement } from "../drawing.js";
import { layered } from "../layout/layered.js";
import { boundsOf, HEADING } from "../pictures/shapes.js";
import { roundUp, textSize, WIDEST } from "../pictures/text.js";

const PADDING = 1.5 * GRID;
/** Search stops after this many inner nodes, since subprograms can nest to billions. */
const MOST_SEARCHED = 50_000;

/** Where a node lives: in the program, or in a body of the node with the id `holder`. */
export interface Place {
  readonly program: Program;
  readonly node: NodeIndex;
  readonly holder?: number;
  readonly body?: number;
}

export class Nesting {
  readonly open = new Set<number>();
  private readonly places: Place[] = [];
  private readonly ids = new Map<string, number>();

  constructor(
    private readonly program: Program,
    /** Gives the diagram of one body of a node. */
    private readonly describe: (holder: number, body: number) => Diagram,
  ) {}

  placeOf(id: number): Place | undefined {
    const { program } = this;
    return program.containsNode(id) ? { program, node: id } : this.places[id - program.nodeBound];
  }

  bodiesOf(id: number): readonly Program[] {
    const place = this.placeOf(id);
    return place?.program.op(place.node).bodies ?? [];
  }

  /** A node and all that hold it, outermost first. */
  pathTo(id: number): number[] {
    const holder = this.placeOf(id)?.holder;
    return holder === undefined ? [id] : [...this.pathTo(holder), id];
  }

  /** The ids of the nodes inside others, outermost first, leaving out the inputs and outputs of bodies. */
  inner(): number[] {
    const found: number[] = [...this.program.graph.nodes()];
    const { length } = found;
    for (const holder of found) {
      if (found.length > length + MOST_SEARCHED) break;
      for (const [at, body] of this.bodiesOf(holder).entries())
        for (const node of body.graph.nodes())
          if (!body.op(node).terminal) found.push(this.idOf(holder, at, node));
    }
    return found.slice(length);
  }

  /**
   * Lays a diagram out with its open nodes. If any is open, `layered` replaces `layout`, as others may turn a
   * frame.
   */
  async layOut(diagram: Diagram, layout: Layout): Promise<Drawing> {
    const contents = new Map<number, Drawing>();
    const nodes: DiagramNode[] = [];
    for (const node of diagram.nodes) {
      if (!this.open.has(node.id)) nodes.push(node);
      else {
        const inside = await this.insideOf(node.id);
        const frame = this.frameFor(node, inside);
        contents.set(node.id, joined([inside, this.leadsOf(frame, inside)]));
        nodes.push(frame);
      }
    }
    if (contents.size === 0) return layout(diagram);
    const outer = await layered()({ ...diagram, nodes });
    return joined([
      outer,
      ...[...contents].map(([id, inside]) => moved(inside, outer.placements.get(id) as Placement)),
    ]);
  }

  private idOf(holder: number, body: number, node: number): number {
    const key = `${holder} ${body} ${node}`;
    if (!this.ids.has(key)) {
      this.ids.set(key, this.program.nodeBound + this.places.length);
      this.places.push({
        program: this.bodiesOf(holder)[body],
        node: node as NodeIndex,
        holder,
        body,
      });
    }
    return this.ids.get(key) as number;
  }

  /** A node's bodies one under another, measured from its frame's corner. */
  private async insideOf(holder: number): Promise<Drawing> {
    const drawings: Drawing[] = [];
    let top = HEADING + PADDING / 2;
    for (const body of this.bodiesOf(holder).keys()) {
      const { nodes, nets } = this.describe(holder, body);
      const renamed = ({ node, pin }: PinRef): PinRef => ({
        node: this.idOf(holder, body, node),
        pin,
      });
      const diagram = {
        nodes: nodes.map((node) => ({ ...node, id: this.idOf(holder, body, node.id) })),
        nets: nets.map((net) => ({
          ...net,
          source: renamed(net.source),
          readers: net.readers.map(renamed),
        })),
        directed: true,
      };
      const drawing = await this.layOut(diagram, layered());
      const { x, y, height } = boundsOf(drawing);
      drawings.push(moved(drawing, { x: PADDING - x, y: Math.round(top - y) }));
      top += height + 2 * PADDING;
    }
    return joined(drawings);
  }

  /** The wires between a subprogram's frame and its own inputs and outputs. */
  private leadsOf(frame: DiagramNode, { diagram, placements }: Drawing): Drawing {
    const { program, node } = this.placeOf(frame.id) as Place;
    const ends = program.op(node).body
      ? diagram.nodes.filter(
          ({ id, role }) => role !== "inner" && this.placeOf(id)?.holder === frame.id,
        )
      : [];
    const routes = ends.map(({ id, role, width }) => {
      const { x, y } = placements.get(id) as Placement;
      const across = role === "input" ? [0, x] : [x + width, frame.width];
      return { paths: [across.map((at) => ({ x: at, y: y + GRID }))], junctions: [] };
    });
    const nets = ends.map(({ id }) => ({ source: { node: id, pin: 0 }, readers: [] }));
    return { diagram: { nodes: [], nets, directed: true }, placements: new Map(), routes };
  }

  /** A subprogram's pins are level with its own inputs and outputs. */
  private frameFor(node: DiagramNode, inside: Drawing): DiagramNode {
    const { x, y, ...size } = boundsOf(inside);
    const width = roundUp(
      Math.max(
        x + size.width + PADDING,
        Math.min(WIDEST, textSize(node.label.replaceAll("\n", ", ")).width + 3 * GRID),
      ),
      GRID,
    );
    const height = roundUp(Math.max(y + size.height + PADDING, node.height + HEADING), GRID);
    const { program, node: index } = this.placeOf(node.id) as Place;
    const { body } = program.op(index);
    const pinsOf = (side: "inputs" | "outputs", across: number): Pin[] =>
      node[side].map((pin, at) => {
        const terminal = body && inside.placements.get(this.idOf(node.id, 0, body[side][at].node));
        return { x: across, y: terminal ? terminal.y + GRID : pin.y + HEADING };
      });
    const { outline: _, ...rest } = node;
    return {
      ...rest,
      holds: "open",
      width,
      height,
      inputs: pinsOf("inputs", 0),
      outputs: pinsOf("outputs", width),
    };
  }
}

function moved({ diagram, placements, routes }: Drawing, by: Point): Drawing {
  const move = ({ x, y }: Point): Point => ({ x: x + by.x, y: y + by.y });
  return {
    diagram,
    placements: new Map([...placements].map(([id, placement]) => [id, move(placement)])),
    routes: routes.map(({ paths, junctions }) => ({
      paths: paths.map((path) => path.map(move)),
      junctions: junctions.map(move),
    })),
  };
}

function joined(drawings: readonly Drawing[]): Drawing {
  return {
    diagram: {
      nodes: drawings.flatMap(({ diagram }) => diagram.nodes),
      nets: drawings.flatMap(({ diagram }) => diagram.nets),
      directed: true,
    },
    placements: new Map(drawings.flatMap(({ placements }) => [...placements])),
    routes: drawings.flatMap(({ routes }) => routes),
  };
}
