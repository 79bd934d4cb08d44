// A part of a quantum circuit is drawn on the circuit's own lines, with a dashed wire where gates are left out.
import type { Op } from "portloom/program";
import type { PinRef } from "../diagram.js";

/** With more lines than this, only those that the part touches are drawn. */
const MOST_IDLE_LINES = 16;

/** One output and one input that reads it. */
export interface Connection {
  readonly source: PinRef;
  readonly reader: PinRef;
  /** Whether nodes that are not shown lie between them. */
  readonly elided?: boolean;
}

/** A program, or one version of it in a trace. */
export interface Lined {
  readonly outputs: readonly number[];
  sourceOf(input: PinRef): PinRef | undefined;
}

/** Whether some ops keep to lines: output i of each continues its input i, and no wire can fork. */
export function keepToLines(ops: Iterable<Op>): boolean {
  for (const { terminal, inputs, outputs } of ops) {
    if (terminal === undefined && (inputs.length !== outputs.length || inputs.length === 0))
      return false;
    if (![...inputs, ...outputs].every(({ singleUse, cyclic }) => singleUse && !cyclic))
      return false;
  }
  return true;
}

/** The connections that join the shown nodes to each other and to the two ends of their lines. */
export function alongLines({ outputs, sourceOf }: Lined, shown: ReadonlySet<number>): Connection[] {
  return outputs.flatMap((output) => {
    const line: Connection[] = [];
    let reader = { node: output, pin: 0 };
    let elided = false;
    for (let source = sourceOf(reader); source !== undefined; ) {
      const next = sourceOf(source);
      if (next === undefined || shown.has(source.node)) {
        line.push({ source, reader, ...(elided && { elided }) });
        [reader, elided] = [source, false];
      } else elided = true;
      source = next;
    }
    const isTouched = line.length > 1 || shown.has(output) || shown.has(reader.node);
    return isTouched || outputs.length <= MOST_IDLE_LINES ? line : [];
  });
}

/** The nodes at either end of some connections. */
export function endsOf(connections: Iterable<Connection>): number[] {
  return [...connections].flatMap(({ source, reader }) => [source.node, reader.node]);
}
