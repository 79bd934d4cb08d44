import { groupBits, type Program, splitBitName } from "portloom/program";
import { type BlackBox, blackBoxesOf, modelsOf, terminalsOf } from "../black-boxes.js";
import { busComments } from "../declarations.js";
import { LogicError } from "../errors.js";
import { claimName } from "../latches.js";
import { COMMENTS, MODEL_NAME, textLinesOf } from "../metadata.js";
import {
  checkName,
  type NamedAig,
  nameNets,
  type Reading,
  type TextFormat,
} from "../netlist/named-aig.js";
import type { Range } from "./expression.js";
import { PORTS } from "./read.js";
import { KEYWORDS } from "./scanner.js";

const VERILOG: TextFormat = { name: "Verilog", forbidden: /[\s\p{Cc}]/u };

/** A port of a module, and the names of its bits from the lowest. */
interface Port {
  readonly name: string;
  readonly direction: "input" | "output";
  readonly bits: readonly string[];
  readonly range?: Range;
  readonly signed?: boolean;
}

/** The text of a circuit as structural Verilog: one module of `assign` statements and flip-flops, and its black boxes. */
export function writeVerilog(circuit: Program): string {
  const aig = nameNets(circuit, VERILOG);
  const { latches, ands, copies } = aig;
  const [name = "top"] = textLinesOf(circuit, MODEL_NAME);
  const boxes = blackBoxesOf(circuit);
  const pins = terminalsOf(boxes);
  const taken = new Set([
    ...aig.inputs,
    ...aig.outputs,
    ...latches.flatMap((latch) => [latch.name, latch.clock ?? ""]),
  ]);
  const own = portsOf(circuit, pins, taken);
  const declared = new Set(latches.flatMap(({ clock }) => clock ?? []));
  for (const input of aig.inputs) declared.delete(input);
  const implicit = latches.some(({ clock }) => clock === undefined)
    ? claimName(taken, "clock")
    : undefined;
  const clocks = [...declared, ...(implicit ? [implicit] : [])];
  const ports = [
    ...own,
    ...clocks.map((clock): Port => ({ name: clock, direction: "input", bits: [clock] })),
  ];

  // A register is a net of its own, even where a bit of a bus has its name.
  const inBuses = new Map(
    own.flatMap(({ name: bus, range, bits }) =>
      range ? bits.map((bit) => [bit, escaped(bus) + bit.slice(bus.length)] as const) : [],
    ),
  );
  const registers = new Set(latches.map((latch) => latch.name));
  const net = (text: string): string =>
    (registers.has(text) ? undefined : inBuses.get(text)) ?? escaped(text);
  const read = ({ net: source, inverted }: Reading): string =>
    source === undefined ? `1'b${Number(inverted)}` : `${inverted ? "~" : ""}${net(source)}`;
  const outputs = new Set(aig.outputs);
  const wires = [
    ...pins,
    ...ands.map((gate) => gate.net),
    ...copies.map((copy) => copy.net).filter((wire) => !outputs.has(wire)),
  ];
  return [
    ...[...textLinesOf(circuit, COMMENTS), ...scalarComments(circuit, own)].map((line) =>
      `// ${line}`.trimEnd(),
    ),
    ...clocks.map((clock) => `// portloom ${clock === implicit ? "implicit " : ""}clock ${clock}`),
    ...header(name, ports),
    ...wires.map((wire) => `  wire ${escaped(wire)};`),
    ...latches.map((latch) => `  reg ${net(latch.name)};`),
    ...ands.map(({ net: gate, a, b }) => `  assign ${gate} = ${read(a)} & ${read(b)};`),
    ...copies.map(({ net: copy, of }) => `  assign ${net(copy)} = ${read(of)};`),
    ...latches.flatMap((latch) =>
      inBuses.has(latch.name) ? `  assign ${inBuses.get(latch.name)} = ${net(latch.name)};` : [],
    ),
    ...instances(boxes, taken),
    ...clockedBlocks(latches, implicit, net),
    "endmodule\n",
    ...modelsOf(boxes).flatMap((box) => [
      "(* blackbox *)",
      ...header(box.model, portsOfBox(box)),
      "endmodule\n",
    ]),
  ].join("\n");
}

function escaped(name: string): string {
  checkName(name, VERILOG);
  return /^[A-Za-z_][\w$]*$/.test(name) && !KEYWORDS.has(name) ? name : `\\${name} `;
}

/** The ports that a circuit had in Verilog, or else a vector for each bus whose bits stand together from the lowest. */
function portsOf(circuit: Program, pins: ReadonlySet<string>, taken: Set<string>): Port[] {
  const order = new Map(textLinesOf(circuit, PORTS).map((name, at) => [name, at]));
  const ports = (["input", "output"] as const).flatMap((direction) => {
    const terminals = circuit[`${direction}s`].filter(({ name }) => !pins.has(name));
    const scalars = terminals.map(({ name }): Port | undefined => ({
      name,
      direction,
      bits: [name],
    }));
    for (const { name, bus, bits, range, signed } of groupBits(terminals, circuit.metadata)) {
      const [{ position: first }] = bits;
      const names = bits.map(({ position }) => terminals[position].name);
      const isWhole =
        bits.length > 1 &&
        bits.every(({ position, exponent }, at) => position === first + at && exponent === at);
      if (
        !bus ||
        !isWhole ||
        order.has(names[0]) ||
        taken.has(name) ||
        (range && Math.abs(range[0] - range[1]) >= bits.length)
      )
        continue;
      taken.add(name);
      scalars.fill(undefined, first, first + bits.length)[first] = {
        name,
        direction,
        bits: names,
        range: range ?? [bits.length - 1, 0],
        signed,
      };
    }
    return scalars.filter((port) => port !== undefined);
  });
  const inputs = new Set(circuit.inputs.map(({ name }) => name));
  const both = circuit.outputs.find(({ name }) => inputs.has(name));
  if (both !== undefined)
    throw new LogicError(
      "unwritable-name",
      `Verilog cannot hold the name ${JSON.stringify(both.name)}: an input and an output have it.`,
    );
  return ports.every(({ name }) => order.has(name))
    ? ports.sort((a, b) => Number(order.get(a.name)) - Number(order.get(b.name)))
    : ports;
}

