export { lowerGates } from "./basis.js";
export type { QuantumCost } from "./goal.js";
export { type OptimizeQuantumOptions, optimizeQuantum, quantumMoves } from "./optimize.js";
export { foldPhases, propagateX } from "./phases.js";
export { quantumRules } from "./rules.js";
export { lowerToffolis } from "./toffoli.js";
