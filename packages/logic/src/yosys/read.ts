import type { Either } from "fp-ts/lib/Either.js";
import { attempt } from "portloom/core";
import { ParseError, type Program, parseJson, splitBitName } from "portloom/program";
import type { Bits } from "../aig.js";
import { adoptBuses, declareBus } from "../declarations.js";
import { type LatchData, latchesOf } from "../latches.js";
import { MODEL_NAME } from "../metadata.js";
import { Net, Netlist, netScope } from "../netlist/netlist.js";
import { chooseTop, noteUnused, type ReadCircuitOptions, type Uses } from "../netlist/top.js";
import { addCell } from "./cells.js";
import { Entry, type WireBit } from "./entry.js";

const quote = JSON.stringify;

/** Reads the top module of a flat, gate-level netlist from Yosys's `write_json`. An `x` is 0. */
export function readYosysJson(
  source: string | Uint8Array,
  options: ReadCircuitOptions,
): Program<Bits, Bits>;
// The form without options stands alone so that `texts.map(readYosysJson)` compiles.
export function readYosysJson(source: string | Uint8Array): Program<Bits, Bits>;
export function readYosysJson(
  source: string | Uint8Array,
  options: ReadCircuitOptions = {},
): Program<Bits, Bits> {
  const document = parseJson(source);
  const modules = new Entry(document, document.value, []).get("modules");
  const { top, uses } = topModule(modules, options.top);
  const netlist = new Netlist<Entry>((code, reason, at) => at.error(code, reason));
  const netOf = netsOf(top, netlist);
  for (const port of top.get("ports").members()) {
    const direction = port.get("direction").text();
    if (direction !== "input" && direction !== "output") {
      const reason = `The port ${quote(port.key)} is ${direction}, and only inputs and outputs are supported.`;
      throw port.error("unsupported", reason);
    }
    for (const [name, bit] of namedBits(port)) {
      if (direction === "input") netlist.addInput(name, netOf(bit, port), port);
      else netlist.addOutput(name, netOf(bit, port), port);
    }
  }

  const resets = resetsOf(top, netOf);
  const resetOf = (net: Net<Entry>): LatchData["reset"] => resets.get(net) ?? "unknown";
  for (const cell of top.get("cells").members()) {
    const type = cell.get("type").text();
    // Flattening leaves a cell without ports where each instance was.
    if (type === "$scopeinfo") continue;
    const pin = (port: string): Net<Entry> => {
      const connection = cell.get("connections").get(port);
      const bits = connection.bits();
      if (bits.length === 1) return netOf(bits[0], connection);
      throw connection.error(
        "invalid",
        `The port ${port} of ${type} takes one bit, not ${bits.length}.`,
      );
    };
    const isModule = modules.get(type).value !== undefined && !has(modules.get(type), "blackbox");
    const bus = (port: string): Net<Entry>[] =>
      cell
        .get("connections")
        .get(port)
        .bits()
        .map((bit) => netOf(bit, cell));
    const parameter = (name: string): string => cell.get("parameters").get(name).digits();
    if (!isModule && addCell(netlist, { type, pin, bus, parameter, resetOf, at: cell })) continue;
    const reason = `The cell ${quote(cell.key)} of type ${type} is not supported. ${advice(type, isModule)}`;
    throw cell.get("type").error("unsupported", reason);
  }

  const circuit = netlist.build();
  refuseSecondClock(circuit, top);
  circuit.metadata.set(MODEL_NAME, top.key);
  declareBuses(circuit, top);
  noteUnused(circuit, uses, top.key);
  return circuit;
}

/** `readYosysJson`, with a faulty file as a `Left`. */
export function tryReadYosysJson(
  source: string | Uint8Array,
  options: ReadCircuitOptions,
): Either<ParseError, Program<Bits, Bits>>;
export function tryReadYosysJson(
  source: string | Uint8Array,
): Either<ParseError, Program<Bits, Bits>>;
export function tryReadYosysJson(
  source: string | Uint8Array,
  options: ReadCircuitOptions = {},
): Either<ParseError, Program<Bits, Bits>> {
  return attempt(ParseError, () => readYosysJson(source, options));
}

function has(module: Entry, flag: "top" | "blackbox"): boolean {
  return module.get("attributes").get(flag).digits().includes("1");
}

