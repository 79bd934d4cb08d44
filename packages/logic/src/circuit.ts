import { checkCopy } from "portloom/core";
import { delay, type Op, type Program, types } from "portloom/program";
import { LogicError } from "./errors.js";
import { gateOps } from "./gates.js";
import { latch } from "./latches.js";
import { property } from "./properties.js";

/** The gates, `latch` and `property`: the list of ops for reading a saved circuit. */
export const logicOps: readonly Op[] = [...gateOps, latch, property];

/** Whether a program has only gates, latches and properties, and only boolean inputs and outputs. */
export function isCircuit(program: Program): boolean {
  return obstacle(program) === undefined;
}

/** Throws, naming the first thing that keeps a program from being a circuit. */
export function requireCircuit(program: Program): void {
  const reason = obstacle(program);
  if (reason === undefined) return;
  throw new LogicError("not-a-circuit", `The program is not a logic circuit: ${reason}.`);
}

function obstacle(program: Program): string | undefined {
  checkCopy(program);
  for (const { node, type } of [...program.inputs, ...program.outputs]) {
    if (type !== types.boolean) return `${program.describe(node)} is of type ${type.name}`;
  }
  for (const op of program.opCounts().keys()) {
    if (logicOps.includes(op) || op === delay(types.boolean)) continue;
    return `${program.describe(program.nodesOf(op)[0])} is not a gate of portloom/logic`;
  }
  return undefined;
}
