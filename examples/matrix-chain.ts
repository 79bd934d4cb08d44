// Reorders a product of 20 matrices by a cost that depends on their shapes: by a search, and then with
// the same rules and cost in an e-graph, which holds every order at once.
import assert from "node:assert/strict";
import {
  defineAnalysis,
  defineOp,
  nodeCost,
  program,
  reverseRule,
  rule,
  search,
  types as t,
} from "portloom";
import { EGraph } from "portloom/egraph";

const matrix = t.list(t.list(t.number));
const matmul = defineOp({ name: "matmul", inputs: [matrix, matrix], outputs: [matrix] });

type Shape = { rows: number; columns: number };
const shape = defineAnalysis("shape", (node, [a, b]: Shape[]) => {
  if (!node.is(matmul)) return node.refuse("its shape is not known");
  if (a.columns !== b.rows) return node.refuse(`${a.columns} columns meet ${b.rows} rows`);
  return { rows: a.rows, columns: b.columns };
});

const multiplications = nodeCost((_op, _data, node, subject) => {
  const [a, b] = subject.graph.inputs(node).map((port) => subject.fact(shape, port));
  return a.rows * a.columns * b.columns;
});

const regroup = rule("regroup", {
  from: (a, b, c) => matmul(matmul(a, b), c),
  to: (a, b, c) => matmul(a, matmul(b, c)),
});

// Matrix i has sizes[i] rows and sizes[i + 1] columns. They start out multiplied from left to right.
const sizes = [30, 35, 15, 5, 10, 20, 25, 80, 7, 64, 12, 90, 45, 6, 70, 33, 18, 96, 9, 50, 40];
const inputs = Object.fromEntries(sizes.slice(1).map((_, i) => [`m${i}`, matrix]));
const chain = program(inputs, (wires, tx) => {
  const factors = Object.values(wires);
  for (const [i, m] of factors.entries())
    tx.assume(m, shape, { rows: sizes[i], columns: sizes[i + 1] });
  return { product: factors.reduce((a, b) => matmul(a, b)) };
});

const moves = [regroup, reverseRule(regroup)];
const egraph = new EGraph(chain);

// Many orders are cheaper than all their neighbours, and `shake` gets the search out of those.
const report = await search(chain, moves, { cost: multiplications, shake: 100, steps: 10_000 });
console.log(`Multiplications: ${report.costBefore} -> ${report.costAfter}`);

assert.equal(egraph.saturate(moves).stop, "saturated");
const best = egraph.extract({ cost: multiplications });
console.log(`All orders take ${egraph.nodeCount} e-nodes, and the best costs ${best.cost}`);

// The textbook's dynamic programme agrees: least[i][j] is the cost of matrices i to j - 1.
const least = sizes.map(() => sizes.map(() => 0));
for (let j = 2; j < sizes.length; j++) {
  for (let i = j - 2; i >= 0; i--) {
    const cuts = [...sizes.keys()].slice(i + 1, j);
    least[i][j] = Math.min(
      ...cuts.map((k) => least[i][k] + least[k][j] + sizes[i] * sizes[k] * sizes[j]),
    );
  }
}
assert.equal(report.costAfter, least[0][sizes.length - 1]);
assert.equal(best.cost, report.costAfter);
