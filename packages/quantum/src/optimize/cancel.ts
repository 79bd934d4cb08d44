import type { NodeIndex } from "portloom/core";
import type { Op, Program } from "portloom/program";
import { type Rule, rule } from "portloom/rewrite";
import { type GateName, gates } from "../gates.js";
import { reduced } from "./angles.js";
import { axisOf, neighbour, replace, type Way } from "./wires.js";

/** The most commuting gates that a search along a line skips. The limit keeps a pass linear. */
const FARTHEST = 48;

const named = (names: string): Op[] => names.split(" ").map((name) => gates[name as GateName]);

/** Rotations whose angles add. */
const ADDITIVE = new Set(named("rx ry rz p u1 cp cu1 rxx ryy rzz rzx crx cry crz"));

/** A full turn of these leaves a Z on the control. */
const HALF_ANGLED = new Set(named("crx cry crz"));

/** The gate that each gate cancels or merges with. */
const PARTNERS = new Map<Op, Op>([
  ...[...named("x y z h cx cy cz ch ecr swap ccx ccz cswap rccx c3x c4x"), ...ADDITIVE].map(
    (op): [Op, Op] => [op, op],
  ),
  ...["s", "t", "sx"].flatMap((name): [Op, Op][] => {
    const [op, inverse] = named(`${name} ${name}dg`);
    return [
      [op, inverse],
      [inverse, op],
    ];
  }),
]);

/** Gates whose qubits are interchangeable wherever they have the same axis. */
const SYMMETRIC = new Set(named("cz cp cu1 rxx ryy rzz swap ccx ccz cswap c3x c4x"));

/** The nearest `wanted` node on the line of a node's port `index` that could cancel or merge with it there. */
function look(
  circuit: Program,
  node: NodeIndex,
  index: number,
  way: Way,
  wanted: (other: NodeIndex) => boolean,
): NodeIndex | undefined {
  const { graph } = circuit;
  const op = circuit.op(node);
  const partner = PARTNERS.get(op);
  const axis = axisOf(op, index);
  for (let passed = 0, at = node, position = index; passed < FARTHEST; passed++) {
    const port = neighbour(circuit, at, position, way);
    at = graph.portNode(port) as NodeIndex;
    position = graph.portPosition(port) as number;
    const other = circuit.op(at);
    if (axisOf(other, position) !== axis) break;
    if (other === partner && (position === index || SYMMETRIC.has(op)) && wanted(at)) return at;
    if (axis === "-") break;
  }
  return undefined;
}

/** A gate that a node can meet, past gates that it commutes with, and cancel or merge with. */
export function partnerOf(circuit: Program, node: NodeIndex, way: Way): NodeIndex | undefined {
  // Targets come last, and have the shorter runs of commuting gates.
  const last = circuit.graph.numInputs(node) - 1;
  return look(circuit, node, last, way, (candidate) => {
    for (let index = 0; index < last; index++) {
      if (look(circuit, node, index, way, (other) => other === candidate) === undefined)
        return false;
    }
    return true;
  });
}

const sumOf = (op: Op, a: number, b: number): number =>
  HALF_ANGLED.has(op)
    ? 2 * reduced(reduced(a / 2) + reduced(b / 2))
    : reduced(reduced(a) + reduced(b));

const dropIdentity = rule("drop-identity", {
  ops: [gates.id, gates.u0, ...ADDITIVE],
  reach: 0,
  search(circuit, node) {
    const op = circuit.op(node);
    return !ADDITIVE.has(op) || sumOf(op, circuit.data(node) as number, 0) === 0 ? {} : undefined;
  },
  apply: (tx, { nodes }) => void replace(tx, nodes[0], []),
});

const cancel = rule("cancel", {
  ops: [...PARTNERS.keys()],
  search(circuit, node) {
    const partner = partnerOf(circuit, node, "back") ?? partnerOf(circuit, node, "on");
    return partner === undefined ? undefined : { nodes: [partner, node] };
  },
  apply(tx, { nodes: [partner, node] }) {
    const op = tx.program.op(node);
    const [a, b] = [partner, node].map((each) => tx.program.data(each) as number);
    const angle = ADDITIVE.has(op) ? sumOf(op, a, b) : 0;
    replace(tx, node, []);
    if (angle === 0) replace(tx, partner, []);
    else tx.update(partner, () => angle);
  },
});

/** Rules that only remove gates, and bring in no new kind. */
export const cancellations: readonly Rule[] = [dropIdentity, cancel];
