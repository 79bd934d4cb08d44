import type { NodeIndex, PortIndex } from "portloom/core";
import type { Op, Program } from "portloom/program";
import type { Refusal } from "../rules/conditions.js";
import type { LeftSide } from "../rules/left-side.js";
import type { Rule } from "../rules/rule.js";
import { Cursor } from "./cursor.js";
import { admits, type Form, layoutsOf } from "./form.js";
import type { HubIndex } from "./hubs.js";
import { type Match, matchAt } from "./match.js";
import type { Hop, Test } from "./route.js";

/** A refusal, with the step of the route that it came from, if any. */
export interface Failure extends Refusal {
  readonly step?: Hop | Test;
}

const CONDITIONS: Record<Test["kind"], Failure["condition"]> = {
  link: "link",
  spread: "link",
  "same-wire": "same-wire",
  "same-list": "same-wire",
  data: "data",
  "same-data": "data",
};

/** What trying one pattern at one node gave. */
export interface Outcome {
  readonly matches: Match[];
  /** The failure that came after the most progress. */
  readonly nearest: Failure | undefined;
}

/** Narrows a search. Without any of these, it finds every match at its anchor. */
export interface Narrowing {
  /** Whether to pass over guards, sharing and convexity. */
  readonly isShapeEnough?: boolean;
  /** Whether to stop at the first match. */
  readonly isOneEnough?: boolean;
  /** The readers of a wire that are worth trying for a hop. */
  readonly readers?: (wire: PortIndex, hop: Hop, cursor: Cursor) => Iterable<PortIndex>;
  readonly hubs?: HubIndex;
}

/**
 * Tries one pattern at one node by plain backtracking, and remembers the nearest miss. It explains
 * and rechecks matches, and is the oracle for the shared matcher.
 */
export function matchOne(
  rule: Rule,
  searcher: LeftSide,
  program: Program,
  anchor: NodeIndex,
  { isShapeEnough, isOneEnough, readers, hubs }: Narrowing = {},
): Outcome {
  const { graph } = program;
  const { route, pattern } = searcher;
  const cursor = new Cursor(program, hubs);
  const matches: Match[] = [];
  let nearest: Failure | undefined;
  let farthest = -1;
  const isDone = (): boolean => isOneEnough === true && matches.length > 0;
  const fail = (progress: number, failure: Failure): void => {
    if (progress <= farthest) return;
    farthest = progress;
    nearest = failure;
  };

  /**
   * Matches a node at position `count` of the route, in every layout and swap, and goes on from step `next`.
   */
  const place = (node: NodeIndex, count: number, next: number, by?: Hop, swaps = [0, 1]): void => {
    const form = route.forms[count];
    for (const layout of form === undefined ? [undefined] : layoutsOf(form, program, node)) {
      for (const swap of swaps) {
        if (swap !== 0 && (form !== undefined || !cursor.canSwap(node))) continue;
        cursor.place(count, node, swap, layout);
        if (by === undefined || cursor.joins(by, count)) walk(next, count + 1);
        if (isDone()) return;
      }
    }
  };
  const fits = (node: NodeIndex, op: Op, form: Form | undefined): boolean =>
    form === undefined ? program.op(node) === op : admits(form, program.op(node));

  const hop = (step: Hop, at: number, count: number): void => {
    const { move, from, op, form, arrival } = step;
    const port = move === "reader" ? cursor.output(from, step.port) : cursor.input(from, step.port);
    // `closeness`, below 1, ranks the failures within one hop: a wrong op, a wrong port, a node used twice.
    const miss = (condition: Failure["condition"], closeness: number): void =>
      fail(at + closeness, { condition, node: cursor.nodes[from], port, step });
    const wire = (move === "sibling" ? graph.portLink(port) : port) as PortIndex;
    miss("op", 0);
    const narrowed = move === "source" ? undefined : readers?.(wire, step, cursor);
    for (const far of narrowed ?? graph.portLinks(wire)) {
      if (isDone()) return;
      const node = graph.portNode(far) as NodeIndex;
      if (far === port || !fits(node, op, form)) continue;
      const isFree = form !== undefined && move !== "source";
      const swap = isFree ? 0 : (graph.portPosition(far) as number) ^ arrival;
      if (swap !== 0 && (move === "source" || !cursor.canSwap(node))) miss("link", 0.3);
      else if (cursor.holds(node, count)) miss("distinct", 0.6);
      else if (move === "source") place(node, count, at + 1);
      else if (!isFree || cursor.isFirstReader(far)) place(node, count, at + 1, step, [swap]);
    }
  };

  const walk = (at: number, count: number): void => {
    const step = route.steps[at];
    if (step === undefined) {
      const match = matchAt(rule, program, anchor, cursor.site(pattern, route));
      const refusal = isShapeEnough ? undefined : searcher.refusal(match, hubs);
      if (refusal === undefined) matches.push(match);
      else fail(at, refusal);
    } else if ("move" in step) hop(step, at, count);
    else if (cursor.passes(step)) walk(at + 1, count);
    else {
      const { kind } = step;
      const condition = CONDITIONS[kind];
      const port = condition === "data" ? undefined : cursor.input(step.node, step.port);
      fail(at, { condition, node: cursor.nodes[step.node], port, step });
    }
  };

  fail(-0.5, { condition: "op", node: anchor, port: undefined });
  if (fits(anchor, route.anchor, route.forms[0])) place(anchor, 0, 0);
  return { matches, nearest };
}

/** The inputs of a node that read a wire. */
export function inputsReading({ graph }: Program, node: NodeIndex, wire: PortIndex): PortIndex[] {
  return graph.inputs(node).filter((input) => graph.portLink(input) === wire);
}
