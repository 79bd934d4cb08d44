import type { Program } from "portloom/program";
import { type BlackBox, blackBoxesOf, modelsOf, type Pin, terminalsOf } from "../black-boxes.js";
import { busComments } from "../declarations.js";
import { headingOf, MODEL_NAME, textLinesOf } from "../metadata.js";
import {
  checkName,
  type NamedAig,
  nameNets,
  type Reading,
  type TextFormat,
} from "../netlist/named-aig.js";
import { isTiming, TIMING } from "./models.js";

const BLIF: TextFormat = { name: "BLIF", forbidden: /[\s#\p{Cc}]|\\$/u };
const LINE_WIDTH = 100;

/** The text of a circuit's BLIF file: one model, with a cover for each AND. */
export function writeBlif(circuit: Program): string {
  const { inputs, outputs, latches, ands, copies } = nameNets(circuit, BLIF);
  const [model = "top"] = textLinesOf(circuit, MODEL_NAME);
  checkName(model, BLIF);
  const clocks = new Set(latches.flatMap(({ clock }) => clock ?? []));
  for (const input of inputs) clocks.delete(input);
  const boxes = blackBoxesOf(circuit);
  const pins = terminalsOf(boxes);
  return [
    ...headingOf(circuit, busComments(circuit)),
    `.model ${model}`,
    ...listLines(
      ".inputs",
      inputs.filter((name) => !pins.has(name)),
    ),
    ...listLines(
      ".outputs",
      outputs.filter((name) => !pins.has(name)),
    ),
    ...listLines(".clock", [...clocks]),
    ...textLinesOf(circuit, TIMING).filter((line) => isTiming(line.split(" ")[0])),
    ...latches.map(latchLine),
    ...ands.map(({ net, a, b }) => product(net, [a, b])),
    ...copies.map(({ net, of }) => product(net, [of])),
    ...boxes.flatMap(instanceLines),
    ".end\n",
    ...modelsOf(boxes).flatMap(boxLines),
  ].join("\n");
}

function instanceLines({ model, name, inputs, outputs, parameters }: BlackBox): string[] {
  const pins = [...inputs, ...outputs].flatMap(([port, net]) =>
    net === undefined ? [] : `${port}=${net}`,
  );
  for (const word of [model, ...pins, ...parameters.map(([key]) => key)]) checkName(word, BLIF);
  // Not every tool reads .cname and .param, so the name is written only if there are parameters.
  const extended =
    parameters.length === 0
      ? []
      : [
          ...(name ? [`.cname ${name}`] : []),
          ...parameters.map((pair) => `.param ${pair.join(" ")}`),
        ];
  return [`.subckt ${[model, ...pins].join(" ")}`, ...extended];
}

function boxLines({ model, inputs, outputs }: BlackBox): string[] {
  const ports = (pins: readonly Pin[]): string[] => pins.map(([port]) => port);
  return [
    `.model ${model}`,
    ...listLines(".inputs", ports(inputs)),
    ...listLines(".outputs", ports(outputs)),
    ".blackbox",
    ".end\n",
  ];
}

function listLines(keyword: string, names: readonly string[]): string[] {
  if (names.length === 0) return [];
  const lines = [keyword];
  for (const name of names) {
    if (lines[lines.length - 1].length + name.length > LINE_WIDTH) {
      lines[lines.length - 1] += " \\";
      lines.push("");
    }
    lines[lines.length - 1] += ` ${name}`;
  }
  return lines;
}

/** An unknown reset is written as 2, which Yosys and ABC use for it. */
function latchLine({ name, next, reset, trigger, clock }: NamedAig["latches"][number]): string {
  const timing = trigger === undefined ? "" : ` ${trigger} ${clock ?? "NIL"}`;
  return `.latch ${next} ${name}${timing} ${reset === "unknown" ? 2 : reset}`;
}

/** The cover of an AND. Constants are folded and no net is listed twice, which some tools refuse. */
function product(net: string, factors: readonly Reading[]): string {
  const columns = new Map<string, string>();
  for (const { net: source, inverted } of factors) {
    const column = inverted ? "0" : "1";
    const isFalse = source === undefined ? !inverted : (columns.get(source) ?? column) !== column;
    if (isFalse) return `.names ${net}`;
    if (source !== undefined) columns.set(source, column);
  }
  const row = `${[...columns.values()].join("")} 1`.trimStart();
  return `.names ${[...columns.keys(), net].join(" ")}\n${row}`;
}
