import type { PortIndex } from "portloom/core";
import { type Analysis, defineAnalysis, type Op } from "portloom/program";
import type { Folding, Rule } from "portloom/rewrite";
import { equate, onStage, type Rewriter, type Supervisor } from "./rewriter.js";

/** The constant that a class holds. */
type Constant = { readonly op: Op; readonly data: unknown } | undefined;

const analyses = new WeakMap<Folding, Analysis<Constant>>();

/**
 * `foldConstants` in an e-graph. An analysis says which classes hold a constant, so a class that is
 * merged with one passes that on to all its readers.
 */
export class Folder implements Rewriter {
  private readonly analysis: Analysis<Constant>;
  private searched = 0;

  constructor(
    private readonly rule: Rule,
    private readonly folding: Folding,
    private readonly supervisor: Supervisor,
  ) {
    this.analysis =
      analyses.get(folding) ??
      defineAnalysis<Constant>(
        "constant",
        ({ op, data }) => (folding.isConstant(op) ? { op, data } : undefined),
        {
          join: (a, b) => a ?? b,
        },
      );
    analyses.set(folding, this.analysis);
  }

  /** Oldest first, so that a chain of constants is folded in one go. */
  begin(): number[] {
    const { classes } = this.supervisor.model;
    const changed = classes.changedSince(this.searched);
    this.searched = classes.now;
    return changed.filter((node) => classes.label(node).kind === "op").sort((a, b) => a - b);
  }

  /**
   * Whether an e-node has operands and its class holds a constant. Rewriting it is useless and may never end:
   * every `x * 0` is in the class of 0, which the laws of sums and products would keep growing.
   */
  isFolded(node: number): boolean {
    const { classes, facts } = this.supervisor.model;
    return (
      classes.arity(node) > 0 &&
      classes.label(node).type !== undefined &&
      facts.of(this.analysis, node) !== undefined
    );
  }

  rewriteAt(node: number): boolean {
    const { supervisor, folding } = this;
    const { model } = supervisor;
    const { classes } = model;
    const constantIn = (id: number): Constant => model.facts.of(this.analysis, id) as Constant;
    const { op, data } = classes.label(node) as NonNullable<Constant>;
    const outputs = op.outputs.map((_, index) => classes.output(node, index));
    if (!classes.isAlive(node) || outputs.every(constantIn)) return true;
    const inputs = classes.operandsOf(node).map(constantIn);
    if (!inputs.every((input) => input !== undefined)) return true;
    const values = folding.valuesOf(
      op,
      data,
      inputs.map((input) => input.data),
    );
    if (values === undefined) return supervisor.poll();

    onStage(model, this.rule, node, (stage, tx) => {
      const place = (constant: Op, value: unknown): PortIndex =>
        stage.graph.output(tx.add(constant, [], value), 0) as PortIndex;
      const folded = stage.place(
        tx,
        node,
        inputs.map((input) => place(input.op, input.data)),
      );
      for (const [index, left] of stage.graph.outputs(folded).entries()) {
        const right = place(folding.constantOf(op.outputs[index]) as Op, values[index]);
        const constant = stage.bridge.id(right);
        equate(model, outputs[index], constant);
        model.facts.learn(this.analysis, constant);
        supervisor.instances?.push({ rule: this.rule, left, right });
      }
    });
    return supervisor.applied(this.rule);
  }
}
