import { lazy } from "portloom/algo";
import { type NodeIndex, nextTask } from "portloom/core";
import {
  type Program,
  TraceCursor,
  type TraceData,
  type TraceNode,
  type TraceStep,
} from "portloom/program";
import type { DiagramNode, PinRef } from "../diagram.js";
import type { Drawing, Layout } from "../drawing.js";
import { ViewError } from "../errors.js";
import { inSlices, type Work } from "../layout/slices.js";
import { alongLines, type Connection, endsOf, keepToLines } from "./lines.js";
import { spread } from "./neighbourhood.js";
import {
  connectionKey,
  connectionsOf,
  type Describe,
  type Scene,
  type Shape,
  sceneOf,
  shapeOf,
  wiresOf,
} from "./scene.js";
import { type Chapter, type Survey, surveyOf, touchedBy, type Weight, WHOLE } from "./survey.js";

/** The program after some steps, with what the last of them did. Node ids are the trace's. */
export interface Frame {
  readonly position: number;
  /** The name of the last step, absent at position 0. */
  readonly rule: string | undefined;
  readonly matched: ReadonlySet<number>;
  /** These are gone from the program, but still in the drawing, to be shown as ghosts. */
  readonly removed: ReadonlySet<number>;
  readonly added: ReadonlySet<number>;
  readonly drawing: Drawing;
  /** The indices of the drawing's nets that the last step cut, which are ghosts too. */
  readonly removedNets: ReadonlySet<number>;
  /** The op, data and name of each node in the drawing. */
  readonly nodes: ReadonlyMap<number, TraceNode>;
  /** How many of the program's nodes are left out of the drawing. */
  readonly hidden: number;
  /** Frames with the same scene have each node in the same place. */
  readonly scene: Scene;
}

/** What is shown of the program at one position. */
interface Version {
  readonly nodes: readonly TraceNode[];
  readonly connections: ReadonlyMap<string, Connection>;
}

/** Of a large program, the nodes that the steps touch are shown, up to `WHOLE`, and this many more. */
const CONTEXT = 20;
const STEPS_A_TURN = 500;

/** The frames of a trace. After one pass over it, a frame costs one small layout at most. */
export class Replay {
  /** The number of steps. Positions run from 0 to this. */
  readonly length: number;
  readonly survey: Promise<Survey>;
  private readonly trace: TraceData;
  private readonly steps: readonly TraceStep[];
  private made: TraceCursor | undefined;
  private readonly describe: Describe;
  private shapes = new Map<number, { data: unknown; shape: Shape }>();
  private staged?: {
    chapter: Chapter;
    layout: Layout;
    shown: Set<number>;
    scene: Promise<Scene | undefined>;
  };
  private requests = 0;

  constructor(trace: TraceData, describe: Describe, weight?: Weight) {
    this.steps = trace.steps;
    this.length = trace.steps.length;
    this.describe = describe;
    this.trace = trace;
    this.survey = nextTask().then(() => inSlices(surveyOf(trace, weight)));
  }

  /** Made on first use, since for a large program it would delay the viewer's first paint. */
  private get cursor(): TraceCursor {
    this.made ??= new TraceCursor(this.trace);
    return this.made;
  }

  /** The frame at a position from 0 to `length`. Calls may overlap. */
  async frame(position: number, layout: Layout): Promise<Frame> {
    const survey = await this.survey;
    await inSlices(this.approach(position));
    this.cursor.seek(position);
    const chapter = survey.chapters.find(({ last }) => position <= last) as Chapter;
    if (this.staged?.chapter !== chapter || this.staged.layout !== layout) {
      const shown = this.cast(chapter, survey);
      this.shapes = new Map([...this.shapes].filter(([id]) => shown.has(id)));
      const versions = Array.from({ length: chapter.last - chapter.first + 1 }, (_, at) =>
        this.version(chapter.first + at, shown, survey),
      );
      this.staged = { chapter, layout, shown, scene: this.together(versions, layout) };
    }
    const { shown, scene: shared } = this.staged;
    const earlier = this.version(Math.max(position - 1, 0), shown, survey);
    const after = this.version(position, shown, survey);
    const hidden = this.cursor.nodes.size - after.nodes.length;
    const isCut = hidden > 0 && !keepToLines(survey.ops);
    const cuts = new Map(
      isCut ? after.nodes.map((node) => [node.id, this.cutOf(node, shown, survey)]) : [],
    );

    // Versions that order gates differently form a loop when drawn together, which a line layout refuses.
    // Then only this step's two versions are tried, and last the one after it alone.
    const withGhosts = (await shared) ?? (await this.together([earlier, after], layout));
    const scene = withGhosts ?? (await this.layOut([after], layout));
    const before = withGhosts ? earlier : after;
    const nodes = new Map([...before.nodes, ...after.nodes].map((node) => [node.id, node]));
    const shapes = new Map([...nodes].map(([id, node]) => [id, this.shape(node)]));
    const fitted = [...shapes.values()].map(({ id, label, caption, color }) => ({
      ...(scene.nodes.get(id) as DiagramNode),
      ...{ label, caption, color, cut: cuts.get(id) },
    }));
    const ghosts = wiresOf(
      scene,
      shapes,
      [...before.connections].filter(([key]) => !after.connections.has(key)),
    );
    const wires = [...ghosts, ...wiresOf(scene, shapes, after.connections)];
    const step: TraceStep | undefined = this.steps[position - 1];
    return {
      position,
      rule: step?.name,
      matched: new Set(step?.matched),
      removed: new Set(step?.removed),
      added: new Set(step?.added.map(({ id }) => id)),
      drawing: {
        diagram: { nodes: fitted, nets: wires.map(({ net }) => net), directed: true },
        placements: new Map([...scene.placements].filter(([id]) => nodes.has(id))),
        routes: wires.map(({ route }) => route),
      },
      removedNets: new Set(ghosts.keys()),
      nodes,
      hidden,
      scene,
    };
  }