/** The module that was asked for, or that the file marks as the top, or that nothing instantiates. */
function topModule(modules: Entry, asked: string | undefined): { top: Entry; uses: Uses } {
  const defined = modules.members().filter((module) => !has(module, "blackbox"));
  if (defined.length === 0)
    throw modules.error("invalid", 'The file has no "modules" with contents.');
  const typeOf = (cell: Entry): string => cell.get("type").text();
  const uses = new Map(
    defined.map((module) => [module.key, module.get("cells").members().map(typeOf)]),
  );
  const marked = defined.filter((module) => has(module, "top"));
  const named = asked ?? (marked.length === 1 ? marked[0].key : undefined);
  const name = chooseTop(uses, named, "module", (reason) => modules.error("invalid", reason));
  return { top: modules.get(name), uses };
}

/** The Verilog indices of the most and the least significant bit of a port or a wire. */
function rangeOf(wire: Entry): [left: number, right: number] {
  const low = wire.get("offset").integer();
  const high = low + wire.get("bits").bits().length - 1;
  return wire.get("upto").integer() === 0 ? [high, low] : [low, high];
}

/** The bits of a port or a wire, lowest first, each under its name in the Verilog. */
function namedBits(wire: Entry): [name: string, bit: WireBit][] {
  const bits = wire.get("bits").bits();
  if (bits.length === 1) return [[wire.key, bits[0]]];
  const [left, right] = rangeOf(wire);
  return bits.map((bit, at) => [`${wire.key}[${left < right ? right - at : right + at}]`, bit]);
}

/** Declares the ports and registers whose bits' names alone would give other numbers. */
function declareBuses(circuit: Program, module: Entry): void {
  const registers = new Set(latchesOf(circuit).map(({ name }) => splitBitName(name)?.bus));
  const wires = module
    .get("netnames")
    .members()
    .filter(({ key }) => registers.has(key));
  for (const wire of wires.concat(module.get("ports").members())) {
    const [range, signed] = [rangeOf(wire), wire.get("signed").integer() !== 0];
    const isBus = wire.get("bits").bits().length > 1;
    if (isBus && (signed || range[1] !== 0)) declareBus(circuit, wire.key, range, signed);
  }
  // A bus may also have been split into ports of one bit.
  adoptBuses(circuit);
}

type NetOf = (bit: WireBit, at: Entry) => Net<Entry>;

/** A net is named after a port if it can be, and next after a wire that the designer named. */
function netsOf(module: Entry, netlist: Netlist<Entry>): NetOf {
  const wires = module.get("netnames").members();
  const visible = wires.filter((wire) => wire.get("hide_name").integer() === 0);
  const candidates = module.get("ports").members().concat(visible, wires).flatMap(namedBits);
  const names = new Map(candidates.reverse().map(([name, bit]) => [bit, name]));
  const scope = netScope<Entry, WireBit>(
    (bit) => new Net(typeof bit === "string" ? bit : (names.get(bit) ?? `$${bit}`)),
  );
  for (const bit of ["0", "1"] as const) {
    netlist.addGate(scope(bit), [], (maker) => maker.constant(bit === "1"), module);
  }
  netlist.presume(scope("x"), "x", "undefined", module);
  return (bit, at) => {
    if (bit === "z")
      throw at.error("unsupported", 'The high-impedance value "z" is not supported.');
    return scope(bit);
  };
}

function resetsOf(module: Entry, netOf: NetOf): Map<Net<Entry>, 0 | 1> {
  const resets = new Map<Net<Entry>, 0 | 1>();
  for (const wire of module.get("netnames").members()) {
    const digits = wire.get("attributes").get("init").digits();
    for (const [index, bit] of wire.get("bits").bits().entries()) {
      const digit = digits.at(-1 - index);
      if (typeof bit === "string" || (digit !== "0" && digit !== "1")) continue;
      const [net, reset] = [netOf(bit, wire), digit === "1" ? 1 : 0] as const;
      if ((resets.get(net) ?? reset) !== reset) {
        throw wire.error("invalid", `The net ${quote(net.name)} is given both start values.`);
      }
      resets.set(net, reset);
    }
  }
  return resets;
}

function advice(type: string, isModule: boolean): string {
  if (isModule) return 'In Yosys, run "flatten".';
  if (/^\$[a-z]/.test(type)) return 'In Yosys, run "synth -flatten" to get gates.';
  return "Only logic gates, lookup tables, flip-flops and latches are.";
}

function refuseSecondClock(circuit: Program, module: Entry): void {
  const [first, ...rest] = latchesOf(circuit);
  const other = rest.find(
    ({ clock, trigger }) => clock !== first.clock || trigger !== first.trigger,
  );
  if (other === undefined) return;
  const reason = `The flip-flops ${quote(first.name)} and ${quote(other.name)} differ in clock or edge, and only one is supported.`;
  throw module.get("cells").error("unsupported", reason);
}
