import { sameValue } from "portloom/program";
import { invalidRule, RewriteError } from "../errors.js";
import { type Guard, LeftSide } from "./left-side.js";
import type { Pattern } from "./pattern.js";
import { recordLeft, recordRight, type Side } from "./recorder.js";
import { compiled, patternRule, type Rule } from "./rule.js";

/**
 * The rule from right to left, with the same guard. Its right side must be able to be a left side:
 * it uses every variable, and passes captured data on without computing with it.
 */
export function reverseRule(original: Rule): Rule {
  const { searcher, sides } = compiled(original);
  if (sides === undefined || !(searcher instanceof LeftSide)) {
    throw invalidRule(
      original.name,
      "only a rule with `from` and `to` can be reversed, and not if `to` takes the match",
    );
  }
  const name = `${original.name} (reversed)`;
  const { pattern, sharing, guard } = searcher;
  const variables = pattern.variables.length;
  const left = recordLeft(name, sides.to, variables);
  const captures = pattern.variables.some(({ kind }) => kind === "data");
  const when: Guard | undefined = captures
    ? (...values) => keepsShape(name, sides.to, left, values) && (guard?.(...values) ?? true)
    : guard;
  return patternRule(name, { from: sides.to, to: sides.from, sharing, when, variables });
}

/** A right side may branch on captured data; the reverse holds only where it takes this shape. */
function keepsShape(name: string, side: Side, shape: Pattern, values: readonly unknown[]): boolean {
  const ops = shape.nodes.flatMap(({ among, capture }) => (among === undefined ? [] : capture));
  const isData = (at: number | undefined): at is number =>
    at !== undefined && shape.variables[at].kind === "data" && !ops.includes(at);
  const withData: Side = (...placeholders) =>
    side(
      ...placeholders.map((placeholder, at) => (isData(at) ? (values[at] as never) : placeholder)),
    );
  const describe = ({ nodes, outputs }: Pattern): unknown => [
    nodes.map(({ op, inputs, capture, data }) => [
      op.family,
      inputs,
      isData(capture) ? values[capture] : (capture ?? data),
    ]),
    outputs,
  ];
  try {
    const actual = recordRight(name, withData, shape);
    return actual !== undefined && sameValue(describe(actual), describe(shape));
  } catch (error) {
    if (error instanceof RewriteError) return false;
    throw error;
  }
}
