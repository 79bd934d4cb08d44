import type { Op } from "portloom/program";
import { invalidRule } from "../errors.js";
import { LeftSide } from "../rules/left-side.js";
import { anchored, type CodeSearcher, type CompiledRule, type Rule } from "../rules/rule.js";
import { WaysBack } from "../runs/ways-back.js";
import { Trie } from "./trie.js";

const cache = new WeakMap<readonly Rule[], RuleSet>();

/** A list of rules, compiled. A rule's place in the list is its id and its priority. */
export class RuleSet {
  readonly rules: readonly CompiledRule[];
  readonly trie = new Trie();
  readonly waysBack = new WaysBack();
  /** The anchor ops of the rules that have a guard or no script, which `QuickMatcher` cannot handle. */
  readonly slowAnchors = new Set<Op>();
  /** The furthest that any searcher in code looks; -1 if there is none. */
  readonly codeReach: number = -1;
  private readonly codeRules: number[] = [];
  private readonly codeRulesByOp = new Map<Op, number[]>();

  /** Compiles a list once, and again only if its contents have changed. */
  static of(rules: readonly Rule[]): RuleSet {
    if (!Array.isArray(rules)) {
      throw invalidRule(String(Object(rules).name), "rules go in a list, even if there is one");
    }
    let set = cache.get(rules);
    if (set?.rules.length !== rules.length || set.rules.some((rule, id) => rule !== rules[id])) {
      set = new RuleSet(rules);
      cache.set(rules, set);
    }
    return set;
  }

  private constructor(rules: readonly Rule[]) {
    this.rules = rules.map(anchored);
    for (const [id, { searcher, script }] of this.rules.entries()) {
      if (searcher instanceof LeftSide) {
        this.trie.add(searcher, id);
        this.waysBack.add(searcher.route);
        if (script === undefined || searcher.guard !== undefined)
          this.slowAnchors.add(searcher.route.anchor);
      } else {
        this.codeRules.push(id);
        this.codeReach = Math.max(this.codeReach, searcher.reach);
      }
    }
  }

  /** The rules whose searcher is code and wants to see the nodes of an op. */
  codeRulesFor(op: Op): readonly number[] {
    if (this.codeRules.length === 0) return this.codeRules;
    let ids = this.codeRulesByOp.get(op);
    if (ids === undefined) {
      ids = this.codeRules.filter((id) => (this.rules[id].searcher as CodeSearcher).appliesTo(op));
      // A list of rules outlives programs, and must not keep their bodies alive.
      if (op.bodies.length === 0) this.codeRulesByOp.set(op, ids);
    }
    return ids;
  }
}
