import { appendFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { defineOp, types as t } from "portloom";

const list = t.list(t.number);

/** Notes each call in a file, and may kill its own process. */
export const logged = defineOp({
  name: "logged",
  inputs: [t.number],
  outputs: [t.number],
  cache: "1",
  async run(x) {
    appendFileSync(process.env.CALL_LOG as string, `${x}\n`);
    if (process.env.DIE_AT === `${x}`) process.kill(process.pid, "SIGKILL");
    return sleep(x % 5, x * x);
  },
});
export const isOdd = defineOp({
  name: "isOdd",
  inputs: [t.number],
  outputs: [t.boolean],
  run: (x) => x % 2 !== 0,
});
export const upTo = defineOp({
  name: "upTo",
  inputs: [t.number],
  outputs: [list],
  run: (x) => [...new Array(x).keys()],
});
export const sorting = defineOp({
  name: "sorting",
  inputs: [list],
  outputs: [list],
  run: (xs) => xs.sort(),
});
