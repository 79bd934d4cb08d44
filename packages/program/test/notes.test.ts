import { readFileSync } from "node:fs";
import {
  defineOp,
  defineType,
  History,
  Program,
  program,
  readProgram,
  readTrace,
  replay,
  Trace,
  types as t,
  writeProgram,
  writeTrace,
} from "portloom/program";
import { foldConstants, rewrite, shareCommon } from "portloom/rewrite";
import { expect, test } from "vitest";

const table = defineType({ name: "table", is: Array.isArray, abridge: (rows) => rows.slice(0, 1) });
const lookUp = defineOp({
  name: "lookUp",
  data: table,
  inputs: [t.number],
  outputs: [t.number],
  run: (rows, at) => rows[at],
});
const constant = defineOp({
  name: "constant",
  data: t.number,
  inputs: [],
  outputs: [t.number],
  run: (n) => n,
});
const draw = defineOp({
  name: "draw",
  inputs: [t.number],
  outputs: [t.number],
  distinct: true,
  run: (n) => n * Math.random(),
});

function noted() {
  const subject = program({ x: t.number }, ({ x }) => ({
    a: lookUp([1, 2], x),
    b: lookUp([1, 2], x),
  }));
  subject.transact((tx) => {
    for (const [line, node] of subject.nodesOf(lookUp).entries()) tx.note(node, { line });
  });
  return subject;
}
const notesOf = (subject) => subject.nodesOf(lookUp).map((node) => subject.note(node));

test("a note follows its node through copies and files", () => {
  const saved = readFileSync(
    new URL("../../../test/fixtures/notes/lines.loom.json", import.meta.url),
    "utf8",
  );
  expect(writeProgram(noted())).toBe(saved);
  const holder = program({ x: t.number }, ({ x }, tx) => ({
    a: tx.wire(tx.insert(noted(), [tx.port(x)])[0]),
  }));
  for (const copy of [new Program(noted()), readProgram(saved, { ops: [lookUp] }), holder])
    expect(notesOf(copy)).toEqual([{ line: 0 }, { line: 1 }]);
});

test("a note keeps no rule from applying, and comes back with its node", () => {
  const subject = noted();
  const history = new History(subject);
  rewrite(subject, [shareCommon]);
  expect(notesOf(subject)).toHaveLength(1);
  history.undo();
  expect(notesOf(subject)).toEqual(expect.arrayContaining([{ line: 0 }, { line: 1 }]));
});

test("a trace and an abridged program have what the type says of large data, and no notes", () => {
  const subject = noted();
  const files = [
    replay(readTrace(writeTrace(new Trace(subject)), { ops: [lookUp] })),
    readProgram(writeProgram(subject, { abridged: true }), { ops: [lookUp] }),
  ];
  for (const copy of files)
    expect([copy.data(copy.nodesOf(lookUp)[0]), notesOf(copy)]).toEqual([
      [1],
      [undefined, undefined],
    ]);
});

test("distinct nodes are neither merged nor folded, and go when nothing reads them", () => {
  const subject = program({}, () => ({ a: draw(constant(1)), b: draw(constant(1)) }));
  rewrite(subject, [shareCommon, foldConstants([constant])]);
  expect([subject.count(draw), subject.count(constant), subject.effects()]).toEqual([2, 1, []]);
});
