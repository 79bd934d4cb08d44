import type { NodeIndex, PortIndex } from "./indices.js";
import type { Recorder } from "./recorder.js";
import type { Table } from "./side-table.js";
import { MOST_PORTS, shapeOf } from "./storage.js";

/** The new number of ports on one side of a node, and the place where they are added or removed. */
export interface SideChange {
  readonly count: number;
  readonly at: number;
}

/**
 * Changes a node's port counts, keeping the links, reader order and values of the ports that stay. A block
 * that is too small doubles, so adding ports one by one seldom moves the node to a new block. `rekey` hears
 * the removals and then the moves, ordered so that none lands on a port that has yet to move.
 */
export function resize(
  recorder: Recorder,
  node: NodeIndex,
  { count: inputs, at: inputAt }: SideChange,
  { count: outputs, at: outputAt }: SideChange,
  rekey: ((oldPort: PortIndex, newPort: PortIndex | undefined) => void) | undefined,
): void {
  const { storage, portTables } = recorder;
  const oldFirst = storage.firstPort(node);
  const oldEnd = oldFirst + storage.numPorts(node);
  const moreInputs = inputs - storage.numInputs(node);
  const moreOutputs = outputs - storage.numOutputs(node);
  const [inputCut, outputCut] = [oldFirst + inputAt, oldFirst + storage.numInputs(node) + outputAt];
  const removed = [
    ...range(inputCut, inputCut - moreInputs),
    ...range(outputCut, outputCut - moreOutputs),
  ];
  for (const port of removed) {
    recorder.unlinkAll(port);
    for (const table of portTables) recorder.setValue(table, port, undefined);
  }

  // The ports from `firstMoved` on will move, so their links and values are taken off now and put back after.
  const fits = inputs + outputs <= storage.capacity(node);
  const firstMoved = !fits ? oldFirst : moreInputs === 0 ? outputCut : inputCut;
  const values: [table: Table, port: PortIndex, value: unknown][] = [];
  const links: [output: PortIndex, input: PortIndex, next: PortIndex][] = [];
  for (let port = firstMoved as PortIndex; port < oldEnd; port++) {
    while (storage.link(port) >= 0) {
      const input = storage.isOutput(port) ? storage.link(port) : port;
      links.push([storage.link(input), input, storage.nextReader(input)]);
      recorder.unlink(input);
    }
    for (let i = 0; i < portTables.length; i++) {
      const value = portTables[i].get(port);
      if (value !== undefined) values.push([portTables[i], port, value]);
      recorder.setValue(portTables[i], port, undefined);
    }
  }

  if (fits) {
    recorder.reshape(node, shapeOf(inputs, outputs));
  } else {
    const capacity = Math.max(inputs + outputs, Math.min(2 * storage.capacity(node), MOST_PORTS));
    recorder.removePorts(node);
    recorder.addPorts(node, shapeOf(inputs, outputs), capacity);
  }

  const shift = storage.firstPort(node) - oldFirst;
  const moved = (port: PortIndex): PortIndex => {
    if (port < firstMoved || port >= oldEnd) return port;
    return (port +
      shift +
      (port < inputCut ? 0 : moreInputs) +
      (port < outputCut ? 0 : moreOutputs)) as PortIndex;
  };
  for (const [output, input, next] of links.reverse()) {
    recorder.link(moved(output), moved(input), moved(next));
  }
  for (const [table, port, value] of values) recorder.setValue(table, moved(port), value);

  if (rekey === undefined) return;
  for (const port of removed) rekey(port, undefined);
  const gone = new Set(removed);
  const moves = range(firstMoved, oldEnd).filter((port) => !gone.has(port) && moved(port) !== port);
  if ((moreInputs || moreOutputs) > 0) moves.reverse();
  for (const port of moves) rekey(port, moved(port));
}

function range(start: number, end: number): PortIndex[] {
  return Array.from({ length: Math.max(0, end - start) }, (_, at) => (start + at) as PortIndex);
}
