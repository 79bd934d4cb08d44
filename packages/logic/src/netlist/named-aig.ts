import type { Program } from "portloom/program";
import { lower } from "../aig.js";
import { LogicError } from "../errors.js";
import { type Latch, latchesOf } from "../latches.js";
import { propertiesOf } from "../properties.js";

/** A text format in which inputs, latches, gates and outputs share one space of names. */
export interface TextFormat {
  readonly name: string;
  /** Matches what a name may not contain. */
  readonly forbidden: RegExp;
}

/** A net, or its inverse. Without a net it is a constant: false, or inverted, true. */
export interface Reading {
  readonly net: string | undefined;
  readonly inverted: boolean;
}

/** A circuit as ANDs over named nets, ready to be printed. */
export interface NamedAig {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly latches: readonly (Latch & { readonly next: string })[];
  readonly ands: readonly { readonly net: string; readonly a: Reading; readonly b: Reading }[];
  /** Nets that repeat or invert another, for the outputs and latches that need one. */
  readonly copies: readonly { readonly net: string; readonly of: Reading }[];
  /** Begins the name of every generated net. No name from the circuit begins with it. */
  readonly prefix: string;
}

/** Names every net of a circuit. Throws on what the format cannot hold. */
export function nameNets(circuit: Program, format: TextFormat): NamedAig {
  const aig = lower(circuit);
  refuseProperties(circuit, format);
  const latches = latchesOf(circuit);
  const inputs = circuit.inputs.map(({ name }) => name);
  const outputs = circuit.outputs.map(({ name }) => name);
  const leaves = inputs.concat(latches.map(({ name }) => name));
  const given = leaves.concat(
    outputs,
    latches.flatMap(({ clock }) => clock ?? []),
  );
  for (const name of given) checkName(name, format);
  const prefix = freePrefix(given);

  const reading = (literal: number): Reading => ({
    net: literal < 2 ? undefined : (leaves[(literal >> 1) - 1] ?? `${prefix}${literal & ~1}`),
    inverted: (literal & 1) === 1,
  });
  const literals = new Map<string, number>();
  const copies: NamedAig["copies"][number][] = [];
  /** Gives a name to a literal, and returns whether the name is new. */
  const bind = (name: string, literal: number): boolean => {
    const bound = literals.get(name);
    if (bound !== undefined && bound !== literal) {
      throw unwritable(name, format, "two different signals have it");
    }
    literals.set(name, literal);
    return bound === undefined;
  };
  const copy = (net: string, literal: number): string => {
    if (bind(net, literal)) copies.push({ net, of: reading(literal) });
    return net;
  };
  for (const [index, name] of leaves.entries()) bind(name, 2 * (index + 1));
  for (const [index, name] of outputs.entries()) copy(name, aig.outputs[index]);
  const wired = latches.map((latch, index) => {
    const literal = aig.outputs[outputs.length + index];
    const { net, inverted } = reading(literal);
    const next = net === undefined || inverted ? copy(`${prefix}${literal}_next`, literal) : net;
    return { ...latch, next };
  });
  const ands = Array.from({ length: aig.operands.length / 2 }, (_, gate) => ({
    net: `${prefix}${2 * (leaves.length + 1 + gate)}`,
    a: reading(aig.operands[2 * gate]),
    b: reading(aig.operands[2 * gate + 1]),
  }));
  return { inputs, outputs, latches: wired, ands, copies, prefix };
}

/** Throws if a name would not be read back as it is. */
export function checkName(name: string, format: TextFormat): void {
  if (name === "") throw unwritable(name, format, "it is empty");
  const match = format.forbidden.exec(name);
  if (match !== null) throw unwritable(name, format, `it has ${JSON.stringify(match[0])}`);
}

function freePrefix(names: readonly string[]): string {
  const underscores = (name: string): number => /^n_*/.exec(name)?.[0].length ?? 0;
  return `n${"_".repeat(names.reduce((most, name) => Math.max(most, underscores(name)), 0))}`;
}

function refuseProperties(circuit: Program, format: TextFormat): void {
  const [first] = propertiesOf(circuit);
  if (first === undefined) return;
  const message = `${format.name} cannot hold the ${first.kind} property ${JSON.stringify(first.name)}. AIGER can.`;
  throw new LogicError("unwritable-circuit", message);
}

function unwritable(name: string, format: TextFormat, fault: string): LogicError {
  const message = `${format.name} cannot hold the name ${JSON.stringify(name)}: ${fault}.`;
  return new LogicError("unwritable-name", message);
}