/** The `portloom bus` comments, except for buses written as vectors, which declare their own range and sign. */
function scalarComments(circuit: Program, ports: readonly Port[]): string[] {
  const vectors = new Set(ports.flatMap(({ name, range }) => (range ? name : [])));
  return busComments(circuit).filter((line) => !vectors.has(line.slice(line.indexOf("] ") + 2)));
}

function header(name: string, ports: readonly Port[]): string[] {
  return [
    `module ${escaped(name)} (${ports.map((port) => `\n  ${escaped(port.name)}`).join(",")}\n);`,
    ...ports.map(
      ({ name: port, direction, range, signed }) =>
        `  ${direction} ${signed ? "signed " : ""}${range ? `[${range.join(":")}] ` : ""}${escaped(port)};`,
    ),
  ];
}

/** A bus is a vector if all its bits stand together on one side and count up or down by one. */
function portsOfBox(box: BlackBox): Port[] {
  const runs: (Port & { bits: string[] })[] = [];
  const counts = new Map<string, number>();
  for (const direction of ["input", "output"] as const) {
    for (const [bit] of box[`${direction}s`]) {
      const { bus: name = bit, index } = splitBitName(bit) ?? {};
      const last = runs.at(-1);
      const range = last?.name === name && last.direction === direction ? last.range : undefined;
      if (last && range && index !== undefined && Math.abs(index - range[0]) === 1) {
        last.bits.push(bit);
        runs[runs.length - 1] = { ...last, range: [index, range[1]] };
      } else {
        counts.set(name, (counts.get(name) ?? 0) + 1);
        runs.push({
          name,
          direction,
          bits: [bit],
          range: index === undefined ? undefined : [index, index],
        });
      }
    }
  }
  return runs.flatMap((run): Port[] =>
    counts.get(run.name) === 1
      ? [run]
      : run.bits.map((bit) => ({ name: bit, direction: run.direction, bits: [bit] })),
  );
}

/** Boxes from copies of one module share a name, so all but the first are numbered. */
function instances(boxes: readonly BlackBox[], taken: Set<string>): string[] {
  return boxes.map((box, at) => {
    const wanted = box.name ?? `box${at}`;
    return instance(box, claimName(taken, taken.has(wanted) ? `${wanted}_${at}` : wanted));
  });
}

function instance(box: BlackBox, name: string): string {
  const nets = new Map([...box.inputs, ...box.outputs].map(([port, terminal]) => [port, terminal]));
  const unconnected = new Set(box.inputs.flatMap(([bit, net]) => (net === undefined ? bit : [])));
  const connections = portsOfBox(box).flatMap(({ name: port, bits }) => {
    if (bits.every((bit) => nets.get(bit) === undefined)) return [];
    const open = bits.find((bit) => unconnected.has(bit));
    if (open !== undefined)
      throw new LogicError(
        "unwritable-circuit",
        `Verilog cannot leave only ${open} of a port of ${JSON.stringify(box.model)} unconnected. BLIF can.`,
      );
    const parts = bits.toReversed().map((bit) => escaped(nets.get(bit) ?? `${name}.${bit}.open`));
    return `.${escaped(port)}(${parts.length > 1 ? `{${parts.join(", ")}}` : parts[0]})`;
  });
  const parameters = box.parameters.map(([key, text]) => {
    const value = /^[01x]+$/.test(text)
      ? `${text.length}'b${text}`
      : /^"([^"\\]|\\.)*"$/.test(text)
        ? text
        : JSON.stringify(text);
    return `.${escaped(key)}(${value})`;
  });
  return `  ${escaped(box.model)} ${parameters.length > 0 ? `#(${parameters.join(", ")}) ` : ""}${escaped(name)} (${connections.join(", ")});`;
}

function clockedBlocks(
  latches: NamedAig["latches"],
  implicit: string | undefined,
  net: (name: string) => string,
): string[] {
  const lines: string[] = [];
  let edge: string | undefined;
  for (const { name, next, trigger = "re", clock = implicit } of latches) {
    if (trigger !== "re" && trigger !== "fe")
      throw new LogicError(
        "unwritable-circuit",
        `Verilog cannot hold the latch ${JSON.stringify(name)}: it is of type "${trigger}", not edge-triggered. BLIF can.`,
      );
    const own = `${trigger === "re" ? "posedge" : "negedge"} ${net(clock as string)}`;
    if (own !== edge) lines.push(...(edge ? ["  end"] : []), `  always @(${own}) begin`);
    edge = own;
    lines.push(`    ${net(name)} <= ${net(next)};`);
  }
  const starts = latches.flatMap(({ name, reset }) =>
    reset === "unknown" ? [] : `    ${net(name)} <= 1'b${reset};`,
  );
  return [
    ...lines,
    ...(edge ? ["  end"] : []),
    ...(starts.length > 0 ? ["  initial begin", ...starts, "  end"] : []),
  ];
}
