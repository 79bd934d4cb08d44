// A query planner: an analysis knows each table's columns, and rules move filters and projections down.
import assert from "node:assert/strict";
import {
  type Capture,
  defineAnalysis,
  defineOp,
  defineType,
  evaluate,
  program,
  rewrite,
  rule,
  types as t,
  type ValueOf,
  type Wire,
} from "portloom";
import { z } from "zod";

const table = t.list(defineType({ name: "row", schema: z.record(z.string(), z.unknown()) }));
const condition = t.record({ column: t.string, equals: t.unknown });
type Table = Wire<ValueOf<typeof table>>;
type Condition = Capture<ValueOf<typeof condition>>;

const filter = defineOp({
  name: "filter",
  data: condition,
  inputs: [table],
  outputs: [table],
  run: ({ column, equals }, rows) => rows.filter((row) => row[column] === equals),
});
const select = defineOp({
  name: "select",
  data: t.list(t.string),
  inputs: [table],
  outputs: [table],
  run: (names, rows) =>
    rows.map((row) => Object.fromEntries(names.map((name) => [name, row[name]]))),
});
const join = defineOp({
  name: "join",
  data: t.string,
  inputs: [table, table],
  outputs: [table],
  run: (key, left, right) =>
    left.flatMap((a) => right.filter((b) => a[key] === b[key]).map((b) => ({ ...a, ...b }))),
});

const columns = defineAnalysis("columns", (node, [left, right]: string[][]) => {
  const need = (names: string[], from: string[]): string[] => {
    const missing = names.find((name) => !from.includes(name));
    return missing === undefined ? from : node.refuse(`there is no column ${missing}`);
  };
  if (node.is(filter)) return need([node.data.column], left);
  if (node.is(join)) return [...new Set([...need([node.data], left), ...need([node.data], right)])];
  if (!node.is(select)) return node.refuse("its columns are not known");
  need(node.data, left);
  return node.data;
});

// Where both sides of a join have a column, the right one's value wins.
const pushFilter = rule("filter before join", {
  from: (test: Condition, key: Capture<string>, left: Table, right: Table) =>
    filter(test, join(key, left, right)),
  to: (test, key, left, right, match) =>
    match.fact(columns, right).includes(test.column)
      ? join(key, left, filter(test, right))
      : join(key, filter(test, left), right),
});
const pruneColumns = rule("select before join", {
  from: (names: Capture<string[]>, key: Capture<string>, left: Table, right: Table) =>
    select(names, join(key, left, right)),
  to(names, key, left, right, match) {
    const [a, b] = [left, right].map((side) => {
      const all = match.fact(columns, side);
      const needed = all.filter((name) => name === key || names.includes(name));
      return needed.length < all.length ? select(needed, side) : side;
    });
    return a === left && b === right ? undefined : select(names, join(key, a, b));
  },
});

const query = program(
  { people: table, orders: table, items: table },
  ({ people, orders, items }, tx) => {
    tx.assume(people, columns, ["person", "name", "city"]);
    tx.assume(orders, columns, ["person", "item", "day"]);
    tx.assume(items, columns, ["item", "title", "price"]);
    const all = join("item", join("person", people, orders), items);
    return { bought: select(["name", "title"], filter({ column: "city", equals: "Oslo" }, all)) };
  },
);
const data = {
  people: [
    { person: 1, name: "Ada", city: "Oslo" },
    { person: 2, name: "Bo", city: "Rome" },
  ],
  orders: [
    { person: 1, item: 7, day: 3 },
    { person: 2, item: 7, day: 4 },
  ],
  items: [{ item: 7, title: "Lamp", price: 20 }],
};
const expected = { bought: [{ name: "Ada", title: "Lamp" }] };
assert.deepEqual(evaluate(query, data), expected);

// From here on, no step can leave a plan that reads a missing column.
query.enforce(columns);
const { byRule } = rewrite(query, [pushFilter, pruneColumns]);
console.log(query);

assert.deepEqual(Object.fromEntries(byRule), { "filter before join": 2, "select before join": 2 });
assert.equal(query.source(query.nodesOf(filter)[0], 0), query.input("people").port);
assert.deepEqual(evaluate(query, data), expected);
