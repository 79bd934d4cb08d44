import type { PortIndex } from "portloom/core";
import type { Op } from "portloom/program";
import { lookUp } from "../bench/gates.js";
import { and, mux, nand, nor, not, or, xnor, xor } from "../gates.js";
import type { LatchData } from "../latches.js";
import { type Build, buffer, type GateMaker } from "../netlist/gate-maker.js";
import { Net, type Netlist } from "../netlist/netlist.js";

/** An instance of one of Yosys's gate-level cells. */
export interface Cell<At> {
  readonly type: string;
  /** The net at a port. Throws if there is none. */
  pin(port: string): Net<At>;
  /** The nets at a port of any width, lowest first. */
  bus(port: string): Net<At>[];
  /** The binary digits of a parameter, highest first. */
  parameter(name: string): string;
  resetOf(output: Net<At>): LatchData["reset"];
  readonly at: At;
}

function gate(op: Op): Build {
  return (maker, sources) => maker.add(op, ...sources);
}

/** A gate over two others, or over one other and a third input. */
function twoLevel(outer: Op, inner: Op): Build {
  return (maker, sources) =>
    maker.add(outer, maker.tree(inner, sources.slice(0, 2)), maker.tree(inner, sources.slice(2)));
}

/** A multiplexer over `ways` data inputs, which its selectors follow, lowest bit first. */
function selector(ways: number): Build {
  return (maker, sources) =>
    sources
      .slice(ways)
      .reduce(
        (data, select) =>
          Array.from({ length: data.length / 2 }, (_, pair) =>
            maker.add(mux, select, data[2 * pair + 1], data[2 * pair]),
          ),
        sources.slice(0, ways),
      )[0];
}

/** Each combinational cell, with a letter for each of its input ports. The output is Y. */
const GATES = new Map<string, [ports: string, build: Build]>([
  ["$_BUF_", ["A", buffer]],
  ["$_NOT_", ["A", gate(not)]],
  ["$_AND_", ["AB", gate(and)]],
  ["$_NAND_", ["AB", gate(nand)]],
  ["$_OR_", ["AB", gate(or)]],
  ["$_NOR_", ["AB", gate(nor)]],
  ["$_XOR_", ["AB", gate(xor)]],
  ["$_XNOR_", ["AB", gate(xnor)]],
  ["$_ANDNOT_", ["AB", (maker, [a, b]) => maker.add(and, a, maker.invert(b))]],
  ["$_ORNOT_", ["AB", (maker, [a, b]) => maker.add(or, a, maker.invert(b))]],
  ["$_AOI3_", ["ABC", twoLevel(nor, and)]],
  ["$_OAI3_", ["ABC", twoLevel(nand, or)]],
  ["$_AOI4_", ["ABCD", twoLevel(nor, and)]],
  ["$_OAI4_", ["ABCD", twoLevel(nand, or)]],
  ["$_MUX_", ["ABS", selector(2)]],
  ["$_NMUX_", ["ABS", (maker, [a, b, select]) => maker.invert(maker.add(mux, select, b, a))]],
  ["$_MUX4_", ["ABCDST", selector(4)]],
  ["$_MUX8_", ["ABCDEFGHSTU", selector(8)]],
  ["$_MUX16_", ["ABCDEFGHIJKLMNOPSTUV", selector(16)]],
]);

/** The flip-flops and latches. A cell's name gives each control's active level, and the value of a reset. */
const FLIP_FLOPS = [
  /^\$_FF_$/,
  /^\$_DFF_(?<edge>[NP])_$/,
  /^\$_DFFE_(?<edge>[NP])(?<enable>[NP])_$/,
  /^\$_SDFF_(?<edge>[NP])(?<clear>[NP])(?<value>[01])_$/,
  /^\$_SDFF(?<enableWins>C)?E_(?<edge>[NP])(?<clear>[NP])(?<value>[01])(?<enable>[NP])_$/,
  /^\$_DFFE?_(?<edge>[NP])(?<reset>[NP])(?<value>[01])(?<enable>[NP])?_$/,
  /^\$_DFFSRE?_(?<edge>[NP])(?<set>[NP])(?<reset>[NP])(?<enable>[NP])?_$/,
  /^\$_ALDFFE?_(?<edge>[NP])(?<load>[NP])(?<enable>[NP])?_$/,
  /^\$_DLATCH_(?<level>[NP])_$/,
];

