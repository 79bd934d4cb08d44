// Programs whose every cell is impure, so that the order of effects is as long as the program.
import { defineOp, extract, type Program, Trace, types } from "portloom/program";
import { rewrite, rule } from "portloom/rewrite";
import { type Case, over } from "../case.js";
import { outputOf, programsOf } from "./programs.js";

const { number } = types;
const [say, shout] = ["say", "shout"].map((name) =>
  defineOp({ name, inputs: [number], outputs: [number], impure: true }),
);
const louder = rule("louder", { from: (x) => say(x), to: (x) => shout(x) });
const { hub, chain } = programsOf((x) => say(x));

/** Each new effect is the last by default, and its link then moves it ahead. */
function shoutBeforeEach(subject: Program, between?: () => unknown): void {
  for (const node of subject.effects()) {
    subject.transact((tx) => {
      const [input] = subject.graph.inputs(node);
      const added = tx.add(shout, subject.graph.portLinks(input));
      tx.link(outputOf(subject, added), input);
    });
    between?.();
  }
}

export const programEffectCases: Case[] = over(
  { hub, chain },
  {
    "Program.transact: an effect before each effect": (subject) => shoutBeforeEach(subject),
    "Trace.steps: between edits of effects": (subject) => {
      const trace = new Trace(subject);
      shoutBeforeEach(subject, () => trace.steps.at(-1));
    },
    "extract: n effects": (subject) =>
      subject.transact((tx) => extract(tx, "all", subject.effects())),
  },
);

export const rewriteEffectCases: Case[] = over(
  { hub, chain },
  { "rewrite: replace effects": (subject) => rewrite(subject, [louder]) },
);
