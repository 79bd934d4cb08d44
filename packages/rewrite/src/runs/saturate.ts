import type { Match } from "../matching/match.js";
import { Matcher } from "../matching/matcher.js";
import { mustGo } from "../rules/conditions.js";
import type { Rule } from "../rules/rule.js";
import type { Runner } from "./run.js";
import { Worklist } from "./worklist.js";

/** Removes dead nodes, and applies rules until none applies anywhere. */
export function saturate(run: Runner, rules: readonly Rule[]): void {
  const { program } = run;
  const { graph } = program;
  const seeds = run.seeds();
  program.transact(
    (tx) => {
      const prune = (node: number): void => {
        if (graph.containsNode(node) && (run.regions.length === 0 || run.admits([node])))
          tx.prune(node);
      };
      if (seeds !== undefined) for (const node of seeds) prune(node);
      else for (let node = graph.nodeBound - 1; node >= 0; node--) prune(node);
    },
    { name: "remove dead nodes", nodes: [] },
  );
  removeDeadLoops(run);
  do {
    const matcher = new Matcher(program, rules);
    const worklist = Worklist.startingAt(program, matcher.set, seeds);
    drain(run, matcher, worklist);
    if (seeds !== undefined) worklist.release();
  } while (removeDeadLoops(run) && run.proceed());
}

/** The nodes of a loop read each other, so pruning spares them. Returns whether any went. */
function removeDeadLoops({ program, regions }: Runner): boolean {
  if (regions.length > 0 || !program.store.mayHoldDeadLoops) return false;
  const nodes = program.graph.nodes();
  const roots = nodes.filter((node) => program.op(node).terminal || mustGo(program.op(node)));
  const isLive = new Uint8Array(program.graph.nodeBound);
  for (const node of program.order(roots, { loops: true })) isLive[node] = 1;
  const dead = nodes.filter((node) => !isLive[node]);
  if (dead.length === 0) return false;
  program.transact(
    (tx) => {
      for (const node of dead) tx.remove(node);
    },
    { name: "remove dead nodes", nodes: [] },
  );
  return true;
}

/** Applies rules at the nodes of a worklist, and wherever those steps lead. */
export function drain(run: Runner, matcher: Matcher, worklist: Worklist): void {
  const { committer, store } = run.program;
  const { recorder } = store;
  const apply = (match: Match): boolean => {
    if (worklist.needsRecords || matcher.needsRecords || run.regions.length > 0) recorder.unmute();
    else recorder.mute();
    return run.take(match);
  };
  for (let node = worklist.next(); node !== undefined && run.proceed(); node = worklist.next()) {
    const position = recorder.length;
    const verdict = matcher.apply(node, apply);
    if (verdict === "refused") worklist.defer(node);
    if (verdict !== "taken") continue;
    // The anchor may have survived, with other matches that were not tried.
    worklist.add(node);
    worklist.absorb(position);
    if (!recorder.muted) committer.bound();
  }
  recorder.unmute();
}
