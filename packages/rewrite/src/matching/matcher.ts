import type { NodeIndex } from "portloom/core";
import type { Program } from "portloom/program";
import { ruleFailed } from "../errors.js";
import type { LeftSide } from "../rules/left-side.js";
import type { CodeSearcher, Rule } from "../rules/rule.js";
import { requireProgram } from "../steps/step.js";
import { Cursor } from "./cursor.js";
import { FEW_READERS, HubIndex } from "./hubs.js";
import { generationsOf, type Match, matchAt, type Site } from "./match.js";
import { QuickMatcher } from "./quick-matcher.js";
import { RuleSet } from "./rule-set.js";
import type { Shape } from "./trie.js";
import { matchShapes } from "./walk.js";

/** The outcome of `Matcher.offer` at a node. */
export type Verdict = "taken" | "refused" | "none";

/** A place where a shape matches. Every rule with that shape shares it, and its checks. */
interface Occurrence {
  readonly site: Site;
  readonly generations: number[];
  readonly overshared: boolean;
  /** Computed only when a guard first passes, since it may take a graph search. */
  convex: boolean | undefined;
}

interface Candidate {
  readonly id: number;
  /** Absent for a searcher in code, which is asked only when its turn comes. */
  readonly occurrence: Occurrence | undefined;
}

/** Finds the matches of a list of rules in one program, a node at a time. */
export class Matcher {
  readonly program: Program;
  readonly set: RuleSet;
  private readonly cursor: Cursor;
  private readonly quick: QuickMatcher;
  /** Where searchers in code keep their indices. */
  readonly scratch = new Map<unknown, unknown>();
  /** If set, `offer` passes over a pattern's match whose nodes this refuses, as if it were not there. */
  admits: ((nodes: readonly NodeIndex[]) => boolean) | undefined = undefined;
  private candidates: Candidate[] = [];

  constructor(program: Program, rules: readonly Rule[], hubs?: HubIndex) {
    requireProgram(program);
    this.program = program;
    this.set = RuleSet.of(rules);
    this.cursor = new Cursor(program, hubs);
    this.quick = new QuickMatcher(this.set, this.cursor);
  }

  /** Whether its hub index is in use, which needs every edit to be recorded in the journal. */
  get needsRecords(): boolean {
    return !this.cursor.hubs.isEmpty;
  }

  /**
   * Offers the matches anchored at a node, earlier rules first, until `take` returns true. Until
   * then, `take` must leave the program as it found it. "refused" means that a shape matched but
   * was not taken, which an edit anywhere could change.
   */
  offer(anchor: NodeIndex, take: (match: Match) => boolean): Verdict {
    // One match is usually enough, so only a few readers of a hub are tried at first.
    for (let patience = FEW_READERS; ; patience *= 8) {
      const verdict = this.offerSome(anchor, take, patience);
      if (verdict === "taken" || this.cursor.horizon === Number.POSITIVE_INFINITY) return verdict;
    }
  }

  /** As `offer`, for a `take` that applies the match and does not keep it. */
  apply(anchor: NodeIndex, take: (match: Match) => boolean): Verdict {
    const first = this.quick.first(anchor);
    if (first === "none" || first === "refused") return first;
    return first !== "unsure" && this.takes(first, take) ? "taken" : this.offer(anchor, take);
  }

  /** Adds the matches anchored at a node to a list, and returns the list. */
  allAt(anchor: NodeIndex, matches: Match[]): Match[] {
    const keep = (match: Match): boolean => {
      matches.push(match);
      return false;
    };
    this.offerSome(anchor, keep, Number.POSITIVE_INFINITY);
    return matches;
  }

  private offerSome(anchor: NodeIndex, take: (match: Match) => boolean, patience: number): Verdict {
    const { program, set, cursor } = this;
    cursor.patience = patience;
    cursor.horizon = Number.POSITIVE_INFINITY;
    matchShapes(set.trie, cursor, anchor, this.collect);
    const codeRules = set.codeRulesFor(program.op(anchor));
    if (this.candidates.length + codeRules.length === 0) return "none";
    const { candidates } = this;
    this.candidates = [];
    for (const id of codeRules) candidates.push({ id, occurrence: undefined });
    if (candidates.length > 1) candidates.sort(byPriority);

    let verdict: Verdict = "none";
    for (const candidate of candidates) {
      if (candidate.id > cursor.horizon) break;
      const match = this.admit(candidate, anchor);
      if (match === "none") continue;
      if (match !== "refused" && this.takes(match, take)) return "taken";
      verdict = "refused";
    }
    return verdict;
  }

  /** Calls `take`, and keeps the hub index up to date with its edits. */
  takes(match: Match, take: (match: Match) => boolean): boolean {
    if (!this.needsRecords) return take(match);
    const { length, revision } = this.program.store.recorder;
    if (!take(match)) return false;
    this.cursor.hubs.absorb(length, revision);
    return true;
  }

  private admit({ id, occurrence }: Candidate, anchor: NodeIndex): Match | "refused" | "none" {
    const { program } = this;
    const rule = this.set.rules[id];
    try {
      if (occurrence === undefined) {
        const { factsRead } = program;
        const site = (rule.searcher as CodeSearcher).siteAt(program, anchor, this.scratch);
        if (site !== undefined) return matchAt(rule, program, anchor, site);
        // A searcher that read a fact is retried, since an edit beyond its `reach` may change that fact.
        return program.factsRead === factsRead ? "none" : "refused";
      }
      if (this.admits?.(occurrence.site.nodes) === false) return "none";
      if (occurrence.overshared || occurrence.convex === false) return "refused";
      const searcher = rule.searcher as LeftSide;
      const match = matchAt(rule, program, anchor, occurrence.site, occurrence.generations);
      if (!searcher.allows(match)) return "refused";
      occurrence.convex ??=
        searcher.nonConvexity(program, occurrence.site, this.cursor.hubs) === undefined;
      return occurrence.convex ? match : "refused";
    } catch (cause) {
      throw ruleFailed(rule.name, program, anchor, cause);
    }
  }

  private readonly collect = ({ searcher, ids }: Shape): void => {
    const { program } = this;
    const site = this.cursor.site(searcher.pattern, searcher.route);
    const occurrence: Occurrence = {
      site,
      generations: generationsOf(program, site.nodes),
      overshared: searcher.oversharing(program, site) !== undefined,
      convex: undefined,
    };
    for (const id of ids) this.candidates.push({ id, occurrence });
  };
}

function byPriority(a: Candidate, b: Candidate): number {
  return a.id - b.id;
}

/** Every match of the rules, by anchor and then by rule. `anchors` narrows the search. */
export function findMatches(
  program: Program,
  rules: readonly Rule[],
  anchors?: Iterable<NodeIndex>,
): Match[] {
  requireProgram(program);
  const matcher = new Matcher(program, rules, anchors && HubIndex.forQueries(program));
  const matches: Match[] = [];
  for (const anchor of anchors ?? program.graph.nodes()) matcher.allAt(anchor, matches);
  return matches;
}
