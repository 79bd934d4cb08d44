import fc from "fast-check";
import { replay, Trace, TraceCursor, writeProgram } from "portloom/program";
import { optimizeQuantum } from "portloom/quantum";
import { expect, test } from "vitest";
import { anyGate, build } from "../../quantum/test/dense-model.js";
import { condensed } from "../src/condense.js";

test("a condensed trace passes through whole programs to the same end", async () => {
  const property = fc.asyncProperty(
    fc.array(anyGate(4, ["cx", "t", "h", "x", "rz"]), { minLength: 6, maxLength: 25 }),
    async (operations) => {
      const circuit = build(4, operations);
      const trace = new Trace(circuit);
      await optimizeQuantum(circuit);
      const short = condensed(trace);
      expect(writeProgram(replay(short))).toBe(writeProgram(circuit));
      for (const cursor = new TraceCursor(short); cursor.forward(); )
        expect(cursor.program().outputs).toHaveLength(4);
    },
  );
  await fc.assert(property, { numRuns: 15 });
});
