import type { PortIndex } from "portloom/core";
import { assumeAll } from "./analysis/analysis.js";
import { ProgramError } from "./errors.js";
import { keepIn } from "./ops/terms.js";
import type { Type, ValueOf } from "./ops/type.js";
import { inScope, notAWire, Wire, withLooseTerms } from "./ops/wire.js";
import { Program, type Values } from "./program.js";
import type { Terminal } from "./storage/terminals.js";
import type { Transaction } from "./transactions/transaction.js";

/**
 * Builds a program. `body` gets a wire for each input and returns a wire for each output. Every op
 * that it calls on those wires becomes a node, whether or not an output reads it.
 */
export function program<Inputs extends Record<string, Type>, Outputs extends Record<string, Wire>>(
  inputs: Inputs,
  body: (
    inputs: { [Name in keyof Inputs]: Wire<ValueOf<Inputs[Name]>> },
    tx: Transaction,
  ) => Outputs,
): Program<
  { [Name in keyof Inputs]: ValueOf<Inputs[Name]> },
  { [Name in keyof Outputs]: Outputs[Name] extends Wire<infer Value> ? Value : never }
> {
  const built = new Program<never, never>();
  built.transact((tx) => {
    const wires = Object.entries(inputs).map(([name, type]) => [
      name,
      tx.wire(tx.addInput(name, type)),
    ]);
    const outputs = inScope(undefined, () =>
      withLooseTerms(keepIn(tx), () => body(Object.fromEntries(wires), tx)),
    );
    if (outputs instanceof Promise) return outputs;
    if (typeof outputs !== "object" || outputs === null || outputs instanceof Wire) {
      const message = "A program's body must return its outputs by name, as in ({ sum: wire }).";
      throw new ProgramError("wrong-arguments", message);
    }
    for (const [name, wire] of Object.entries(outputs)) {
      if (!(wire instanceof Wire)) throw notAWire(`The output ${JSON.stringify(name)}`, wire);
      tx.addOutput(name, tx.port(wire));
    }
    return undefined;
  });
  return built;
}

/**
 * A new program that does the work of two. An input of the second reads the first's output of the
 * same name, or else shares its input of that name, or else is added. The outputs are those of
 * both, less any single-use value that the second used up.
 */
export function merge<
  FirstIn extends Values,
  FirstOut extends Values,
  SecondIn extends Values,
  SecondOut extends Values,
>(
  first: Program<FirstIn, FirstOut>,
  second: Program<SecondIn, SecondOut>,
): Program<FirstIn & Omit<SecondIn, keyof FirstOut>, FirstOut & SecondOut> {
  const merged = new Program<never, never>();
  merged.transact((tx) => {
    const copyInput = (from: Program, { name, type, node }: Terminal): PortIndex => {
      const port = tx.addInput(name, type);
      assumeAll(tx, port, from.data(node));
      return port;
    };
    const sources = first.inputs.map((input) => copyInput(first, input));
    const results = tx.insert(first, sources);
    const offered = new Map<string, PortIndex>([
      ...first.inputs.map(({ name }, index) => [name, sources[index]] as const),
      ...first.outputs.map(({ name }, index) => [name, results[index]] as const),
    ]);
    const read = second.inputs.map((input) => offered.get(input.name) ?? copyInput(second, input));
    const secondResults = tx.insert(second, read);
    const usedUp = new Set(read.filter((port) => merged.portType(port)?.singleUse));
    for (const [index, { name, type }] of first.outputs.entries()) {
      if (!usedUp.has(results[index])) tx.addOutput(name, results[index], type);
    }
    for (const [index, { name, type }] of second.outputs.entries()) {
      tx.addOutput(name, secondResults[index], type);
    }
  });
  for (const [key, value] of [...second.metadata, ...first.metadata])
    merged.metadata.set(key, value);
  return merged;
}
