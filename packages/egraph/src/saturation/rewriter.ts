import type { NodeIndex, PortIndex } from "portloom/core";
import { accepts, ProgramError, type Transaction, type Type } from "portloom/program";
import { type Rule, ruleFailed } from "portloom/rewrite";
import type { Model } from "../model.js";
import type { Stage } from "../programs/stage.js";

/** One use of a rule: two outputs on the stage that it makes equal. */
export interface Instance {
  readonly rule: Rule;
  readonly left: PortIndex;
  readonly right: PortIndex;
}

/** The saturation that a rewriter works for. A method that returns false ends the work. */
export interface Supervisor {
  readonly model: Model;
  /** Where each use of a rule that changes the e-graph is to be noted, for a proof. */
  readonly instances: Instance[] | undefined;
  /** Called when a rule has changed the e-graph. */
  applied(rule: Rule): boolean;
  /** Called now and then during work that changes nothing, to check the limits. */
  poll(): boolean;
}

/** Applies one rule to an e-graph, a place at a time. */
export interface Rewriter {
  /** The anchors at which the rule may have something to add, given the changes since the last call. */
  begin(): number[];
  /** Applies the rule at one anchor. Returns false if the supervisor has ended the work. */
  rewriteAt(node: number): boolean;
}

/** Makes two classes equal. A class has one type, so a narrower value joins through a "widen" e-node. */
export function equate({ classes }: Model, a: number, b: number): void {
  const ours = classes.label(a).type as Type;
  const theirs = classes.label(b).type as Type;
  if (ours === theirs) {
    classes.merge(a, b);
    return;
  }
  const [wide, narrow, type] = accepts(ours, theirs) ? [a, b, ours] : [b, a, theirs];
  if (!accepts(type, classes.label(narrow).type as Type))
    throw new ProgramError("type-mismatch", `a ${theirs.name} cannot replace a ${ours.name}`);
  classes.merge(wide, classes.add(classes.labels.ofWidening(type), [narrow], wide));
}

/** Runs a rule's own code on the stage, and blames the rule for an error. Gives `undefined` if it aborts. */
export function onStage<Result>(
  model: Model,
  rule: Rule,
  anchor: number,
  work: (stage: Stage, tx: Transaction) => Result,
): Result | undefined {
  const { stage } = model;
  try {
    return stage.attempt((tx) => work(stage, tx));
  } catch (cause) {
    if (cause instanceof ProgramError && cause.code === "aborted") return undefined;
    throw ruleFailed(
      rule.name,
      { describe: () => String(model.classes.label(anchor)) },
      anchor as NodeIndex,
      cause,
    );
  }
}
