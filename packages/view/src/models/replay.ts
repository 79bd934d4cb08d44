import { lazy } from "portloom/algo";
import type { NodeIndex } from "portloom/core";
import {
  type Program,
  TraceCursor,
  type TraceData,
  type TraceNode,
  type TraceStep,
} from "portloom/program";
import type { DiagramNode } from "../diagram.js";
import type { Drawing, Layout } from "../drawing.js";
import { costsOf, type Weight } from "./costs.js";
import { spread } from "./neighbourhood.js";
import {
  type Connection,
  connectionsOf,
  type Describe,
  type Scene,
  type Shape,
  sceneOf,
  shapeOf,
  wiresOf,
} from "./scene.js";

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
  /** Frames with the same number have each node in the same place. */
  readonly chapter: number;
}

/** The positions after `first` and up to `last`, which share a layout. */
interface Chapter {
  readonly first: number;
  last: number;
  /** Whether the program is small enough to be shown whole. */
  readonly whole: boolean;
}

/** A program of up to this many nodes is shown whole. */
const WHOLE = 150;
/** Of a larger one, the nodes that the steps touch are shown, up to `WHOLE`, and this many more. */
const CONTEXT = 20;
/** How many nodes the steps of one chapter may touch. More would leave wide gaps in each frame. */
const CHAPTER_TOUCHES = 60;

/** The frames of a trace. After one pass over it, a frame costs one small layout at most. */
export class Replay {
  /** The number of steps. Positions run from 0 to this. */
  readonly length: number;
  /** The cost at each position: by default, the number of nodes besides inputs and outputs. */
  readonly costs: readonly number[];
  private readonly steps: readonly TraceStep[];
  private readonly cursor: TraceCursor;
  private readonly describe: Describe;
  private readonly chapters: Chapter[] = [];
  /** For each node, those that read it at any time. */
  private readonly readers = new Map<number, number[]>();
  private shapes = new Map<number, { data: unknown; shape: Shape }>();
  private staged?: { chapter: number; layout: Layout; shown: Set<number>; scene: Promise<Scene> };

  constructor(trace: TraceData, describe: Describe, weight?: Weight) {
    this.steps = trace.steps;
    this.length = trace.steps.length;
    this.describe = describe;
    this.cursor = new TraceCursor(trace);
    this.costs = costsOf(trace, weight);
    this.survey(trace);
  }

  /** The frame at a position from 0 to `length`. Calls may overlap. */
  async frame(position: number, layout: Layout): Promise<Frame> {
    this.cursor.seek(position);
    const chapter = this.chapters.findIndex(({ last }) => position <= last);
    if (this.staged?.chapter !== chapter || this.staged.layout !== layout) {
      this.staged = { chapter, layout, ...this.stage(this.chapters[chapter], layout) };
    }
    const { shown, scene } = this.staged;
    const before = this.nodesAt(Math.max(position - 1, 0), shown);
    const after = this.nodesAt(position, shown);
    const hidden = this.cursor.nodes.size - after.length;
    const nodes = new Map([...before, ...after].map((node) => [node.id, node]));
    const shapes = new Map([...nodes].map(([id, node]) => [id, this.shape(node)]));
    const present = connectionsOf(after, shown);
    const cut = [...connectionsOf(before, shown)].filter(([key]) => !present.has(key));

    const laidOut = await scene;
    const fitted = [...shapes.values()].map(({ id, label, caption, color }) => ({
      ...(laidOut.nodes.get(id) as DiagramNode),
      label,
      caption,
      color,
    }));
    const ghosts = wiresOf(laidOut, shapes, cut);
    const wires = [...ghosts, ...wiresOf(laidOut, shapes, present)];
    const step: TraceStep | undefined = this.steps[position - 1];
    return {
      position,
      rule: step?.name,
      matched: new Set(step?.matched),
      removed: new Set(step?.removed),
      added: new Set(step?.added.map(({ id }) => id)),
      drawing: {
        diagram: { nodes: fitted, nets: wires.map(({ net }) => net), directed: true },
        placements: new Map([...laidOut.placements].filter(([id]) => nodes.has(id))),
        routes: wires.map(({ route }) => route),
      },
      removedNets: new Set(ghosts.keys()),
      nodes,
      hidden,
      chapter,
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

  /** Fills in the readers and the chapters. */
  private survey({ start, steps }: TraceData): void {
    const note = (id: number, source: TraceNode["from"][number]): void => {
      if (source === null) return;
      const readers = this.readers.get(source[0]);
      if (readers === undefined) this.readers.set(source[0], [id]);
      else if (readers.at(-1) !== id) readers.push(id);
    };
    const enrol = ({ id, from }: TraceNode): void => {
      for (const source of from) note(id, source);
    };
    start.forEach(enrol);
    let size = start.length;
    let chapter: Chapter = { first: 0, last: 0, whole: size <= WHOLE };
    let touched = new Set<number>();
    this.chapters.push(chapter);
    for (const [at, step] of steps.entries()) {
      const ids = touchedBy(step);
      const whole = size + step.added.length <= WHOLE;
      const follows = whole === chapter.whole && (whole || ids.some((id) => touched.has(id)));
      if (at === 0) {
        chapter = this.chapters[0] = { first: 0, last: 0, whole };
      } else if (
        !follows ||
        touched.size + ids.length > CHAPTER_TOUCHES ||
        at - chapter.first >= CHAPTER_TOUCHES
      ) {
        chapter = { first: at, last: at, whole };
        touched = new Set();
        this.chapters.push(chapter);
      }
      chapter.last = at + 1;
      for (const id of ids) touched.add(id);
      step.added.forEach(enrol);
      for (const { id, from } of step.relinked) note(id, from);
      size += step.added.length - step.removed.length;
    }
  }

  /** Chooses the nodes of a chapter, and lays out all their versions together. */
  private stage(chapter: Chapter, layout: Layout): { shown: Set<number>; scene: Promise<Scene> } {
    const shown = this.cast(chapter);
    const shapes = new Map<number, DiagramNode>();
    const connections = new Map<string, Connection>();
    this.shapes = new Map([...this.shapes].filter(([id]) => shown.has(id)));
    for (let position = chapter.first; position <= chapter.last; position++) {
      const nodes = this.nodesAt(position, shown);
      for (const shape of nodes.map((node) => this.shape(node))) {
        if (shape.width >= (shapes.get(shape.id)?.width ?? 0)) shapes.set(shape.id, shape);
      }
      for (const [key, connection] of connectionsOf(nodes, shown)) connections.set(key, connection);
    }
    return { shown, scene: sceneOf([...shapes.values()], connections, layout) };
  }

  private cast({ first, last, whole }: Chapter): Set<number> {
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
      ...lazy(this.readers.get(id) ?? [])
        .filter((reader) => sources(reader).includes(id))
        .take(2),
    ]);
    return new Set([...near].sort((a, b) => a - b));
  }

  private nodesAt(position: number, ids: ReadonlySet<number>): TraceNode[] {
    this.cursor.seek(position);
    return [...ids].flatMap((id) => this.cursor.nodes.get(id) ?? []);
  }

  private shape(node: TraceNode): Shape {
    const known = this.shapes.get(node.id);
    if (known !== undefined && known.data === node.data) return known.shape;
    const shape = shapeOf(node, this.describe);
    this.shapes.set(node.id, { data: node.data, shape });
    return shape;
  }
}

function touchedBy({ matched, removed, added, relinked, updated }: TraceStep): number[] {
  const changed = [...added, ...updated, ...relinked].map(({ id }) => id);
  return [...new Set([...matched, ...removed, ...changed])];
}
