import { messageOf, type NodeIndex, PortloomError } from "portloom/core";
import type { Program } from "portloom/program";

/** A rule that cannot be defined, or a match that cannot be applied. */
export class RewriteError extends PortloomError<
  "invalid-rule" | "stale-match" | "refused" | "rule-failed"
> {
  override name = "RewriteError";
  /** The name of the rule. */
  readonly rule: string;
  /** The node at fault, if one is. */
  readonly node: NodeIndex | undefined;

  constructor(
    code: RewriteError["code"],
    rule: string,
    message: string,
    options: ErrorOptions & { node?: NodeIndex } = {},
  ) {
    super(code, `Rule ${JSON.stringify(rule)}: ${message}`, options);
    this.rule = rule;
    this.node = options.node;
  }
}

/** The error for a rule whose definition is invalid, whatever program it is used on. */
export function invalidRule(rule: string, fault: string): RewriteError {
  return new RewriteError("invalid-rule", rule, `${fault}.`);
}

/** Wraps what a rule's own code threw. */
export function ruleFailed(
  rule: string,
  program: Pick<Program, "describe">,
  node: NodeIndex | undefined,
  cause: unknown,
): RewriteError {
  const place = node === undefined ? "" : ` at ${program.describe(node)}`;
  const reason = messageOf(cause);
  return new RewriteError("rule-failed", rule, `it failed${place}: ${reason}`, { cause, node });
}
