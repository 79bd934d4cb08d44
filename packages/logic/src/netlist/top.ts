import type { Program } from "portloom/program";
import { ASSUMPTIONS, addNote } from "../metadata.js";
import { listNames } from "../wording.js";

/** How to read a file that may hold several models or modules. */
export interface ReadCircuitOptions {
  /** The name of the one that is the circuit. By default, the one that nothing instantiates. */
  readonly top?: string;
}

/** By the name of each model in a file, the names of those that it instantiates. */
export type Uses = ReadonlyMap<string, readonly string[]>;

/** The name of the top model. `refuse` makes the error for a file that leaves it open. */
export function chooseTop(
  uses: Uses,
  asked: string | undefined,
  noun: "model" | "module",
  refuse: (reason: string) => Error,
): string {
  if (asked !== undefined) {
    if (uses.has(asked)) return asked;
    const known = listNames([...uses.keys()]);
    throw refuse(`The file has no ${noun} named ${JSON.stringify(asked)}. It has ${known}.`);
  }
  const roots = new Set(uses.keys());
  for (const [outer, inners] of uses) {
    for (const inner of inners) if (inner !== outer) roots.delete(inner);
  }
  if (roots.size === 1) return [...roots][0];
  throw refuse(
    roots.size === 0
      ? `There is no top ${noun}: another instantiates each, so one contains itself.`
      : `Nothing instantiates ${listNames([...roots])}, so each may be the top ${noun}. Choose one with the option \`top\`.`,
  );
}

/** Notes the models that are no part of the circuit, since a verdict says nothing of them. */
export function noteUnused(circuit: Program, uses: Uses, top: string): void {
  const reached = new Set([top]);
  for (const outer of reached) for (const inner of uses.get(outer) ?? []) reached.add(inner);
  const unused = [...uses.keys()].filter((name) => !reached.has(name));
  if (unused.length === 0) return;
  const note = `only ${JSON.stringify(top)} was read, which does not use ${listNames(unused)}`;
  addNote(circuit, ASSUMPTIONS, note);
}
