import type { Pattern, PatternSource } from "portloom/rewrite";
import type { Classes } from "../storage/classes.js";
import { NONE } from "../storage/node-table.js";

interface Addition {
  readonly label: number;
  /** Its operands as indices into `values`, and a reused list for their ids. */
  readonly slots: readonly number[];
  readonly operands: number[];
  /** The index of its first output in `values`, and how many outputs it has. */
  readonly first: number;
  readonly outputs: number;
  /** The output of the rule that it gives, or `NONE`. */
  readonly result: number;
}

/** A right side that is the same at every match, ready to be added to an e-graph without allocating. */
export class Template {
  /** The ids of the variables, which the caller sets, and then of the outputs of its nodes. */
  readonly values: number[];
  private readonly additions: Addition[];
  private readonly results: number[];

  constructor(
    private readonly classes: Classes,
    { variables, nodes, outputs }: Pattern,
  ) {
    const firsts = [variables.length];
    for (const [at, { op }] of nodes.entries()) firsts.push(firsts[at] + op.outputs.length);
    const slotOf = (source: PatternSource): number =>
      source.variable === undefined ? firsts[source.node] + source.output : source.variable;
    this.values = Array.from({ length: firsts[nodes.length] }, () => NONE);
    this.results = outputs.map(slotOf);
    this.additions = nodes.map(({ op, data, inputs }, at) => ({
      label: classes.labels.ofOp(op, data),
      slots: inputs.map(slotOf),
      operands: inputs.map(() => NONE),
      first: firsts[at],
      outputs: op.outputs.length,
      result: op.outputs.length === 1 ? this.results.indexOf(firsts[at]) : NONE,
    }));
  }

  /** Adds its nodes. A new one that gives an output joins that output's class at once, which spares a merge. */
  add(roots: readonly number[]): void {
    const { classes, values, additions } = this;
    for (let at = 0; at < additions.length; at++) {
      const { label, slots, operands, first, outputs, result } = additions[at];
      for (let index = 0; index < slots.length; index++) operands[index] = values[slots[index]];
      let node = classes.lookUp(label, operands);
      if (node === NONE) {
        const mayJoin =
          result !== NONE && classes.label(roots[result]).type === classes.labels.all[label].type;
        node = classes.add(label, operands, mayJoin ? roots[result] : NONE);
      }
      if (outputs === 1) values[first] = node;
      else
        for (let index = 0; index < outputs; index++)
          values[first + index] = classes.output(node, index);
    }
  }

  /** The id of one of the rule's outputs, after `add`. */
  result(index: number): number {
    return this.values[this.results[index]];
  }
}
