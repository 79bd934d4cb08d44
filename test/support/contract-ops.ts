// The ops of the contract suite, in a module of their own so that threads and workers can load them.
import { appendFileSync } from "node:fs";
import { defineOp, many, types as t } from "portloom/program";

const unary = { inputs: [t.number], outputs: [t.number] } as const;
const binary = { inputs: [t.number, t.number], outputs: [t.number] } as const;

export const add = defineOp({ name: "add", ...binary, run: (a, b) => a + b });
export const sub = defineOp({ name: "sub", ...binary, run: (a, b) => a - b });
export const div = defineOp({ name: "div", ...binary, run: (a, b) => a / b });
export const neg = defineOp({ name: "neg", ...unary, run: (a) => -a });
export const scale = defineOp({ name: "scale", data: t.number, ...unary, run: (k, a) => k * a });
export const later = defineOp({ name: "later", ...unary, run: async (a) => a + 1 });

export const constant = defineOp({
  name: "constant",
  data: t.number,
  inputs: [],
  outputs: [t.number],
  run: (value) => value,
});

export const less = defineOp({
  name: "less",
  inputs: [t.number, t.number],
  outputs: [t.boolean],
  run: (a, b) => a < b,
});

export const pick = defineOp({
  name: "pick",
  inputs: [t.boolean, t.number, t.number],
  outputs: [t.number],
  choose: (first) => (first ? 1 : 2),
});

export const nth = defineOp({
  name: "nth",
  inputs: [t.number, t.number, t.number],
  outputs: [t.number],
  choose: (index) => index,
});

export const divide = defineOp({
  name: "divide",
  inputs: [t.number, t.number],
  outputs: [t.number, t.number],
  run: (a, b) => [Math.floor(a / b), a % b],
});

export const tooFew = defineOp({
  name: "tooFew",
  inputs: [t.number],
  outputs: [t.number, t.number],
  run: (a) => [a] as never,
});

export const digits = defineOp({
  name: "digits",
  inputs: [t.number, t.number, t.number, t.number, t.number],
  outputs: [t.number],
  run: (...values) => values.reduce((sum, digit) => 10 * sum + digit),
});

export const root = defineOp({
  name: "root",
  ...unary,
  run(x) {
    if (x < 0) throw new RangeError(`${x} is negative`);
    return Math.sqrt(x);
  },
});

export const square = defineOp({
  name: "square",
  inputs: [t.bigint],
  outputs: [t.bigint],
  run: (a) => a * a,
});

export const echo = defineOp({
  name: "echo",
  inputs: [t.unknown],
  outputs: [t.unknown],
  run: (value) => value,
});

export const oddlyNamed = defineOp({ name: '"`); throw 1; //\n', ...unary, run: (a) => a + 1 });

/** A file shows the effect wherever the op runs. */
export const log = defineOp({
  name: "log",
  data: t.string,
  inputs: [t.number],
  outputs: [],
  impure: true,
  run: (path, value) => appendFileSync(path, `${value};`),
});

export const total = defineOp({
  name: "total",
  ...unary,
  state: { initial: () => 0, read: (sum) => sum, next: (sum, a) => sum + a },
});

/** Its data is a file and a label. It writes the label and its operand, and then fails on 3. */
export const tell = defineOp({
  name: "tell",
  data: t.unknown,
  ...unary,
  impure: true,
  run(data, value) {
    const [path, label] = data as [string, number];
    appendFileSync(path, `${label}:${value};`);
    if (value === 3) throw new RangeError(`effect ${label} met 3`);
    return value + 1;
  },
});

/** `tell` with no ports, so that nothing but its place orders it. */
export const ring = defineOp({
  name: "ring",
  data: t.unknown,
  inputs: [],
  outputs: [],
  impure: true,
  run(data) {
    const [path, label] = data as [string, number];
    appendFileSync(path, `${label};`);
  },
});

export const parity = defineOp({
  name: "parity",
  inputs: [t.number, t.number, t.number],
  outputs: [t.number],
  choose: (value) => (value % 2 === 0 ? 1 : 2),
});

export const cautious = defineOp({
  name: "cautious",
  ...unary,
  state: {
    initial: () => 1,
    read: (held) => held,
    next(_, a) {
      if (a < -1) throw new RangeError(`${a} cannot be held`);
      return a;
    },
  },
});

export const thenable = defineOp({
  name: "thenable",
  ...unary,
  // biome-ignore lint/suspicious/noThenProperty: it stands for the promise of another library
  run: (a) => ({ then: (resolve: (value: number) => void) => resolve(a + 1) }) as never,
});

export const sum = defineOp({
  name: "sum",
  inputs: [many(t.number)],
  outputs: [t.number],
  commutative: true,
  run: (...terms) => terms.reduce((a, b) => a + b, 0),
});

export const listOf = defineOp({
  name: "listOf",
  inputs: [many(t.T)],
  outputs: [t.list(t.T)],
  run: (...items) => items,
});

export const same = defineOp({ name: "same", inputs: [t.T], outputs: [t.T], run: (a) => a });

export const clamp = defineOp({
  name: "clamp",
  inputs: [t.number, t.optional(t.number), t.optional(t.number)],
  outputs: [t.number],
  run: (a, least = Number.NEGATIVE_INFINITY, most = Number.POSITIVE_INFINITY) =>
    Math.min(Math.max(a, least), most),
});

export const multiples = defineOp({
  name: "multiples",
  data: t.number,
  inputs: [t.number],
  outputs: [many(t.number)],
  outputCount: (count) => count,
  run: (count, a) => Array.from({ length: count }, (_, at) => (at + 1) * a),
});

export const which = defineOp({
  name: "which",
  inputs: [t.number, many(t.T)],
  outputs: [t.T],
  choose: (index) => index + 1,
});

/** Gives what its second body makes of the value if its first one fails. */
export const rescue = defineOp({
  name: "rescue",
  inputs: [t.number],
  outputs: [t.number],
  bodies: [
    { inputs: [t.number], outputs: [t.number] },
    { inputs: [t.number], outputs: [t.number] },
  ],
  *control(value, first, second) {
    try {
      return yield* first(value);
    } catch {
      return yield* second(value);
    }
  },
});

/** Runs its body, and then writes to a file however that ended. */
export const guarded = defineOp({
  name: "guarded",
  data: t.string,
  inputs: [t.number],
  outputs: [t.number],
  bodies: [{ inputs: [t.number], outputs: [t.number] }],
  *control(path, value, body) {
    try {
      return yield* body(value);
    } finally {
      appendFileSync(path, "closed;");
    }
  },
});

/** Each row's value times the node's data. It fails for the rows that are negative. */
export const scaleAll = defineOp({
  name: "scaleAll",
  data: t.number,
  inputs: [t.T, t.optional(t.number)],
  outputs: [t.T],
  cache: "1",
  concurrency: 2,
  batch: {
    size: 4,
    wait: 0,
    run: (rows) =>
      rows.map(([by, x, more = 0]) => (x < 0 ? new RangeError("negative") : by * x + more)),
  },
});
