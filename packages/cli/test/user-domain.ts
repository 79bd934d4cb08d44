// A domain as a user would give it to --ops: lists of numbers, with a file of one step a line.
import {
  type Capture,
  defineAnalysis,
  defineDomain,
  defineOp,
  many,
  nodeCost,
  type Program,
  program,
  rule,
  types as t,
  type Wire,
} from "portloom";
import { decodeText } from "portloom/program";

const list = t.list(t.number);

const concat = defineOp({
  name: "concat",
  inputs: [many(t.list(t.T))],
  inputNames: ["parts"],
  outputs: [t.list(t.T)],
  run: (...lists) => lists.flat(),
});
const reverse = defineOp({
  name: "reverse",
  inputs: [list],
  outputs: [list],
  run: (xs) => [...xs].reverse(),
});
const take = defineOp({
  name: "take",
  data: t.number,
  inputs: [list],
  outputs: [list],
  run: (n, xs) => xs.slice(0, n),
});
const slice = defineOp({
  name: "slice",
  inputs: [list, t.optional(t.number), t.optional(t.number)],
  inputNames: ["items", "start", "end"],
  outputs: [list],
  run: (xs, start, end) => xs.slice(start, end),
});
const repeat = defineOp({
  name: "repeat",
  data: t.number,
  inputs: [t.T],
  outputs: [t.T],
  bodies: [{ inputs: [t.T], outputs: [t.T] }],
  *control(times, start, body) {
    let value = start;
    for (let i = 0; i < times; i++) value = yield* body(value);
    return value;
  },
});

const length = defineAnalysis("length", (node, lengths: number[]) => {
  if (node.is(reverse)) return lengths[0];
  if (!node.is(take)) return Infinity;
  return node.data < 0 ? node.refuse("it takes fewer than none") : Math.min(node.data, lengths[0]);
});

/** An object, so that only the domain shows these to the command. */
export const parts = { concat, reverse, take, slice, repeat, length };

function readSteps(bytes: Uint8Array): Program {
  const [, ...steps] = decodeText(bytes).trim().split(/\r?\n/);
  return program({ xs: list }, ({ xs }) => ({
    ys: steps.reduce((wire: Wire<number[]>, step) => {
      if (step === "reverse") return reverse(wire);
      if (step.startsWith("take ")) return take(Number(step.slice(5)), wire);
      throw new Error(`there is no step "${step}"`);
    }, xs),
  }));
}

function writeSteps(steps: Program): string {
  const lines = steps
    .order()
    .filter((node) => !steps.terminal(node))
    .map((node) => `${steps.op(node).name} ${steps.data(node) ?? ""}`.trim());
  return `${["steps", ...lines].join("\n")}\n`;
}

export const domain = defineDomain({
  name: "lists",
  ops: [concat, reverse, take, slice, repeat],
  analyses: [length],
  formats: [
    {
      name: "steps",
      extensions: [".steps"],
      signature: /^steps\r?\n/,
      read: readSteps,
      write: writeSteps,
    },
  ],
  rules: [
    rule("reverse twice", { from: (xs) => reverse(reverse(xs)), to: (xs) => xs }),
    rule("needless take", {
      from: (n: Capture<number>, xs: Wire<number[]>) => take(n, xs),
      when: (n, xs, match) => match.fact(length, xs) <= n,
      to: (_n, xs) => xs,
    }),
  ],
  cost: nodeCost((op) => (op === reverse ? 10 : 1)),
  flags: {
    reverseWeight: {
      commands: ["stats", "optimize"],
      help: "count each reversal this many times",
      value: "n",
      parse(text) {
        if (Number(text) > 0) return Number(text);
        throw new Error("Give a number above zero.");
      },
    },
  },
  measure: (p, { reverseWeight = 1 }) => ({ reversals: reverseWeight * p.count(reverse) }),
  symbols: {
    get: (op, data) =>
      op === "take"
        ? { label: data === 1 ? "head" : "first {data}" }
        : op === "reverse"
          ? {
              label: "reverse",
              caption: "reverse",
              shape: {
                width: 40,
                height: 40,
                inputs: [{ x: 0, y: 20 }],
                outputs: [{ x: 40, y: 20 }],
                outline: "M0 20L20 2L40 20L20 38Z",
              },
            }
          : undefined,
  },
});
