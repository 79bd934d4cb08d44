// The browser's half of test/viewer.test.ts.
import { EdgeGraph } from "portloom/algo";
import { memoryCache } from "portloom/cache";
import { compileBatch, evaluateWithReport } from "portloom/dataflow";
import {
  and,
  logicKernels,
  logicSymbols,
  not,
  or,
  readAiger,
  readBench,
  xor,
} from "portloom/logic";
import {
  defineAnalysis,
  defineOp,
  map,
  Program,
  program,
  subprogram,
  Trace,
  types,
} from "portloom/program";
import { rewrite, rule } from "portloom/rewrite";
import { mount, type Viewer, type ViewerOptions } from "portloom/view";

export { EdgeGraph, mount, Program };

export const HOSTILE = "</script><img src=x onerror=alert(1)>";
const EVENTS = [
  "click",
  "doubleclick",
  "hover",
  "select",
  "drag",
  "drop",
  "pan",
  "zoom",
  "step",
  "rewrite",
  "error",
] as const;

export let viewer: Viewer;
export const heard: { name: string; detail: unknown }[] = [];

function circuit(): Program {
  const bit = types.boolean;
  return program({ "a[0]": bit, "a[1]": bit, c: bit }, ({ "a[0]": a, "a[1]": b, c }) => ({
    odd: not(not(xor(a, b))),
    [HOSTILE]: or(and(a, c), and(b, c)),
  }));
}

/** Replaces the viewer with one of a small circuit, or of another graph. */
export function open(
  options: ViewerOptions = {},
  graph: Parameters<typeof mount>[1] = circuit(),
): Promise<void> {
  viewer?.destroy();
  heard.length = 0;
  viewer = mount(document.body, graph, { symbols: logicSymbols, ...options });
  for (const name of EVENTS) viewer.on(name, (detail) => heard.push({ name, detail }));
  return viewer.ready;
}

export function openTrace(options: ViewerOptions = {}): Promise<void> {
  const graph = circuit();
  const trace = new Trace(graph);
  rewrite(graph, [rule("cancel", { from: (a) => not(not(a)), to: (a) => a })]);
  rewrite(graph, [
    rule("factor", {
      from: (a, b, c) => or(and(a, c), and(b, c)),
      to: (a, b, c) => and(or(a, b), c),
    }),
  ]);
  return open({ trace, ...options }, graph);
}

/** Runs the circuit on all eight rows at once, a row to a bit. */
export function runBatch(): { engine: string; odd: number } {
  const batch = compileBatch(circuit(), { kernels: logicKernels });
  const [a, b, c] = [0xaa, 0xcc, 0xf0].map((word) => Uint32Array.of(word));
  return { engine: batch.engine, odd: batch.run({ "a[0]": a, "a[1]": b, c }, 8).odd[0] & 0xff };
}

export function openAiger(base64: string): Promise<void> {
  return open({}, readAiger(Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))));
}

export function openCounter(): Promise<void> {
  return open({}, readBench("INPUT(on)\nOUTPUT(q)\nq = DFF(next)\nnext = XOR(q, on)"));
}

/** A pipeline with long texts, nested subprograms and a body, and perhaps the report of a run in which one op fails. */
export async function openPipeline(withReport = false): Promise<void> {
  const text = { inputs: [types.string], outputs: [types.string] } as const;
  const trim = defineOp({ name: "trim", ...text, cache: "1", run: (s) => s.trim() });
  const greet = defineOp({
    name: "greet",
    ...text,
    data: types.string,
    run: (start, s) => start + s,
  });
  const check = defineOp({ name: "check", ...text, run: (s) => JSON.parse(s) });
  const clean = subprogram(
    "clean",
    program({ raw: types.string }, ({ raw }) => ({ neat: trim(raw) })),
  );
  const welcome = subprogram(
    "welcome",
    program({ address: types.string }, ({ address }) => ({
      letter: greet("Dear ", clean({ raw: address }).neat),
    })),
  );
  const job = program(
    { email: types.string, tags: types.list(types.string) },
    ({ email, tags }) => ({
      letter: greet("Thank you for your order. ".repeat(6), welcome({ address: email }).letter),
      checked: trim(check(email)),
      tags: map(tags, (tag) => greet("#", tag)),
    }),
  );
  const email = " someone.with.a.long.name@example.org ";
  const cache = memoryCache();
  const run = () => evaluateWithReport(job, { email, tags: ["a"] }, { cache, keepGoing: true });
  const report = withReport ? await run().then(run) : undefined;
  const hops = defineAnalysis("hops", (_, before: number[]) => Math.max(-1, ...before) + 1);
  return open({ report, facts: [hops], inputs: { email } }, job);
}
