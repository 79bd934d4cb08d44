import type { NodeIndex, PortIndex, Random } from "portloom/core";
import type { Program } from "portloom/program";
import type { Run, Strategy } from "portloom/rewrite";
import { listingOf } from "../circuit.js";
import { gates } from "../gates.js";
import { phaseGate, phaseOf, reduced } from "./angles.js";
import { file, keyOf, paritiesOf, signOf } from "./parities.js";
import { axisOf, insertAfter, replace } from "./wires.js";

interface Rotation {
  readonly node: NodeIndex;
  readonly angle: number;
  readonly sign: number;
}

/** The rotations about Z by the key of their parity, with the node order and each port's parity. */
function survey(circuit: Program): {
  order: NodeIndex[];
  parities: bigint[];
  rotations: Map<bigint, Rotation[]>;
} {
  const order = circuit.order();
  const parities = paritiesOf(circuit, order);
  const rotations = new Map<bigint, Rotation[]>();
  for (const node of order) {
    const angle = phaseOf(circuit.op(node), circuit.data(node));
    if (angle === undefined) continue;
    const parity = parities[circuit.source(node, 0) as PortIndex];
    file(rotations, keyOf(parity), { node, angle, sign: signOf(parity) });
  }
  return { order, parities, rotations };
}

/** Merges all rotations about Z that act on the same parity, however far apart, in linear time. */
export const foldPhases: Strategy = (run: Run): void => {
  for (const group of survey(run.program).rotations.values()) {
    if (group.length === 1) continue;
    if (!run.proceed()) return;
    const total = group.reduce((sum, { angle, sign }) => reduced(sum + sign * angle), 0);
    const nodes = group.map(({ node }) => node);
    const merged = phaseGate(group[0].sign * total, run.program.op(nodes[0]));
    run.step("fold-phases", nodes, (tx) => {
      for (const node of nodes.slice(1)) replace(tx, node, []);
      replace(tx, nodes[0], total === 0 ? [] : [{ ...merged, lines: [0] }]);
    });
  }
};

/** Moves rotations to other places with their parity, which frees the CNOTs around them to cancel. */
export function floatPhases(random: Random): Strategy {
  return (run) => {
    const { program: circuit } = run;
    const { order, parities, rotations } = survey(circuit);
    const places = new Map<bigint, PortIndex[]>();
    for (const node of order) {
      const op = circuit.op(node);
      for (let index = 0; index < op.outputs.length; index++) {
        if (axisOf(op, index) === "z") continue;
        const port = circuit.graph.output(node, index) as PortIndex;
        if (rotations.has(keyOf(parities[port]))) file(places, keyOf(parities[port]), port);
      }
    }
    for (const [key, [{ node, angle, sign }]] of rotations) {
      const choices = places.get(key) as PortIndex[];
      if (choices.length === 1 || random.below(2) === 0) continue;
      if (!run.proceed()) return;
      const place = choices[random.below(choices.length)];
      const { op, data } = phaseGate(angle * sign * signOf(parities[place]), circuit.op(node));
      run.step("float-phase", [node], (tx) => {
        replace(tx, node, []);
        insertAfter(tx, place, op, data);
      });
    }
  };
}

/**
 * Pushes every X forwards until it meets another, turns into a Z at a Hadamard, or is blocked.
 * A CNOT's control copies an X, so the circuit can grow: use it under `keepIfCheaper`.
 */
export const propagateX: Strategy = (run: Run): void => {
  const { program: circuit } = run;
  if (circuit.count(gates.x) === 0) return;
  const { operations, outputLines } = listingOf(circuit);
  const flipped = new Uint8Array(circuit.inputs.length);
  const z = phaseGate(Math.PI, circuit.count(gates.rz) > 0 ? gates.rz : gates.z);
  run.step("propagate-x", circuit.nodesOf(gates.x), (tx) => {
    const settle = (node: NodeIndex, index: number, line: number): void => {
      if (flipped[line]) insertAfter(tx, circuit.source(node, index) as PortIndex, gates.x);
      flipped[line] = 0;
    };
    for (const { node, op, lines, data } of operations) {
      const [first] = lines;
      const angle = phaseOf(op, data);
      if (op === gates.x) {
        flipped[first] ^= 1;
        replace(tx, node, []);
      } else if (op === gates.cx) {
        flipped[lines[1]] ^= flipped[first];
      } else if (angle !== undefined) {
        if (flipped[first]) replace(tx, node, [{ ...phaseGate(-angle, op), lines: [0] }]);
      } else if (op === gates.h) {
        if (flipped[first])
          insertAfter(tx, circuit.graph.output(node, 0) as PortIndex, z.op, z.data);
        flipped[first] = 0;
      } else {
        for (const [index, line] of lines.entries()) {
          if (axisOf(op, index) !== "x") settle(node, index, line);
        }
      }
    }
    for (const [index, { node }] of circuit.outputs.entries()) settle(node, 0, outputLines[index]);
  });
};
