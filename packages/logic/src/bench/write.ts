import type { Program } from "portloom/program";
import { refuseBlackBoxes } from "../black-boxes.js";
import { requireOneClock } from "../clocking.js";
import { busComments } from "../declarations.js";
import { LogicError } from "../errors.js";
import { headingOf } from "../metadata.js";
import { type NamedAig, nameNets, type Reading, type TextFormat } from "../netlist/named-aig.js";

const BENCH: TextFormat = { name: "A bench file", forbidden: /[\s#(),=\p{Cc}]/u };

/** The text of a circuit's ISCAS bench file, in AND, NOT, BUFF and DFF lines. */
export function writeBench(circuit: Program): string {
  const { inputs, outputs, latches, ands, copies, prefix } = nameNets(circuit, BENCH);
  requireOneClock(latches, BENCH.name);
  refuseBlackBoxes(circuit, BENCH.name);
  const lines = [
    ...headingOf(circuit, busComments(circuit)),
    ...inputs.map((name) => `INPUT(${name})`),
    ...outputs.map((name) => `OUTPUT(${name})`),
    ...latches.map(latchLine),
  ];
  /** The net made for each inverter or constant that an AND reads, by its definition. */
  const made = new Map<string, string>();
  const netOf = (reading: Reading): string => {
    if (reading.net !== undefined && !reading.inverted) return reading.net;
    const definition = spell(reading);
    const net = made.get(definition) ?? `${prefix}x${made.size}`;
    if (!made.has(definition)) lines.push(`${net} = ${definition}`);
    made.set(definition, net);
    return net;
  };
  for (const { net, a, b } of ands) {
    lines.push(`${net} = AND(${netOf(a)}, ${netOf(b)})`);
  }
  for (const { net, of } of copies) lines.push(`${net} = ${spell(of)}`);
  // Readers refuse an empty file, so an empty circuit gets one unused net.
  if (inputs.length + outputs.length + latches.length === 0) lines.push(`${prefix} = gnd`);
  return `${lines.join("\n")}\n`;
}

function spell({ net, inverted }: Reading): string {
  if (net === undefined) return inverted ? "vdd" : "gnd";
  return `${inverted ? "NOT" : "BUFF"}(${net})`;
}

function latchLine({ name, next, reset }: NamedAig["latches"][number]): string {
  if (reset !== "unknown") return `${name} = ${reset === 1 ? "DFF1" : "DFF"}(${next})`;
  const message = `A bench file cannot hold the unknown reset of the latch ${JSON.stringify(name)}. AIGER and BLIF can.`;
  throw new LogicError("unwritable-circuit", message);
}
