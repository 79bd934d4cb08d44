import type { NodeIndex, PortIndex } from "portloom/core";
import { closesLoops, type Op, type Program } from "portloom/program";
import { reachedTarget } from "../matching/convexity.js";
import type { HubIndex } from "../matching/hubs.js";
import type { Mismatch, Site } from "../matching/match.js";
import { countUses, keyOf, type Pattern, type PatternSource } from "./pattern.js";

/**
 * Whether nodes outside a match may read its inner values, which they then keep.
 * - "never": no, so the matched nodes are sure to go. Nodes without inputs are exempt.
 * - "convex": yes, unless such a reader leads back into the match.
 * - "always": yes. This spares the search for a path.
 */
export type Sharing = "never" | "convex" | "always";

/** A condition that failed, before it is put into words. */
export type Refusal = Omit<Mismatch, "message">;

/** Whether a node of this op can neither be kept beside its replacement nor left to be pruned. */
export function mustGo(op: Op): boolean {
  return !op.prunable && op.terminal === undefined;
}

/**
 * The sharing and convexity checks for the matches of a pattern, given the op that each of its nodes matched.
 */
export class Conditions {
  /** The inner outputs that may have no reader beyond those in the pattern. */
  private readonly privateOutputs: { node: number; output: number; readers: number }[] = [];
  /** The nodes from which no path may lead back into the match. */
  private readonly origins: number[] = [];
  /** The pattern nodes that depend on an output of the match, and so may not feed its replacement. */
  private readonly dependants: number[] = [];
  /**
   * For each wire variable, whether all its paths to the match's outputs have a link that may close a loop.
   * Such a wire cannot break convexity. Empty if the pattern has spreads or bodies.
   */
  private readonly delayed: boolean[];
  /** Whether every wire variable is delayed, as in an interaction net. */
  private readonly isLoose: boolean;

  constructor(
    pattern: Pattern,
    readonly ops: readonly Op[],
    sharing: Sharing,
  ) {
    this.delayed = delayedWires(pattern, ops);
    this.isLoose = this.delayed.length > 0 && !this.delayed.includes(false);
    const uses = countUses(pattern);
    const exported = new Set(pattern.outputs.map(keyOf));
    const going: boolean[] = [];
    for (const [node, { op: declared, inputs }] of pattern.nodes.entries()) {
      const op = ops[node];
      // A node that stays would keep alive the inner nodes that it reads.
      const readsGoing = inputs.some(
        (source) =>
          source.variable === undefined && going[source.node] && !exported.has(keyOf(source)),
      );
      going[node] = mustGo(op) || readsGoing || (sharing === "never" && op.inputs.length > 0);
      const depends = inputs.some(
        (source) =>
          source.variable === undefined &&
          (exported.has(keyOf(source)) || this.dependants.includes(source.node)),
      );
      if (depends) this.dependants.push(node);
      let exports = false;
      for (const [output, type] of op.outputs.entries()) {
        // A spread stands for all the outputs from its own on.
        const key = keyOf({ node, output: Math.min(output, declared.outputs.length - 1) });
        if (exported.has(key)) exports = true;
        else if (going[node] && !type.singleUse) {
          this.privateOutputs.push({ node, output, readers: uses.get(key) ?? 0 });
        }
      }
      const staysShared = !going[node] && sharing === "convex" && op.inputs.length > 0;
      if (exports || staysShared) this.origins.push(node);
    }
  }

  oversharing(program: Program, { nodes }: Site): Refusal | undefined {
    const { storage } = program.store;
    for (let at = 0; at < this.privateOutputs.length; at++) {
      const { node, output, readers } = this.privateOutputs[at];
      const port = (storage.firstOutput(nodes[node]) + output) as PortIndex;
      if (storage.readerCount(port) !== readers)
        return { condition: "shared", node: nodes[node], port };
    }
    return undefined;
  }

  nonConvexity(
    program: Program,
    { nodes, inputs, outputs }: Site,
    hubs?: HubIndex,
  ): Refusal | undefined {
    // A single origin is the match's root. Every entering wire is upstream of it, so no path can lead back
    // in.
    if (this.origins.length === 1 || this.isLoose) return undefined;
    const { graph } = program;
    const feeders: NodeIndex[] = [];
    for (let wire = 0; wire < inputs.length; wire++) {
      if (this.delayed[wire]) continue;
      const port = inputs[wire];
      if (this.delayed.length === 0 && program.portType(port)?.cyclic) continue;
      const node = graph.portNode(port) as NodeIndex;
      const inside = nodes.indexOf(node);
      if (inside < 0) feeders.push(node);
      else if (outputs.includes(port) || this.dependants.includes(inside)) {
        return { condition: "convex", node, port };
      }
    }
    const origins = this.origins.map((index) => nodes[index]);
    const node = reachedTarget(program, origins, feeders, hubs);
    if (node === undefined) return undefined;
    return {
      condition: "convex",
      node,
      port: inputs.find((port) => graph.portNode(port) === node),
    };
  }
}

function delayedWires({ variables, nodes, outputs }: Pattern, ops: readonly Op[]): boolean[] {
  if (variables.some(({ kind }) => kind === "wires" || kind === "body")) return [];
  const isImmediate = variables.map(() => false);
  const delayedNodes = new Set(nodes.keys());
  const mark = (source: PatternSource): void => {
    if (source.variable === undefined) delayedNodes.delete(source.node);
    else isImmediate[source.variable] = true;
  };
  outputs.forEach(mark);
  for (const [node, op] of ops.entries())
    if (op.outputs.length === 0 || (op.looping && !op.state)) delayedNodes.delete(node);
  for (let node = nodes.length - 1; node >= 0; node--) {
    if (delayedNodes.has(node)) continue;
    for (const [index, source] of nodes[node].inputs.entries()) {
      if (!closesLoops(ops[node], Math.min(index, ops[node].inputs.length - 1))) mark(source);
    }
  }
  return variables.flatMap(({ kind }, index) => (kind === "wire" ? !isImmediate[index] : []));
}
