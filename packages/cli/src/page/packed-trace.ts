// A trace as a page holds it: small pieces, which load without a long pause and are not checked again.
// Each distinct combination of op, data and name (a kind) is written once, as a node of a separate
// saved trace, and the pieces refer to it by index.
import {
  type Op,
  type ReadProgramOptions,
  readTrace,
  type TraceData,
  type TraceNode,
  type TraceSource,
  type TraceStep,
  writeTrace,
} from "portloom/program";
import { NumberReader, type Numbers, NumberWriter } from "./numbers.js";

const PIECE = 2000;
/** Stands for a source or an order that is not there. */
const ABSENT = -1;
/** Many nodes read one that was added just before. Sources within this many ids form a series of their own. */
const RECENT = 16;

/** Some of the first nodes, and then a step for each name. */
export interface Piece {
  readonly names: readonly string[];
  readonly numbers: Numbers;
}

export function packTrace({ start, steps, metadata }: TraceData): {
  kinds: string;
  pieces: Piece[];
} {
  const kinds = new Kinds();
  const pieces = [
    ...cut(start).map((part) => writePiece(part, [], kinds)),
    ...cut(steps).map((part) => writePiece([], part, kinds)),
  ];
  // Only a trace's first and last programs must be valid, and here both are empty.
  const idle = { name: "kinds", matched: [], removed: [], added: [], relinked: [], updated: [] };
  const listing = [
    { ...idle, added: kinds.all },
    { ...idle, removed: [...kinds.all.keys()] },
  ];
  return { kinds: writeTrace({ start: [], steps: listing, metadata }), pieces };
}

export async function unpackTrace(
  text: string,
  pieces: AsyncIterable<Piece>,
  vocabulary: ReadProgramOptions,
): Promise<TraceData> {
  const {
    metadata,
    steps: [{ added: kinds }],
  } = readTrace(text, vocabulary);
  const start: TraceNode[] = [];
  const steps: TraceStep[] = [];
  const firstOutputs = new Map<number, TraceSource>();
  for await (const piece of pieces) {
    const part = readPiece(piece, kinds, firstOutputs);
    start.push(...part.start);
    steps.push(...part.steps);
  }
  return { start, steps, metadata };
}

class Kinds {
  readonly all: TraceNode[] = [];
  private readonly known = new Map<Op, Map<unknown, number>>();
  private readonly nodes = new Map<number, TraceNode>();

  ofNew(node: TraceNode): number {
    this.nodes.set(node.id, node);
    return this.ofKnown(node.id, node.data);
  }

  /** The kind of a node that `ofNew` has seen, once it has this data. */
  ofKnown(id: number, data: unknown): number {
    const { op, name } = this.nodes.get(id) as TraceNode;
    const byData = this.known.get(op) ?? new Map<unknown, number>();
    this.known.set(op, byData);
    if (name !== undefined || !byData.has(data)) {
      byData.set(data, this.all.length);
      this.all.push({
        id: this.all.length,
        op,
        data,
        name,
        order: 0,
        from: op.inputs.map(() => null),
      });
    }
    return byData.get(data) as number;
  }
}

function writePiece(start: readonly TraceNode[], steps: readonly TraceStep[], kinds: Kinds): Piece {
  const writer = new NumberWriter();
  const touched = (id: number): void => writer.near("touched", id);
  let latest = 0;
  const source = (from: TraceSource | null): void => {
    writer.plain(from?.[1] ?? ABSENT);
    if (from === null) return;
    const isRecent = Math.abs(latest - from[0]) < RECENT;
    writer.plain(Number(isRecent));
    writer.near(isRecent ? "recent" : "source", from[0]);
  };
  const node = (added: TraceNode): void => {
    writer.plain(kinds.ofNew(added));
    writer.near("added", added.id);
    latest = added.id;
    writer.near("order", added.order);
    writer.list(added.from, source);
  };
  writer.list(start, node);
  for (const step of steps) {
    writer.list(step.matched, touched);
    writer.list(step.removed, touched);
    writer.list(step.added, node);
    writer.list(step.relinked, ({ id, input, from }) => {
      touched(id);
      writer.plain(input);
      source(from);
    });
    writer.list(step.updated, ({ id, data, order = ABSENT }) => {
      touched(id);
      writer.plain(kinds.ofKnown(id, data));
      writer.plain(order);
    });
  }
  return { names: steps.map(({ name }) => name), numbers: writer.numbers };
}

/** All readers of a node's first output share one source, since a smaller heap is collected in shorter pauses. */
function readPiece(
  { names, numbers }: Piece,
  kinds: readonly TraceNode[],
  firstOutputs: Map<number, TraceSource>,
): Pick<TraceData, "start" | "steps"> {
  const reader = new NumberReader(numbers);
  const touched = (): number => reader.near("touched");
  const source = (): TraceSource | null => {
    const output = reader.plain();
    if (output === ABSENT) return null;
    const id = reader.near(reader.plain() ? "recent" : "source");
    if (output > 0) return [id, output];
    if (!firstOutputs.has(id)) firstOutputs.set(id, [id, 0]);
    return firstOutputs.get(id) as TraceSource;
  };
  const node = (): TraceNode => {
    const { op, data, name } = kinds[reader.plain()];
    const id = reader.near("added");
    return { id, op, data, name, order: reader.near("order"), from: reader.list(source) };
  };
  const relink = (): TraceStep["relinked"][number] => ({
    id: touched(),
    input: reader.plain(),
    from: source(),
  });
  const update = (): TraceStep["updated"][number] => {
    const [id, { data }, order] = [touched(), kinds[reader.plain()], reader.plain()];
    return order === ABSENT ? { id, data } : { id, data, order };
  };
  const start = reader.list(node);
  const steps = names.map((name) => ({
    name,
    matched: reader.list(touched),
    removed: reader.list(touched),
    added: reader.list(node),
    relinked: reader.list(relink),
    updated: reader.list(update),
  }));
  return { start, steps };
}

function cut<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / PIECE) }, (_, at) =>
    items.slice(at * PIECE, (at + 1) * PIECE),
  );
}
