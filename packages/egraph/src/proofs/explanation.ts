import type { Rule } from "portloom/rewrite";
import type { Classes } from "../storage/classes.js";

/** Two terms that a rule makes equal. */
export interface Equality {
  readonly rule: Rule;
  readonly left: number;
  readonly right: number;
}

/** One move of a proof, at the place in a term where the moves before it have led. */
export type Move =
  /** Goes into the operand that holds a term. `index` tells which, unless the op is commutative. */
  | { readonly kind: "enter"; readonly index: number; readonly term: number }
  /** Comes back out of an operand. */
  | { readonly kind: "leave" }
  /** Says that the node here, whose operands have been rewritten, is now this term. */
  | { readonly kind: "become"; readonly term: number }
  /** Puts in another term, by a rule or else because the two were shown equal before. */
  | {
      readonly kind: "replace";
      readonly term: number;
      readonly rule?: Rule;
      readonly reversed: boolean;
    };

/** Why two terms were merged: by a rule, or because their operands, in these pairs, are equal. */
interface Edge {
  readonly left: number;
  readonly right: number;
  readonly rule?: Rule;
  readonly pairs?: readonly (readonly [left: number, right: number, index: number])[];
}

/**
 * A subproof with more steps than this is spelled out only once, since repeats could double the proof's
 * length at every level.
 */
const LONGEST_REPEATED = 100;
/** So is one that goes through nodes with more ports than this in all, since a repeat copies each of them. */
const MOST_PORTS_REPEATED = 500;

/**
 * Explains why terms are equal. It replays equalities as merges in a fresh e-graph, where each id is still a
 * single term. The merges form a proof forest, in which one path joins any two equal terms.
 */
export class Explanation {
  private readonly edges = new Map<number, Edge[]>();
  /** For each term of a tree that has been rooted: its depth, and the edge towards the root. */
  private readonly places = new Map<number, { depth: number; up?: Edge }>();
  /** The pairs of terms whose proof was long. If it had one step, its rule leads `from` one to the other. */
  private readonly lemmas = new Map<string, { rule: Rule | undefined; from: number }>();

  constructor(
    private readonly terms: Classes,
    equalities: readonly Equality[],
  ) {
    terms.onTwins = (left, right) => {
      if (terms.find(left) !== terms.find(right))
        this.join({ left, right, pairs: this.pairsOf(left, right) });
    };
    for (const equality of equalities) {
      if (terms.merge(equality.left, equality.right)) this.join(equality);
      terms.rebuild(false);
    }
    terms.rebuild();
  }

  /** The moves from one term to an equal one. Every "enter" leads on to a "replace". */
  *moves(from: number, to: number): Generator<Move> {
    let replacements = 0;
    let ports = 0;
    let latest: (Move & { kind: "replace" }) | undefined;
    const pending: (Move | (() => void))[] = [];
    // Between two tuples, `output` says which of their outputs the place holds.
    const prove = (start: number, end: number, output?: number) => (): void => {
      const held = (term: number): number =>
        output === undefined ? term : this.terms.output(term, output);
      const key = `${Math.min(start, end)} ${Math.max(start, end)}`;
      const before = { replacements, ports };
      const lemma = this.lemmas.get(key);
      if (lemma !== undefined) {
        const { rule, from } = lemma;
        const reversed = rule !== undefined && from !== start;
        pending.push({ kind: "replace", term: held(end), rule, reversed });
        return;
      }
      pending.push(() => {
        const steps = replacements - before.replacements;
        if (steps <= LONGEST_REPEATED && ports - before.ports <= MOST_PORTS_REPEATED) return;
        const only = steps === 1 ? latest : undefined;
        this.lemmas.set(key, { rule: only?.rule, from: only?.reversed ? end : start });
      });
      for (const [{ left, right, rule, pairs = [] }, reversed] of this.path(start, end).reverse()) {
        const term = reversed ? left : right;
        const { kind, index: taken, op } = this.terms.label(term);
        if (rule === undefined) ports += pairs.length + (op?.outputs.length ?? 0);
        if (rule !== undefined) pending.push({ kind: "replace", term, rule, reversed });
        else if (kind !== "output") pending.push({ kind: "become", term: held(term) });
        for (const [first, second, index] of pairs.toReversed()) {
          const [ours, theirs] = reversed ? [second, first] : [first, second];
          if (kind === "output") pending.push(prove(ours, theirs, taken));
          else if (ours !== theirs)
            pending.push({ kind: "leave" }, prove(ours, theirs), {
              kind: "enter",
              index,
              term: ours,
            });
        }
      }
    };
    prove(from, to)();
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      if (typeof next === "function") next();
      else {
        if (next.kind === "replace") [latest, replacements] = [next, replacements + 1];
        yield next;
      }
    }
  }

  private join(edge: Edge): void {
    for (const end of [edge.left, edge.right])
      if (!this.edges.get(end)?.push(edge)) this.edges.set(end, [edge]);
  }

  /** Pairs the operands of twins by the classes that they are in now, so that each pair was equal before. */
  private pairsOf(left: number, right: number): NonNullable<Edge["pairs"]> {
    const { terms } = this;
    const [ours, theirs] = [terms.operandsOf(left), terms.operandsOf(right)];
    if (terms.label(left).commutative)
      for (const list of [ours, theirs])
        list.sort((a, b) => terms.find(a) - terms.find(b) || a - b);
    return ours.map((term, index) => [term, theirs[index], index]);
  }

  /** The edges from one term to another, each with whether it is followed from right to left. */
  private path(from: number, to: number): [edge: Edge, reversed: boolean][] {
    if (!this.places.has(from)) this.root(from);
    const ends = [from, to];
    const halves: [Edge, boolean][][] = [[], []];
    const placeOf = (side: number) => this.places.get(ends[side]) as { depth: number; up: Edge };
    while (ends[0] !== ends[1]) {
      const side = placeOf(0).depth >= placeOf(1).depth ? 0 : 1;
      const { up } = placeOf(side);
      const leavesByRight = up.right === ends[side];
      halves[side].push([up, leavesByRight === (side === 0)]);
      ends[side] = leavesByRight ? up.left : up.right;
    }
    return [...halves[0], ...halves[1].reverse()];
  }

  private root(term: number): void {
    const tree = new Map<number, { depth: number; up?: Edge }>([[term, { depth: 0 }]]);
    for (const [near, place] of tree) {
      this.places.set(near, place);
      for (const up of this.edges.get(near) ?? [])
        if (up !== place.up)
          tree.set(up.left === near ? up.right : up.left, { depth: place.depth + 1, up });
    }
  }
}
