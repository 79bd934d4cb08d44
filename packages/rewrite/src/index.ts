// Rules
export type { Pattern, PatternNode, PatternSource, PatternVariable } from "./rules/pattern.js";
export type { Sharing } from "./rules/conditions.js";
export { anyOf, type MatchedOp, type OpSet } from "./rules/any-of.js";
export type {
  CapturedBody,
  PatternRuleDefinition,
  SearchRuleDefinition,
} from "./rules/definition.js";
export { type Rule, rule, showRule } from "./rules/rule.js";
export { reverseRule } from "./rules/reverse-rule.js";

// Rules for any domain
export { foldConstants } from "./stock/fold-constants.js";
export { shareCommon } from "./stock/share-common.js";

// Running rules
export type { Progress, Report, Stop } from "./runs/report.js";
export { rewrite } from "./runs/rewrite.js";
export type { RewriteOptions, Run, Strategy } from "./runs/run.js";
export { type Effort, Stages } from "./runs/stages.js";
export type { Edit } from "./steps/step.js";
export { once } from "./runs/once.js";
export { atRandom, type RandomOptions } from "./runs/at-random.js";
export { avoiding, type Nodes, within } from "./runs/regions.js";
export { firstOf, fixpoint, keepIfCheaper, sequence } from "./runs/strategies.js";

// Search
export { type Cost, nodeCost } from "./search/cost.js";
export {
  type SearchOptions,
  type SearchProgress,
  type SearchReport,
  search,
} from "./search/search.js";

// One match at a time
export { applyMatch, tryApplyMatch } from "./steps/apply.js";
export { explain } from "./matching/explain.js";
export type { Match, Mismatch, Site } from "./matching/match.js";
export { findMatches } from "./matching/matcher.js";

export { RewriteError } from "./errors.js";

// For the e-graph alone, which matches and applies the same rules in its own way
/** @internal */
export { invalidRule, ruleFailed } from "./errors.js";
/** @internal */
export { Cursor } from "./matching/cursor.js";
/** @internal */
export { admits, type Layout, layoutsOver } from "./matching/form.js";
/** @internal */
export { matchAt } from "./matching/match.js";
/** @internal */
export type { Hop, Route, Test, Way } from "./matching/route.js";
/** @internal */
export type { LeftSide } from "./rules/left-side.js";
/** @internal */
export { isBare } from "./rules/pattern.js";
/** @internal */
export { type CompiledRule, compiled } from "./rules/rule.js";
/** @internal */
export type { Runner } from "./runs/run.js";
/** @internal */
export { COST_TOLERANCE, SIZE } from "./search/cost.js";
/** @internal */
export { requireProgram } from "./steps/step.js";
/** @internal */
export { type Folding, foldings } from "./stock/fold-constants.js";
/** @internal */
export { DataHasher, mix } from "./stock/hash.js";
/** @internal */
export { instantiate } from "./steps/replace.js";
export type { SideResult } from "./rules/definition.js";
