import type { Program } from "portloom/program";
import { Descent } from "./deep.js";
import type { Report } from "./report.js";
import { type RewriteOptions, Runner, type Strategy } from "./run.js";

/**
 * Rewrites a program in one transaction. Given a list of rules, it removes dead nodes and applies
 * rules until none applies; where several match at a node, the earliest in the list is taken.
 */
export function rewrite(
  program: Program,
  strategy: Strategy,
  options: RewriteOptions = {},
): Report {
  const run = new Runner(program, options);
  const { deep } = options;
  const analyses = typeof deep === "object" ? deep.facts : [];
  run.perform(deep ? () => new Descent(run, strategy, analyses).perform() : strategy);
  return run.report(typeof strategy === "function" ? "done" : "saturated");
}
