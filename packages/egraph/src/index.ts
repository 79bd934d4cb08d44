// The e-graph
export { EGraph, type SaturateOptions } from "./egraph.js";
export type { Extraction, ExtractOptions } from "./extraction/extract.js";
export type {
  SaturationLimits,
  SaturationProgress,
  SaturationReport,
} from "./saturation/saturate.js";

// In one call
export { isEquation } from "./saturation/saturate.js";
export { type EqualitySaturationOptions, equalitySaturation } from "./strategy.js";

// Proofs
export type { ProofStep } from "./proofs/player.js";
export { type Proof, type ProveOptions, proveEqual } from "./proofs/prove.js";

// Exchange
export { pictureOf } from "./exchange/picture.js";
export { readEGraph } from "./exchange/read.js";
export { writeEGraph } from "./exchange/write.js";

export { EGraphError } from "./errors.js";
