import type { Case } from "../case.js";
import { algoCases } from "./algo.js";
import { coreCases } from "./core.js";
import { dataflowCases } from "./dataflow.js";
import { domainCases } from "./domain.js";
import { programEffectCases, rewriteEffectCases } from "./effects.js";
import { egraphCases } from "./egraph.js";
import { logicCases } from "./logic.js";
import { mathCases } from "./math.js";
import { onnxCases } from "./onnx.js";
import { dataflowOwnOpCases, programOwnOpCases, rewriteOwnOpCases } from "./own-ops.js";
import { cacheCases, pipelineCases, tablesCases } from "./pipelines.js";
import { programCases } from "./program.js";
import { quantumCases } from "./quantum.js";
import { rewriteCases } from "./rewrite.js";
import { testingCases } from "./testing.js";
import { viewCases } from "./view.js";

/** The cases of each subpath. */
export const cases: Readonly<Record<string, readonly Case[]>> = {
  core: coreCases,
  program: [...programCases, ...programOwnOpCases, ...programEffectCases],
  rewrite: [...rewriteCases, ...rewriteOwnOpCases, ...rewriteEffectCases],
  dataflow: [...dataflowCases, ...dataflowOwnOpCases, ...pipelineCases],
  cache: cacheCases,
  tables: tablesCases,
  egraph: egraphCases,
  domain: domainCases,
  math: mathCases,
  algo: algoCases,
  testing: testingCases,
  logic: logicCases,
  quantum: quantumCases,
  onnx: onnxCases,
  view: viewCases,
};

/** Exported functions and classes without a case, by the reason. Ops and errors need none. */
export const exemptions: Readonly<Record<string, readonly string[]>> = {
  "It takes no graph": [
    ...["Budget", "attempt", "checkOption", "accepts", "defineType", "delay"],
    ...["allOf", "anyOf", "noneOf", "resolveQuantumOp", "defineDomain"],
    ...["isEquation", "checkCopy", "showMisfit", "splitBitName", "abridge"],
    ...["elementCode", "elementsOf", "tensorOf", "onnxOp", "onnxRules", "onnxTrials", "opsetOf"],
  ],
  "Its cost is that of a message, which the cluster suite measures": [
    ...["clusterExecutor", "threadExecutor", "startWorker", "loadOps"],
  ],
  "Its cost is that of `writeOnnx` and of the runtime": ["runModel", "compareModels"],
  "It adds to `memoryCache` the cost of a store, which the pipelines suite measures": [
    "cacheIn",
    "folderCache",
    "redisCache",
  ],
  "It needs a browser, and draws at most 300 nodes": ["mount"],
};
