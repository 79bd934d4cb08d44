import type { NodeIndex, PortIndex } from "portloom/core";
import {
  type Analysis,
  Failure,
  failureError,
  inferAt,
  type Nodes,
  type Op,
  type Outcome,
} from "portloom/program";
import type { Frame } from "./programs/frame.js";
import type { Classes } from "./storage/classes.js";

/** Around a cycle, joins may narrow a fact for ever. Each fact on the way is true, so one can stop. */
const MOST_REVISIONS = 64;

/** What one analysis knows. */
interface Knowledge {
  /** By class: a fact, or the `Failure` of a class none of whose members has one. */
  readonly facts: Map<number, unknown>;
  readonly revisions: Map<number, number>;
  /** The changes from this time on have yet to be taken in. */
  time: number;
}

/**
 * The facts of classes. An analysis is worked out when it is first asked for, and from then on for the
 * e-nodes that change. A class's fact is the join of its members' facts.
 */
export class Facts {
  private readonly known = new Map<Analysis, Knowledge>();
  /** The e-graph as inference reads a program: a node is an e-node, and a port is any id of a class. */
  private readonly nodes: Nodes;

  constructor(
    private readonly classes: Classes,
    frame: Frame,
  ) {
    this.nodes = {
      op: (node) => classes.label(node).op as Op,
      data: <Data>(node: NodeIndex) => classes.label(node).data as Data,
      source: (node, index) =>
        (frame.fixed.get(node)?.[index] ?? classes.operand(node, index)) as PortIndex,
      describe: (node) => String(classes.label(node)),
      terminal(node) {
        const { name, kind } = classes.label(node);
        return kind === "input" ? { name: name as string } : undefined;
      },
    };
  }

  /** Throws if the analysis refuses every member of the class. */
  of(analysis: Analysis, id: number): unknown {
    const fact = this.update(analysis).facts.get(this.classes.find(id));
    if (fact instanceof Failure) throw failureError(analysis, this.nodes, fact);
    return fact;
  }

  /** Takes in the changes for every analysis. The e-nodes around a fact that changes count as changed. */
  updateAll(): void {
    for (const analysis of this.known.keys()) this.update(analysis);
  }

  private update(analysis: Analysis): Knowledge {
    const { classes } = this;
    const knowledge = this.known.get(analysis) ?? {
      facts: new Map(),
      revisions: new Map(),
      time: 0,
    };
    this.known.set(analysis, knowledge);
    while (knowledge.time !== classes.now) {
      const pending = new Set(classes.changedSince(knowledge.time).sort((a, b) => a - b));
      knowledge.time = classes.now;
      for (const node of pending) {
        pending.delete(node);
        const isRevision = knowledge.facts.has(classes.find(node));
        if (!this.absorb(analysis, knowledge, node) || !isRevision) continue;
        const readers = classes.readers(node);
        for (const reader of readers) pending.add(reader);
        if (classes.label(node).type !== undefined)
          for (const near of [...readers, ...classes.members(node)]) classes.touch(near);
      }
    }
    return knowledge;
  }

  /** The fact of a class so far. If it has none yet, it gets that of the term which the id stands for. */
  private read(analysis: Analysis, knowledge: Knowledge, id: number): unknown {
    const { classes } = this;
    const isUnknown = (node: number): boolean => !knowledge.facts.has(classes.find(node));
    const pending = [id];
    for (let node = pending.at(-1); node !== undefined; node = pending.at(-1)) {
      const waiting = isUnknown(node) ? classes.operandsOf(node).filter(isUnknown) : [];
      for (const operand of waiting) pending.push(operand);
      if (waiting.length > 0) continue;
      if (isUnknown(node)) this.absorb(analysis, knowledge, node);
      pending.pop();
    }
    return knowledge.facts.get(classes.find(id));
  }

  /** Joins an e-node's fact with its class's. Returns whether that has changed. */
  private absorb(analysis: Analysis, knowledge: Knowledge, node: number): boolean {
    const { classes } = this;
    const { facts, revisions } = knowledge;
    const own = this.infer(analysis, knowledge, node);
    const home = classes.find(node);
    const before = facts.get(home);
    if (own instanceof Failure && facts.has(home)) return false;
    if (!facts.has(home) || before instanceof Failure || classes.label(node).type === undefined) {
      facts.set(home, own);
      return true;
    }
    const joined = analysis.join ? analysis.join(before, own) : before === undefined ? own : before;
    const count = revisions.get(home) ?? 0;
    if (count === MOST_REVISIONS || Object.is(before, joined)) return false;
    if (before !== undefined && joined !== undefined && analysis.same(before, joined)) return false;
    facts.set(home, joined);
    revisions.set(home, count + 1);
    return true;
  }

  /** The fact of an e-node, the list of them for a tuple, or a `Failure`. */
  private infer(analysis: Analysis, knowledge: Knowledge, node: number): unknown {
    const { classes } = this;
    const { kind, index, type } = classes.label(node);
    if (kind === "widen" || kind === "output") {
      const whole = this.read(analysis, knowledge, classes.operand(node, 0));
      return kind === "widen" || whole instanceof Failure ? whole : (whole as unknown[])[index];
    }
    const outcome: Outcome = inferAt(analysis, this.nodes, node as NodeIndex, (other, id) => {
      const fact = this.read(other, other === analysis ? knowledge : this.update(other), id);
      if (fact instanceof Failure) throw fact;
      return fact;
    });
    return outcome instanceof Failure || type === undefined ? outcome : outcome[0];
  }
}
