// Lafont's interaction combinators, with each wire given a direction. A maker gives a value at its
// output 0, which is its principal port, and a taker consumes one at its input 0.
import fc from "fast-check";
import { PortGraph } from "portloom/core";
import { defineOp, defineType, feedback, fromPortGraph } from "portloom/program";
import { rule } from "portloom/rewrite";

export const term = defineType({ name: "term", singleUse: true, cyclic: true });
const agent = (name, inputs, outputs) =>
  defineOp({ name, inputs: new Array(inputs).fill(term), outputs: new Array(outputs).fill(term) });

export const lam = agent("lam", 1, 2);
export const app = agent("app", 2, 1);
export const sup = agent("sup", 2, 1);
export const dup = agent("dup", 1, 2);
export const nil = agent("nil", 0, 1);
export const erase = agent("erase", 1, 0);
export const agents = [lam, app, sup, dup, nil, erase];

export const beta = rule("beta", {
  from(body, argument) {
    const [value, variable] = lam(body);
    return [app(value, argument), variable];
  },
  to: (body, argument) => [body, argument],
});

export const interactions = [
  beta,
  rule("dup sup", { from: (a, b) => dup(sup(a, b)), to: (a, b) => [a, b] }),
  rule("dup lam", {
    from(body) {
      const [value, variable] = lam(body);
      return [...dup(value), variable];
    },
    to(body) {
      const [[f, x], [g, y]] = dup(body).map((copy) => lam(copy));
      return [f, g, sup(x, y)];
    },
  }),
  rule("app sup", {
    from: (f, g, argument) => app(sup(f, g), argument),
    to(f, g, argument) {
      const [a, b] = dup(argument);
      return sup(app(f, a), app(g, b));
    },
  }),
  rule("erase lam", {
    from(body) {
      const [value, variable] = lam(body);
      erase(value);
      return variable;
    },
    to: (body) => erase(body) ?? nil(),
  }),
  rule("erase sup", {
    from: (a, b) => erase(sup(a, b)) ?? [],
    to: (a, b) => erase(a) ?? erase(b) ?? [],
  }),
  rule("erase nil", { from: () => erase(nil()) ?? [], to: () => [] }),
  rule("dup nil", { from: () => dup(nil()), to: () => [nil(), nil()] }),
  rule("app nil", {
    from: (argument) => app(nil(), argument),
    to: (argument) => erase(argument) ?? nil(),
  }),
];

/** The identity function, whose body is its own variable. */
export function identity() {
  const [body, close] = feedback(term);
  const [value, variable] = lam(body);
  close(variable);
  return value;
}

/** Nets wired at random, loops and self-loops included. What is left over is a terminal. */
export const nets = (ops = agents, maxLength = 14) =>
  fc
    .array(fc.tuple(fc.constantFrom(...ops), fc.nat(30), fc.nat(30)), {
      minLength: 2,
      maxLength,
      size: "max",
    })
    .map((nodes) => () => {
      const graph = new PortGraph();
      const indices = nodes.map(([op]) => graph.addNode(op.inputs.length, op.outputs.length));
      const free = indices.flatMap((node) => graph.outputs(node));
      for (const node of indices) {
        for (const [at, input] of graph.inputs(node).entries()) {
          const pick = nodes[node][at + 1];
          if (pick > 1 && free.length > 0)
            graph.linkPorts(free.splice(pick % free.length, 1)[0], input);
        }
      }
      return fromPortGraph(graph, (node) => nodes[node][0]);
    });

/** What can be reached from the terminals, numbered by a walk that no index affects, and the rest by count. */
export function canonical(p) {
  const { graph } = p;
  const numbers = new Map([...p.inputs, ...p.outputs].map(({ node }, at) => [node, at]));
  const lines = [];
  for (const node of numbers.keys()) {
    const ends = graph.allLinks(node).map((port) => {
      const other = graph.portNode(port);
      if (!numbers.has(other)) numbers.set(other, numbers.size);
      return `${numbers.get(other)}.${graph.portPosition(port)}`;
    });
    lines.push(`${p.op(node).name}(${ends})`);
  }
  return { lines, counts: [...p.opCounts()].map(([op, count]) => [op.name, count]) };
}
