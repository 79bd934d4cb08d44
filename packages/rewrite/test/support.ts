import { defineOp, defineType, program, types as t } from "portloom/program";
import { rule } from "portloom/rewrite";

const n = t.number;
const unary = { inputs: [n], outputs: [n] };
const binary = { inputs: [n, n], outputs: [n] };
const either = { ...binary, commutative: true };

// Arithmetic wraps at 32 bits, so the laws of a ring hold exactly.
export const add = defineOp({ name: "add", ...either, run: (a, b) => (a + b) | 0 });
export const mul = defineOp({ name: "mul", ...either, run: Math.imul });
export const sub = defineOp({ name: "sub", ...binary, run: (a, b) => (a - b) | 0 });
export const neg = defineOp({ name: "neg", ...unary, run: (a) => -a | 0 });
export const twice = defineOp({ name: "twice", ...unary, run: (a) => (2 * a) | 0 });
export const buffer = defineOp({ name: "buffer", ...unary, run: (a) => a });
export const scale = defineOp({ name: "scale", ...unary, data: n, run: Math.imul });
export const num = defineOp({ name: "num", inputs: [], outputs: [n], data: n, run: (k) => k });
export const log = defineOp({ name: "log", ...unary, impure: true, run: (a) => a });
export const note = defineOp({ name: "note", ...unary, data: t.unknown, run: (_, a) => a });
export const not = defineOp({ name: "not", inputs: [t.boolean], outputs: [t.boolean] });
export const butterfly = defineOp({
  name: "butterfly",
  inputs: [n, n],
  outputs: [n, n],
  run: (a, b) => [(a + b) | 0, (a - b) | 0],
});

export const qubit = defineType({ name: "qubit", singleUse: true });
const pair = { inputs: [qubit, qubit], outputs: [qubit, qubit] };
export const h = defineOp({ name: "h", inputs: [qubit], outputs: [qubit] });
export const turn = defineOp({ name: "turn", inputs: [qubit], outputs: [qubit], data: n });
export const cx = defineOp({ name: "cx", ...pair });
export const swap = defineOp({ name: "swap", ...pair });

export const doubleNegation = rule("double negation", { from: (a) => neg(neg(a)), to: (a) => a });
export const unbuffer = rule("unbuffer", { from: (a) => buffer(a), to: (a) => a });
export const cancelH = rule("cancel h", { from: (q) => h(h(q)), to: (q) => q });
export const factor = rule("factor", {
  from: (a, b, c) => add(mul(a, b), mul(a, c)),
  to: (a, b, c) => mul(a, add(b, c)),
});

export const numbers = (body) => program({ x: n, y: n, z: n }, body);
export const qubits = (body) => program({ p: qubit, q: qubit, r: qubit }, body);
export const counts = (p) => Object.fromEntries([...p.opCounts()].map(([op, k]) => [op.name, k]));
export const outputPort = (p, name) => p.source(p.output(name).node, 0);
export const driver = (p, name) => p.graph.portNode(outputPort(p, name));

export function repeat(times, step, start) {
  let value = start;
  for (let i = 0; i < times; i++) value = step(value);
  return value;
}

export { failure } from "../../../test/support/failure.js";

/** Everything that can be seen of a program, down to the indices it would hand out next. */
export function snapshot(p) {
  const { graph } = p;
  const next = p.transact((tx) => {
    const nodes = [add, neg, butterfly].map((op) => tx.add(op));
    const indices = nodes.map((node) => [node, graph.allPorts(node)]);
    tx.revert();
    return indices;
  });
  const nodes = graph.nodes().map((node) => ({
    node,
    generation: graph.generation(node),
    op: p.op(node).name,
    data: p.data(node),
    rank: p.rank(node),
    links: graph.allPorts(node).map((port) => [port, graph.portLinks(port)]),
  }));
  return { next, nodes, counts: counts(p), outputs: p.outputs.map(({ name }) => name) };
}

/** How many questions an action asks of a program and its graph. */
export function countReads(p, action) {
  let reads = 0;
  const spied = [
    ...["op", "source", "rank", "data"].map((name) => [p, name]),
    ...["portLink", "portNode", "nextReader", "containsNode"].map((name) => [p.graph, name]),
    ...["link", "owner", "nextReader"].map((name) => [p.store.storage, name]),
  ];
  for (const [owner, name] of spied) {
    const original = owner[name];
    owner[name] = (...values) => {
      reads++;
      return original.apply(owner, values);
    };
  }
  action();
  for (const [owner, name] of spied) Reflect.deleteProperty(owner, name);
  return reads;
}
