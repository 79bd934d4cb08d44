import { sameValue } from "portloom/program";
import { invalidRule, RewriteError } from "../errors.js";
import { type Guard, LeftSide } from "./left-side.js";
import { type Pattern, recordLeft, recordRight, type Side } from "./pattern.js";
import { compiled, patternRule, type Rule } from "./rule.js";

/**
 * The rule from right to left, with the same guard. Its right side must be able to be a left side:
 * it uses every variable, and passes captured data on without computing with it.
 */
export function reverseRule(original: Rule): Rule {
  const { searcher, sides } = compiled(original);
  if (sides === undefined || !(searcher instanceof LeftSide)) {
    throw invalidRule(original.name, "only a rule with `from` and `to` can be reversed");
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
  const withData: Side = (...placeholders) =>
    side(
      ...shape.variables.map(({ kind }, at) =>
        kind === "data" ? (values[at] as never) : placeholders[at],
      ),
    );
  const expected = shape.nodes.map((node) =>
    node.capture === undefined ? node : { ...node, capture: undefined, data: values[node.capture] },
  );
  try {
    const actual = recordRight(name, withData, shape);
    return sameValue([actual.nodes, actual.outputs], [expected, shape.outputs]);
  } catch (error) {
    if (error instanceof RewriteError) return false;
    throw error;
  }
}
