import assert from "node:assert/strict";
import {
  compile,
  compileBatch,
  evaluate,
  evaluateAsync,
  evaluateWithReport,
  Live,
  Machine,
  Plan,
  Schedule,
  stream,
  tryEvaluate,
  tryEvaluateAsync,
} from "portloom/dataflow";
import { abs, constant, cos, less, mathKernels, select, sin } from "portloom/math";
import { defineOp, delay, type Program, program, subprogram, types } from "portloom/program";
import { type Case, over, times } from "../case.js";
import { editEach } from "./program.js";
import { chainOf, inputsOf, programs, programsOf } from "./programs.js";

const { number } = types;
const unary = { inputs: [number], outputs: [number] } as const;
const later = defineOp({ name: "later", ...unary, run: async (x) => x });
const effect = defineOp({ name: "effect", ...unary, impure: true, run: (x) => x });
const failure = new Error("It always fails.");
const failing = defineOp({ name: "failing", ...unary, run: () => assert.fail(failure) });
const cell = subprogram(
  "cell",
  program({ x: number }, ({ x }) => ({ y: sin(x) })),
);

const { hub, chain, wide } = programs;
const vectorised = programsOf((x) => abs(x));

/** A chain of each kind of node that evaluators treat apart, and a hub of each. */
const kinds = Object.fromEntries(
  Object.entries({
    choices: programsOf((x) => select(less(x, constant(0)), sin(x), cos(x))),
    subprograms: programsOf((x) => cell({ x }).y),
  }).flatMap(([kind, shapes]) => [
    [`chain of ${kind}`, shapes.chain],
    [`hub of ${kind}`, shapes.hub],
  ]),
);
/** Each choice lies in a branch of the next. */
const nested = (n: number): Program =>
  program({ x: number }, ({ x }) => {
    const isSmall = less(x, constant(2));
    return { y0: chainOf(x, n, (inner) => select(isSmall, sin(inner), x)) };
  });
const pure = { ...programs, ...kinds, "nested choices": nested };
const effects = programsOf((x) => effect(x));
const everyKind = { ...pure, "chain of effects": effects.chain, "hub of effects": effects.hub };

function watched(subject: Program): Live {
  const live = new Live(subject, inputsOf(subject));
  for (const { name } of subject.outputs) live.subscribe(name, () => {});
  return live;
}

async function drain(rows: AsyncIterable<unknown>): Promise<void> {
  for await (const _ of rows);
}

export const dataflowCases: Case[] = [
  ...over(everyKind, {
    evaluate: (subject) => evaluate(subject, inputsOf(subject)),
    evaluateAsync: (subject) => evaluateAsync(subject, inputsOf(subject)),
    "Live.set, Live.values": (subject) => {
      const live = watched(subject);
      live.set(inputsOf(subject, 0.5));
      return live.values();
    },
  }),
  ...over(pure, { compile: (subject) => compile(subject)(inputsOf(subject)) }),
  ...over(programs, {
    Plan: (subject) => new Plan(subject).run(subject.inputs.map(() => 1)),
    Schedule: (subject) => {
      const schedule = new Schedule(subject, inputsOf(subject));
      for (let task = schedule.take(); task !== undefined; task = schedule.take())
        schedule.complete(task, task.op.run?.(...(task.operands as never[])));
      assert(schedule.finished);
    },
    "stream: three rows": (subject) =>
      drain(
        stream(
          subject,
          times(3, () => inputsOf(subject)),
        ),
      ),
  }),
  ...over(
    { hub, wide },
    {
      "Live: n edits": (subject) => [watched(subject), editEach(subject)],
      "Live.get: each output": (subject) => {
        const live = new Live(subject, inputsOf(subject));
        return subject.outputs.map(({ name }) => live.get(name));
      },
      "evaluate: n outputs by name": (subject) =>
        evaluate(subject, inputsOf(subject), { outputs: subject.outputs.map(({ name }) => name) }),
    },
  ),
  ...over(
    { chain },
    {
      "Live: n edits, then a read": (subject) => {
        const live = new Live(subject, inputsOf(subject));
        editEach(subject);
        return live.values();
      },
    },
  ),
  ...over(
    { wide },
    {
      "Live.set, Live.subscribe: each input": (subject) => {
        const live = watched(subject);
        for (const { name } of subject.inputs) live.set(name, 2);
      },
    },
  ),
  ...over(
    { hub: vectorised.hub, chain: vectorised.chain, wide: vectorised.wide },
    {
      compileBatch: (subject) => {
        const batch = compileBatch(subject, { kernels: mathKernels });
        return batch.run(inputsOf(subject, new Float64Array(8)) as never, 8);
      },
    },
  ),
  ...over(
    programsOf((x) => delay(number)(0, x)),
    {
      "Machine.step, Machine.save, Machine.restore": (subject) => {
        const machine = new Machine(subject);
        machine.step(inputsOf(subject));
        machine.restore(machine.save());
      },
    },
  ),
  ...over(
    programsOf((x) => later(x)),
    {
      "evaluateWithReport: async ops": (subject) =>
        evaluateWithReport(subject, inputsOf(subject), { onProgress: () => {} }),
      "tryEvaluateAsync: async ops, eight at a time": (subject) =>
        tryEvaluateAsync(subject, inputsOf(subject), { concurrency: 8 })(),
    },
  ),
  ...over(
    programsOf((x) => failing(x)),
    {
      "tryEvaluate, evaluateWithReport: every op fails": (subject) => {
        tryEvaluate(subject, inputsOf(subject));
        return evaluateWithReport(subject, inputsOf(subject), { keepGoing: true });
      },
    },
    { size: 200 },
  ),
  ...over(
    { rows: (n) => times(n, (x) => ({ x })) },
    {
      "stream: n rows": (rows) => drain(stream(chain(3), rows)),
      "stream: n rows of async ops": (rows) =>
        drain(stream(programsOf((x) => later(x)).chain(3), rows)),
    },
  ),
];
