// Checking rules
export {
  type AsyncCheckOptions,
  type CheckOptions,
  checkRule,
  type RuleCheck,
} from "./checks/check-rule.js";
export type { Counterexample, Judge } from "./checks/comparison.js";

// Generators for fast-check
export { type Arbitraries, arbitraryInputs } from "./generators/domains.js";
export { arbitraryProgram, type ProgramOptions } from "./generators/programs.js";

export { TestingError } from "./errors.js";
export type { ComparisonOptions } from "./checks/comparison.js";
export type { TrialOptions } from "./checks/trials.js";
