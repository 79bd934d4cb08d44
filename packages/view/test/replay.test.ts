import { defineOp, program, rewrite, rule, Trace, types as t } from "portloom";
import { optimizeQuantum, quantumSymbols, readQasm } from "portloom/quantum";
import { diagramOf, layered, lineLayout, randomLayout } from "portloom/view";
import { expect, test, vi } from "vitest";
import { Replay } from "../src/models/replay.js";

const neg = defineOp({ name: "neg", inputs: [t.number], outputs: [t.number] });
const binary = { inputs: [t.number, t.number], outputs: [t.number] } as const;
const add = defineOp({ name: "add", ...binary });
const sub = defineOp({ name: "sub", ...binary });
const subtract = rule("subtract", { from: (a, b) => add(a, neg(b)), to: (a, b) => sub(a, b) });

/** The trace of a sum in which each of `terms` negations is rewritten away. */
function traceOf(terms) {
  const sum = program({ x: t.number, y: t.number }, ({ x, y }) => {
    let total = x;
    for (let term = 0; term < terms; term++) total = add(total, neg(y));
    return { total };
  });
  const trace = new Trace(sum);
  rewrite(sum, [subtract]);
  return trace;
}

const labelsOf = ({ drawing }, ids) =>
  drawing.diagram.nodes.flatMap(({ id, label }) => (ids.has(id) ? label : [])).sort();

const linksOf = (nets, index = (id) => id) =>
  nets
    .flatMap(({ source, readers }) =>
      readers.map(({ node, pin }) => `${index(source.node)}>${index(node)}.${pin}`),
    )
    .sort();

test("a frame has the program at its position, and ghosts of what the step removed", async () => {
  const replay = new Replay(traceOf(4), diagramOf);
  const layout = layered();
  expect((await replay.survey).costs).toEqual([8, 7, 6, 5, 4]);
  for (const position of [3, 0, 4, 1, 2]) {
    const frame = await replay.frame(position, layout);
    const { program, indices } = replay.program(position);
    const nets = frame.drawing.diagram.nets.filter((_, at) => !frame.removedNets.has(at));
    expect(linksOf(nets, (id) => indices.get(id))).toEqual(linksOf(diagramOf(program).nets));
    expect([frame.rule, frame.hidden]).toEqual([position === 0 ? undefined : "subtract", 0]);
    if (position === 0) continue;
    expect(labelsOf(frame, frame.matched)).toEqual(["add", "neg"]);
    expect(labelsOf(frame, frame.removed)).toEqual(["add", "neg"]);
    expect(labelsOf(frame, frame.added)).toEqual(["sub"]);
  }
  await expect(replay.frame(5, layout)).rejects.toThrow(/from 0 to 4/);
});

test("nearby frames share one layout, even when asked for at once", async () => {
  const replay = new Replay(traceOf(4), diagramOf);
  const layout = vi.fn(layered());
  const frames = await Promise.all([0, 1, 2, 3, 4].map((at) => replay.frame(at, layout)));
  const places = new Map(frames.flatMap(({ drawing }) => [...drawing.placements]));
  expect(layout).toHaveBeenCalledTimes(1);
  expect(frames.map(({ nodes }) => nodes.size)).toEqual([11, 12, 11, 10, 9]);
  for (const { drawing } of frames) {
    for (const { id } of drawing.diagram.nodes)
      expect(drawing.placements.get(id)).toEqual(places.get(id));
  }
  expect(frames[0].drawing.routes.some(({ junctions }) => junctions.length > 0)).toBe(true);
});

test("a quantum circuit stays on its lines", async () => {
  const gates = "h q[0]; h q[0]; cx q[0],q[2]; t q[1]; creg c[1]; measure q[1] -> c[0];";
  const circuit = readQasm(`OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; ${gates}`);
  const trace = new Trace(circuit);
  await optimizeQuantum(circuit);
  const replay = new Replay(trace, (each) => diagramOf(each, { symbols: quantumSymbols }));
  const { drawing } = await replay.frame(1, lineLayout());
  expect(drawing.diagram.nets.filter(({ doubled }) => doubled)).toHaveLength(2);
  expect(drawing.diagram.nodes.every(({ onLines }) => onLines)).toBe(true);
  for (const [from, to] of drawing.routes.flatMap(({ paths }) => paths)) expect(to.y).toBe(from.y);
});

test.each([12, 240])(
  "every frame of %i gates that are reordered has each qubit on its own named line",
  async (count) => {
    const texts = [
      "t q[0];",
      "cx q[0],q[1];",
      "t q[0];",
      "h q[1];",
      "cx q[1],q[2];",
      "cx q[2],q[0];",
    ];
    const circuit = readQasm(
      `include "qelib1.inc"; qreg q[3]; ${texts.join("").repeat(count / 6)}`,
    );
    const trace = new Trace(circuit);
    await optimizeQuantum(circuit);
    const [replay, layout] = [new Replay(trace, diagramOf), lineLayout()];
    for (let position = 0; position <= replay.length; position += Math.ceil(replay.length / 60)) {
      const { drawing, hidden } = await replay.frame(position, layout);
      const ends = drawing.diagram.nodes.filter(({ role }) => role !== "inner");
      const rows = ends.map(({ id, label }) => `${label} ${drawing.placements.get(id).y}`).sort();
      expect(rows).toEqual(["q[0] 0", "q[0] 0", "q[1] 40", "q[1] 40", "q[2] 80", "q[2] 80"]);
      expect(drawing.diagram.nets.some(({ elided }) => elided)).toBe(hidden > 0);
    }
  },
);

test("a trace without steps has one frame", async () => {
  const replay = new Replay(traceOf(0), diagramOf);
  expect((await replay.frame(0, layered())).nodes.size).toBe(3);
});

test("of 100,000 steps on a large program, each frame shows the place of its step", async () => {
  // A chain of nodes 1 to `length`, each replaced in turn. Recording it would take far longer.
  const length = 100_000;
  const link = (id, source) => ({ id, op: neg, order: id, from: [[source, 0]] });
  const [input] = new Trace(program({ x: t.number }, () => ({}))).start;
  const ids = Array.from({ length }, (_, at) => at + 1);
  const steps = ids.map((id) => ({
    name: "renew",
    matched: [id],
    removed: [id],
    added: [link(length + id, id === 1 ? input.id : length + id - 1)],
    relinked: id < length ? [{ id: id + 1, input: 0, from: [length + id, 0] }] : [],
    updated: [],
  }));
  const start = [input, ...ids.map((id) => link(id, id - 1))];
  const replay = new Replay({ start, steps, metadata: new Map() }, diagramOf);
  for (const position of [1, length, 50_000, 49_999]) {
    const { nodes, hidden, drawing } = await replay.frame(position, randomLayout());
    expect(drawing.diagram.nodes.some(({ cut }) => cut?.inputs.length || cut?.outputs.length)).toBe(
      true,
    );
    expect(nodes.size).toBeLessThan(100);
    expect([nodes.has(position), nodes.has(length + position)]).toEqual([true, true]);
    expect(hidden + nodes.size - 1).toBe(start.length);
  }
});
