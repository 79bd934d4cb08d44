import type { NodeIndex, PortIndex } from "portloom/core";
import type { Program } from "portloom/program";
import { and, not } from "../gates.js";

/** A signal, or `undefined` for one that the circuit does not compute. */
export type Found = PortIndex | undefined;

/** Two signals that both have more readers than this are not searched again for each match. */
const FEW_READERS = 32;

/** The input at which an AND was found, if any, and the circuit's revision at the time. */
interface Search {
  readonly reader: Found;
  readonly revision: number;
}

/** The latest search for each pair of such signals. */
const searches = new WeakMap<Program, Map<string, Search>>();

/** An existing AND of two signals. */
export function findAnd(circuit: Program, a: Found, b: Found): Found {
  if (a === undefined || b === undefined) return undefined;
  const { graph } = circuit;
  const areHubs = graph.numLinks(a) > FEW_READERS && graph.numLinks(b) > FEW_READERS;
  const reader = areHubs ? recallJoint(circuit, a, b) : searchJoint(circuit, a, b);
  return reader === undefined ? undefined : outputOf(circuit, reader);
}

/** A gate that was found serves for as long as it stands. That there is none holds until any edit. */
function recallJoint(circuit: Program, a: PortIndex, b: PortIndex): Found {
  const { graph, journal } = circuit;
  const known = searches.get(circuit) ?? new Map<string, Search>();
  const key = `${a} ${b}`;
  const { reader, revision } = known.get(key) ?? {};
  if (revision === journal.revision) return reader;
  if (reader !== undefined && graph.portDirection(reader) === "input") {
    const [own, other] = [graph.portLink(reader), otherOperand(circuit, reader)];
    if ((own === a && other === b) || (own === b && other === a)) return reader;
  }
  const found = searchJoint(circuit, a, b);
  searches.set(circuit, known.set(key, { reader: found, revision: journal.revision }));
  return found;
}

/** An input of an AND of two signals. It costs as much as the shorter of their lists of readers. */
function searchJoint(circuit: Program, a: PortIndex, b: PortIndex): Found {
  const { graph } = circuit;
  let readerOfA = graph.portLink(a);
  let readerOfB = graph.portLink(b);
  while (readerOfA !== undefined && readerOfB !== undefined) {
    if (otherOperand(circuit, readerOfA) === b) return readerOfA;
    if (otherOperand(circuit, readerOfB) === a) return readerOfB;
    readerOfA = graph.nextReader(readerOfA);
    readerOfB = graph.nextReader(readerOfB);
  }
  return undefined;
}

/** An existing `a & !b`. If `b` has more readers than `a`, they are not searched for an inverter. */
export function findAndNot(circuit: Program, a: Found, b: PortIndex): Found {
  if (a === undefined) return undefined;
  const { graph } = circuit;
  if (graph.numLinks(b) <= graph.numLinks(a) || operandOfNot(circuit, b) !== undefined)
    return findAnd(circuit, a, findInverse(circuit, b));
  for (let reader = graph.portLink(a); reader !== undefined; reader = graph.nextReader(reader)) {
    const other = otherOperand(circuit, reader);
    if (other !== undefined && operandOfNot(circuit, other) === b) return outputOf(circuit, reader);
  }
  return undefined;
}

/** An existing `!a & !b`, looked for from the signal with fewer readers. */
export function findNor(circuit: Program, a: Found, b: Found): Found {
  if (a === undefined || b === undefined) return undefined;
  const { graph } = circuit;
  const [rare, common] = graph.numLinks(a) <= graph.numLinks(b) ? [a, b] : [b, a];
  return findAndNot(circuit, findInverse(circuit, rare), common);
}

/** The other input of a reader's node, if that is an AND. */
function otherOperand(circuit: Program, reader: PortIndex): Found {
  const { graph } = circuit;
  const node = graph.portNode(reader) as NodeIndex;
  if (circuit.op(node) !== and) return undefined;
  return circuit.source(node, 1 - (graph.portPosition(reader) as number));
}

function outputOf({ graph }: Program, reader: PortIndex): Found {
  return graph.output(graph.portNode(reader) as NodeIndex, 0);
}

/** What a signal inverts, if an inverter gives it. */
function operandOfNot(circuit: Program, signal: PortIndex): Found {
  const driver = circuit.graph.portNode(signal) as NodeIndex;
  return circuit.op(driver) === not ? circuit.source(driver, 0) : undefined;
}

/** An existing inverse of a signal: what it inverts, or an inverter that reads it. */
function findInverse(circuit: Program, signal: PortIndex): Found {
  const { graph } = circuit;
  const operand = operandOfNot(circuit, signal);
  if (operand !== undefined) return operand;
  for (
    let reader = graph.portLink(signal);
    reader !== undefined;
    reader = graph.nextReader(reader)
  ) {
    const node = graph.portNode(reader) as NodeIndex;
    if (circuit.op(node) === not) return graph.output(node, 0);
  }
  return undefined;
}

/** Whether a gate has exactly one reader, in constant time. */
export function hasOneReader({ graph }: Program, gate: NodeIndex): boolean {
  const first = graph.portLink(graph.output(gate, 0) as PortIndex);
  return first !== undefined && graph.nextReader(first) === undefined;
}
