import type { NodeIndex, PortIndex } from "portloom/core";
import { ProgramError } from "../errors.js";
import type { Type } from "../ops/type.js";
import { Program } from "../program.js";
import { committerOf } from "../transactions/committer.js";
import { endOfWire } from "../transactions/script.js";
import type { Transaction } from "../transactions/transaction.js";
import { subprogram } from "./subprogram.js";

/** Replaces a subprogram's node by a copy of its body. Subprograms inside that stay nodes. */
export function inline(tx: Transaction, node: NodeIndex): void {
  const { program } = tx;
  const { body } = program.op(node);
  if (body === undefined) {
    const message = `Cannot inline ${program.describe(node)}: it is not a subprogram.`;
    throw new ProgramError("wrong-arguments", message, node);
  }
  replace(program, [node], (inner) => {
    const results = inner.insert(body, sourcesOf(program, node));
    moveReaders(inner, program.graph.outputs(node), results);
    inner.remove(node);
  });
}

/**
 * Replaces a convex region by one node of a new subprogram, and returns that node. Its inputs are
 * named `in0`, `in1`, ... and its outputs `out0`, `out1`, ... in the order of `nodes`.
 */
export function extract(tx: Transaction, name: string, nodes: Iterable<NodeIndex>): NodeIndex {
  const { program } = tx;
  const { graph } = program;
  const region = new Set(nodes);
  for (const node of region) {
    if (program.op(node).terminal === undefined) continue;
    const message = `Cannot extract ${program.describe(node)}: a region holds only inner nodes.`;
    throw new ProgramError("wrong-arguments", message, node);
  }
  refuseDetours(tx, region);
  const isOutside = (port: PortIndex): boolean => !region.has(graph.portNode(port) as NodeIndex);
  const reads = [...region].flatMap((node) => sourcesOf(program, node));
  const sources = [...new Set(reads.filter(isOutside))];
  const results = [...region]
    .flatMap((node) => graph.outputs(node))
    .filter((output) => graph.portLinks(output).some(isOutside));
  const op = subprogram(name, copyOf(program, region, sources, results));
  return replace(program, [...region], (inner) => {
    const call = inner.add(op, sources);
    for (const [index, result] of results.entries()) {
      inner.redirect(result, graph.output(call, index) as PortIndex);
    }
    for (const node of region) inner.remove(node);
    return call;
  });
}

/**
 * Makes all the readers of some outputs read their replacements. Where one output's replacement is
 * another of them, as on a loop, the wire is followed to its end. A ring of such wires has no end,
 * and its readers stay as they are.
 * @internal
 */
export function moveReaders(
  tx: Transaction,
  outputs: readonly PortIndex[],
  replacements: readonly PortIndex[],
): void {
  const { graph } = tx.program;
  for (const [index, output] of outputs.entries()) {
    const end = !tx.program.store.mayLoop
      ? replacements[index]
      : endOfWire(outputs, replacements, index);
    if (end === undefined) continue;
    tx.redirect(output, end);
    // `redirect` skips readers on the node that gives `end`. Here they must move too, which closes a loop.
    if (graph.portLink(output) !== undefined)
      for (const reader of graph.portLinks(output)) tx.link(end, reader);
  }
}

function replace<Result>(
  program: Program,
  nodes: readonly NodeIndex[],
  edit: (tx: Transaction) => Result,
): Result {
  return committerOf(program).transact(edit, undefined, nodes);
}

function copyOf(
  program: Program,
  region: ReadonlySet<NodeIndex>,
  sources: readonly PortIndex[],
  results: readonly PortIndex[],
): Program {
  const body = new Program();
  body.transact((tx) => {
    const copies = new Map<PortIndex, PortIndex>();
    const copied = (port: PortIndex): PortIndex => copies.get(port) as PortIndex;
    for (const [index, source] of sources.entries()) {
      copies.set(source, tx.addInput(`in${index}`, program.portType(source) as Type));
    }
    // Effects are added last, by rank, which is the order that they run in.
    const rank = (node: NodeIndex): number =>
      program.op(node).impure ? program.rank(node) : -Number.MAX_VALUE;
    const nodes = [...region].sort((a, b) => rank(a) - rank(b) || a - b);
    const added = nodes.map((node) => tx.add(program.op(node), [], program.data(node)));
    for (const [at, node] of nodes.entries()) {
      tx.note(added[at], program.note(node));
      for (const [index, output] of program.graph.outputs(node).entries()) {
        copies.set(output, body.graph.output(added[at], index) as PortIndex);
      }
    }
    for (const [at, node] of nodes.entries()) {
      for (const [index, source] of sourcesOf(program, node).entries()) {
        tx.link(copied(source), body.graph.input(added[at], index) as PortIndex);
      }
    }
    for (const [index, result] of results.entries()) tx.addOutput(`out${index}`, copied(result));
  });
  return body;
}

/** Throws unless a region is convex. The search goes back along inputs, down to the region's lowest rank. */
function refuseDetours(tx: Transaction, region: ReadonlySet<NodeIndex>): void {
  const { program } = tx;
  const lowest = [...region].reduce((rank, node) => Math.min(rank, program.rank(node)), Infinity);
  const reached = new Set(region);
  for (const node of reached) {
    for (const source of program.store.predecessors(node)) {
      if (region.has(source) && !region.has(node)) {
        const message = `Cannot extract the region: a path leaves it and comes back through ${program.describe(node)}. Add that node, or take a smaller region.`;
        throw new ProgramError("not-convex", message, node);
      }
      if (!(program.rank(source) <= lowest)) reached.add(source);
    }
  }
}

function sourcesOf(program: Program, node: NodeIndex): PortIndex[] {
  return program.graph.inputLinks(node).map((source, index) => {
    if (source !== undefined) return source;
    const message = `Nothing feeds input ${index} of ${program.describe(node)}. Link it first.`;
    throw new ProgramError("unlinked-input", message, node);
  });
}
