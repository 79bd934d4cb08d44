import { groupBits, type Program } from "portloom/program";
import { requireCircuit } from "./circuit.js";
import { LogicError } from "./errors.js";
import { latchesOf } from "./latches.js";
import { LANES, Passes, putPass, takePass } from "./passes.js";
import { type Row, RowWriter } from "./rows.js";
import { readLane, type Signal, type SignalValues } from "./signals.js";

/**
 * Runs a circuit without latches, with buses as integers and many rows on SIMD. Later edits do not
 * reach it.
 */
export class Simulator {
  readonly inputs: readonly Signal[];
  readonly outputs: readonly Signal[];
  private readonly passes: Passes;
  private readonly rows: RowWriter;

  constructor(circuit: Program) {
    requireCircuit(circuit);
    if (latchesOf(circuit).length > 0) {
      const message =
        "The circuit has latches, so its rows depend on each other. Use a ClockedSimulator.";
      throw new LogicError("not-a-circuit", message);
    }
    this.passes = new Passes(circuit);
    this.passes.snapshot();
    this.rows = new RowWriter(circuit.inputs, circuit.metadata);
    this.inputs = this.rows.signals;
    this.outputs = groupBits(circuit.outputs, circuit.metadata);
  }

  /** The outputs for one row of inputs. A bus is set whole, or else bit by bit. */
  run(row: Row): SignalValues {
    return this.runRows([row])[0];
  }

  /** The outputs for each of many rows. */
  runRows(rows: readonly Row[]): SignalValues[] {
    const results: SignalValues[] = [];
    const atOnce = LANES * this.passes.atOnce;
    for (let first = 0; first < rows.length; first += atOnce) {
      for (const row of this.runTogether(rows.slice(first, first + atOnce))) results.push(row);
    }
    return results;
  }

  /** One pass: a 32-bit word for each input gives one for each output, in the circuit's order. */
  runWords(words: ArrayLike<number>): number[] {
    return this.passes.one(words);
  }

  private runTogether(rows: readonly Row[]): SignalValues[] {
    const groups = Array.from({ length: Math.ceil(rows.length / LANES) }, (_, pass) =>
      rows.slice(pass * LANES, (pass + 1) * LANES),
    );
    const columns = this.passes.inputs.map(() => new Uint32Array(groups.length));
    for (const [pass, group] of groups.entries()) {
      const words = new Int32Array(columns.length);
      for (const [lane, row] of group.entries()) {
        this.rows.requireAll(this.rows.write(words, lane, row));
      }
      putPass(columns, pass, words);
    }
    const outputs = this.passes.many(columns, groups.length);
    return groups.flatMap((group, pass) => {
      const words = takePass(outputs, pass);
      return group.map((_, lane) => readLane(words, lane, this.outputs));
    });
  }
}
