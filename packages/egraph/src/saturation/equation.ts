import type { NodeIndex, PortIndex } from "portloom/core";
import { accepts, ProgramError, type Transaction, type Type } from "portloom/program";
import {
  type CompiledRule,
  Cursor,
  instantiate,
  isBare,
  type LeftSide,
  type Match,
  matchAt,
  type Pattern,
  type Site,
} from "portloom/rewrite";
import type { Stage } from "../programs/stage.js";
import type { Classes } from "../storage/classes.js";
import { isFixed } from "../storage/labels.js";
import { NONE } from "../storage/node-table.js";
import { Matcher, type MatchListener } from "./matcher.js";
import { equate, onStage, type Rewriter, type Supervisor } from "./rewriter.js";
import { Template } from "./template.js";

/**
 * A rule with `from` and `to`. Fixed sides go straight into the e-graph. A guard, or a right side that
 * is code, gets the match as real nodes on the stage.
 */
export class Equation implements Rewriter, MatchListener {
  private readonly classes: Classes;
  private readonly left: LeftSide;
  private readonly matcher: Matcher;
  private readonly template: Template | undefined;
  private readonly isBare: boolean;
  /** The classes of the match's outputs. */
  private readonly roots: number[];
  /** For a bare variable, the time of the last search. */
  private searched = 0;

  constructor(
    private readonly rule: CompiledRule,
    private readonly supervisor: Supervisor,
  ) {
    this.classes = supervisor.model.classes;
    this.left = rule.searcher as LeftSide;
    this.matcher = new Matcher(this.classes, this.left.route, this);
    this.isBare = isBare(this.left.pattern);
    this.roots = this.left.pattern.outputs.map(() => NONE);
    // Only a rule with a script has been shown to be pure and well typed at every match.
    this.template = rule.script && new Template(this.classes, rule.sides?.right as Pattern);
  }

  begin(): number[] {
    if (!this.isBare) return this.matcher.begin();
    const { classes } = this;
    const changed = classes.changedSince(this.searched);
    this.searched = classes.now;
    const wanted = (this.rule.sides?.right ?? this.left.pattern).variables[0].type;
    return [...new Set(changed.map((node) => classes.witness(node)))].filter((node) => {
      const { type } = classes.label(node);
      return (
        type !== undefined && !type.singleUse && classes.isAlive(node) && accepts(wanted, type)
      );
    });
  }

  rewriteAt(node: number): boolean {
    if (!this.isBare) return this.matcher.matchAt(node);
    this.roots[0] = node;
    return this.poll() && this.applyOnStage(node);
  }

  poll(): boolean {
    return this.supervisor.poll();
  }

  found(): boolean {
    const { matcher, template, roots, classes, left } = this;
    const { outputs } = left.pattern;
    const { positions, bindings } = left.route;
    for (let at = 0; at < outputs.length; at++) {
      const { node, output } = outputs[at] as { node: number; output: number };
      roots[at] = classes.output(matcher.nodes[positions[node]], output);
    }
    if (template === undefined || left.guard !== undefined)
      return this.applyOnStage(matcher.nodes[0]);
    for (let at = 0; at < bindings.length; at++)
      template.values[at] = matcher.source(bindings[at][0], bindings[at][1]);
    const { now } = classes;
    template.add(roots);
    for (let at = 0; at < roots.length; at++) {
      const result = template.result(at);
      if (classes.find(result) !== classes.find(roots[at]))
        equate(this.supervisor.model, roots[at], result);
    }
    if (classes.now === now) return true;
    if (this.supervisor.instances !== undefined) this.noteTemplate(template);
    return this.supervisor.applied(this.rule);
  }

  private applyOnStage(anchor: number): boolean {
    const { classes, rule, supervisor } = this;
    const { model } = supervisor;
    const isChanged = onStage(model, rule, anchor, (stage, tx) => {
      const match = this.isBare
        ? this.bareMatch(stage, tx)
        : this.stagedMatch(stage, tx, (id) => stage.witness(tx, id));
      if (match === undefined || !this.left.allows(match)) return false;
      const ports = this.build(stage, tx, match);
      const { bound, classCount } = classes;
      for (const [at, right] of (ports ?? []).entries()) {
        equate(model, stage.bridge.id(match.outputs[at]), stage.bridge.id(right));
      }
      if (ports === undefined || (classes.bound === bound && classes.classCount === classCount))
        return false;
      this.note(match, ports);
      return true;
    });
    return !isChanged || supervisor.applied(rule);
  }

