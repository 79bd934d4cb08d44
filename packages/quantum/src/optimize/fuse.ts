import type { NodeIndex } from "portloom/core";
import type { Strategy } from "portloom/rewrite";
import { gates, parameterCount } from "../gates.js";
import { anglesOfRun } from "../unitary/euler.js";
import type { Basis } from "./basis.js";
import type { Goal } from "./goal.js";
import { neighbour, replace } from "./wires.js";

/** Multiplies out each run of gates on one qubit, where a basis writes the product more cheaply. */
export function fuseRuns(basis: Basis, goal: Goal): Strategy {
  return (run) => {
    const { program: circuit } = run;
    const isSingle = (node: NodeIndex): boolean =>
      circuit.graph.numInputs(node) === 1 && parameterCount(circuit.op(node)) !== undefined;
    const beside = (node: NodeIndex, way: "back" | "on"): NodeIndex =>
      circuit.graph.portNode(neighbour(circuit, node, 0, way)) as NodeIndex;
    const starts = circuit
      .order()
      .filter((node) => isSingle(node) && !isSingle(beside(node, "back")));
    for (const start of starts) {
      if (!run.proceed()) return;
      const nodes: NodeIndex[] = [];
      for (let node = start; isSingle(node); node = beside(node, "on")) nodes.push(node);
      if (nodes.length === 1) continue;
      const old = nodes.map((node) => ({ op: circuit.op(node), data: circuit.data(node) }));
      const angles = anglesOfRun(old);
      const parts = angles.every((angle) => angle === 0) ? [] : basis.spell(gates.u3, angles);
      if (parts === undefined || goal.total(parts) >= goal.total(old)) continue;
      run.step("fuse", nodes, (tx) => {
        for (const node of nodes) replace(tx, node, node === start ? parts : []);
      });
    }
  };
}
