import type { NodeIndex, PortIndex } from "portloom/core";
import { type Op, type Program, sameValue } from "portloom/program";
import { drop, FEW_READERS } from "../matching/hubs.js";
import { mustGo } from "../rules/conditions.js";
import { type Rule, rule } from "../rules/rule.js";
import { DataHasher, mix } from "./hash.js";

function areTwins(program: Program, a: NodeIndex, b: NodeIndex): boolean {
  const op = program.op(a);
  if (a === b || !program.graph.containsNode(b) || program.op(b) !== op) return false;
  const agree = op.inputs.every(
    (_, index) => program.source(a, index) === program.source(b, index),
  );
  const sorted = (node: NodeIndex): string => program.graph.inputLinks(node).sort().join();
  const agreeInAnyOrder = (): boolean =>
    op.inputs.length === 2
      ? program.source(a, 0) === program.source(b, 1) &&
        program.source(a, 1) === program.source(b, 0)
      : sorted(a) === sorted(b);
  return (
    (agree || (op.commutative && agreeInAnyOrder())) && sameValue(program.data(a), program.data(b))
  );
}

/**
 * The nodes of one op by hash. It starts complete, and each node that changes comes back through
 * `twinOf`. Entries are checked when they are read, so edits need not remove them.
 */
class TwinIndex {
  private readonly buckets = new Map<number, NodeIndex[]>();
  /** The hash under which each node was last entered. */
  private readonly hashes = new Map<NodeIndex, number>();
  private readonly hasher = new DataHasher();

  constructor(
    private readonly program: Program,
    private readonly op: Op,
  ) {
    for (const node of program.nodesOf(op)) this.enter(node);
  }

  twinOf(node: NodeIndex): NodeIndex | undefined {
    const { program, hashes } = this;
    const hash = this.enter(node);
    const bucket = this.buckets.get(hash) as NodeIndex[];
    for (let at = 0; at < bucket.length; ) {
      const other = bucket[at];
      if (areTwins(program, node, other)) return other;
      const stands = program.graph.containsNode(other) && program.op(other) === this.op;
      if (stands && this.hashOf(other) === hash) {
        at++;
        continue;
      }
      drop(bucket, at);
      if (hashes.get(other) === hash) hashes.delete(other);
    }
    return undefined;
  }

  private enter(node: NodeIndex): number {
    const hash = this.hashOf(node);
    if (this.hashes.get(node) === hash) return hash;
    this.hashes.set(node, hash);
    if (!this.buckets.get(hash)?.push(node)) this.buckets.set(hash, [node]);
    return hash;
  }

  private hashOf(node: NodeIndex): number {
    const { program, op } = this;
    let hash = this.hasher.hash(program.data(node));
    for (let index = 0; index < op.inputs.length; index++) {
      const source = program.source(node, index) ?? -1;
      hash = op.commutative ? (hash + mix(1, source)) | 0 : mix(hash, source);
    }
    return hash;
  }
}

function twinOf(
  program: Program,
  node: NodeIndex,
  scratch: Map<unknown, unknown>,
): NodeIndex | undefined {
  const { graph } = program;
  const op = program.op(node);
  // Once an op has an index, all its nodes must pass through it to keep it complete.
  const indices = scratch.get(TwinIndex) as Map<Op, TwinIndex> | undefined;
  const known = indices?.get(op);
  if (known !== undefined) return known.twinOf(node);
  for (let index = 0; index < op.inputs.length; index++) {
    const source = program.source(node, index) as PortIndex;
    if (graph.numLinks(source) > FEW_READERS) continue;
    for (let port = graph.portLink(source); port !== undefined; port = graph.nextReader(port)) {
      const reader = graph.portNode(port) as NodeIndex;
      if (areTwins(program, node, reader)) return reader;
    }
    return undefined;
  }
  const index = new TwinIndex(program, op);
  scratch.set(TwinIndex, (indices ?? new Map()).set(op, index));
  return index.twinOf(node);
}

function readersOf({ graph }: Program, node: NodeIndex): number {
  return graph.outputs(node).reduce((sum, output) => sum + graph.numLinks(output), 0);
}

const shareable = new WeakMap<Op, boolean>();

function canBeShared(op: Op): boolean {
  // In a running machine, twins may hold different states.
  if (op.state !== undefined || op.distinct || mustGo(op) || op.outputs.length === 0) return false;
  if (op.outputs.length === 1) return !op.outputs[0].singleUse;
  if (!shareable.has(op)) shareable.set(op, !op.outputs.some((type) => type.singleUse));
  return shareable.get(op) as boolean;
}

/** Merges pure, stateless nodes with the same op, data and inputs: common subexpressions. */
export const shareCommon: Rule = rule("share common", {
  reach: 0,
  search(program, node, scratch) {
    const twin = canBeShared(program.op(node)) ? twinOf(program, node, scratch) : undefined;
    if (twin === undefined) return undefined;
    // Of two twins, a hub is the one kept, or its many readers would be moved again for each further twin.
    const readers = readersOf(program, node);
    const isHub = readers > FEW_READERS && readers > readersOf(program, twin);
    const [kept, merged] = isHub ? [node, twin] : [twin, node];
    const { graph } = program;
    return { nodes: [merged], inputs: graph.outputs(kept), outputs: graph.outputs(merged) };
  },
  to: (outputsOfTwin) => outputsOfTwin,
});
