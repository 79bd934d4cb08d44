import type { Either } from "fp-ts/lib/Either.js";
import { attempt } from "portloom/core";
import { sameValue, type Transaction } from "portloom/program";
import { RewriteError } from "../errors.js";
import { inputsReading, matchOne } from "../matching/backtrack.js";
import { inWords } from "../matching/explain.js";
import type { Match, Site } from "../matching/match.js";
import { LeftSide } from "../rules/left-side.js";
import { compiled } from "../rules/rule.js";
import { type Edit, requireEditable, takeStep } from "./step.js";

/** The edit that applies a match. */
export function editOf(match: Match): Edit {
  const { applier } = compiled(match.rule);
  return (tx: Transaction) => applier(tx, match);
}

/**
 * Applies a match in a transaction, after checking that it still stands. Returns whether the
 * program changed: a rule may decline. Throws a `RewriteError` if the match is stale or refused.
 */
export function applyMatch(match: Match): boolean {
  requireEditable(match.program);
  recheck(match);
  return takeStep(match.program, match.rule.name, match.nodes, editOf(match));
}

/** `applyMatch`, with a stale or refused match as a `Left`. */
export function tryApplyMatch(match: Match): Either<RewriteError, boolean> {
  return attempt(RewriteError, () => applyMatch(match));
}

function recheck(match: Match): void {
  const { rule, program, anchor, nodes, generations } = match;
  const stale = (why: string, node = anchor): RewriteError =>
    new RewriteError("stale-match", rule.name, `the match is stale: ${why}.`, { node });
  const gone = nodes.find((node, index) => program.graph.generation(node) !== generations[index]);
  if (gone !== undefined) throw stale(`node ${gone} was removed or moved`, gone);
  if (!program.graph.containsNode(anchor)) throw stale(`node ${anchor} was removed or moved`);

  const { searcher } = compiled(rule);
  const isSame = (site: Site | undefined): boolean =>
    site !== undefined &&
    sameValue([site.nodes, site.inputs, site.outputs], [nodes, match.inputs, match.outputs]) &&
    sameValue(site.data, match.data);
  if (searcher instanceof LeftSide) {
    const { matches } = matchOne(rule, searcher, program, anchor, {
      isShapeEnough: true,
      readers: (wire) => nodes.flatMap((node) => inputsReading(program, node, wire)),
    });
    if (matches.some(isSame)) {
      const refusal = searcher.refusal(match);
      if (refusal === undefined) return;
      const { message, node } = inWords(program, searcher, refusal);
      throw new RewriteError("refused", rule.name, message, { node });
    }
  } else if (isSame(searcher.siteAt(program, anchor))) return;
  throw stale(`the links or data around ${program.describe(anchor)} have changed`);
}
