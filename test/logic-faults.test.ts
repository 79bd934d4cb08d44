import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "portloom/core";
import { ClockedSimulator, readBlif, verifyCircuits } from "portloom/logic";
import { expect, test } from "vitest";
import { findTool, scratchFolder, seeded } from "./support/environment.js";

const abc = findTool("berkeley-abc");
const CASES = 96;
const TABLES = ["11 1", "10 1", "01 1", "00 1", "10 1\n01 1", "11 0", "00 0"];
const count = (length, name) => Array.from({ length }, (_, at) => `${name}${at}`);

/** Gates, instances of two small models and latches. Each part reads only nets made before it. */
function design(random, isSequential) {
  const pick = (items) => items[random.below(items.length)];
  const inputs = count(pick([3, 5, 24]), "in");
  const held = count(isSequential ? 1 + random.below(4) : 0, "q");
  const nets = [...inputs, ...held];
  const parts = count(10 + random.below(8), "n").map((net) => {
    const first = pick(nets.slice(-5));
    const sources = [first, pick(nets.filter((other) => other !== first))];
    nets.push(net);
    return { net, sources, kind: pick([...TABLES, "inner", "inner", "outer", "outer"]) };
  });
  const late = () => pick(nets.slice(-8));
  return {
    inputs,
    parts,
    leaves: [pick(TABLES), pick(TABLES)],
    latches: held.map((net) => ({ net, next: late(), reset: random.below(2) })),
    outputs: count(3, "out").map((name) => ({ name, net: late() })),
  };
}

/** Each changes one thing in a design. Not every change alters what the design does. */
const FAULTS = {
  none() {},
  gate({ parts }, pick) {
    pick(parts).kind = pick(TABLES);
  },
  pins({ parts }, pick) {
    pick(parts).sources.reverse();
  },
  submodel({ leaves }, pick) {
    leaves[pick([0, 1])] = pick(TABLES);
  },
  "crossed outputs"({ outputs: [first, second] }) {
    [first.name, second.name] = [second.name, first.name];
  },
  "crossed inputs"({ inputs, parts }) {
    const crossed = (net) => ({ in0: "in1", in1: "in0" })[net] ?? net;
    for (const part of parts) part.sources = part.sources.map(crossed);
    inputs.splice(0, 2, "in1", "in0");
  },
  reset({ latches }, pick) {
    if (latches.length > 0) pick(latches).reset ^= 1;
  },
  "next value"({ latches, parts }, pick) {
    if (latches.length > 0) pick(latches).next = pick(parts).net;
  },
};

function blifOf({ inputs, parts, leaves, latches, outputs }, order = (items) => items) {
  const model = (name, ins, outs, lines) =>
    [
      `.model ${name}`,
      `.inputs ${ins.join(" ")}`,
      `.outputs ${outs.join(" ")}`,
      ...lines,
      ".end\n",
    ].join("\n");
  const line = ({ net, sources: [a, b], kind }) =>
    TABLES.includes(kind)
      ? `.names ${a} ${b} ${net}\n${kind}`
      : `.subckt ${kind} a=${a} b=${b} y=${net}`;
  const body = [
    ...latches.map(({ net, next, reset }) => `.latch ${next} ${net} ${reset}`),
    ...parts.map(line),
    ...outputs.map(({ name, net }) => `.names ${net} ${name}\n1 1`),
    ".subckt outer a=in0 b=in1 y=spare",
  ];
  const ofTwo = (name, ...lines) => model(name, ["a", "b"], ["y"], lines.map(line));
  return order([
    model("top", order(inputs), order(outputs.map(({ name }) => name)), order(body)),
    ofTwo(
      "outer",
      { net: "t", sources: ["a", "b"], kind: "inner" },
      { net: "y", sources: ["t", "a"], kind: leaves[1] },
    ),
    ofTwo("inner", { net: "y", sources: ["a", "b"], kind: leaves[0] }),
  ]).join("");
}

/** Gives inner nets other names, and also one input, one output and one latch. */
const renamed = (text) => text.replace(/\b(n\d+|in2|out2|q0)\b/g, "$1_new");

/** ABC pairs by name and takes the first model, so it gets the designs as they were made. */
function abcFindsDifferent(pairs) {
  const folder = scratchFolder();
  const commands = pairs.map(({ original, faulty }, at) => {
    writeFileSync(join(folder, `a${at}.blif`), blifOf(original));
    writeFileSync(join(folder, `b${at}.blif`), blifOf(faulty));
    return `${original.latches.length > 0 ? "dsec" : "cec"} a${at}.blif b${at}.blif; echo END`;
  });
  writeFileSync(join(folder, "script"), `${commands.join("\n")}\n`);
  const report = execFileSync(abc, ["-f", "script"], { cwd: folder, encoding: "utf8" });
  const answers = report.split(/^END/m).slice(0, pairs.length);
  for (const answer of answers) expect(answer).toMatch(/Networks are (equivalent|NOT EQUIVALENT)/);
  return answers.map((answer) => answer.includes("NOT EQUIVALENT"));
}

test.skipIf(!abc)(
  "a planted fault that ABC finds is never proved away",
  { timeout: 180_000 },
  () => {
    const random = new Random(seeded.seed);
    const pick = (items) => items[random.below(items.length)];
    const shuffled = (items) =>
      items
        .map((item) => [random.fraction(), item])
        .sort(([a], [b]) => a - b)
        .map(([, item]) => item);
    const kinds = Object.keys(FAULTS);
    const pairs = Array.from({ length: CASES }, (_, at) => {
      const fault = kinds[(at >> 1) % kinds.length];
      const original = design(random, at % 2 === 1);
      const faulty = structuredClone(original);
      FAULTS[fault](faulty, pick);
      return { fault, original, faulty };
    });
    const differs = abcFindsDifferent(pairs);

    const tally = new Map();
    for (const [at, { fault, original, faulty }] of pairs.entries()) {
      const texts = [
        blifOf(original, shuffled),
        renamed(blifOf(faulty, pick([shuffled, undefined]))),
      ];
      const [a, b] = texts.map((text) => readBlif(text));
      const { verdict, counterexample } = verifyCircuits(a, b, { prove: true });
      const isSequential = original.latches.length > 0;
      const allowed = differs[at] ? ["different"] : ["proved"];
      if (isSequential && fault !== "none") allowed.push("undecided");
      expect(allowed, `${fault}\n${texts.join("\n")}`).toContain(verdict);
      const key = `${isSequential ? "sequential" : "combinational"} ${verdict}`;
      tally.set(key, (tally.get(key) ?? 0) + 1);
      if (counterexample === undefined) continue;

      const { inputs, secondInputs, sequence = [inputs], output, values } = counterexample;
      const { secondSequence = [secondInputs] } = counterexample;
      const last = (circuit, rows) => {
        const simulator = new ClockedSimulator(circuit);
        return rows.map((row) => simulator.step(row).outputs).at(-1);
      };
      expect([last(a, sequence)[output], last(b, secondSequence)[renamed(output)]]).toEqual(values);
    }
    // The test means something only if both answers are common, with latches and without.
    for (const kind of ["combinational", "sequential"]) {
      for (const verdict of ["proved", "different"]) {
        expect(tally.get(`${kind} ${verdict}`), `${kind} ${verdict}`).toBeGreaterThanOrEqual(6);
      }
    }
  },
);