type Controls = Partial<
  Record<
    "edge" | "enable" | "clear" | "value" | "enableWins" | "reset" | "set" | "load" | "level",
    string
  >
>;

/** What is taken for granted of a flip-flop with an asynchronous control. */
export const SAMPLED_RESETS =
  "an asynchronous reset was taken to show at once, and to last until the next clock edge";
const MOST_LUT_INPUTS = 16;

/** Adds a cell to a netlist. Returns false if its type is not known. */
export function addCell<At>(netlist: Netlist<At>, cell: Cell<At>): boolean {
  const known = GATES.get(cell.type);
  if (known !== undefined) {
    const [ports, build] = known;
    netlist.addGate(cell.pin("Y"), [...ports].map(cell.pin), build, cell.at);
    return true;
  }
  if (cell.type === "$lut") {
    addLookUp(netlist, cell);
    return true;
  }
  const match = FLIP_FLOPS.find((form) => form.test(cell.type))?.exec(cell.type);
  if (match) addFlipFlop(netlist, cell, match.groups ?? {});
  return Boolean(match);
}

function addLookUp<At>(netlist: Netlist<At>, { bus, pin, parameter, at }: Cell<At>): void {
  const [sources, digits] = [bus("A"), parameter("LUT")];
  if (sources.length > MOST_LUT_INPUTS)
    throw netlist.fault(
      "too-large",
      `This $lut has ${sources.length} inputs, and the limit is ${MOST_LUT_INPUTS}.`,
      at,
    );
  if (!/^[01]+$/.test(digits))
    throw netlist.fault(
      "invalid",
      'This $lut has no table of 0 and 1 as its parameter LUT. In Yosys, "write_blif" needs -param.',
      at,
    );
  const table = BigInt.asUintN(2 ** sources.length, BigInt(`0b${digits}`));
  netlist.addGate(pin("Y"), sources, (maker, ports) => lookUp(maker, table, ports), at);
}

/**
 * An enable and a synchronous reset become logic before a plain latch. An asynchronous control becomes
 * logic after it as well, as it does in Yosys's `async2sync`.
 */
function addFlipFlop<At>(
  netlist: Netlist<At>,
  { pin, resetOf, at }: Cell<At>,
  controls: Controls,
): void {
  const { edge, enable, clear, value, enableWins, reset, set, load, level } = controls;
  const output = pin("Q");
  const held = (reset ?? load) ? new Net<At>(`${output.name}_held`) : output;
  let next = pin("D");
  const precede = (others: Net<At>[], build: Build): void => {
    const net = new Net<At>(`${held.name} (next)`);
    netlist.addGate(net, [next, ...others], build, at);
    next = net;
  };
  const choose = (
    maker: GateMaker,
    active: string,
    [old, control, fresh]: PortIndex[],
  ): PortIndex =>
    active === "P" ? maker.add(mux, control, fresh, old) : maker.add(mux, control, old, fresh);
  const force = (
    maker: GateMaker,
    active: string,
    toOne: boolean,
    data: PortIndex,
    control: PortIndex,
  ): PortIndex =>
    maker.add(toOne ? or : and, data, toOne === (active === "P") ? control : maker.invert(control));
  const addEnable = (): void =>
    precede([pin("E"), output], (maker, [data, control, old]) =>
      choose(maker, enable as string, [old, control, data]),
    );
  if (enable && !enableWins) addEnable();
  if (clear)
    precede([pin("R")], (maker, [data, control]) =>
      force(maker, clear, value === "1", data, control),
    );
  if (enable && enableWins) addEnable();
  if (held !== output) {
    const others = (load ? ["L", "AD"] : set ? ["R", "S"] : ["R"]).map(pin);
    const override: Build = (maker, sources) => {
      if (load) return choose(maker, load, sources);
      const data = set ? force(maker, set, true, sources[0], sources[2]) : sources[0];
      return force(maker, reset as string, value === "1", data, sources[1]);
    };
    precede(others, override);
    netlist.addGate(output, [held, ...others], override, at);
    netlist.assume(SAMPLED_RESETS);
  }
  const trigger = edge ? (edge === "P" ? "re" : "fe") : level && (level === "P" ? "ah" : "al");
  const timing = trigger ? ({ trigger, clock: pin(edge ? "C" : "E") } as const) : {};
  netlist.addLatch(held, { next, reset: resetOf(output), ...timing }, at);
}
