import type { NodeIndex, PortIndex } from "portloom/core";
import type { Program } from "portloom/program";
import type { LeftSide, Refusal } from "../rules/left-side.js";
import type { Rule } from "../rules/rule.js";
import { Cursor } from "./cursor.js";
import { type Match, matchAt } from "./match.js";
import type { Hop, Test } from "./route.js";

/** A refusal, with the step of the route that it came from, if any. */
export interface Failure extends Refusal {
  readonly step?: Hop | Test;
}

/** What trying one pattern at one node gave. */
export interface Outcome {
  readonly matches: Match[];
  /** The failure that came after the most progress. */
  readonly nearest: Failure | undefined;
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
  demand: "shape" | "conditions" = "conditions",
): Outcome {
  const { graph } = program;
  const { route, pattern } = searcher;
  const cursor = new Cursor(program);
  const matches: Match[] = [];
  let nearest: Failure | undefined;
  let farthest = -1;
  const fail = (progress: number, failure: Failure): void => {
    if (progress <= farthest) return;
    farthest = progress;
    nearest = failure;
  };

  const place = (node: NodeIndex, swaps: number[], count: number, next: number): void => {
    for (const swap of swaps) {
      cursor.nodes[count] = node;
      cursor.swaps[count] = swap;
      walk(next, count + 1);
    }
  };
  const bothWays = (node: NodeIndex): number[] => (cursor.canSwap(node) ? [0, 1] : [0]);

  const hop = (step: Hop, at: number, count: number): void => {
    const { move, from, op, arrival } = step;
    const port = move === "reader" ? cursor.output(from, step.port) : cursor.input(from, step.port);
    const miss = (condition: Failure["condition"], closeness: number): void =>
      fail(at + closeness, { condition, node: cursor.nodes[from], port, step });
    const wire = move === "sibling" ? graph.portLink(port) : port;
    miss("op", 0);
    for (const far of graph.portLinks(wire as PortIndex)) {
      const node = graph.portNode(far) as NodeIndex;
      if (far === port || program.op(node) !== op) continue;
      const swap = (graph.portPosition(far) as number) ^ arrival;
      if (swap !== 0 && (move === "source" || !cursor.canSwap(node))) miss("link", 0.3);
      else if (cursor.holds(node, count)) miss("distinct", 0.6);
      else place(node, move === "source" ? bothWays(node) : [swap], count, at + 1);
    }
  };

  const walk = (at: number, count: number): void => {
    const step = route.steps[at];
    if (step === undefined) {
      const match = matchAt(rule, program, anchor, cursor.site(pattern, route));
      const refusal = demand === "shape" ? undefined : searcher.refusal(match);
      if (refusal === undefined) matches.push(match);
      else fail(at, refusal);
    } else if ("move" in step) hop(step, at, count);
    else if (cursor.passes(step)) walk(at + 1, count);
    else {
      const { kind } = step;
      const onWire = kind === "link" || kind === "same-wire";
      const port = onWire ? cursor.input(step.node, step.port) : undefined;
      fail(at, { condition: onWire ? kind : "data", node: cursor.nodes[step.node], port, step });
    }
  };

  if (program.op(anchor) === route.anchor) place(anchor, bothWays(anchor), 0, 0);
  else fail(0, { condition: "op", node: anchor, port: undefined });
  return { matches, nearest };
}
