// A trace as a page holds it: small pieces of plain JSON, which load without a long pause and are not checked
// again. Each distinct combination of op, data and name (a kind) is written once, as a node of a separate
// saved trace, and the pieces refer to it by index.
import {
  type Op,
  type ReadProgramOptions,
  readTrace,
  type TraceData,
  type TraceNode,
  type TraceStep,
  writeTrace,
} from "portloom/program";

const PIECE = 4000;

type PackedNode = readonly [id: number, kind: number, order: number, from: TraceNode["from"]];
type PackedStep = readonly [
  name: string,
  matched: readonly number[],
  removed: readonly number[],
  added: readonly PackedNode[],
  relinked: TraceStep["relinked"],
  updated: readonly (readonly [id: number, kind: number, order: number | null])[],
];

/** Part of the first nodes, or of the steps. */
export type Piece =
  { readonly start: readonly PackedNode[] } | { readonly steps: readonly PackedStep[] };

export function packTrace({ start, steps, metadata }: TraceData): {
  kinds: string;
  pieces: Piece[];
} {
  const kinds: TraceNode[] = [];
  const known = new Map<Op, Map<unknown, number>>();
  const nodes = new Map<number, Pick<TraceNode, "op" | "name">>();
  const kindOf = (id: number, data: unknown): number => {
    const { op, name } = nodes.get(id) as TraceNode;
    const byData = known.get(op) ?? new Map<unknown, number>();
    known.set(op, byData);
    if (name !== undefined || !byData.has(data))
      byData.set(
        data,
        kinds.push({
          id: kinds.length,
          op,
          data,
          name,
          order: 0,
          from: op.inputs.map(() => null),
        }) - 1,
      );
    return byData.get(data) as number;
  };
  const packNode = (node: TraceNode): PackedNode => {
    nodes.set(node.id, node);
    return [node.id, kindOf(node.id, node.data), node.order, node.from];
  };
  const packStep = ({
    name,
    matched,
    removed,
    added,
    relinked,
    updated,
  }: TraceStep): PackedStep => [
    name,
    matched,
    removed,
    added.map(packNode),
    relinked,
    updated.map(({ id, data, order }) => [id, kindOf(id, data), order ?? null]),
  ];
  const pieces = [
    ...cut(start.map(packNode)).map((part) => ({ start: part })),
    ...cut(steps.map(packStep)).map((part) => ({ steps: part })),
  ];
  // Only a trace's first and last programs must be valid, and here both are empty.
  const idle = { name: "kinds", matched: [], removed: [], added: [], relinked: [], updated: [] };
  const listing = [
    { ...idle, added: kinds },
    { ...idle, removed: [...kinds.keys()] },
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
  const nodeOf = ([id, kind, order, from]: PackedNode): TraceNode => {
    const { op, data, name } = kinds[kind];
    return { id, op, data, name, order, from };
  };
  const stepOf = ([name, matched, removed, added, relinked, updated]: PackedStep): TraceStep => ({
    name,
    matched,
    removed,
    relinked,
    added: added.map(nodeOf),
    updated: updated.map(([id, kind, order]) => ({
      id,
      data: kinds[kind].data,
      ...(order !== null && { order }),
    })),
  });
  const start: TraceNode[] = [];
  const steps: TraceStep[] = [];
  for await (const piece of pieces) {
    if ("start" in piece) start.push(...piece.start.map(nodeOf));
    else steps.push(...piece.steps.map(stepOf));
  }
  return { start, steps, metadata };
}

function cut<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / PIECE) }, (_, at) =>
    items.slice(at * PIECE, (at + 1) * PIECE),
  );
}
