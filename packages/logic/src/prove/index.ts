export type { VerifyCircuitsProgress } from "./finding.js";
export { type MergeEquivalentOptions, mergeEquivalent } from "./merge.js";
