import assert from "node:assert/strict";
import graphology from "graphology";
import { type NodeIndex, type Program, rewrite, rule } from "portloom";
import { add, mul, programOf, sub } from "../arithmetic.js";
import { factoringWorkload, type Workload } from "../factoring.js";
import { timeEach, timeOn } from "../measure.js";
import { randomDag, sinksOf } from "../random-dag.js";
import { growthRow, printComparisons, speedRow } from "../table.js";

const SIZE = 500_000;

const factor = rule("factor", {
  from: (a, b, c) => add(mul(a, b), mul(a, c)),
  to: (a, b, c) => mul(a, add(b, c)),
  sharing: "never",
});

type Peer = graphology.MultiDirectedGraph<{ op: string }, { port: number }>;

function peerOf({ dag, ops }: Workload): Peer {
  const graph: Peer = new graphology.MultiDirectedGraph();
  for (let node = 0; node < dag.size; node++) {
    graph.addNode(node, { op: node < dag.inputs ? "input" : ops[node] });
    if (node < dag.inputs) continue;
    graph.addEdge(dag.left[node], node, { port: 0 });
    graph.addEdge(dag.right[node], node, { port: 1 });
  }
  for (const node of sinksOf(dag)) {
    graph.addEdge(node, graph.addNode(`y${node}`, { op: "output" }), { port: 0 });
  }
  return graph;
}

/** The same rule by hand, to a fixed point, with no checks and no way to roll back. */
function factorByHand(graph: Peer): number {
  const operands = (node: string): string[] => {
    const sources = ["", ""];
    graph.forEachInEdge(node, (_edge, { port }, source) => {
      sources[port] = source;
    });
    return sources;
  };
  const isPrivateProduct = (node: string): boolean =>
    graph.getNodeAttribute(node, "op") === "mul" && graph.outDegree(node) === 1;
  let fresh = 0;
  const put = (op: string, left: string, right: string): string => {
    const node = graph.addNode(`n${fresh++}`, { op });
    graph.addEdge(left, node, { port: 0 });
    graph.addEdge(right, node, { port: 1 });
    return node;
  };

  let applied = 0;
  const pending = graph.filterNodes((_node, { op }) => op === "add").reverse();
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (!graph.hasNode(node)) continue;
    const [left, right] = operands(node);
    if (!isPrivateProduct(left) || !isPrivateProduct(right)) continue;
    const [first, second] = [operands(left), operands(right)];
    const at = first.findIndex((source) => second.includes(source));
    if (at < 0) continue;
    const sum = put("add", first[1 - at], second[1 - second.indexOf(first[at])]);
    const product = put("mul", first[at], sum);
    graph.forEachOutEdge(node, (_edge, { port }, _source, reader, _attributes, { op }) => {
      graph.addEdge(product, reader, { port });
      if (op === "add") pending.push(reader);
    });
    for (const dead of [node, left, right]) graph.dropNode(dead);
    pending.push(sum);
    applied++;
  }
  return applied;
}

function rewriteTime({ dag, ops, sites }: Workload): number {
  return timeOn(
    () => programOf(dag, (node) => ({ add, mul, sub })[ops[node]]),
    (program) => assert(rewrite(program, [factor]).applied >= sites),
  );
}

/** Ten edits of a program, reverted. */
function revertTime(size: number): number {
  const program: Program = programOf(randomDag(size), () => sub);
  return timeEach(10_000, (call) => {
    const [source] = program.graph.outputs((size - 900 + (call % 800)) as NodeIndex);
    program.transact((tx) => {
      for (let round = 0; round < 5; round++) {
        tx.redirect(source, program.graph.outputs(tx.add(add, [source, source]))[0]);
      }
      tx.revert();
    });
  });
}

const large = factoringWorkload(SIZE);
const ours = rewriteTime(large);
const oursTenth = rewriteTime(factoringWorkload(SIZE / 10));
const reverts = [revertTime(1_000_000), revertTime(1000)] as const;
const byHand = timeOn(
  () => peerOf(large),
  (graph) => assert(factorByHand(graph) >= large.sites),
  1,
);

const measure = `Factor ${large.sites.toLocaleString("en-US")} sums in 500,000 nodes`;
printComparisons([
  speedRow(measure, ours, "by hand on graphology", byHand, { atLeast: 3 }),
  growthRow("Rewrite ten times the nodes", ours, oursTenth, { atMost: 15 }),
  growthRow("Ten edits and a rollback, a million nodes beside a thousand", ...reverts, {
    atMost: 1.5,
  }),
]);
