import fc from "fast-check";
import { defineOp, types as t } from "portloom/program";
import { expect, test } from "vitest";
import { packTrace, unpackTrace } from "../src/page/packed-trace.js";

const split = defineOp({
  name: "split",
  inputs: [t.number, t.number],
  outputs: [t.number, t.number],
  data: t.number,
});

async function throughPage(trace) {
  const { kinds, pieces } = packTrace(trace);
  async function* parsed() {
    for (const piece of pieces) yield JSON.parse(JSON.stringify(piece));
  }
  return unpackTrace(kinds, parsed(), { ops: [split] });
}

// Packing does not check that the steps fit each other, so any ids will do.
const whole = fc.oneof(fc.nat(5), fc.maxSafeNat());
const source = fc.option(fc.tuple(whole, fc.nat(1)));
const plain = (fields, options = {}) => fc.record(fields, { noNullPrototype: true, ...options });
const node = (id) =>
  plain({
    id,
    op: fc.constant(split),
    data: fc.nat(3),
    name: fc.constant(undefined),
    order: whole,
    from: fc.tuple(source, source),
  });
const step = plain({
  name: fc.string(),
  matched: fc.array(whole),
  removed: fc.array(whole),
  added: fc.array(node(whole)),
  relinked: fc.array(plain({ id: whole, input: fc.nat(1), from: source })),
  updated: fc.array(
    plain({ id: fc.constant(0), data: fc.nat(3), order: whole }, { requiredKeys: ["id", "data"] }),
  ),
});
const metadata = new Map([["title", "</script>"]]);

test("a page gets the very trace that was packed", async () => {
  const traces = fc.asyncProperty(node(fc.constant(0)), fc.array(step), async (first, steps) => {
    const trace = { start: [first], steps, metadata };
    expect(await throughPage(trace)).toEqual(trace);
  });
  await fc.assert(traces, { numRuns: 40 });
});

test("a trace of several pieces comes back whole", async () => {
  const start = fc
    .sample(node(whole), { numRuns: 4500, seed: 1 })
    .map((each, id) => ({ ...each, id }));
  const few = fc.sample(step, { numRuns: 7, seed: 1 });
  const trace = { start, steps: Array.from({ length: 2100 }, (_, at) => few[at % 7]), metadata };
  expect(packTrace(trace).pieces.length).toBeGreaterThan(3);
  expect(await throughPage(trace)).toEqual(trace);
});
