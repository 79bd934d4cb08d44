import type { Op, Program, Values } from "portloom/program";

/** The ops of a program's inner nodes, those in subprograms and bodies included. */
export function opsIn(program: Program): Op[] {
  const ops = new Set(program.opCounts().keys());
  for (const { bodies } of ops)
    for (const body of bodies) for (const inner of body.opCounts().keys()) ops.add(inner);
  return [...ops];
}

/** `undefined` for each optional input, which is what it has unless it is set. */
export function leftOut({ inputs }: Program): Values {
  const optional = inputs.filter(({ type }) => type.form?.kind === "optional");
  return Object.fromEntries(optional.map(({ name }) => [name, undefined]));
}
