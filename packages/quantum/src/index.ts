// Circuits
export { circuitOf, isQuantumCircuit, type Operation } from "./circuit.js";
export { measureQuantum, type QuantumMeasure } from "./counts.js";
export { type GateName, gates } from "./gates.js";
export {
  barrier,
  type Condition,
  conditional,
  idle,
  measure,
  opaque,
  quantumOps,
  reset,
  resolveQuantumOp,
} from "./instructions.js";
export { quantumSymbols } from "./symbols.js";
export { angle, type Clbit, clbit, type Qubit, qubit } from "./types.js";

export * from "./qasm/index.js";
export * from "./simulate/index.js";
export * from "./verify/index.js";
export * from "./optimize/index.js";
export * from "./ecc/index.js";

export { quantumDomain } from "./domain.js";
export { QuantumError } from "./errors.js";
export type { LineSymbol } from "./symbols.js";