  /**
   * Builds the right side on the stage. Gives `undefined` if it declines or does not fit the type that a bare
   * variable matched, and aborts if it has a fixed node.
   */
  private build(stage: Stage, tx: Transaction, match: Match): readonly PortIndex[] | undefined {
    const first = stage.graph.nodeBound;
    const typeOf = (port: PortIndex): Type => stage.portType(port) as Type;
    let ports: readonly PortIndex[] | undefined;
    try {
      ports = this.rule.build?.(tx, match);
    } catch (error) {
      if (!(this.isBare && error instanceof ProgramError && error.code === "type-mismatch"))
        throw error;
    }
    if (stage.nodesFrom(first).some((node) => isFixed(stage.op(node)))) tx.abort();
    return this.isBare && ports && !accepts(typeOf(match.outputs[0]), typeOf(ports[0]))
      ? undefined
      : ports;
  }

  private bareMatch(stage: Stage, tx: Transaction): Match {
    const port = stage.witness(tx, this.roots[0]);
    const site: Site = { nodes: [], inputs: [port], outputs: [port], data: [] };
    return matchAt(this.rule, stage, stage.graph.portNode(port) as NodeIndex, site);
  }

  /** Builds the matched e-nodes, wired as in the pattern, over a term for each class that enters. */
  private stagedMatch(
    stage: Stage,
    tx: Transaction,
    termOf: (id: number) => PortIndex,
  ): Match | undefined {
    const { classes, matcher } = this;
    const { pattern, route } = this.left;
    const cursor = new Cursor(stage);
    for (const [index, { inputs }] of pattern.nodes.entries()) {
      const position = route.positions[index];
      const [id, swap, layout] = [
        matcher.nodes[position],
        matcher.swaps[position],
        matcher.layouts[position],
      ];
      const sources = new Array<PortIndex | undefined>(classes.arity(id));
      for (const [operand, source] of inputs.entries()) {
        if (source.variable !== undefined) continue;
        const giver = route.positions[source.node];
        for (const [offset, input] of (layout?.all(operand) ?? [operand ^ swap]).entries()) {
          const port = stage.graph.output(cursor.nodes[giver], source.output + offset);
          if (input === undefined || port === undefined) return undefined;
          if (
            classes.find(classes.operand(id, input)) !==
            matcher.output(giver, source.output + offset)
          )
            return undefined;
          sources[input] = port;
        }
      }
      const ports = Array.from(
        sources,
        (port, input) => port ?? termOf(classes.operand(id, input)),
      );
      cursor.place(position, stage.place(tx, id, ports), swap, layout);
    }
    const isWhole = route.steps.every((step) => "move" in step || cursor.passes(step));
    return isWhole
      ? matchAt(this.rule, stage, cursor.nodes[0], cursor.site(pattern, route))
      : undefined;
  }

  /**
   * For a proof, builds both sides of a use of the template on the stage, over the ids that its variables
   * had.
   */
  private noteTemplate({ values }: Template): void {
    const { rule, left } = this;
    onStage(this.supervisor.model, rule, this.matcher.nodes[0], (stage, tx) => {
      const inputs = left.pattern.variables.map((_, at) => stage.bridge.port(tx, values[at]));
      const [ours, theirs] = [left.pattern, rule.sides?.right as Pattern].map((side) =>
        instantiate(tx, side, inputs),
      );
      this.note({ outputs: ours }, theirs);
    });
  }

  private note({ outputs }: Pick<Site, "outputs">, ports: readonly PortIndex[]): void {
    for (const [at, right] of ports.entries())
      this.supervisor.instances?.push({ rule: this.rule, left: outputs[at], right });
  }
}
