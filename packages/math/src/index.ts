// Ops
export {
  abs,
  add,
  constant,
  cos,
  div,
  equal,
  exp,
  less,
  lessOrEqual,
  log,
  mathOps,
  max,
  min,
  mul,
  neg,
  pow,
  select,
  sin,
  sqrt,
  sub,
  truth,
} from "./ops.js";

// Rules
export { algebraicRules } from "./algebraic-rules.js";
export { exactRules } from "./exact-rules.js";

// Batches
export { mathKernels } from "./kernels.js";

// On the command line
export { mathDomain } from "./domain.js";
