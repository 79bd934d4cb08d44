import type { NodeIndex, PortIndex } from "portloom/core";
import type { Wire } from "portloom/program";
import { type Match, type Rule, rule } from "portloom/rewrite";
import { and, not } from "../gates.js";
import { type Found, findAnd, findAndNot, findNor, hasOneReader } from "./lookup.js";

// These rules respell a function so that it reads gates which the circuit already has.

/** A gate that may be reused. One inside the match is about to go, so reading it saves nothing. */
function outside({ program, nodes }: Match, gate: Found): Found {
  if (gate === undefined) return undefined;
  return nodes.includes(program.graph.portNode(gate) as NodeIndex) ? undefined : gate;
}

function regrouped(match: Match): Found {
  return outside(match, findAnd(match.program, match.inputs[0], match.inputs[2]));
}

/** `(a & b) & c` becomes `(a & c) & b` where `a & c` exists and `a & b` then goes. */
export const regrouping: Rule = rule("regrouping", {
  from: (a: Wire<boolean>, b: Wire<boolean>, c: Wire<boolean>) => and(and(a, b), c),
  sharing: "never",
  when: (_a, _b, _c, match) => regrouped(match) !== undefined,
  apply(tx, match) {
    const result = and(tx.wire(regrouped(match) as PortIndex), tx.wire(match.inputs[1]));
    tx.redirect(match.outputs[0], tx.port(result));
  },
});

/** Those ANDs of the dual, `!(s & !a) & !(!s & !b)`, that exist. */
function dualGates(match: Match): [first: Found, second: Found, root: Found] {
  const { program } = match;
  const [s, a, b] = match.inputs;
  const first = outside(match, findAndNot(program, s, a));
  const second = outside(match, findNor(program, s, b));
  return [first, second, outside(match, findNor(program, first, second))];
}

/** How many of the three matched ANDs go with the root. */
function freedBySelection({ program, anchor }: Match): number {
  const driver = (node: NodeIndex, input: number): NodeIndex =>
    program.graph.portNode(program.source(node, input) as PortIndex) as NodeIndex;
  const goes = (inverter: NodeIndex): boolean =>
    hasOneReader(program, inverter) && hasOneReader(program, driver(inverter, 0));
  return 1 + Number(goes(driver(anchor, 0))) + Number(goes(driver(anchor, 1)));
}

/** A multiplexer or XOR is the inverse of one with inverted data, which may exist in part. */
export const dualSelection: Rule = rule("dual selection", {
  from: (s: Wire<boolean>, a: Wire<boolean>, b: Wire<boolean>) =>
    and(not(and(s, a)), not(and(not(s), b))),
  sharing: "always",
  when: (_s, _a, _b, match) =>
    dualGates(match).filter((gate) => gate === undefined).length < freedBySelection(match),
  apply(tx, match) {
    const wire = (port: Found): Wire<boolean> | undefined =>
      port === undefined ? undefined : tx.wire(port);
    const [s, a, b] = match.inputs.map((port) => tx.wire<boolean>(port));
    const [first, second, root] = dualGates(match).map(wire);
    const dual = root ?? and(not(first ?? and(s, not(a))), not(second ?? and(not(s), not(b))));
    tx.redirect(match.outputs[0], tx.port(not(dual)));
  },
});
