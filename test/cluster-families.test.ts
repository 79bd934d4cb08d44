import { fileURLToPath } from "node:url";
import {
  defineOp,
  defineType,
  evaluateAsync,
  many,
  map,
  program,
  stream,
  types as t,
} from "portloom";
import { threadExecutor } from "portloom/cluster";
import { expect, test } from "vitest";
import { failureOf, owned } from "./support/cluster.js";
import * as op from "./support/contract-ops.js";

const ops = fileURLToPath(new URL("support/contract-ops.ts", import.meta.url));

test("a worker refuses a family with other ports, in a body too, and a type that it lacks", async () => {
  const executor = owned(threadExecutor({ ops, threads: 1 }));
  const sum = defineOp({ name: "sum", inputs: [many(t.string)], outputs: [t.string] });
  const words = program({ x: t.list(t.string) }, ({ x }) => ({ y: map(x, (a) => sum(a, a)) }));
  const secrets = program({ x: defineType({ name: "secret" }) }, ({ x }) => ({ y: op.same(x) }));
  for (const [model, message] of [
    [words, /"sum" is .*string.* for the caller, but .*number.* in the ops module/],
    [secrets, /"secret" is unknown. Export it from that module/],
  ]) {
    const row = { x: ["a"] };
    const single = await failureOf(evaluateAsync(model, row, { executor }));
    const whole = await failureOf(stream(model, [row], { executor }).next());
    for (const error of [single, whole]) expect(error.message).toMatch(message);
  }
});
