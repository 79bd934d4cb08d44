// Finds places for the small texts beside wires, where they cover no node and no other text.
import RBush, { type BBox } from "rbush";
import type { Point } from "../diagram.js";
import { type Box, boxOf, type Drawing, type Route } from "../drawing.js";
import { noteText, smallWidth } from "./text.js";

const HEIGHT = 12;
/** Between a text and its wire, and between a text and its pin. */
const [LIFT, INDENT] = [1, 5];
/** How many rows above and below a wire are tried when there is no room on it. */
const ROWS = 12;

/** A text and the box that it takes. */
export interface Note extends Box {
  readonly text: string;
}

/** How many pixels a label needs beside its source. */
export function roomFor(label: string): number {
  return smallWidth(noteText(label)) + 2 * INDENT;
}

export class Notes {
  /** For each net, its label. */
  readonly labels: readonly (Note | undefined)[];
  private taken: RBush<BBox> | undefined;

  constructor(private readonly drawing: Drawing) {
    this.labels = drawing.diagram.nets.map(({ label }, net) =>
      label ? this.onRoute(noteText(label), drawing.routes[net]) : undefined,
    );
  }

  /** A place beside a pin, for as much of a text as fits. It avoids nodes and labels, but is not reserved. */
  besidePin(whole: string, pin: Point, isLeftwards: boolean, widest: number): Note | undefined {
    for (let width = widest; width >= HEIGHT; width -= HEIGHT / 2) {
      const text = noteText(whole, width);
      const x = isLeftwards ? pin.x - 2 - smallWidth(text) : pin.x + 2;
      const free = [pin.y - LIFT - HEIGHT, pin.y + LIFT]
        .map((y) => noteAt(text, x, y))
        .find((note) => this.isFree(note));
      if (free !== undefined) return free;
    }
    return undefined;
  }

  private onRoute(text: string, { paths }: Route): Note {
    const width = smallWidth(text);
    const stretches = paths.flatMap((points) => points.slice(1).map((to, at) => [points[at], to]));
    const [from, to] = stretches[0] ?? [];
    const atSource =
      from && from.y === to.y && to.x - from.x >= width
        ? [noteAt(text, from.x + INDENT, from.y - LIFT - HEIGHT)]
        : [];
    const middles = stretches
      .toSorted(([a, b], [c, d]) => Math.abs(d.x - c.x) - Math.abs(b.x - a.x))
      .slice(0, 4)
      .map(([a, b]) => noteAt(text, (a.x + b.x - width) / 2, (a.y + b.y) / 2 - LIFT - HEIGHT));
    const [middle = noteAt(text, 0, 0)] = middles;
    const shifted = Array.from({ length: 2 * ROWS }, (_, at) => ({
      ...middle,
      y: middle.y + (at % 2 ? -1 : 1) * (1 + (at >> 1)) * (HEIGHT + LIFT),
    }));
    const note = [...atSource, ...middles, ...shifted].find((each) => this.isFree(each)) ?? middle;
    this.index().insert(cornersOf(note));
    return note;
  }

  private isFree(box: Box): boolean {
    return !this.index().collides(cornersOf(box));
  }

  private index(): RBush<BBox> {
    const { diagram, placements } = this.drawing;
    this.taken ??= new RBush<BBox>().load(
      diagram.nodes.flatMap((node) => {
        const placement = placements.get(node.id);
        return placement === undefined || node.holds === "open"
          ? []
          : cornersOf(boxOf(node, placement));
      }),
    );
    return this.taken;
  }
}

function noteAt(text: string, x: number, y: number): Note {
  return { text, x, y, width: smallWidth(text), height: HEIGHT };
}

function cornersOf({ x, y, width, height }: Box): BBox {
  return { minX: x, minY: y, maxX: x + width, maxY: y + height };
}

const known = new WeakMap<Drawing, Notes>();

export function notesOf(drawing: Drawing): Notes {
  if (!known.has(drawing)) known.set(drawing, new Notes(drawing));
  return known.get(drawing) as Notes;
}
