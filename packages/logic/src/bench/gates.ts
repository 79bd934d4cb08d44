import type { PortIndex } from "portloom/core";
import type { Op } from "portloom/program";
import { and, mux, nand, nor, not, or, xnor, xor } from "../gates.js";
import { type Build, buffer, type GateMaker } from "../netlist/gate-maker.js";

/** A kind of gate. Without a `count`, it takes any number of inputs from one up. */
export interface BenchGate {
  readonly count?: number;
  readonly build: Build;
}

function plain(op: Op): BenchGate {
  return { build: (maker, sources) => maker.tree(op, sources) };
}

function inverted(root: Op, op: Op): BenchGate {
  return {
    build: (maker, sources) =>
      sources.length === 1
        ? maker.add(not, sources[0])
        : maker.add(root, ...maker.halves(op, sources)),
  };
}

/** The combinational gates, by upper-case name. Verilog's primitives are among them. */
export const BENCH_GATES: ReadonlyMap<string, BenchGate> = new Map<string, BenchGate>([
  ["AND", plain(and)],
  ["OR", plain(or)],
  ["XOR", plain(xor)],
  ["NAND", inverted(nand, and)],
  ["NOR", inverted(nor, or)],
  ["XNOR", inverted(xnor, xor)],
  ["NXOR", inverted(xnor, xor)],
  ["NOT", { count: 1, build: (maker, [a]) => maker.add(not, a) }],
  ["BUF", { count: 1, build: buffer }],
  ["BUFF", { count: 1, build: buffer }],
  ["GND", { count: 0, build: (maker) => maker.constant(false) }],
  ["VDD", { count: 0, build: (maker) => maker.constant(true) }],
]);

/** A truth table whose bit `i` is the value when the sources, lowest bit first, spell `i`. */
export function lookUp(maker: GateMaker, table: bigint, sources: readonly PortIndex[]): PortIndex {
  const ones = (inputs: number): bigint => (1n << (1n << BigInt(inputs))) - 1n;
  const made = new Map<string, PortIndex>();
  const signal = (bits: bigint, inputs: number): PortIndex => {
    if (bits === 0n || bits === ones(inputs)) return maker.constant(bits !== 0n);
    const key = `${inputs} ${bits.toString(16)}`;
    const port = made.get(key) ?? split(bits, inputs - 1);
    made.set(key, port);
    return port;
  };
  /** Chooses between the halves of a table by its last input, with one AND where that serves. */
  const split = (bits: bigint, rest: number): PortIndex => {
    const select = sources[rest];
    const all = ones(rest);
    const low = bits & all;
    const high = bits >> (1n << BigInt(rest));
    if (low === high) return signal(low, rest);
    if (low === 0n) return high === all ? select : maker.add(and, select, signal(high, rest));
    if (high === all) return maker.add(or, select, signal(low, rest));
    if (high === 0n && low === all) return maker.invert(select);
    if (high === 0n) return maker.add(and, maker.invert(select), signal(low, rest));
    if (low === all) return maker.add(or, maker.invert(select), signal(high, rest));
    return maker.add(mux, select, signal(high, rest), signal(low, rest));
  };
  return signal(table, sources.length);
}
