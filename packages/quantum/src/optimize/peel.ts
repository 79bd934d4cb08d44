// A circuit followed by its inverse cancels from the middle outwards. A pass over the whole circuit takes
// off one layer, whereas rules look again only where something has changed.
import type { NodeIndex } from "portloom/core";
import type { Op } from "portloom/program";
import { rule, type Strategy } from "portloom/rewrite";
import { gates } from "../gates.js";
import { anglesOfRun } from "../unitary/euler.js";
import { cancellations } from "./cancel.js";
import { neighbour, replace } from "./wires.js";

/** Most circuits settle within this many rounds, and so never pay for peeling. */
const PLAIN_ROUNDS = 8;
/** The most gates that are multiplied out at one place. The limit keeps a pass linear. */
const LONGEST_RUN = 24;
const SINGLES = new Set<Op>(Object.values(gates).filter(({ inputs }) => inputs.length === 1));

/** Removes a whole run of gates on one qubit that together do nothing. */
const dropIdleRun = rule("drop-identity", {
  ops: [...SINGLES],
  search(circuit, node) {
    const nodes = [node];
    for (const way of ["back", "on"] as const) {
      // The end from which the run grows is kept last.
      nodes.reverse();
      for (let end = node; ; ) {
        end = circuit.graph.portNode(neighbour(circuit, end, 0, way)) as NodeIndex;
        if (!SINGLES.has(circuit.op(end))) break;
        if (nodes.push(end) > LONGEST_RUN) return undefined;
      }
    }
    const parts = nodes.map((each) => ({ op: circuit.op(each), data: circuit.data(each) }));
    return anglesOfRun(parts).every((angle) => angle === 0) ? { nodes } : undefined;
  },
  apply(tx, { nodes }) {
    for (const node of nodes) replace(tx, node, []);
  },
});

const PEELING = [...cancellations, dropIdleRun];

/** Repeats some passes until they change nothing. If that takes long, it peels between the rounds. */
export function repeated(passes: Strategy): Strategy {
  return (run) => {
    for (let round = 1; run.perform(passes); round++)
      if (round >= PLAIN_ROUNDS) run.perform(PEELING);
  };
}
