import type { NodeIndex } from "portloom/core";
import { type Op, ProgramError, showValue, type Type } from "portloom/program";
import type { Cost } from "portloom/rewrite";
import { EGraphError } from "../errors.js";
import type { Model } from "../model.js";
import { Stage } from "../programs/stage.js";

/** Stands for an infinite weight, so that two terms which both have one can still be compared. */
const PROHIBITIVE = 1e30;

/** The weight of each e-node under a cost, or else a file's own. One that may not be taken has none. */
export function weigher(
  model: Model,
  cost: Cost | undefined,
): (node: number) => number | undefined {
  const { classes, file } = model;
  const weightOf =
    cost === undefined ? (node: number) => file?.nodes.get(node)?.cost ?? 1 : byCost(model, cost);
  return (node) => {
    if (classes.label(node).kind !== "op") return 0;
    const weight = file?.nodes.get(node)?.subsumed ? undefined : weightOf(node);
    if (weight === undefined || weight >= 0) return weight && Math.min(weight, PROHIBITIVE);
    const message = `The cost of ${classes.label(node)} must be a number from 0 up, not ${showValue(weight)}.`;
    throw new EGraphError("invalid-cost", message);
  };
}

function byCost(model: Model, cost: Cost): (node: number) => number | undefined {
  const { classes } = model;
  const { weight } = cost;
  if (weight === undefined) return byProbing(model, cost);
  return (id) => {
    const { op, data } = classes.label(id) as { op: Op; data: unknown };
    if (weight.length <= 2) return Number((weight as (op: Op, data: unknown) => number)(op, data));
    const { stage } = model;
    const node = stage.transact((tx) =>
      stage.place(
        tx,
        id,
        classes.operandsOf(id).map((operand) => stage.witness(tx, operand)),
      ),
    );
    try {
      return Number(weight(op, data, node, stage));
    } catch (error) {
      // An analysis has refused an operand, so no program with this node has a cost.
      if (error instanceof ProgramError && error.code === "check-failed") return undefined;
      throw error;
    }
  };
}

/** A cost of whole programs has no weights, so each node is weighed as a program by itself. */
function byProbing({ classes, facts }: Model, cost: Cost): (node: number) => number {
  const known = new Map<unknown, number>();
  return (id) => {
    const label = classes.label(id);
    const kept = known.get(label);
    if (kept !== undefined) return kept;
    const probe = new Stage(classes, facts);
    const sources = probe.transact((tx) =>
      classes.operandsOf(id).map((operand, at) => {
        const port = tx.addInput(`in${at}`, classes.label(operand).type as Type);
        probe.bridge.note(probe.graph.portNode(port) as NodeIndex, operand);
        return port;
      }),
    );
    let weight = 1;
    try {
      const before = cost.total(probe);
      probe.transact((tx) => {
        for (const [at, port] of probe.graph.outputs(probe.place(tx, id, sources)).entries())
          tx.addOutput(`out${at}`, port);
      });
      weight = Math.max(0, cost.total(probe) - before) || 0;
    } catch {
      // The cost may need the real program's terminals. The weight then stays 1, and the cost only judges the
      // results.
    }
    if (!probe.wasAsked) known.set(label, weight);
    return weight;
  };
}
