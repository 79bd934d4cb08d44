// Describing a domain
export { type Domain, type DomainDefinition, defineDomain } from "./domain.js";
export type { Flag, FlagValues } from "./flags.js";
export type { FileFormat, ReadRequest, WriteRequest } from "./formats.js";
export type {
  CompareRequest,
  OptimizeRequest,
  RunRequest,
  RunResult,
  TableRunner,
} from "./requests.js";
export type { NodeSymbol, ShapePin, Symbols } from "./symbols.js";

// Comparing programs
export {
  type CompareOptions,
  type Comparison,
  type Counterexample,
  comparePrograms,
} from "./compare/compare.js";
