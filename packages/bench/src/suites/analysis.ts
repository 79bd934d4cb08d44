// A filter is pushed through a chain of joins, by a rule that asks which side has its column.
import assert from "node:assert/strict";
import {
  type Capture,
  defineAnalysis,
  defineOp,
  defineType,
  type Program,
  program,
  rewrite,
  rule,
  types,
  type Wire,
} from "portloom";
import { timeOn } from "../measure.js";
import { figure, growthRow, printComparisons, verdict } from "../table.js";

const [FEW, MANY] = [1000, 10_000];
const TARGET = { atMost: 15 };

const table = defineType({ name: "table" });
const join = defineOp({ name: "join", inputs: [table, table], outputs: [table] });
const filter = defineOp({ name: "filter", data: types.number, inputs: [table], outputs: [table] });

let visits = 0;
/** Columns are numbered from left to right, so a schema is a range and does not grow with the query. */
const columns = defineAnalysis(
  "columns",
  (node, [left, right]: { first: number; last: number }[]) => {
    visits++;
    return node.is(join) ? { first: left.first, last: right.last } : left;
  },
);

const push = rule("push", {
  from: (column: Capture<number>, left: Wire, right: Wire) => filter(column, join(left, right)),
  to: (column, left, right, match) =>
    column <= match.fact(columns, left).last
      ? join(filter(column, left), right)
      : join(left, filter(column, right)),
});

function query(joins: number): Program {
  const inputs = Array.from({ length: joins + 1 }, (_, at) => [`t${at}`, table] as const);
  return program(Object.fromEntries(inputs), (wires, tx) => {
    const tables = Object.values(wires);
    for (const [at, wire] of tables.entries()) tx.assume(wire, columns, { first: at, last: at });
    return {
      rows: filter(
        0,
        tables.reduce((left, right) => join(left, right)),
      ),
    };
  });
}

function measure(joins: number, enforced: boolean): { visits: number; time: number } {
  const time = timeOn(
    () => query(joins),
    (subject) => {
      visits = 0;
      if (enforced) subject.enforce(columns);
      assert.equal(rewrite(subject, [push]).applied, joins);
    },
  );
  return { visits, time };
}

function compare(title: string, enforced: boolean): string[][] {
  // The large case goes first, so that the small one runs on code that is as warm.
  const [large, small] = [measure(MANY, enforced), measure(FEW, enforced)];
  const ratio = large.visits / small.visits;
  const [many, few] = [large, small].map((run) => `${run.visits.toLocaleString("en-US")} facts`);
  return [
    [
      `${title}: facts visited`,
      many,
      `small case: ${few}`,
      `${figure(ratio)} times the facts`,
      verdict(ratio, TARGET),
    ],
    growthRow(`${title}: time`, large.time, small.time, TARGET),
  ];
}

printComparisons([...compare("On demand", false), ...compare("Enforced", true)]);
