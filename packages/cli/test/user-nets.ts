// A module for --ops: interaction combinators, and signals that can be run unless they form a loop.
import { defineOp, defineType } from "portloom/program";
import { rule } from "portloom/rewrite";
import { agents, interactions } from "../../rewrite/test/combinators.js";

export const signal = defineType({ name: "signal", values: [false, true], cyclic: true });
const unary = (name, run) => defineOp({ name, inputs: [signal], outputs: [signal], run });
export const flip = unary("flip", (a) => !a);
export const pass = unary("pass", (a) => a);

export const ops = [...agents, flip, pass];
export const rules = [...interactions, rule("skip", { from: (a) => pass(a), to: (a) => a })];
