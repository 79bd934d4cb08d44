import { MinHeap, type NodeIndex, type PortIndex } from "portloom/core";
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
import { WIDE } from "./storage/backlog.js";
import type { Classes } from "./storage/classes.js";

/**
 * Around a cycle, joins may narrow a fact for ever. Every intermediate fact is sound, so revisions are
 * capped.
 */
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

  /**
   * The fact of a class as of the last `update`: sound, though later merges may sharpen it. Throws if the
   * analysis refuses every member of the class.
   */
  of(analysis: Analysis, id: number): unknown {
    const fact = this.read(analysis, this.knowledgeOf(analysis), id);
    if (fact instanceof Failure) throw failureError(analysis, this.nodes, fact);
    return fact;
  }

  /** Takes in the changes of the e-graph, for every analysis that has been asked about. */
  update(): void {
    for (let time = -1; time !== this.classes.now; ) {
      time = this.classes.now;
      for (const [analysis, knowledge] of this.known) this.catchUp(analysis, knowledge);
    }
  }

  /**
   * Joins an e-node's fact into its class's. If that changes, the class's members and readers count as
   * changed.
   */
  learn(analysis: Analysis, node: number): void {
    const { classes } = this;
    const knowledge = this.knowledgeOf(analysis);
    const isRevision = knowledge.facts.has(classes.find(node));
    if (!this.absorb(analysis, knowledge, node) || !isRevision) return;
    for (const reader of classes.readers(node)) classes.touch(reader);
    if (classes.label(node).type !== undefined)
      for (const member of classes.members(node)) classes.touch(member);
  }

  private knowledgeOf(analysis: Analysis): Knowledge {
    let knowledge = this.known.get(analysis);
    if (knowledge === undefined) {
      knowledge = { facts: new Map(), revisions: new Map(), time: 0 };
      this.known.set(analysis, knowledge);
      this.catchUp(analysis, knowledge);
    }
    return knowledge;
  }

  /** Older e-nodes go first, so that most are worked out once, after all that they read. Wide ones go last. */
  private catchUp(analysis: Analysis, knowledge: Knowledge): void {
    const { classes } = this;
    const queue = new MinHeap();
    const queued = new Set<number>();
    for (;;) {
      for (const node of classes.changedSince(knowledge.time)) {
        if (!queued.has(node))
          queue.push(node, classes.arity(node) > WIDE ? classes.bound + node : node);
        queued.add(node);
      }
      knowledge.time = classes.now;
      const node = queue.pop();
      if (node === undefined) return;
      queued.delete(node);
      this.learn(analysis, node);
    }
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
    if (!facts.has(home) || before instanceof Failure) {
      facts.set(home, own);
      return true;
    }
    if (classes.label(node).type === undefined) {
      facts.set(home, own);
      return (own as unknown[]).some(
        (fact, at) => !isSame(analysis, fact, (before as unknown[])[at]),
      );
    }
    const joined = analysis.join ? analysis.join(before, own) : before === undefined ? own : before;
    const count = revisions.get(home) ?? 0;
    if (count === MOST_REVISIONS || isSame(analysis, before, joined)) return false;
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
      const fact = this.read(other, this.knowledgeOf(other), id);
      if (fact instanceof Failure) throw fact;
      return fact;
    });
    return outcome instanceof Failure || type === undefined ? outcome : outcome[0];
  }
}

function isSame(analysis: Analysis, a: unknown, b: unknown): boolean {
  return Object.is(a, b) || (a !== undefined && b !== undefined && analysis.same(a, b));
}
