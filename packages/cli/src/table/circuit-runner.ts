import {
  ClockedSimulator,
  type Cycle,
  latchesOf,
  propertiesOf,
  type Signal,
  Simulator,
  VcdWriter,
} from "portloom/logic";
import type { Program, Values } from "portloom/program";
import { fieldOf } from "../fields.js";
import { signalRow } from "../values.js";
import type { Runner } from "./runner.js";

type Rows = readonly Record<string, bigint>[];

/** The flags for clocking a circuit. */
export interface ClockOptions {
  /** Starting values of latches, as they were typed. */
  readonly state?: ReadonlyMap<string, string>;
  readonly unknown?: "0" | "1";
  readonly latches?: boolean;
  readonly vcd?: string;
}

/** Runs rows together if they are independent and only outputs are wanted, and otherwise in turn. */
export function circuitRunner(circuit: Program, options: ClockOptions): Runner {
  const isPlain = latchesOf(circuit).length + propertiesOf(circuit).length === 0;
  if (!isPlain || options.vcd !== undefined || options.state?.size) {
    return clockedRunner(circuit, options);
  }
  const simulator = new Simulator(circuit);
  return {
    fields: simulator.inputs.map((signal) => fieldOf(signal, circuit.inputs)),
    outputs: simulator.outputs.map(({ name }) => name),
    run(rows, results) {
      for (const row of simulator.runRows(rows as Rows)) results.push(row);
    },
  };
}

function clockedRunner(circuit: Program, options: ClockOptions): Runner {
  const state = signalRow(options.state ?? new Map());
  const simulator = new ClockedSimulator(circuit, {
    state,
    unknown: options.unknown === "1" ? 1 : 0,
  });
  const columns = columnsOf(simulator, options);
  const rowOf = (cycle: Cycle): Values =>
    Object.fromEntries(columns.map(({ heading, group, name }) => [heading, cycle[group][name]]));
  const isUnread = ({ position }: Signal["bits"][number]): boolean =>
    circuit.graph.portLink(circuit.inputs[position].port) === undefined;
  const vcd = options.vcd === undefined ? undefined : new VcdWriter(simulator);
  let waveform = vcd?.header ?? "";
  return {
    fields: simulator.inputs.map((signal) => ({
      ...fieldOf(signal, circuit.inputs),
      optional: signal.bits.every(isUnread),
    })),
    outputs: columns.map(({ heading }) => heading),
    warnings: warningsFor(circuit, simulator, options),
    run(rows, results) {
      for (const row of rows as Rows) {
        const cycle = simulator.step(row);
        if (vcd !== undefined) waveform += vcd.add(cycle);
        results.push(rowOf(cycle));
      }
    },
    takeWaveform(isLast) {
      const text = waveform + (isLast && vcd ? vcd.end() : "");
      waveform = "";
      return text;
    },
  };
}

interface Column {
  readonly heading: string;
  readonly group: keyof Cycle;
  readonly name: string;
}

/** Outputs, then properties, then any latches. An output keeps its name whatever follows it. */
function columnsOf(simulator: ClockedSimulator, { latches }: ClockOptions): Column[] {
  const columns = new Map<string, Column>();
  for (const group of ["outputs", "properties", "latches"] as const) {
    if (group === "latches" && !latches) continue;
    for (const { name } of simulator[group]) {
      let heading = group === "latches" ? `latch:${name}` : name;
      while (columns.has(heading)) heading += "_";
      columns.set(heading, { heading, group, name });
    }
  }
  return [...columns.values()];
}

/** What the simulation assumes and the file does not say. */
function warningsFor(
  circuit: Program,
  simulator: ClockedSimulator,
  options: ClockOptions,
): string[] {
  const latches = latchesOf(circuit);
  const warnings: string[] = [];
  const guessed = simulator.latches
    .filter(({ name }) => !options.state?.has(name))
    .flatMap(({ bits }) => bits.map(({ position }) => latches[position]))
    .filter(({ name, reset }) => reset === "unknown" && !options.state?.has(name));
  if (guessed.length > 0 && options.unknown === undefined) {
    const others = guessed.length > 1 ? ` and ${guessed.length - 1} more` : "";
    warnings.push(
      `Taking 0 for the unknown reset of the latch ${JSON.stringify(guessed[0].name)}${others}. Choose with --unknown 0|1 or --init NAME=VALUE.`,
    );
  }
  const timed = latches.filter(({ trigger }) => trigger !== undefined);
  const edges = new Set(timed.map(({ trigger, clock }) => `${trigger} ${clock}`));
  if (edges.size > 1 || timed.some(({ trigger }) => trigger !== "re" && trigger !== "fe")) {
    warnings.push("The latches do not share one clock edge, but each is clocked once a step.");
  }
  return warnings;
}
