import { checkOption, type NodeIndex, Random } from "portloom/core";
import { drop } from "../matching/hubs.js";
import type { Match } from "../matching/match.js";
import { Matcher } from "../matching/matcher.js";
import type { Rule } from "../rules/rule.js";
import type { Runner, Strategy } from "./run.js";
import { Worklist } from "./worklist.js";

/** How `atRandom` chooses. */
export interface RandomOptions {
  /** A weight for each rule, by default 1. A rule of weight 0 is never chosen. */
  readonly weights?: readonly number[];
  readonly seed?: number;
}

/** The anchors at which one rule was seen to match. Some may have stopped matching since. */
interface Bag {
  readonly rule: Rule;
  readonly weight: number;
  readonly anchors: NodeIndex[];
  readonly has: Set<NodeIndex>;
}

/**
 * Applies rules until none applies. Each step picks, by weight, one of the rules that match anywhere,
 * and then one of its matches. The same seed gives the same steps.
 */
export function atRandom(
  rules: readonly Rule[],
  { weights = rules.map(() => 1), seed = 0 }: RandomOptions = {},
): Strategy {
  checkOption("weights.length", weights.length, { least: rules.length, most: rules.length });
  for (const weight of weights) checkOption("weights", weight, { most: Number.MAX_SAFE_INTEGER });
  const chosen = rules.filter((_, at) => weights[at] > 0);
  const randoms = new WeakMap<object, Random>();
  return (run) => {
    const { program } = run;
    const random = randoms.get(run) ?? new Random(seed);
    randoms.set(run, random);
    const matcher = new Matcher(program, chosen);
    const worklist = Worklist.startingAt(program, matcher.set, (run as Runner).seeds());
    const bags = new Map<Rule, Bag>(
      rules.map((rule, at) => [rule, { rule, weight: weights[at], anchors: [], has: new Set() }]),
    );
    const filled = new Set<Bag>();
    const take = (match: Match): boolean => (run as Runner).take(match);
    const note = ({ rule, anchor }: Match): boolean => {
      const bag = bags.get(rule) as Bag;
      if (bag.has.add(anchor).size > bag.anchors.length) bag.anchors.push(anchor);
      filled.add(bag);
      return false;
    };

    /** Applies one random match of a bag's rule, and drops the stale anchors that it meets on the way. */
    const step = ({ rule, anchors, has }: Bag): void => {
      while (anchors.length > 0 && run.proceed()) {
        const at = random.below(anchors.length);
        const anchor = anchors[at];
        drop(anchors, at);
        has.delete(anchor);
        const matches = program.containsNode(anchor) ? matcher.allAt(anchor, []) : [];
        const position = program.journal.length;
        if (
          !random
            .shuffle(matches)
            .some((match) => match.rule === rule && matcher.takes(match, take))
        )
          continue;
        worklist.add(anchor);
        worklist.absorb(position);
        program.committer.bound();
        return;
      }
    };

    while (run.proceed()) {
      // Refused matches are tried again only once nothing else is left, as in any run.
      const node = worklist.next(filled.size === 0);
      if (node !== undefined) {
        if (matcher.offer(node, note) === "refused") worklist.defer(node);
      } else if (filled.size > 0) {
        const bag = byWeight([...filled], random);
        step(bag);
        if (bag.anchors.length === 0) filled.delete(bag);
      } else return;
    }
  };
}

function byWeight(bags: readonly Bag[], random: Random): Bag {
  let left = random.fraction() * bags.reduce((sum, { weight }) => sum + weight, 0);
  let at = 0;
  while (at < bags.length - 1 && left >= bags[at].weight) left -= bags[at++].weight;
  return bags[at];
}
