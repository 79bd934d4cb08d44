import { type NodeIndex, PortGraph, type PortIndex } from "portloom/core";
import { constant, cos, mul, sin } from "portloom/math";
import {
  decodeText,
  defineAnalysis,
  defineOp,
  delay,
  depth,
  extract,
  feedback,
  fromPortGraph,
  groupBits,
  History,
  inline,
  map,
  merge,
  Program,
  packBits,
  parseJson,
  program,
  readProgram,
  readState,
  readTrace,
  replay,
  sameValue,
  showValue,
  subprogram,
  Trace,
  TraceCursor,
  type Transaction,
  tryReadProgram,
  tryReadTrace,
  types,
  unpackBits,
  writeProgram,
  writeState,
  writeTrace,
} from "portloom/program";
import { after, building, type Case, over, times } from "../case.js";
import { chainOf, combOf, opsOf, outputOf, programs, programsOf } from "./programs.js";

/** Puts a `cos` in the place of a node with one input. */
function replace(tx: Transaction, node: NodeIndex): void {
  const added = tx.add(cos, [tx.program.source(node, 0) as PortIndex]);
  tx.redirect(outputOf(tx.program, node), outputOf(tx.program, added));
  tx.remove(node);
}

/** Replaces each `sin` in a transaction of its own. */
export function editEach(subject: Program, between?: () => unknown): void {
  for (const node of subject.nodesOf(sin)) {
    subject.transact((tx) => replace(tx, node));
    between?.();
  }
}

/** Puts a new node before each of some nodes, so that each link goes against the order of adding. */
function insertBefore(subject: Program, nodes: readonly NodeIndex[]): void {
  for (const node of nodes) {
    subject.transact((tx) => {
      const added = tx.add(cos, [subject.source(node, 0) as PortIndex]);
      tx.link(outputOf(subject, added), subject.graph.inputs(node)[0]);
    });
  }
}

function traced(subject: Program): Trace {
  const trace = new Trace(subject);
  editEach(subject);
  return trace;
}

const { number } = types;
const { hub, chain, wide } = programs;
/** The longest path to a value, which replacing one node by another leaves as it is. */
const height = defineAnalysis("height", (_node, inputs: number[]) =>
  inputs.reduce((most, input) => Math.max(most, input + 1), 0),
);
const withFacts = {
  "Program.fact: between edits": (subject: Program) =>
    editEach(subject, () => subject.fact(height, subject.output("y0").port)),
  "Program.enforce: n edits": (subject: Program) => [subject.enforce(height), editEach(subject)],
};
const cell = subprogram(
  "cell",
  program({ x: number }, ({ x }) => ({ y: sin(x) })),
);
const calls = programsOf((x) => cell({ x }).y);
const delays = programsOf((x) => delay(number)(0, x));
const files = after(programs, (subject) => ({ text: writeProgram(subject), ...opsOf(subject) }));
const traces = after(programs, traced);
const traceFiles = after(programs, (subject) => ({
  ops: [...opsOf(subject).ops, cos],
  text: writeTrace(traced(subject)),
}));

/** A chain of n subprograms, no two alike. */
const definitions = (n: number): Program =>
  program({ x: number }, ({ x }) => ({
    y: chainOf(x, n, (x, index) => subprogram(`cell${index}`, cell.body)({ x }).y),
  }));

