import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { ackermann, type Reduction } from "../ackermann.js";
import { ackermannByHand } from "../ackermann-by-hand.js";
import { time } from "../measure.js";
import { buildRelease, RELEASE } from "../release.js";
import { figure, printComparisons, speedRow, verdict } from "../table.js";

/** The cases of step-cases.ts. `#` stands for the count that a case reports. */
const CASES = [
  { name: "factoring", measure: "Factor # sums", atLeast: 4 },
  { name: "addition", measure: "Unary addition, # steps", atLeast: 4 },
  { name: "transaction", measure: "Build # nodes with `tx.add`", atLeast: 2.5 },
  { name: "calls", measure: "Build # nodes by calling ops", atLeast: 2.5 },
];

const current = fileURLToPath(import.meta.resolve("portloom"));
const release = buildRelease();
if (release === undefined)
  console.error(`Commit ${RELEASE} is not in this clone, so the rows that need it are skipped.`);

/** What a script beside the suites prints as JSON, in a process of its own. */
function printedBy<Result>(script: string, ...args: string[]): Result {
  const path = fileURLToPath(new URL(`../${script}.js`, import.meta.url));
  const printed = execFileSync(process.execPath, ["--expose-gc", path, ...args], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  return JSON.parse(printed);
}

function speedRows(released: string): string[][] {
  return CASES.map(({ name, measure, atLeast }) => {
    const [[ours, count], [theirs]] = [current, released].map((entry) =>
      printedBy<[milliseconds: number, count: number]>("step-cases", entry, name),
    );
    const title = measure.replace("#", count.toLocaleString("en-US"));
    return speedRow(title, ours, RELEASE, theirs, { atLeast });
  });
}

function memoryRow(): string[] {
  const ours = printedBy<number>("step-memory", current);
  const theirs = release === undefined ? undefined : printedBy<number>("step-memory", release);
  return [
    "Peak MiB, three million steps on one node",
    figure(ours),
    theirs === undefined ? "" : `${RELEASE}: ${figure(theirs)}`,
    theirs === undefined ? "" : `${figure(theirs / ours)} times as small`,
    verdict(ours, { atMost: 150 }),
  ];
}

function ackermannRow(): string[] {
  const { steps } = ackermannByHand(3, 8);
  const rateOf = (reduce: (m: number, n: number) => Reduction): number =>
    (1000 * steps) / time(() => assert.deepEqual(reduce(3, 8), { value: 2045, steps }), 3);
  const [ours, byHand] = [ackermann, ackermannByHand].map(rateOf);
  return [
    `Steps a second, Ackermann(3, 8) in ${steps.toLocaleString("en-US")} steps`,
    figure(ours),
    `by hand on typed arrays: ${figure(byHand)}`,
    `${figure(ours / byHand)} times as fast`,
    "",
  ];
}

// On Linux a child's peak starts from its parent's size, so memory comes before this process grows.
const memory = memoryRow();
printComparisons([...(release === undefined ? [] : speedRows(release)), ackermannRow(), memory]);
