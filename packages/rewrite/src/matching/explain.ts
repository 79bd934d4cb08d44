import type { NodeIndex, PortIndex } from "portloom/core";
import { type Program, showValue } from "portloom/program";
import { LeftSide } from "../rules/left-side.js";
import { anchored, type Rule } from "../rules/rule.js";
import { requireProgram } from "../steps/step.js";
import { type Failure, inputsReading, matchOne } from "./backtrack.js";
import type { Cursor } from "./cursor.js";
import { admitsFamily } from "./form.js";
import { FEW_READERS, HubIndex } from "./hubs.js";
import type { Mismatch } from "./match.js";
import type { Hop } from "./route.js";

/**
 * Says why a rule does not match with its first output at a node, or returns `undefined` if it
 * does. Of the ways to swap commutative inputs, it reports the one that got furthest.
 */
export function explain(program: Program, rule: Rule, node: NodeIndex): Mismatch | undefined {
  requireProgram(program);
  const { searcher } = anchored(rule);
  if (searcher instanceof LeftSide) {
    const { matches, nearest } = matchOne(rule, searcher, program, node, {
      isOneEnough: true,
      readers: likelyReaders,
      hubs: HubIndex.forQueries(program),
    });
    return matches.length > 0 ? undefined : inWords(program, searcher, nearest as Failure);
  }
  const searched = searcher.appliesTo(program.op(node));
  if (searched && searcher.siteAt(program, node) !== undefined) return undefined;
  const verdict = searched ? "found nothing" : "is not run";
  const message = `The rule's searcher ${verdict} at ${program.describe(node)}.`;
  return { condition: searched ? "search" : "op", node, port: undefined, message };
}

/** The readers of a hub that could be a hop's node, and a few that cannot, to name as the near miss. */
function* likelyReaders(wire: PortIndex, hop: Hop, cursor: Cursor): Iterable<PortIndex> {
  const { program, hubs } = cursor;
  const { graph } = program;
  if (graph.numLinks(wire) <= FEW_READERS) return yield* graph.portLinks(wire);
  if (hop.form !== undefined) {
    for (const [family, readers] of hubs.readers(wire))
      if (admitsFamily(hop.form, family)) yield* readers;
    return;
  }
  const [way, readers] = cursor.narrowest(hop);
  if (way === hop) return yield* readers;
  yield* hubs.readers(wire).get(hop.op.family)?.slice(0, FEW_READERS) ?? [];
  for (const reader of readers)
    yield* inputsReading(program, graph.portNode(reader) as NodeIndex, wire);
}

/** Puts a failed match into a message for the rule's author. */
export function inWords(program: Program, searcher: LeftSide, failure: Failure): Mismatch {
  const { condition, node, port } = failure;
  const sentence = sentenceFor(program, searcher, failure);
  return { condition, node, port, message: `${sentence[0].toUpperCase()}${sentence.slice(1)}.` };
}

function sentenceFor(program: Program, searcher: LeftSide, failure: Failure): string {
  const { graph } = program;
  const { condition, step } = failure;
  const node = program.describe(failure.node);

  if (condition === "guard") return `the shape matches at ${node}, but the rule's guard said no`;
  if (condition === "convex") {
    return `the match is not convex: a path leaves it and comes back through ${node}`;
  }
  if (condition === "data") {
    const wanted =
      step && "kind" in step && step.kind === "data" ? showValue(step.data) : undefined;
    return `the data of ${node} is not ${wanted ?? "the value that its variable already has"}`;
  }
  if (
    step !== undefined &&
    (failure.port === undefined || ("kind" in step && /^(spread|same-list)$/.test(step.kind)))
  ) {
    return `${node} does not have the wires, or the body, that the pattern has there`;
  }
  if (failure.port === undefined) {
    const [form] = searcher.route.forms;
    if (form !== undefined && admitsFamily(form, program.op(failure.node).family)) {
      return `the inputs or outputs of ${node} do not fit those that the pattern gives it`;
    }
    return `the pattern starts at ${searcher.route.anchor.name}, not at ${node}`;
  }
  const port = program.describePort(failure.port);
  if (condition === "shared") return `${port} is also read outside the match`;
  if (step !== undefined && "move" in step && step.move !== "source") {
    const relation = step.move === "reader" ? "is not read by" : "does not share its wire with";
    return `${port} ${relation} input ${step.arrival} of a further ${step.op.name}`;
  }
  const source = graph.portLink(failure.port);
  const reads = `${port} reads ${source === undefined ? "nothing" : program.describePort(source)}`;
  if (condition === "same-wire") return `${reads}, not the wire that its variable already has`;
  if (condition === "distinct") return `${reads}, which already plays another node of the pattern`;
  if (step !== undefined && "move" in step) {
    return `${reads}, where the pattern has output ${step.arrival} of ${step.op.name}`;
  }
  return `${reads}, where the pattern has an output of another matched node`;
}
