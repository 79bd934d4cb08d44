import type { Either } from "fp-ts/lib/Either.js";
import { attempt } from "portloom/core";
import { decodeText, ParseError, type Program } from "portloom/program";
import type { Bits } from "../aig.js";
import { adoptBuses, declareBus } from "../declarations.js";
import { latchesOf } from "../latches.js";
import { COMMENTS } from "../metadata.js";
import { circuitOf, type Dialect } from "../netlist/expand.js";
import { Netlist } from "../netlist/netlist.js";
import type { ReadCircuitOptions } from "../netlist/top.js";
import { UNDEFINED } from "./bits.js";
import { type Design, Lowering } from "./lower.js";
import { type Module, parseModules } from "./parse.js";

/** The metadata key of the names in the top module's header, in their order. */
export const PORTS = "verilog.ports";
/**
 * `writeVerilog` adds a port for each clock that is no input of the circuit, and marks it with this comment.
 * An implicit one clocks the latches that name no clock.
 */
const CLOCK_COMMENT = /^portloom (implicit )?clock (\S+)$/;

/** A short text can stand for many bits. A file may expand to this many, plus two for each character. */
const MOST_BITS = 4_000_000;

const VERILOG: Dialect = {
  noun: "module",
  constants: new Map([[UNDEFINED, "undefined"]]),
  advice:
    'If it is a cell of a library, run: yosys -p "read_liberty CELLS.lib; synth -flatten -auto-top; write_verilog -noattr gates.v" FILE',
};

/** Reads structural Verilog. Its top module is the circuit, with all instances expanded in place. */
export function readVerilog(
  source: string | Uint8Array,
  options: ReadCircuitOptions = {},
): Program<Bits, Bits> {
  const text = decodeText(source);
  const netlist = new Netlist<number>((code, reason, at) => ParseError.at(code, reason, text, at));
  const modules = parseModules(text, netlist.fault);
  const heading = headingIn(text);
  const clocks = heading.map((line) => CLOCK_COMMENT.exec(line)).filter((match) => match !== null);
  let room = MOST_BITS + 2 * text.length;
  const design: Design = {
    ...{ modules, netlist, implicitClock: clocks.find(([, implicit]) => implicit)?.[2] },
    spend(bits, at) {
      room -= bits;
      if (room < 0)
        throw netlist.fault(
          "too-large",
          `Its vectors would add more than ${MOST_BITS} bits to the file.`,
          at,
        );
    },
  };
  const models = new Map(
    [...modules].map(([name, module]) => [name, new Lowering(module, design).model]),
  );
  const [first] = models.values();
  for (const [, , clock] of clocks) if (first.inputs.delete(clock)) first.clocks.set(clock, 0);
  const marked = [...modules.values()].filter(({ attributes }) =>
    /\btop\b\s*(=\s*1|,)/.test(attributes),
  );
  const { circuit, top } = circuitOf(
    models,
    options.top ?? (marked.length === 1 ? marked[0].name : undefined),
    netlist,
    VERILOG,
  );
  const comments = heading.filter((line) => !CLOCK_COMMENT.test(line));
  if (comments.length > 0) circuit.metadata.set(COMMENTS, comments);
  declareBuses(circuit, modules.get(top.name) as Module);
  return circuit;
}

/** `readVerilog`, with a faulty file as a `Left`. */
export function tryReadVerilog(
  source: string | Uint8Array,
  options: ReadCircuitOptions = {},
): Either<ParseError, Program<Bits, Bits>> {
  return attempt(ParseError, () => readVerilog(source, options));
}

function headingIn(text: string): string[] {
  const comment = /\s*\/\/[ \t]?([^\n]*)/y;
  const lines: string[] = [];
  for (let match = comment.exec(text); match !== null; match = comment.exec(text))
    lines.push(match[1].trimEnd());
  return lines;
}

/** Declares the ports and registers whose bits' names alone would give other numbers. */
function declareBuses(circuit: Program, { nets, ports }: Module): void {
  const named = new Set([
    ...ports,
    ...latchesOf(circuit).map(({ name }) => name.replace(/\[-?\d+\]$/, "")),
  ]);
  for (const name of named) {
    const { range, signed } = nets.get(name) ?? {};
    if (range && range[0] !== range[1] && (signed || range[1] !== 0))
      declareBus(circuit, name, range, signed);
  }
  adoptBuses(circuit);
  circuit.metadata.set(PORTS, ports);
}
