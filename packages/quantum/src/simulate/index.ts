export { type QuantumRun, type SimulateQuantumOptions, simulateQuantum } from "./simulate.js";
export type { QubitState } from "./state.js";
