import { type NodeIndex, PortloomError } from "portloom/core";

/** A definition, an edit or a transaction that was refused. */
export class ProgramError extends PortloomError<
  | "invalid-definition"
  | "wrong-arguments"
  | "type-mismatch"
  | "undecided-type"
  | "invalid-data"
  | "unlinked-input"
  | "single-use"
  | "duplicate-name"
  | "unknown-name"
  | "foreign-wire"
  | "aborted"
  | "check-failed"
  | "analysis-failed"
  | "closed-transaction"
  | "edit-while-observing"
  | "not-convex"
  | "effect-order"
  | "too-large"
  | "unsavable"
  | "invalid-state"
> {
  override name = "ProgramError";
  /** The node at fault, if one is. It may have gone with the rollback. */
  readonly node: NodeIndex | undefined;

  constructor(
    code: ProgramError["code"],
    message: string,
    node?: NodeIndex,
    options?: ErrorOptions,
  ) {
    super(code, message, options);
    this.node = node;
  }
}

/**
 * The error for an input or an output that is not among the `known`.
 * @internal
 */
export function unknownName(side: string, name: string, known: readonly string[]): ProgramError {
  const first = known.slice(0, 8).map((each) => JSON.stringify(each));
  const list = first.join(", ") + (known.length > first.length ? ", ..." : "");
  const message = `The program has no ${side} named ${JSON.stringify(name)}. It has: ${list || "none"}.`;
  return new ProgramError("unknown-name", message);
}
