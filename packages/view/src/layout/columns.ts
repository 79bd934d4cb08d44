// A layered layout for large diagrams, in time that follows the size of the drawing. Nodes go in columns, and
// a net has one slot in each column that it passes. Sweeps then draw each slot level with those that it is
// joined to.
import { type Diagram, type DiagramNode, GRID } from "../diagram.js";
import type { Drawing } from "../drawing.js";
import { ViewError } from "../errors.js";
import { type Crossing, type End, routeChannels, type Slot } from "./channels.js";
import type { Gaps } from "./elk.js";
import { earliestColumns, wiresOf } from "./passes.js";
import type { Work } from "./slices.js";

const MOST_PASSES = 300_000;
/** Odd, so that the last sweep goes rightwards and levels each node with its sources. */
const SWEEPS = 7;
/** Heights are multiples of this, so that a wire is either straight or clearly not. */
const STEP = GRID / 2;

interface Member extends Slot {
  readonly height: number;
  readonly node?: DiagramNode;
  /** Its wires to the column on its left, and to that on its right, each as its own end and the far end. */
  readonly joints: [[End, End][], [End, End][]];
  wanted: number;
}

export function* inColumns(diagram: Diagram, gaps: Gaps): Work<Drawing> {
  const columnOf = columnsOf(diagram);
  const columns: Member[][] = [];
  const enrol = (column: number, node?: DiagramNode): Member => {
    const member: Member = {
      column,
      node,
      x: 0,
      y: 0,
      width: node?.width ?? 0,
      height: node?.height ?? 0,
      joints: [[], []],
      wanted: 0,
    };
    columns[column] ??= [];
    columns[column].push(member);
    return member;
  };
  const members = new Map(
    diagram.nodes.map((node) => [node.id, enrol(columnOf.get(node.id) as number, node)]),
  );
  const crossings: Crossing[][] = [];
  let passes = 0;
  for (const { source, readers } of diagram.nets) {
    const endAt = ({ node, pin }: typeof source, side: "inputs" | "outputs"): End => {
      const slot = members.get(node) as Member;
      return { slot, offset: (slot.node as DiagramNode)[side][pin] };
    };
    const own = crossingsOf(
      endAt(source, "outputs"),
      readers.map((reader) => endAt(reader, "inputs")),
      enrol,
    );
    passes += own.length;
    if (passes > MOST_PASSES)
      throw new ViewError(
        "too-large",
        `The wires of a layered layout may pass ${MOST_PASSES} columns in all. Draw a part of the graph, or write it as DOT.`,
      );
    for (const { left, right } of own) {
      for (const end of left.length > 0 ? right : []) {
        (end.slot as Member).joints[0].push([end, left[0]]);
        (left[0].slot as Member).joints[1].push([left[0], end]);
      }
    }
    crossings.push(own);
    yield;
  }
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const column of sweep % 2 === 0 ? columns : columns.toReversed()) {
      settle(column ?? [], sweep % 2, gaps.nodeGap);
      yield;
    }
  }
  const routes = yield* routeChannels(
    Array.from(columns, (column) => column ?? []),
    crossings,
    gaps.layerGap,
  );
  return {
    diagram,
    placements: new Map([...members].map(([id, { x, y }]) => [id, { x, y }])),
    routes,
  };
}

/** Each node goes as early as it can, but one that reads nothing waits until it is needed. */
function columnsOf({ nodes, nets }: Diagram): Map<number, number> {
  const wires = wiresOf(nets);
  const columns = earliestColumns(nodes, wires);
  const fed = new Set(wires.map(([, to]) => to));
  const latest = new Map<number, number>();
  for (const [from, to] of wires) {
    if (!fed.has(from))
      latest.set(from, Math.min(latest.get(from) ?? Infinity, (columns.get(to) as number) - 1));
  }
  return new Map([...columns, ...latest]);
}

/**
 * What a net joins in each channel between columns, from the leftmost. One that turns back passes its
 * source's column.
 */
function crossingsOf(
  source: End,
  readers: readonly End[],
  pass: (column: number) => Slot,
): Crossing[] {
  const home = source.slot.column;
  const first = readers.reduce((least, { slot }) => Math.min(least, slot.column - 1), home);
  const last = readers.reduce((most, { slot }) => Math.max(most, slot.column - 1), home);
  const crossings: Crossing[] = [];
  for (let channel = first; channel <= last; channel++)
    crossings.push({ channel, left: channel === home ? [source] : [], right: [], x: 0 });
  for (let column = first + 1; column <= last; column++) {
    const end = { slot: pass(column), offset: { x: 0, y: 0 }, isPass: true };
    crossings[column - 1 - first].right.push(end);
    crossings[column - first].left.push(end);
  }
  for (const reader of readers) crossings[reader.slot.column - 1 - first].right.push(reader);
  return crossings;
}

/** Orders a column by where its members want to be, and moves them as little from there as their sizes allow. */
function settle(column: Member[], side: number, nodeGap: number): void {
  for (const member of column) {
    const joints = member.joints[side];
    let sum = 0;
    for (const [own, other] of joints) sum += other.slot.y + other.offset.y - own.offset.y;
    member.wanted = joints.length === 0 ? member.y : sum / joints.length;
  }
  column.sort((a, b) => a.wanted + a.height / 2 - (b.wanted + b.height / 2));
  // Members that would overlap form a block, which sits at the mean of their wanted places.
  const blocks: { start: number; count: number; sum: number }[] = [];
  const tops: number[] = [];
  for (const [at, member] of column.entries()) {
    const above = column[at - 1];
    const gap =
      above?.node && member.node ? nodeGap : above?.node || member.node ? 1.5 * GRID : GRID;
    tops.push(at === 0 ? 0 : Math.ceil((tops[at - 1] + above.height + gap) / STEP) * STEP);
    const block = { start: at, count: 1, sum: member.wanted - tops[at] };
    for (
      let last = blocks.at(-1);
      last && last.sum / last.count > block.sum / block.count;
      last = blocks.at(-1)
    ) {
      blocks.pop();
      block.start = last.start;
      block.count += last.count;
      block.sum += last.sum;
    }
    blocks.push(block);
  }
  for (const { start, count, sum } of blocks) {
    const shift = Math.round(sum / count / STEP) * STEP;
    for (let at = start; at < start + count; at++) column[at].y = shift + tops[at];
  }
}
