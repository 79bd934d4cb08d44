import { checkCopy, type NodeIndex, PortloomError } from "portloom/core";
import { Program, ProgramError, showValue, type Transaction } from "portloom/program";
import { ruleFailed } from "../errors.js";

/**
 * The edits of one step. Returning `false` declines it and leaves nothing. `Given` is what it gets
 * after the transaction: a rule's `apply` gets the match.
 */
export type Edit<Given extends unknown[] = []> = (
  tx: Transaction,
  ...given: Given
  // biome-ignore lint/suspicious/noConfusingVoidType: an edit that never declines returns void
) => boolean | void;

/**
 * Makes one named edit of some nodes in a transaction of its own, and prunes what it leaves dead.
 * Returns false, with the program as it was, if the edit declined, aborted, changed nothing, would
 * reorder effects or was refused by a user's check. Any other failure is the rule's, and is thrown.
 */
export function takeStep(
  program: Program,
  name: string,
  nodes: readonly NodeIndex[],
  edit: Edit,
): boolean {
  const { revision, depth } = program.journal;
  try {
    return program.transact(
      (tx) => {
        const start = program.journal.length;
        const before = program.graph.nodeCount;
        if (edit(tx) !== false && program.journal.length > start) {
          const survivors = pruneAfter(tx, start);
          if (survivors || program.graph.nodeCount !== before || changedAnything(tx)) return true;
        }
        tx.revert();
        return false;
      },
      { name, nodes, replaces: true },
    );
  } catch (cause) {
    // After an outermost commit, only an observer can have thrown.
    if (depth === 0 && program.journal.revision !== revision) throw cause;
    const code = cause instanceof PortloomError ? cause.code : undefined;
    if (code === "aborted" || code === "check-failed" || code === "effect-order") return false;
    throw ruleFailed(name, program, nodes.at(-1), cause);
  }
}

/** Refuses what is not a program. */
export function requireProgram(program: Program): void {
  checkCopy(program);
  if (program instanceof Program) return;
  const advice =
    "linkPorts" in Object(program)
      ? "A bare graph has no ops: make a program of it with fromPortGraph(graph, opOf)."
      : "Make one with program(inputs, body).";
  throw new ProgramError(
    "wrong-arguments",
    `Rules apply to a Program, not to ${showValue(program)}. ${advice}`,
  );
}

/** Refuses a frozen program. Every step in it would be declined, which would look like saturation. */
export function requireEditable(program: Program): void {
  requireProgram(program);
  if (!program.frozen) return;
  const message =
    "Cannot rewrite the body of a subprogram, which is frozen. Rewrite the program that holds it with { deep: true }, or a copy: new Program(op.body).";
  throw new ProgramError("check-failed", message);
}

/** Prunes the nodes that were added or lost a reader. Returns whether an added one is left. */
function pruneAfter(tx: Transaction, start: number): boolean {
  const suspects = new Suspects();
  tx.program.journal.visit(suspects, start);
  for (const node of suspects.released) tx.prune(node);
  for (const node of suspects.added) tx.prune(node);
  return suspects.added.some((node) => tx.program.graph.containsNode(node));
}

class Suspects {
  readonly added: NodeIndex[] = [];
  readonly released: NodeIndex[] = [];

  nodeAdded(node: NodeIndex): void {
    this.added.push(node);
  }

  unlinked(source: NodeIndex): void {
    if (this.released.at(-1) !== source) this.released.push(source);
  }
}

function changedAnything(tx: Transaction): boolean {
  const { removed, updated, rewired } = tx.change();
  return removed.length + updated.length + rewired.length > 0;
}
