import { bodyOf } from "../bodies/builder.js";
import { ProgramError } from "../errors.js";
import { type Definition, fieldsOf, isMany } from "../ops/definition.js";
import { createOp, type Op } from "../ops/op.js";
import { many, types } from "../ops/types.js";
import { notAWire, termOf, typeOfWire, Wire } from "../ops/wire.js";
import { Binding } from "./binding.js";
import { CAPTURED, Members } from "./member.js";

/** Makes the op that stands for a family. Calling it picks the member that fits the operands. */
export function defineFamily(definition: Definition): Op {
  const members = new Members(definition, () => family);
  const family: Op = createOp(
    {
      ...fieldsOf(definition),
      generic: true,
      captures: definition.bodies?.map(() => 0),
      bodySignatures: definition.bodies,
      member: (ports) => members.get(ports),
    },
    (_, operands) => callFamily(family, definition, operands),
  );
  return family;
}

function callFamily(family: Op, definition: Definition, operands: unknown[]): unknown {
  const { name, data: dataType, bodies: signatures = [] } = definition;
  const leading = operands.splice(0, Number(dataType !== undefined));
  const makers = operands.splice(Math.max(0, operands.length - signatures.length));
  for (const [index, operand] of operands.entries()) {
    if (operand !== undefined && !(operand instanceof Wire))
      throw notAWire(`Input ${index} of ${name}`, operand);
  }
  const wires = operands as (Wire | undefined)[];
  const inputs = wires.map((wire) => wire && typeOfWire(wire));
  const holdsVariables = makers.length > 0 && makers.every((maker) => isVariable(maker));
  if (holdsVariables || inputs.some(isMany)) return openTerm(family, leading[0], wires, makers);

  const binding = signatures.length === 0 ? undefined : new Binding(definition, inputs);
  const bodies = signatures.map((signature, at) => {
    const passed = binding?.resolveAll(signature.inputs, binding.count ?? 0) ?? [];
    if (binding?.undecided) throw undecided(name);
    const body = bodyOf(name, at, makers[at], passed);
    binding?.bindAll(
      signature.outputs,
      body.program.outputs.map(({ type }) => type),
    );
    return body;
  });
  const data = leading[0] instanceof Wire ? CAPTURED : leading[0];
  const member = family.member({ inputs, data, bodies: bodies.map(({ program }) => program) });
  const invoke = member as unknown as (...operands: unknown[]) => unknown;
  return invoke(...leading, ...wires, ...bodies.flatMap(({ captured }) => captured));
}

/** A call in a pattern whose number of inputs, or whose bodies, only a match can tell. */
function openTerm(
  family: Op,
  data: unknown,
  wires: readonly (Wire | undefined)[],
  makers: unknown[],
): unknown {
  const inputs = [...wires, ...makers];
  if (!inputs.every((input): input is Wire => input instanceof Wire && input.term !== undefined)) {
    throw undecided(family.name);
  }
  const outputs = termOf(family, data, inputs);
  const isList = family.outputs.at(-1)?.form?.parts.length === 1 && isMany(family.outputs.at(-1));
  return isList ? [outputs].flat() : outputs;
}

function undecided(name: string): ProgramError {
  const message = `This call of ${name} needs the types of its wires, which a pattern's variables do not have yet.`;
  return new ProgramError("undecided-type", message);
}

const variableOp = createOp(
  { name: "variable", inputs: [], outputs: [types.T, many(types.T)], generic: true },
  () => undefined,
);

/**
 * A stand-in for a variable of a rule: one wire of any type, and a wire that stands for any number.
 * @internal
 */
export function variableWires(): [one: Wire, any: Wire] {
  return termOf(variableOp, undefined, []) as [Wire, Wire];
}

function isVariable(value: unknown): boolean {
  return value instanceof Wire && value.term?.op === variableOp;
}
