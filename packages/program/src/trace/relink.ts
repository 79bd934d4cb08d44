import type { TraceNode, TraceSource } from "./step.js";

/** With more inputs than this, copying them all for each relink would cost more than putting it off. */
const FEW_INPUTS = 32;

/** What the inputs of a node read: in full, or as one change to an earlier version. */
interface Version {
  whole?: TraceNode["from"];
  readonly change?: readonly [earlier: Version, input: number, source: TraceSource | null];
}

const versions = new WeakMap<TraceNode, Version>();

/** A node with another source for one input. A wide node's `from` is made when it is first read. */
export function relink(node: TraceNode, input: number, source: TraceSource | null): TraceNode {
  const { id, op, data, name, order } = node;
  if (op.inputs.length <= FEW_INPUTS) return { ...node, from: node.from.with(input, source) };
  const version: Version = { change: [versions.get(node) ?? { whole: node.from }, input, source] };
  const next: TraceNode = {
    id,
    op,
    data,
    name,
    order,
    get from() {
      version.whole ??= wholeOf(version);
      return version.whole;
    },
  };
  versions.set(next, version);
  return next;
}

function wholeOf(version: Version): TraceNode["from"] {
  const changes: NonNullable<Version["change"]>[] = [];
  let known = version;
  for (; known.whole === undefined && known.change !== undefined; known = known.change[0])
    changes.push(known.change);
  const from = [...(known.whole ?? [])];
  for (const [, input, source] of changes.reverse()) from[input] = source;
  return from;
}
