// What a run's report says of each node, in the words of a picture.
import type { NodeReport } from "portloom/dataflow";
import type { DiagramNode } from "../diagram.js";

/** The part of a `RunReport` that a picture shows. */
export interface Reported {
  readonly nodes: readonly NodeReport[];
}

export interface Outcome {
  readonly state: NonNullable<DiagramNode["state"]>;
  readonly text: string;
  readonly cause: Error | undefined;
}

/** A node with bodies shows the first state in this list that it or a node inside it has. */
const TELLING = [
  "failed",
  "running",
  "cancelled",
  "skipped",
  "waiting",
  "done",
  "cached",
  "unneeded",
] as const;

const known = new WeakMap<Reported, Map<number, Outcome>>();

export function outcomesOf(report: Reported): ReadonlyMap<number, Outcome> {
  if (!known.has(report)) {
    const groups = new Map<number, NodeReport[]>();
    for (const entry of report.nodes) {
      if (entry.op.terminal) continue;
      if (groups.has(entry.node)) groups.get(entry.node)?.push(entry);
      else groups.set(entry.node, [entry]);
    }
    known.set(report, new Map([...groups].map(([node, entries]) => [node, outcomeOf(entries)])));
  }
  return known.get(report) as Map<number, Outcome>;
}

/** The report on one body of a node, as if that body were the program. */
export function reportWithin(
  { nodes }: Reported,
  holder: number,
  body: number,
  bodies: number,
): Reported {
  const inside = nodes.filter(
    (entry) =>
      entry.node === holder && entry.inner.length > 0 && (bodies === 1 || entry.body === body),
  );
  return {
    nodes: inside.map(({ inner: [node, ...inner], ...rest }) => ({ ...rest, node, inner })),
  };
}

function outcomeOf(entries: readonly NodeReport[]): Outcome {
  const states = entries.map(({ state, cached, attempts }) =>
    state === "done" && cached && attempts === 0 ? "cached" : state,
  );
  const state = TELLING.find((each) => states.includes(each)) as Outcome["state"];
  const own = entries.find(({ inner }) => inner.length === 0);
  const seconds = own?.seconds ?? entries.reduce((sum, entry) => sum + entry.seconds, 0);
  const time =
    seconds < 1
      ? `${Number((seconds * 1000).toPrecision(2))} ms`
      : `${Number(seconds.toPrecision(3))} s`;
  const tries = own && own.attempts > 1 ? `, ${own.attempts} tries` : "";
  const text =
    state === "done" ? time + tries : state === "failed" ? `failed, ${time}${tries}` : state;
  return { state, text, cause: entries[states.indexOf(state)].cause };
}
