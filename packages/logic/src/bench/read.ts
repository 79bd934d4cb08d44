import type { Either } from "fp-ts/lib/Either.js";
import { attempt } from "portloom/core";
import { decodeText, ParseError, type Program } from "portloom/program";
import type { Bits } from "../aig.js";
import { adoptBuses } from "../declarations.js";
import { ASSUMPTIONS, addNote, adoptHeading } from "../metadata.js";
import { Net, Netlist, netScope } from "../netlist/netlist.js";
import { BENCH_GATES, lookUp } from "./gates.js";

const TERMINAL = /^(INPUT|OUTPUT)\s*\(\s*([^\s(),=]+)\s*\)$/i;
const DEFINITION = /^([^\s(),=]+)\s*=\s*([^\s(),=]+)(?:\s+([^\s(),=]+))?\s*(?:\(([^()=]*)\))?$/;
const MOST_LUT_INPUTS = 16;

/** A line of the form `net = TYPE table (sources)`. Only a LUT has a table. */
interface Definition {
  readonly net: Net<number>;
  readonly type: string;
  readonly table: string | undefined;
  readonly sources: readonly Net<number>[];
  readonly at: number;
}

/** Reads an ISCAS bench file, with ABC's additions. A plain `DFF` starts at 0. */
export function readBench(source: string | Uint8Array): Program<Bits, Bits> {
  const text = decodeText(source);
  const netlist = new Netlist<number>((code, reason, at) => ParseError.at(code, reason, text, at));
  const scope = netScope<number>((name) => new Net(name));
  let hasPlainFlipFlop = false;
  let isEmpty = true;
  for (const { 0: content, index: at } of text.matchAll(/#[^\n]*|[^\s#][^\n#]*/g)) {
    if (content.startsWith("#")) continue;
    isEmpty = false;
    const line = content.trimEnd();
    const [, side, name] = TERMINAL.exec(line) ?? [];
    if (side === undefined) {
      const definition = parseDefinition(netlist, scope, line, at);
      define(netlist, definition);
      hasPlainFlipFlop ||= /^DFF(RSE)?$/i.test(definition.type);
    } else if (side.toUpperCase() === "INPUT") netlist.addInput(name, scope(name), at);
    else netlist.addOutput(name, scope(name), at);
  }
  if (isEmpty) throw netlist.fault("syntax", "The file is empty.", 0);
  for (const name of ["gnd", "GND"]) netlist.presume(scope(name), name, false, 0);
  for (const name of ["vdd", "VDD"]) netlist.presume(scope(name), name, true, 0);
  const circuit = netlist.build();
  adoptHeading(circuit, text);
  adoptBuses(circuit);
  if (hasPlainFlipFlop)
    addNote(circuit, ASSUMPTIONS, "a DFF states no start value and was taken to start at 0");
  return circuit;
}

/** `readBench`, with a faulty file as a `Left`. */
export function tryReadBench(source: string | Uint8Array): Either<ParseError, Program<Bits, Bits>> {
  return attempt(ParseError, () => readBench(source));
}

function parseDefinition(
  netlist: Netlist<number>,
  scope: (name: string) => Net<number>,
  line: string,
  at: number,
): Definition {
  const [, name, type, table, list = ""] = DEFINITION.exec(line) ?? [];
  const names = list.trim() === "" ? [] : list.split(",").map((source) => source.trim());
  const hasStrayWord = table !== undefined && type.toUpperCase() !== "LUT";
  if (name === undefined || hasStrayWord || names.some((source) => !/^\S+$/.test(source))) {
    const reason = `Expected INPUT(net), OUTPUT(net) or net = GATE(net, ...), but found ${JSON.stringify(line.slice(0, 60))}.`;
    throw netlist.fault("syntax", reason, at);
  }
  return { net: scope(name), type, table, sources: names.map(scope), at };
}

function define(netlist: Netlist<number>, definition: Definition): void {
  const { net, sources, at } = definition;
  const type = definition.type.toUpperCase();
  const expect = (count: number | undefined): void => {
    if (count === undefined ? sources.length > 0 : sources.length === count) return;
    const reason = `${type} takes ${count ?? "1 or more"} input(s), but has ${sources.length}.`;
    throw netlist.fault("invalid", reason, at);
  };
  const gate = BENCH_GATES.get(type);
  if (gate !== undefined) {
    expect(gate.count);
    netlist.addGate(net, sources, gate.build, at);
  } else if (type === "LUT") {
    const table = tableOf(netlist, definition);
    netlist.addGate(net, sources, (maker, ports) => lookUp(maker, table, ports), at);
  } else if (/^DFF(0|1|RSE)?$/.test(type)) {
    expect(type === "DFFRSE" ? 5 : 1);
    if (sources.slice(1).some(({ name }) => name.toLowerCase() !== "gnd")) {
      const reason = "DFFRSE is supported only as ABC writes it, with gnd at its last four inputs.";
      throw netlist.fault("unsupported", reason, at);
    }
    netlist.addLatch(net, { next: sources[0], reset: type === "DFF1" ? 1 : 0 }, at);
  } else {
    throw netlist.fault("unsupported", `The gate ${definition.type} is not supported.`, at);
  }
}

function tableOf({ fault }: Netlist<number>, { table = "", sources, at }: Definition): bigint {
  if (!/^0x[\da-f]+$/i.test(table))
    throw fault("syntax", "Expected a table such as 0x8 after LUT.", at);
  if (sources.length > MOST_LUT_INPUTS) {
    const reason = `This LUT has ${sources.length} inputs, and the limit is ${MOST_LUT_INPUTS}.`;
    throw fault("too-large", reason, at);
  }
  const bits = BigInt(table);
  if (bits >> BigInt(2 ** sources.length) === 0n) return bits;
  throw fault("invalid", `The table is too long for a LUT of ${sources.length} input(s).`, at);
}