  /**
   * The whole program at a position, and the node for each id. It takes time in proportion to the
   * program's size, and throws between two steps of a transaction that was not yet valid.
   */
  program(position: number): { program: Program; indices: ReadonlyMap<number, NodeIndex> } {
    const indices = new Map<number, NodeIndex>();
    this.cursor.seek(position);
    return { program: this.cursor.program((id, node) => indices.set(id, node)), indices };
  }

  /** Takes the cursor near a position, unless a later request wants it elsewhere. */
  private *approach(position: number): Work<void> {
    const { cursor } = this;
    const request = ++this.requests;
    while (
      request === this.requests &&
      position <= this.length &&
      position >= 0 &&
      Math.abs(position - cursor.position) > STEPS_A_TURN
    ) {
      cursor.seek(cursor.position + STEPS_A_TURN * Math.sign(position - cursor.position));
      yield;
    }
  }

  private version(position: number, shown: ReadonlySet<number>, { ops, outputs }: Survey): Version {
    this.cursor.seek(position);
    const all = this.cursor.nodes;
    const among = (ids: Iterable<number>): TraceNode[] =>
      [...ids].flatMap((id) => all.get(id) ?? []);
    const nodes = among(shown);
    if (nodes.length === all.size || !keepToLines(ops))
      return { nodes, connections: connectionsOf(nodes, shown) };
    const sourceOf = ({ node, pin }: PinRef): PinRef | undefined => {
      const source = all.get(node)?.from[pin];
      return source ? { node: source[0], pin: source[1] } : undefined;
    };
    const connections = alongLines({ outputs, sourceOf }, shown);
    return {
      nodes: among(new Set([...shown, ...endsOf(connections)])),
      connections: new Map(connections.map((each) => [connectionKey(each), each])),
    };
  }

  /** The pins of a node whose wires leave what is shown, at the cursor's position. */
  private cutOf(
    { id, op, from }: TraceNode,
    shown: ReadonlySet<number>,
    { readers }: Survey,
  ): DiagramNode["cut"] {
    const outputs = new Set<number>();
    for (const reader of readers.get(id) ?? []) {
      if (outputs.size === op.outputs.length) break;
      if (shown.has(reader)) continue;
      for (const source of this.cursor.nodes.get(reader)?.from ?? [])
        if (source?.[0] === id) outputs.add(source[1]);
    }
    return {
      inputs: [...from.keys()].filter((pin) => !shown.has(from[pin]?.[0] ?? id)),
      outputs: [...outputs],
    };
  }

  private layOut(versions: readonly Version[], layout: Layout): Promise<Scene> {
    const shapes = new Map<number, DiagramNode>();
    for (const shape of versions.flatMap(({ nodes }) => nodes.map((node) => this.shape(node)))) {
      if (shape.width >= (shapes.get(shape.id)?.width ?? 0)) shapes.set(shape.id, shape);
    }
    const inOrder = [...shapes.values()].sort((a, b) => a.id - b.id);
    return sceneOf(
      inOrder,
      new Map(versions.flatMap(({ connections }) => [...connections])),
      layout,
    );
  }

  /** One scene for several versions, unless they cannot lie on lines together. */
  private together(versions: readonly Version[], layout: Layout): Promise<Scene | undefined> {
    return this.layOut(versions, layout).catch((error) => {
      if (error instanceof ViewError && error.code === "not-on-lines") return undefined;
      throw error;
    });
  }

  private cast({ first, last, whole }: Chapter, { readers }: Survey): Set<number> {
    this.cursor.seek(first);
    const { nodes } = this.cursor;
    const steps = this.steps.slice(first, last);
    const added = new Map(steps.flatMap((step) => step.added).map((node) => [node.id, node]));
    if (whole) return new Set([...nodes.keys(), ...added.keys()].sort((a, b) => a - b));
    const touched = steps.length === 0 ? [...nodes.keys()].slice(-1) : steps.flatMap(touchedBy);
    const seeds = new Set([...new Set(touched)].slice(0, WHOLE));
    const sources = (id: number): number[] =>
      (nodes.get(id) ?? added.get(id))?.from.flatMap((source) => source?.[0] ?? []) ?? [];
    const near = spread(seeds, seeds.size + CONTEXT, (id) => [
      ...sources(id),
      // A few readers show where a value goes. All of them would crowd out the rest.
      ...lazy(readers.get(id) ?? [])
        .filter((reader) => sources(reader).includes(id))
        .take(2),
    ]);
    return new Set([...near].sort((a, b) => a - b));
  }

  private shape(node: TraceNode): Shape {
    const known = this.shapes.get(node.id);
    if (known !== undefined && known.data === node.data) return known.shape;
    const shape = shapeOf(node, this.describe);
    this.shapes.set(node.id, { data: node.data, shape });
    return shape;
  }
}
