import type { NodeIndex, PortIndex } from "portloom/core";
import { sameValue, type Transaction } from "portloom/program";
import {
  COST_TOLERANCE,
  type Cost,
  type Rule,
  type Runner,
  SIZE,
  type Strategy,
} from "portloom/rewrite";
import { Extractor } from "./extraction/extract.js";
import { Model } from "./model.js";
import { Bridge, type Pick } from "./programs/bridge.js";
import { innerNodes } from "./programs/frame.js";
import { Saturation, type SaturationLimits } from "./saturation/saturate.js";

/** What `equalitySaturation` takes. The limits hold for each time that it runs. */
export interface EqualitySaturationOptions extends SaturationLimits {
  /** By default the number of nodes. */
  readonly cost?: Cost;
}

/** Saturation may take this share of the time that the run has left. The rest is for putting the result in. */
const TIME_SHARE = 0.5;

/**
 * A strategy that saturates the program in an e-graph, and puts the cheapest form that it finds in the
 * program's place, as one step. It takes no step unless that lowers the cost.
 *
 * @example
 * rewrite(program, equalitySaturation(rules, { cost }));
 */
export function equalitySaturation(
  rules: readonly Rule[],
  options: EqualitySaturationOptions = {},
): Strategy {
  const { cost = SIZE, seconds = Number.POSITIVE_INFINITY, signal } = options;
  return (given) => {
    const run = given as Runner;
    const { program } = run;
    const model = new Model();
    const original = model.read(program, (node) => !run.admits([node]));
    const limits: SaturationLimits = {
      ...options,
      seconds: Math.min(seconds, TIME_SHARE * run.secondsLeft),
      signal: {
        get aborted() {
          return !run.proceed() || signal?.aborted === true;
        },
      },
    };
    new Saturation(model, rules, limits).run();
    if (!run.proceed()) return;
    const before = cost.total(program);
    const { pick, cost: after } = new Extractor(model, cost).result();
    if (!(after < before - COST_TOLERANCE)) return;
    const bridge = new Bridge(model.classes, program, pick);
    const replaced = bindUnchanged(model, original, bridge, pick);
    run.step("equality saturation", replaced, (tx) => {
      relink(tx, model, bridge);
      for (const node of replaced.toReversed()) tx.prune(node);
      return cost.total(program) < before - COST_TOLERANCE;
    });
  };
}

/** Tells a bridge of the program's nodes that are already as it would make them. Returns the others. */
function bindUnchanged(
  { classes, frame }: Model,
  original: Bridge,
  bridge: Bridge,
  pick: Pick,
): NodeIndex[] {
  const { program } = original;
  for (const id of [...frame.inputs, ...frame.fixed.keys()])
    bridge.bind(original.nodeOf(id) as NodeIndex, id);
  return innerNodes(program).filter((node) => {
    const id = original.idOfNode(node) as number;
    if (frame.fixed.has(id)) return false;
    const ours = program.graph.inputLinks(node);
    const wanted =
      pick(id) === id &&
      bridge.nodeOf(id) === undefined &&
      classes.operandsOf(id).map((operand) => bridge.boundPort(operand));
    const stays =
      wanted &&
      (program.op(node).commutative
        ? sameValue(ours.sort(), wanted.sort())
        : sameValue(ours, wanted));
    if (stays) bridge.bind(node, id);
    return !stays;
  });
}

function relink(tx: Transaction, { frame }: Model, bridge: Bridge): void {
  frame.linkFixed(tx, bridge);
  for (const [name, { id }] of frame.outputs)
    tx.link(bridge.port(tx, id), tx.program.output(name).port as PortIndex);
}
