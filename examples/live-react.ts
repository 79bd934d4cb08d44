// A live model that fetches, shown by React. In a browser, `render` takes the place of `renderToString`,
// and React draws the component again by itself whenever the output's state changes.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { defineOp, Live, type OutputState, program, types as t, type Values } from "portloom";
import { createElement, type ReactNode, useCallback, useSyncExternalStore } from "react";
import { renderToString } from "react-dom/server";

function useOutput<
  Inputs extends Values,
  Outputs extends Values,
  Name extends keyof Outputs & string,
>(live: Live<Inputs, Outputs>, name: Name): OutputState<Outputs[Name]> {
  const subscribe = useCallback(
    (redraw: () => void) => live.subscribe(name, redraw, redraw, redraw),
    [live, name],
  );
  const state = (): OutputState<Outputs[Name]> => live.state(name);
  return useSyncExternalStore(subscribe, state, state);
}

const search = defineOp({
  name: "search",
  inputs: [t.string],
  outputs: [t.list(t.string)],
  async run(query) {
    await sleep(20, undefined, { signal: this.signal });
    return ["warp", "weave", "weft"].filter((word) => word.startsWith(query));
  },
});
const live = new Live(
  program({ query: t.string }, ({ query }) => ({ hits: search(query) })),
  { query: "w" },
);

function Hits(): ReactNode {
  const hits = useOutput(live, "hits");
  if (hits.status === "pending") return "Searching";
  return hits.status === "failed" ? hits.error.message : hits.value.join(", ");
}

const screens = [renderToString(createElement(Hits))];
// This aborts the search for "w".
live.set("query", "we");
await live.settled();
screens.push(renderToString(createElement(Hits)));
console.log(screens.join("\n"));
assert.deepEqual(screens, ["Searching", "weave, weft"]);
