import type { Domain, OptimizeRequest } from "portloom/domain";
import { Program } from "portloom/program";
import {
  type Cost,
  nodeCost,
  type Report,
  type RewriteOptions,
  type Rule,
  rewrite,
  search,
} from "portloom/rewrite";
import { CommandError } from "../failure.js";
import { type Domains, uses } from "./domains.js";

/** For each effort: the most rounds of search, and how many in a row may gain nothing. */
const EFFORTS = {
  fast: { rounds: 0, patience: 1 },
  default: { rounds: 1, patience: 1 },
  max: { rounds: Infinity, patience: 8 },
} as const;

/** A round of search takes `FEWEST_STEPS` steps, plus `STEPS_A_NODE` for each node. */
const [FEWEST_STEPS, STEPS_A_NODE] = [10_000, 50];

/** Finding out what the rules gain without an e-graph may take this share of the time. */
const PLAIN_SHARE = 0.25;

/**
 * The rules for a program: the module's, its domain's, and unless that has an optimiser, those of
 * each built-in domain whose ops it uses. A domain with `owns` keeps its rules to its own programs.
 */
export async function rulesFor(
  program: Program,
  domain: Domain,
  domains: Domains,
): Promise<Rule[]> {
  const { rules: exported = [] } = domains.module;
  if (!Array.isArray(exported) || !exported.every((rule) => rule instanceof Object))
    throw new CommandError("bad-input", "The export `rules` of --ops must be a list of rules.");
  const others = domain.optimize ? [] : await domains.all();
  const used = others.filter((other) => uses(program, other));
  const guests = [...domains.module.domains, ...used].filter(({ owns }) => !owns);
  return [...new Set([...exported, ...[domain, ...guests].flatMap(({ rules = [] }) => rules)])];
}

/**
 * Optimises a program. A domain with its own optimiser has the rules applied before and after that. Otherwise
 * they are applied, in an e-graph first if the effort is "max", and then searched with if there is a cost.
 */
export async function optimizeIn(
  domain: Domain,
  rules: readonly Rule[],
  program: Program,
  request: OptimizeRequest,
): Promise<Report> {
  const { cost, analyses = [] } = domain;
  const deep = { facts: analyses };
  const reports: Report[] = [];
  const deadline = performance.now() / 1000 + (request.seconds ?? Infinity);
  const remaining = (): OptimizeRequest => ({
    ...request,
    seconds: request.seconds && Math.max(0, deadline - performance.now() / 1000),
  });
  if (request.effort === "max" && !domain.optimize)
    reports.push(
      await saturate(program, rules, cost ?? nodeCost(() => 1), () => ({ ...remaining(), deep })),
    );
  else if (rules.length > 0 || !domain.optimize)
    reports.push(simplify(program, rules, cost, { ...request, deep }));
  if (domain.optimize) {
    reports.push(await domain.optimize(program, reports.length > 0 ? remaining() : request));
    // The user's rules have the last word, since the optimiser may have brought back what they replace.
    const again =
      rules.length > 0 ? simplify(program, rules, cost, { ...remaining(), deep }) : undefined;
    if (again?.applied) reports.splice(-1, 0, again);
  } else if (cost !== undefined) {
    const { rounds, patience } = EFFORTS[request.effort];
    for (let round = 0, idle = 0; round < rounds && idle < patience; round++) {
      const steps = FEWEST_STEPS + STEPS_A_NODE * program.size;
      const seed = request.seed + round;
      const found = await search(program, anchored(rules), { ...remaining(), cost, seed, steps });
      const isCut = found.stop === "time" || found.stop === "aborted";
      reports.push(isCut ? found : { ...found, stop: "done" });
      if (isCut) break;
      idle = found.costAfter < found.costBefore ? 0 : idle + 1;
    }
  }
  return sumOf(reports);
}

/** The rules whose left side is not a bare variable. Only an e-graph can use the others. */
function anchored(rules: readonly Rule[]): Rule[] {
  return rules.filter(({ pattern }) => pattern?.nodes.length !== 0);
}

/**
 * Saturates with the rules that an e-graph can take, and then simplifies. Saturation goes first, since
 * one rule may destroy the form that another needs. It is undone if simplifying alone does better.
 */
async function saturate(
  program: Program,
  rules: readonly Rule[],
  cost: Cost,
  remaining: () => RewriteOptions,
): Promise<Report> {
  const { equalitySaturation, isEquation } = await import("portloom/egraph");
  const plain = new Program(program);
  const seconds = (remaining().seconds ?? Infinity) * PLAIN_SHARE;
  const { applied } = simplify(plain, rules, cost, { ...remaining(), seconds });
  return program.transact((tx) => {
    const strategy = equalitySaturation(rules.filter(isEquation), { cost });
    const saturated = rewrite(program, strategy, remaining());
    const simplified = simplify(program, rules, cost, remaining());
    if (cost.total(program) <= cost.total(plain)) return sumOf([saturated, simplified]);
    tx.revert();
    // The same steps again, whatever the limits, so that an interruption keeps what they gained.
    return {
      ...simplify(program, rules, cost, { steps: applied, deep: remaining().deep }),
      stop: simplified.stop,
    };
  });
}

/** Rewrites until no rule applies. That is undone if it raised the cost, or went in circles. */
function simplify(
  program: Program,
  rules: readonly Rule[],
  cost: Cost | undefined,
  options: RewriteOptions,
): Report {
  if (cost === undefined) return rewrite(program, anchored(rules), options);
  const before = cost.total(program);
  let kept: Report = { applied: 0, byRule: new Map(), stop: "done", lastRules: [] };
  program.transact((tx) => {
    const report = rewrite(program, anchored(rules), options);
    const after = cost.total(program);
    if (after < before || (after === before && report.stop !== "budget")) kept = report;
    else {
      if (report.stop === "time" || report.stop === "aborted")
        kept = { ...kept, stop: report.stop };
      tx.revert();
    }
  });
  return kept;
}

function sumOf(reports: readonly Report[]): Report {
  const byRule = new Map<string, number>();
  for (const report of reports)
    for (const [name, count] of report.byRule) byRule.set(name, (byRule.get(name) ?? 0) + count);
  const applied = reports.reduce((sum, report) => sum + report.applied, 0);
  return { ...reports[reports.length - 1], applied, byRule };
}
