import type { TableRunner } from "portloom/domain";
import type { Program, Values } from "portloom/program";
import { latchesOf } from "../latches.js";
import { propertiesOf } from "../properties.js";
import type { Signal, SignalValues } from "../signals.js";
import { Simulator } from "../simulator.js";
import { ClockedSimulator, type Cycle } from "./clocked-simulator.js";
import { VcdWriter } from "./vcd.js";

type Rows = readonly Record<string, bigint>[];

/** The flags for clocking a circuit. */
interface ClockOptions {
  /** Starting values of latches. */
  readonly init?: Values;
  readonly unknown?: "0" | "1";
  readonly latches?: boolean;
  readonly vcd?: string;
}

/** Runs rows together if they are independent and only outputs are wanted, and otherwise in turn. */
export function circuitRunner(circuit: Program, options: ClockOptions): TableRunner {
  const isPlain = latchesOf(circuit).length + propertiesOf(circuit).length === 0;
  if (!isPlain || options.vcd !== undefined || options.init !== undefined) {
    return clockedRunner(circuit, options);
  }
  const simulator = new Simulator(circuit);
  return {
    buses: true,
    outputs: simulator.outputs.map(({ name }) => name),
    run(rows, results) {
      for (const row of simulator.runRows(rows as Rows)) results.push(row);
    },
  };
}

function clockedRunner(circuit: Program, options: ClockOptions): TableRunner {
  const simulator = new ClockedSimulator(circuit, {
    state: options.init as SignalValues | undefined,
    unknown: options.unknown === "1" ? 1 : 0,
  });
  const columns = columnsOf(simulator, options);
  const rowOf = (cycle: Cycle): Values =>
    Object.fromEntries(columns.map(({ heading, group, name }) => [heading, cycle[group][name]]));
  const isUnread = ({ position }: Signal["bits"][number]): boolean =>
    circuit.graph.portLink(circuit.inputs[position].port) === undefined;
  const vcd = options.vcd === undefined ? undefined : new VcdWriter(simulator);
  let waveform = vcd?.header ?? "";
  const take = (isLast: boolean): string => {
    const text = waveform + (isLast && vcd ? vcd.end() : "");
    waveform = "";
    return text;
  };
  return {
    buses: true,
    optional: simulator.inputs.filter(({ bits }) => bits.every(isUnread)).map(({ name }) => name),
    outputs: columns.map(({ heading }) => heading),
    warnings: warningsFor(circuit, simulator, options),
    run(rows, results) {
      for (const row of rows as Rows) {
        const cycle = simulator.step(row);
        if (vcd !== undefined) waveform += vcd.add(cycle);
        results.push(rowOf(cycle));
      }
    },
    recording:
      options.vcd === undefined ? undefined : { path: options.vcd, noun: "waveform", take },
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
  const isSet = (name: string): boolean => Object.hasOwn(options.init ?? {}, name);
  const guessed = simulator.latches
    .filter(({ name }) => !isSet(name))
    .flatMap(({ bits }) => bits.map(({ position }) => latches[position]))
    .filter(({ name, reset }) => reset === "unknown" && !isSet(name));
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
