import { type Op, showValue } from "portloom/program";
import type { PinRef } from "../../diagram.js";
import type { Drawing, Layout } from "../../drawing.js";
import type { Probe } from "../../models/probe.js";
import type { Frame } from "../../models/replay.js";
import type { Found } from "../panels/search-box.js";

/** What the canvas shows at one time. */
export interface Sight {
  readonly drawing: Drawing;
  /** Compared only for identity: sights with the same stage and layout have each node in the same place. */
  readonly stage: unknown;
  /** Says what is left out. */
  readonly notice?: string;
  /** The nodes that have hidden neighbours. */
  readonly frontier?: ReadonlySet<number>;
  /** The node to open on, if not all can be read at once. */
  readonly start?: number;
  /** What the last step of a trace did. */
  readonly frame?: Frame;
}

/** A row of the inspector. */
export type Fact = readonly [name: string, text: string];

/** A probe of the program on show, and the way from the drawing's ids to its nodes. */
export interface Probing {
  readonly probe: Probe;
  indexOf(node: number): number | undefined;
  valueAt(output: PinRef): unknown;
}

/** What a viewer looks at: a graph, or a trace. */
export interface Subject {
  sight(layout: Layout): Promise<Sight>;
  search(text: string): Found[];
  /** Takes a hidden node into the next sight, and says whether it has. */
  reveal(node: number): boolean;
  /** Takes more of a node's neighbours into the next sight, and says whether there were any. */
  expand(node: number): boolean;
  /** Opens or closes a node that holds others, and says whether it is one. */
  unfold(node: number): boolean;
  facts(node: number): Fact[];
  /** Whether `probing` takes so long that it should wait until values are asked for. */
  readonly isSlowToProbe: boolean;
  /** Absent if it is not a program. May throw in the middle of a trace. */
  probing(): Probing | undefined;
}

/** The facts about a program's node. */
export function opFacts(op: Op, data: unknown): Fact[] {
  const facts: Fact[] = [["op", op.terminal ?? op.name]];
  const types = op.terminal === "output" ? op.inputs : op.outputs;
  if (types.length > 0) facts.push(["type", types.map(({ name }) => name).join(", ")]);
  const sides = { in: op.inputNames, out: op.outputNames };
  for (const [side, names] of Object.entries(sides)) {
    if (names.some(Boolean)) facts.push([side, names.map((name, at) => name ?? at).join(", ")]);
  }
  if (data === undefined) return facts;
  // An input's data is what analyses assume of it, by their names.
  const assumed = (): string =>
    Object.entries(data ?? {})
      .map(([name, fact]) => `${name}: ${showValue(fact)}`)
      .join(", ");
  facts.push(op.terminal === undefined ? ["data", showValue(data)] : ["facts", assumed()]);
  return facts;
}

/** The most nodes that a search lists. */
export const MOST_FOUND = 20;