export const programCases: Case[] = [
  ...over(
    after(programs, (subject) => {
      const graph = new PortGraph({ fanOut: true });
      // The subject has no gaps, so the copies get the same indices.
      graph.insertGraph(subject.graph);
      for (const { node } of [...subject.inputs, ...subject.outputs]) graph.removeNode(node);
      return { subject, graph };
    }),
    {
      fromPortGraph: ({ subject, graph }) =>
        fromPortGraph(
          graph,
          (node) => subject.op(node),
          (node) => subject.data(node),
        ),
    },
  ),
  ...building("program, defineOp", { ...programs, comb: combOf((x) => sin(x)) }),
  ...building("program: a body that reads n outside values", {
    ports: (n) =>
      program({ xs: types.list(number), k: number }, ({ xs, k }) => {
        const outside = times(n, () => sin(k));
        return { y: map(xs, (x) => chainOf(x, n, (product, at) => mul(product, outside[at]))) };
      }),
  }),
  ...building("feedback: n loops", {
    chain: (n) =>
      program({ x: number }, ({ x }, tx) => ({
        y: chainOf(x, n, (before) => {
          const [held, close] = feedback(tx, delay(number), 0);
          const product = mul(held, before);
          close(product);
          return product;
        }),
      })),
  }),
  ...over(programs, {
    "Program: a copy": (subject) => new Program(subject),
    "depth, Program.order": (subject) => [depth(subject), subject.order()],
    "Program.transact: n edits in one": (subject) =>
      subject.transact((tx) => subject.nodesOf(sin).map((node) => replace(tx, node))),
    "Program.transact: n small ones": (subject) => editEach(subject),
    "Program.transact: n nested in one": (subject) => subject.transact(() => editEach(subject)),
    "Program.observe, Program.addCheck: n transactions": (subject) => {
      subject.observe(() => {});
      subject.addCheck(() => undefined);
      editEach(subject);
    },
    "Program.tryTransact: n refused": (subject) =>
      subject.nodesOf(sin).map((node) => subject.tryTransact((tx) => tx.remove(node))),
    "Program.transact: n insertions, last first": (subject) =>
      insertBefore(subject, subject.nodesOf(sin).reverse()),
    "Program.inputs, Program.outputs, Program.opCounts, Program.nodesOf: between edits": (
      subject,
    ) =>
      editEach(subject, () => [
        [subject.inputs.length, subject.outputs.length, subject.output("y0"), subject.size],
        [subject.opCounts(), subject.count(sin), subject.nodesOf(mul)],
      ]),
    "Program.transact: prune everything": (subject) =>
      subject.transact((tx) => {
        for (const { node, port } of subject.outputs) {
          const source = subject.graph.inputNeighbour(node, 0) as NodeIndex;
          tx.link(subject.inputs[0].port, port);
          tx.prune(source);
        }
      }),
    "History: n edits, undone and redone": (subject) => {
      const history = new History(subject, { limit: 1e9 });
      editEach(subject);
      while (history.undo());
      while (history.redo());
    },
    "Trace: n edits": traced,
    merge: (subject) => merge(merge(new Program(), subject), new Program()),
    "subprogram, extract, inline: the whole": (subject) => [
      subprogram("whole", subject),
      subject.transact((tx) => inline(tx, extract(tx, "cells", subject.nodesOf(sin)))),
    ],
    writeProgram: writeProgram,
  }),
  ...over(
    programs,
    {
      "extract: each node": (subject) =>
        subject.transact((tx) => subject.nodesOf(sin).map((node) => extract(tx, "one", [node]))),
    },
    { size: 200 },
  ),
  ...over(
    { chain },
    {
      "Program.transact: n insertions at one place": (subject, n) => {
        const middle = subject.nodesOf(sin)[n >> 1];
        insertBefore(
          subject,
          times(n, () => middle),
        );
      },
      "Program.transact: insert n programs": (subject, n) =>
        times(n, () => subject.transact((tx) => tx.insert(cell.body, [subject.inputs[0].port]))),
      "History: n edits past a limit of n / 2": (subject, n) => {
        new History(subject, { limit: n >> 1 });
        editEach(subject);
      },
      "Program.observe: n observers come and go": (subject, n) =>
        times(n, () => subject.observe(() => {})).map((stop) => stop()),
    },
  ),
  ...over(
    { hub, wide },
    {
      "Program.input, Program.output: after each new terminal": (subject, n) =>
        times(n, (index) => {
          subject.transact((tx) => tx.addOutput(`b${index}`, tx.addInput(`a${index}`, number)));
          return [subject.input(`a${index}`), subject.output(`b${index}`)];
        }),
      "Program.inputs, Program.outputs: after each new node": (subject, n) =>
        times(n, (index) =>
          subject.transact(
            (tx) => tx.add(cos, [subject.inputs[0].port]) + subject.outputs[index].node,
          ),
        ),
      "Program.transact: remove each output": (subject) =>
        subject.outputs.map(({ node }) => subject.transact((tx) => tx.remove(node))),
    },
  ),
  ...over(
    programsOf((x) => mul(x, constant(2))),
    {
      "Program.transact: n updates": (subject) =>
        subject.nodesOf(constant).map((at) => subject.transact((tx) => tx.update(at, () => 3))),
    },
  ),
  ...over(
    after(programs, (subject) => {
      editEach(subject);
      return subject;
    }),
    { "Program.compact": (subject) => subject.compact() },
  ),
  ...over(
    after({ wide }, (first) => {
      const second = new Program();
      second.transact((tx) =>
        first.outputs.map(({ name }) => tx.addOutput(`z${name}`, tx.addInput(name, number))),
      );
      return [first, second];
    }),
    { "merge: n names meet": ([first, second]) => merge(first, second) },
  ),
  ...over({ hub, chain, wide }, withFacts),
  ...over({ ports: programs.ports }, withFacts, {
    size: 20,
    superlinear: "Each edit relinks a node of n inputs, whose fact is a function of all n",
  }),
  ...over(calls, {
    "inline: each node": (subject) =>
      subject.transact((tx) => subject.nodesOf(cell).map((node) => inline(tx, node))),
  }),
  ...over(
    { chain: definitions },
    {
      "writeProgram, readProgram: n definitions": (subject) =>
        readProgram(writeProgram(subject), { ops: [sin] }),
    },
    { size: 200 },
  ),
  ...over(
    after(
      {
        "n ops": programsOf((x, index) =>
          defineOp({ name: `op${index}`, inputs: [number], outputs: [number] })(x),
        ).chain,
      },
      (subject) => ({ text: writeProgram(subject), ...opsOf(subject) }),
    ),
    { readProgram: (file) => readProgram(file.text, file) },
  ),
  ...over(
    { hub },
    {
      "Program.outputs: after each new output": (subject, n) =>
        times(n, (index) => {
          subject.transact((tx) => tx.addOutput(`b${index}`, subject.inputs[0].port));
          return subject.outputs.length;
        }),
    },
    {
      superlinear: "Each read gives a new list of n outputs, as those given before must not change",
    },
  ),
  ...over(files, { readProgram: (file) => readProgram(file.text, file) }),
  ...over(
    { chain: files.chain },
    { "tryReadProgram: an unknown op": (file) => tryReadProgram(file.text, { ops: [] }) },
  ),
  ...over(
    after({ wide }, (subject) => new TextEncoder().encode(writeProgram(subject))),
    {
      "decodeText, parseJson, sameValue, showValue": (bytes) => {
        const [a, b] = [parseJson(bytes).value, JSON.parse(decodeText(bytes))];
        return [sameValue(a, b), showValue(a)];
      },
    },
  ),
  ...over(traces, {
    "writeTrace, replay": (trace) => [writeTrace(trace), replay(trace)],
    "TraceCursor: there and back": (trace) => {
      const cursor = new TraceCursor(trace);
      while (cursor.forward());
      cursor.seek(0);
    },
  }),
  ...over(traceFiles, { readTrace: (file) => readTrace(file.text, file) }),
  ...over(
    { chain: traceFiles.chain },
    { "tryReadTrace: cut short": (file) => tryReadTrace(file.text.slice(0, -9), file) },
  ),
  ...over(
    { bus: (n) => times(n, (index) => ({ name: `a[${index}]` })) },
    {
      "groupBits, packBits, unpackBits": (terminals) => {
        const [bus] = groupBits(terminals);
        return unpackBits(
          bus,
          packBits(bus, () => true),
        );
      },
    },
  ),
  ...over(delays, {
    "writeState, readState": (subject) => readState(subject, writeState(subject, Number)),
  }),
];
