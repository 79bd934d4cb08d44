import type { PortIndex } from "portloom/core";
import { checkOption } from "portloom/core";
import { Machine } from "portloom/dataflow";
import { groupBits, Program } from "portloom/program";
import { requireCircuit } from "../circuit.js";
import { LogicError } from "../errors.js";
import { claimName, type LatchData, latch, latchesOf } from "../latches.js";
import { propertiesOf } from "../properties.js";
import { type Row, RowWriter } from "../rows.js";
import { readLane, type Signal, type SignalValues } from "../signals.js";

/** Where the latches start, if not at their resets. */
export interface ClockedOptions {
  /** Values for some latches by name. Those named `q[0]`, `q[1]`, ... form the bus `q`. */
  readonly state?: Row;
  /** The value of any other latch whose reset is unknown. Without it, such a latch is refused. */
  readonly unknown?: 0 | 1;
}

/** Every signal during one clock cycle, before the latches take their next values. */
export interface Cycle {
  readonly inputs: SignalValues;
  readonly latches: SignalValues;
  readonly outputs: SignalValues;
  /** By kind and name, as in `bad:overflow`. */
  readonly properties: SignalValues;
}

/** Runs a circuit a clock cycle at a time, with buses as integers. Later edits do not reach it. */
export class ClockedSimulator {
  readonly inputs: readonly Signal[];
  readonly latches: readonly Signal[];
  readonly outputs: readonly Signal[];
  readonly properties: readonly Signal[];
  private readonly machine: Machine;
  private readonly rows: RowWriter;
  /** The positions of the inputs that nothing reads, such as a clock. A row may leave them out. */
  private readonly unread: readonly number[];
  /** Where the latches, and then the properties, begin among the machine's outputs. */
  private readonly starts: readonly [latches: number, properties: number];

  constructor(circuit: Program, options: ClockedOptions = {}) {
    requireCircuit(circuit);
    const probed = new Program(circuit);
    const { inputs, outputs, graph, metadata } = probed;
    const [latches, properties] = [latchesOf(probed), propertiesOf(probed)];
    const state = new RowWriter(distinct(latches.map(({ name }) => name)), metadata, "latch");
    const start = startingValues(latches, state, options);
    this.rows = new RowWriter(inputs, metadata);
    this.inputs = this.rows.signals;
    this.latches = state.signals;
    this.outputs = groupBits(outputs, metadata);
    this.properties = groupBits(distinct(properties.map(({ kind, name }) => `${kind}:${name}`)));
    this.unread = [...inputs.keys()].filter((at) => graph.portLink(inputs[at].port) === undefined);
    this.starts = [outputs.length, outputs.length + latches.length];

    // A machine shows only outputs, so the copy gets one for each latch and property.
    const taken = new Set(outputs.map(({ name }) => name));
    probed.transact((tx) => {
      const probe = (port: PortIndex): unknown =>
        tx.addOutput(claimName(taken, `probe${taken.size}`), port);
      for (const [at, { node, port }] of latches.entries()) {
        const reset = start[at] ? 1 : 0;
        if (probed.op(node) === latch) tx.update<LatchData>(node, (data) => ({ ...data, reset }));
        else tx.update<boolean>(node, () => reset === 1);
        probe(port);
      }
      for (const { node } of properties) probe(probed.source(node, 0) as PortIndex);
    });
    this.machine = new Machine(probed);
  }

  /** Computes a cycle from its inputs, then clocks every latch. A refused row changes nothing. */
  step(row: Row = {}): Cycle {
    const given = new Int32Array(this.machine.inputs.length);
    const isGiven = this.rows.write(given, 0, row);
    for (const position of this.unread) isGiven[position] = 1;
    this.rows.requireAll(isGiven);
    const inputs: boolean[] = [];
    for (let at = 0; at < given.length; at++) inputs.push(given[at] === 1);
    const values = this.machine.run(inputs);
    const words = new Int32Array(values.length);
    for (let at = 0; at < words.length; at++) words[at] = values[at] ? 1 : 0;
    return {
      inputs: readLane(given, 0, this.inputs),
      latches: readLane(words.subarray(this.starts[0]), 0, this.latches),
      outputs: readLane(words, 0, this.outputs),
      properties: readLane(words.subarray(this.starts[1]), 0, this.properties),
    };
  }

  /** Puts every latch back where it started. */
  reset(): void {
    this.machine.reset();
  }
}

function startingValues(
  latches: readonly LatchData[],
  writer: RowWriter,
  { state = {}, unknown }: ClockedOptions,
): Int32Array {
  checkOption("unknown", unknown, { most: 1, whole: true });
  const values = new Int32Array(latches.length);
  const given = writer.write(values, 0, state);
  for (const [at, { name, reset }] of latches.entries()) {
    if (given[at]) continue;
    const value = reset === "unknown" ? unknown : reset;
    if (value === undefined) {
      const message = `The latch ${JSON.stringify(name)} has an unknown reset. Give it a value in \`state\`, or set \`unknown\`.`;
      throw new LogicError("missing-input", message);
    }
    values[at] = value;
  }
  return values;
}

/** Numbers the repeats of a name: `x`, `x#2`, `x#3`. */
function distinct(names: readonly string[]): { name: string }[] {
  const taken = new Set(names);
  const counts = new Map<string, number>();
  return names.map((name) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return { name: count === 1 ? name : claimName(taken, `${name}#${count}`) };
  });
}
