import { type Domain, defineDomain } from "portloom/domain";
import { exactRules } from "./exact-rules.js";
import { mathKernels } from "./kernels.js";
import { mathOps } from "./ops.js";

/** Arithmetic on the command line. It has only the exact rules, so no output changes by a bit. */
export const mathDomain: Domain = defineDomain({
  name: "math",
  ops: mathOps,
  rules: exactRules,
  kernels: mathKernels,
});
