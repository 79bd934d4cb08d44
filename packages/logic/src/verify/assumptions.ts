import type { Program } from "portloom/program";
import { ASSUMPTIONS, textLinesOf } from "../metadata.js";
import { propertiesOf } from "../properties.js";
import { type Both, ORDINALS } from "./match.js";

/** What the readers of two circuits took for granted or left out. */
export function readingAssumptions(circuits: Both<Program>): string[] {
  const notes = circuits.map((circuit) => new Set(textLinesOf(circuit, ASSUMPTIONS)));
  return Array.from(new Set([...notes[0], ...notes[1]]), (note) => {
    const owners = ORDINALS.filter((_, which) => notes[which].has(note));
    return `In ${owners.length === 1 ? `the ${owners[0]}` : "both"}, ${note}.`;
  });
}

/** What comparing outputs and properties as plain signals leaves out. */
export function signalAssumptions(circuit: Program): string[] {
  const kinds = new Set(propertiesOf(circuit).map(({ kind }) => kind));
  const sentences: string[] = [];
  if (circuit.outputs.length + kinds.size === 0) {
    sentences.push("The circuits have no outputs, so there is nothing in which they could differ.");
  }
  if (kinds.has("bad")) {
    sentences.push("Bad states were compared as outputs. Whether one is reached was not checked.");
  }
  if (kinds.has("constraint")) {
    sentences.push(
      "Constraints were compared as outputs and did not narrow the inputs, so a difference may lie in a run that they rule out.",
    );
  }
  if (kinds.has("justice") || kinds.has("fairness")) {
    sentences.push(
      "The signals of justice and fairness properties were compared by position and step by step, not by the infinite runs that they accept.",
    );
  }
  return sentences;
}
