// Part of install.test.ts: what one copy of portloom does with the things of another.
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { succeed } from "../support/processes.js";
import { addCopy, project } from "./project.js";

/** All that a case may use of one copy. */
const KIT = `
import * as loom from "portloom";
import * as math from "portloom/math";
import * as logic from "portloom/logic";

export * from "portloom";
export * from "portloom/cluster";
export * from "portloom/testing";
export * from "portloom/view";
export * as quantum from "portloom/quantum";
export { logic, math };
export const { number } = loom.types;
export const sample = () => loom.program({ x: number }, ({ x }) => ({ y: math.neg(math.neg(x)) }));
export const cancel = loom.rule("cancel", { from: (x) => math.neg(math.neg(x)), to: (x) => x });
export const circuit = () => logic.readAiger("aag 4 2 1 1 1\\n2\\n4\\n6 8\\n8\\n8 2 4\\n");
export function graph() {
  const made = new loom.PortGraph();
  made.linkPorts(made.output(made.addNode(1, 2), 1), made.input(made.addNode(2, 1), 0));
  return made;
}
export function thrown() {
  try {
    sample().input("absent");
  } catch (error) {
    return error;
  }
}
`;

// In each case `a` is a copy, and `b` is first the same one and then another.
const REFUSED = [
  "a.defineOp({ name: 'f', inputs: [b.number], outputs: [] })",
  "a.program({ x: b.number }, ({ x }) => ({ x }))",
  "a.delay(b.number)",
  "a.program({ x: a.number }, ({ x }) => ({ y: b.math.neg(x) }))",
  "a.program({}, () => ({ y: b.math.constant(1) }))",
  "a.sample().transact((tx) => tx.add(b.math.constant, [], 1))",
  "a.sample().count(b.math.neg)",
  "a.sample().nodesOf(b.math.neg)",
  "a.sample().data(1, b.math.neg)",
  "a.readProgram(a.writeProgram(a.sample()), { ops: b.math.mathOps })",
  "new a.Program(b.sample())",
  "new a.History(b.sample())",
  "new a.Trace(b.sample())",
  "a.subprogram('inner', b.sample())",
  "a.merge(a.sample(), b.program({}, () => ({ z: b.math.constant(1) })))",
  "a.rule('r', { from: (x) => b.math.neg(x), to: (x) => x })",
  "a.rule('r', { from: () => b.math.constant(1), apply: () => {} })",
  "a.rule('r', { ops: [b.math.neg], search: () => undefined, apply: () => {} })",
  "a.foldConstants([b.math.constant])",
  "a.rewrite(a.sample(), [b.cancel])",
  "a.rewrite(a.sample(), b.fixpoint([b.cancel]))",
  "a.rewrite(b.sample(), [a.cancel])",
  "a.findMatches(b.sample(), [a.cancel])",
  "a.explain(b.sample(), a.cancel, 2)",
  "a.search(b.sample(), [a.cancel], { steps: 5 })",
  "a.search(a.sample(), [a.cancel], { steps: 5, cost: b.nodeCost(() => 1) })",
  "a.checkRule(b.cancel)",
  "a.compileBatch(b.sample())",
  "a.logic.latchesOf(b.circuit())",
  "a.logic.writeAiger(b.circuit())",
  "a.quantum.writeQasm(b.quantum.readQasm('OPENQASM 2.0; qreg q[1]; U(0,0,0) q[0];'))",
  // Each copy has imported its own kit already, so it is too late to lend that one another.
  "a.loadOps(b === a ? 'ops.mjs' : 'other/ops.mjs')",
];

const WORKING = [
  "a.evaluate(b.sample(), { x: 2 })",
  "a.compile(b.sample())({ x: 2 })",
  "a.evaluateAsync(b.sample(), { x: 2 })",
  "a.writeProgram(b.sample())",
  "a.diagramOf(b.sample())",
  "a.diagramOf(b.graph())",
  "[a.PortloomError, a.ProgramError, a.GraphError].map((kind) => b.thrown() instanceof kind)",
  "a.sample().tryTransact(() => { throw b.thrown(); }).left.code",
  "a.evaluateAsync(a.sample(), { x: 2 }, { executor: b.threadExecutor({ ops: 'ops.mjs', threads: 1 }) })",
];

const CASES = [...REFUSED, ...WORKING];

const MAIN = `
import * as first from "./kit.mjs";
import * as second from "./other/kit.mjs";

const cases = [${CASES.map((code) => `async (a, b) => ${code}`)}];
const outcome = (work) => work.then((value) => ({ value }), ({ message }) => ({ message }));
const outcomes = [];
for (const attempt of cases) {
  outcomes.push([await outcome(attempt(first, first)), await outcome(attempt(first, second))]);
}
console.log(JSON.stringify(outcomes.map((pair, at) =>
  at < ${REFUSED.length} ? pair.map(({ message }) => ({ message })) : pair)));
`;

export function describeCopies(installed: () => string): void {
  describe("with two copies in one process", () => {
    let outcomes: Map<string, { value?: unknown; message?: string }[]>;
    beforeAll(async () => {
      const ops = `import { math } from "./kit.mjs"; export const { mathOps } = math;`;
      const files = { "kit.mjs": KIT, "other/kit.mjs": KIT, "ops.mjs": ops, "other/ops.mjs": ops };
      const folder = project(installed(), { ...files, "main.mjs": MAIN });
      addCopy(installed(), join(folder, "other"));
      const pairs = JSON.parse(await succeed(folder, process.execPath, "main.mjs"));
      outcomes = new Map(CASES.map((code, at) => [code, pairs[at]]));
    });

    test.for(REFUSED)("%s says so", (code) => {
      const message = expect.stringContaining("Two copies of portloom");
      expect(outcomes.get(code)).toEqual([{}, { message }]);
    });

    test.for(WORKING)("%s works as with one", (code) => {
      const [alone, mixed] = outcomes.get(code) ?? [];
      expect(alone).toHaveProperty("value");
      expect(mixed).toEqual(alone);
    });
  });
}
