import type { NodeIndex } from "portloom/core";
import type { Op } from "portloom/program";
import type { LeftSide } from "../rules/left-side.js";
import { type Cursor, EVERY_RULE, emptySite } from "./cursor.js";
import { FEW_READERS } from "./hubs.js";
import { type Match, matchAt } from "./match.js";
import type { RuleSet } from "./rule-set.js";
import type { Shape, State } from "./trie.js";
import { enter } from "./walk.js";

type Reusable = Match & ReturnType<typeof emptySite>;

/**
 * Finds the first match at a node where every rule has a script and no guard. User code never sees such a
 * match, so each rule reuses one match object and nothing is allocated.
 */
export class QuickMatcher {
  /** For each op seen: its root in the trie, "none" if no rule starts there, or "unsure" as in `first`. */
  private readonly roots = new Map<Op, State | "none" | "unsure">();
  private readonly matches: (Reusable | undefined)[] = [];
  private isRefused = false;

  constructor(
    private readonly set: RuleSet,
    private readonly cursor: Cursor,
  ) {}

  /** "unsure" means that the general matcher must look. A match is good until the next call. */
  first(anchor: NodeIndex): Match | "none" | "refused" | "unsure" {
    const { cursor } = this;
    const op = cursor.ops.get(anchor) as Op;
    const root = this.roots.get(op) ?? this.rootOf(op);
    if (typeof root === "string") return root;
    this.isRefused = false;
    cursor.patience = FEW_READERS;
    cursor.horizon = Number.POSITIVE_INFINITY;
    enter(root, cursor, anchor, 0, this.found);
    const best = cursor.unwanted;
    cursor.unwanted = EVERY_RULE;
    if (cursor.horizon < best) return "unsure";
    if (best < EVERY_RULE) return this.matches[best] as Match;
    return this.isRefused ? "refused" : "none";
  }

  private rootOf(op: Op): State | "none" | "unsure" {
    const { trie, slowAnchors } = this.set;
    const isQuick =
      !slowAnchors.has(op) &&
      this.set.codeRulesFor(op).length + trie.formRootsFor(op.family).length === 0;
    const root = isQuick ? (trie.roots.get(op) ?? "none") : "unsure";
    this.roots.set(op, root);
    return root;
  }

  private readonly found = ({ searcher, ids }: Shape): void => {
    const id = ids[0];
    const { cursor } = this;
    if (id >= cursor.unwanted) return;
    const { program } = cursor;
    const match = cursor.fill(
      this.matches[id] ?? this.newMatch(id, searcher),
      searcher.pattern,
      searcher.route,
    );
    if (searcher.oversharing(program, match) || searcher.nonConvexity(program, match, cursor.hubs))
      this.isRefused = true;
    else cursor.unwanted = id;
  };

  private newMatch(id: number, { pattern }: LeftSide): Reusable {
    const { program } = this.cursor;
    while (this.matches.length <= id) this.matches.push(undefined);
    // A script needs neither the anchor nor the generations.
    const match = matchAt(
      this.set.rules[id],
      program,
      -1 as NodeIndex,
      emptySite(pattern),
      [],
    ) as Reusable;
    this.matches[id] = match;
    return match;
  }
}
