export type { VerifyQuantumProgress } from "./finding.js";
export {
  type QuantumCounterexample,
  type QuantumVerification,
  type VerifyQuantumOptions,
  verifyQuantum,
} from "./verify.js";
