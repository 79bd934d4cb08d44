import type { NodeIndex, PortIndex } from "portloom/core";
import { type Program, sameValue, Trace, type TraceData } from "portloom/program";
import { type Rule, requireProgram } from "portloom/rewrite";
import { Model } from "../model.js";
import { Bridge } from "../programs/bridge.js";
import { innerNodes } from "../programs/frame.js";
import type { Instance } from "../saturation/rewriter.js";
import { Saturation, type SaturationLimits } from "../saturation/saturate.js";
import { isFixed } from "../storage/labels.js";
import { Explanation } from "./explanation.js";
import { Player, type ProofStep } from "./player.js";

/** What `proveEqual` takes. */
export interface ProveOptions extends SaturationLimits {
  /** An output of each program to compare. By default, all are compared by name. */
  readonly outputs?: readonly [first: string, second: string];
}

/** The result of `proveEqual`. Rules can show that two things are equal, and never that they differ. */
export type Proof =
  | {
      readonly verdict: "proved";
      readonly steps: readonly ProofStep[];
      /** The first program turning into the second, with one step for each of `steps`. */
      readonly trace: TraceData;
    }
  | { readonly verdict: "undecided"; readonly reason: string };

/** What an output or a fixed node reads in each program, as ids that must be shown equal. */
interface Goal {
  readonly ours: number;
  readonly theirs: number;
  /** Finds the port that reads it in a copy of the first program. */
  inputIn(copy: Program, fixed: readonly NodeIndex[]): PortIndex;
}

/**
 * Tries to show that two programs, or two outputs, are equal if some rules are true. Inputs of one name are
 * the same value. Both programs must have the same fixed nodes, such as impure ones, in the same order, and
 * those must read equal values.
 *
 * @example
 * const proof = proveEqual(cube, expansion, ringLaws);
 * if (proof.verdict === "proved") mount(element, proof.trace);
 */
export function proveEqual(
  first: Program,
  second: Program,
  rules: readonly Rule[],
  options: ProveOptions = {},
): Proof {
  requireProgram(second);
  const model = new Model();
  const own = model.read(first);
  const { classes } = model;
  const other = first === second ? own : new Bridge(classes, second);
  const mismatch =
    (options.outputs ? undefined : outputMismatch(first, second)) ??
    (other === own ? undefined : share(model, own, other));
  if (mismatch !== undefined) return { verdict: "undecided", reason: mismatch };
  const goals = goalsOf(model, first, other, options.outputs);
  const instances: Instance[] = [];
  let proved = 0;
  const holds = (): boolean => {
    while (
      proved < goals.length &&
      classes.find(goals[proved].ours) === classes.find(goals[proved].theirs)
    )
      proved++;
    return proved === goals.length;
  };
  model.keepsStage = true;
  const { stop } = new Saturation(model, rules, options, holds, instances).run();
  return stop === "goal"
    ? explain(model, goals, instances)
    : { verdict: "undecided", reason: REASONS[stop] };
}

const REASONS = {
  saturated: "The rules have nothing more to add, and do not show it.",
  nodes: "It was not shown within the limit on nodes.",
  rounds: "It was not shown within the limit on rounds.",
  time: "It was not shown in time.",
  aborted: "The search was aborted.",
} as const;

function outputMismatch(first: Program, second: Program): string | undefined {
  const [ours, theirs] = [first, second].map(
    ({ outputs }) => new Set(outputs.map(({ name }) => name)),
  );
  const lone = [...ours, ...theirs].find((name) => !ours.has(name) || !theirs.has(name));
  return lone === undefined
    ? undefined
    : `Only one program has the output ${JSON.stringify(lone)}. Name a pair with \`outputs\`.`;
}

function fixedNodesOf(program: Program): NodeIndex[] {
  return innerNodes(program).filter((node) => isFixed(program.op(node)));
}

/** Gives the second program's inputs and fixed nodes the ids of the first's, or says why that cannot be. */
function share({ frame }: Model, own: Bridge, other: Bridge): string | undefined {
  const [first, second] = [own.program, other.program];
  const isAlike = (ours: NodeIndex, theirs: NodeIndex): boolean =>
    first.op(ours) === second.op(theirs) && sameValue(first.data(ours), second.data(theirs));
  const inputs = new Map(first.inputs.map(({ name, node }) => [name, node]));
  for (const { name, node } of second.inputs) {
    const partner = inputs.get(name);
    if (partner === undefined && !second.op(node).outputs[0].singleUse)
      frame.readInput(other, node);
    else if (partner !== undefined && isAlike(partner, node))
      other.note(node, own.idOfNode(partner) as number);
    else
      return `The programs do not give the input ${JSON.stringify(name)} the same type and facts.`;
  }
  const [ours, theirs] = [first, second].map(fixedNodesOf);
  for (let at = 0; at < Math.max(ours.length, theirs.length); at++) {
    if (at >= Math.min(ours.length, theirs.length) || !isAlike(ours[at], theirs[at])) {
      const lone =
        at < ours.length
          ? `${first.describe(ours[at])} of the first`
          : `${second.describe(theirs[at])} of the second`;
      return `Rules cannot change fixed nodes here, and ${lone} program has no partner in the other.`;
    }
    other.note(theirs[at], own.idOfNode(ours[at]) as number);
  }
  return undefined;
}

function goalsOf(
  { frame }: Model,
  first: Program,
  other: Bridge,
  outputs: ProveOptions["outputs"],
): Goal[] {
  const second = other.program;
  const idAt = (node: NodeIndex, index: number): number =>
    other.id(second.source(node, index) as PortIndex);
  const pairs = outputs ? [outputs] : first.outputs.map(({ name }) => [name, name]);
  const ofOutputs = pairs.map(
    ([ours, theirs]): Goal => ({
      ours: frame.outputs.get(first.output(ours).name)?.id as number,
      theirs: idAt(second.output(theirs).node, 0),
      inputIn: (copy) => copy.output(ours).port,
    }),
  );
  const partners = fixedNodesOf(second);
  const ofFixed = [...frame.fixed.values()].flatMap((sources, at) =>
    sources.map(
      (ours, index): Goal => ({
        ours,
        theirs: idAt(partners[at], index),
        inputIn: (copy, fixed) => copy.graph.input(fixed[at], index) as PortIndex,
      }),
    ),
  );
  return [...ofOutputs, ...ofFixed];
}

/** Every use of a rule is on the stage, so its terms and their equalities are all that a proof needs. */
function explain({ stage }: Model, goals: readonly Goal[], instances: readonly Instance[]): Proof {
  const ends = stage.transact((tx) =>
    goals.map(({ ours, theirs }) => [ours, theirs].map((id) => stage.bridge.port(tx, id))),
  );
  const terms = new Model();
  const read = terms.read(stage);
  const equalities = instances.map(({ rule, left, right }) => ({
    rule,
    left: read.id(left),
    right: read.id(right),
  }));
  const explanation = new Explanation(terms.classes, equalities);
  const copy = terms.write();
  const fixed = [...terms.frame.fixed.keys()].map((id) => copy.nodeOf(id) as NodeIndex);
  const trace = new Trace(copy.program);
  const player = new Player(copy);
  for (const [at, [from, to]] of ends.entries())
    player.play(
      goals[at].inputIn(copy.program, fixed),
      explanation.moves(read.id(from), read.id(to)),
    );
  trace.stop();
  return { verdict: "proved", steps: player.steps, trace };
}
