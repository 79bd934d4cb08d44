import { ProgramError } from "../errors.js";
import { createOp, holdsDistinct, type Op } from "../ops/op.js";
import { call, notAWire, Wire } from "../ops/wire.js";
import { Program, type Values } from "../program.js";
import { frozenBody } from "./frozen.js";

type NamedWires<Named> = { [Name in keyof Named]: Wire<Named[Name]> };

/** An op that runs a program. It is called with wires by name, and returns wires by name. */
export interface Subprogram<Inputs extends Values = Values, Outputs extends Values = Values>
  extends Op<never> {
  (inputs: NamedWires<Inputs>): NamedWires<Outputs>;
  readonly body: Program<Inputs, Outputs>;
}

/** Makes an op from a frozen copy of a program. Its ports are the program's terminals, in order. */
export function subprogram<Inputs extends Values, Outputs extends Values>(
  name: string,
  program: Program<Inputs, Outputs>,
): Subprogram<Inputs, Outputs> {
  if (typeof name !== "string" || name === "" || !(program instanceof Program)) {
    throw new ProgramError("invalid-definition", "A subprogram needs a name and a program.");
  }
  const body = frozenBody(name, program);
  const fields = {
    name,
    inputs: body.inputs.map(({ type }) => type),
    outputs: body.outputs.map(({ type }) => type),
    inputNames: body.inputs.map((input) => input.name),
    outputNames: body.outputs.map((output) => output.name),
    impure: body.effects().length > 0,
    distinct: holdsDistinct(body),
    body,
    bodies: [body],
  };
  return createOp(fields, callByName) as Subprogram<Inputs, Outputs>;
}

function callByName(op: Op, [named = {}]: unknown[]): Record<string, Wire> {
  const { inputs, outputs } = op.body as Program;
  const given = new Map(Object.entries(named ?? {}));
  const operands = inputs.map(({ name }) => {
    const wire = given.get(name);
    if (wire instanceof Wire) return wire;
    throw notAWire(`The input ${JSON.stringify(name)} of ${op.name}`, wire);
  });
  const wires = [call(op, operands) ?? []].flat();
  return Object.fromEntries(outputs.map(({ name }, index) => [name, wires[index]]));
}
