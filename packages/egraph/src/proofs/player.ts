import type { NodeIndex, PortIndex } from "portloom/core";
import type { Transaction } from "portloom/program";
import type { Rule } from "portloom/rewrite";
import type { Bridge } from "../programs/bridge.js";
import type { Move } from "./explanation.js";

/** One step of a proof. */
export interface ProofStep {
  /** The rule that it applies. There is none where it repeats a long part of the proof in one step. */
  readonly rule: Rule | undefined;
  /** Whether it goes from the rule's right side to its left. */
  readonly reversed: boolean;
}

/** Plays a proof's moves in a program, in one labelled transaction a step, so that a trace shows them. */
export class Player {
  readonly steps: ProofStep[] = [];
  /** The inputs that lead from the goal down to the current subterm. */
  private path: PortIndex[] = [];

  constructor(private readonly bridge: Bridge) {}

  /** Rewrites what an input reads. */
  play(input: PortIndex, moves: Iterable<Move>): void {
    this.path = [input];
    let group: Move[] = [];
    let hasStep = false;
    // A step takes the moves that lead down to its place, and those that lead back up from it.
    for (const move of moves) {
      if (hasStep && (move.kind === "enter" || move.kind === "replace")) {
        this.step(group);
        [group, hasStep] = [[], false];
      }
      hasStep ||= move.kind === "replace";
      group.push(move);
    }
    if (hasStep) this.step(group);
  }

  private step(moves: readonly Move[]): void {
    const { program } = this.bridge;
    const { rule, reversed } = moves.find((move) => move.kind === "replace") as ProofStep;
    const name =
      rule === undefined ? "as shown before" : `${rule.name}${reversed ? " (reversed)" : ""}`;
    let place = this.path.at(-1) as PortIndex;
    for (const move of moves) if (move.kind === "enter") place = this.operand(place, move);
    program.transact(
      (tx) => {
        const released: NodeIndex[] = [];
        for (const move of moves) this.make(tx, move, released);
        for (const node of released) tx.prune(node);
        for (const { node } of tx.change().removed) this.bridge.unbind(node);
      },
      { name, nodes: [this.giver(place)] },
    );
    this.steps.push({ rule, reversed });
  }

  private make(tx: Transaction, move: Move, released: NodeIndex[]): void {
    const { bridge, path } = this;
    const place = path.at(-1) as PortIndex;
    if (move.kind === "leave") path.pop();
    else if (move.kind === "enter") {
      this.own(tx, place);
      path.push(this.operand(place, move));
    } else if (move.kind === "become" && bridge.boundPort(move.term) === undefined) {
      bridge.bind(this.giver(place), bridge.resolve(move.term)[0]);
    } else {
      released.push(this.giver(place));
      tx.link(bridge.port(tx, move.term), place);
    }
  }

  /** Makes the node that an input reads safe to edit, by copying it if it has other readers. */
  private own(tx: Transaction, place: PortIndex): void {
    const { program } = tx;
    const { graph } = program;
    const node = this.giver(place);
    // A node that stands for no term is being edited already.
    if (this.bridge.idOfNode(node) === undefined) return;
    if (graph.outputs(node).reduce((sum, output) => sum + graph.numLinks(output), 0) === 1) {
      this.bridge.unbind(node);
      return;
    }
    const copy = tx.add(
      program.op(node),
      graph.inputLinks(node) as PortIndex[],
      program.data(node),
    );
    const position = graph.portPosition(graph.portLink(place) as PortIndex) as number;
    tx.link(graph.output(copy, position) as PortIndex, place);
  }

  private giver(input: PortIndex): NodeIndex {
    const { graph } = this.bridge.program;
    return graph.portNode(graph.portLink(input) as PortIndex) as NodeIndex;
  }

  private operand(place: PortIndex, { index, term }: { index: number; term: number }): PortIndex {
    const { program } = this.bridge;
    const node = this.giver(place);
    if (!program.op(node).commutative) return program.graph.input(node, index) as PortIndex;
    const source = this.bridge.boundPort(term);
    return program.graph
      .inputs(node)
      .find((input) => program.graph.portLink(input) === source) as PortIndex;
  }
}
