// Batches, and the ops that change a stream's rows, in every way of evaluating.
import { keepIf, program, types as t, unnest } from "portloom";
import { afterAll, describe, expect, test } from "vitest";
import * as op from "./support/contract-ops.js";
import { closeWays, ways } from "./support/contract-ways.js";

afterAll(closeWays);

const rowsOf = (...xs) => xs.map((x) => ({ x }));

describe.each(ways)("$name", ({ name, run, skip, refuses }) => {
  test("an op with a batch gives each row its own result, or its own failure", {
    skip,
  }, async () => {
    const subject = program({ x: t.number }, ({ x }) => ({
      y: op.scaleAll(2, x),
      z: op.scaleAll(3, x, x),
    }));
    expect(await run(subject, rowsOf(1, 2, 3, 4, 5))).toEqual(
      [1, 2, 3, 4, 5].map((x) => ({ y: 2 * x, z: 4 * x })),
    );
    await expect(run(subject, rowsOf(1, -1))).rejects.toThrow(/scaleAll.*negative/);
  });

  if (refuses?.includes("impure")) return;

  test("rows are dropped and multiplied in a stream, and nowhere else", { skip }, async () => {
    const subject = program({ x: t.number, ys: t.list(t.number) }, ({ x, ys }) => {
      const y = unnest(ys);
      keepIf(op.less(y, x));
      return { z: op.add(x, op.scaleAll(10, y)) };
    });
    expect(await run(subject, [{ x: 2, ys: [1] }])).toEqual([{ z: 12 }]);
    const outcome = run(
      subject,
      [[1, 5, 2], [], [0]].map((ys) => ({ x: 3, ys })),
    );
    if (/^stream|^rows/.test(name)) expect(await outcome).toEqual([{ z: 13 }, { z: 23 }, { z: 3 }]);
    else await expect(outcome).rejects.toThrow(/works only in a stream/);
  });
});
