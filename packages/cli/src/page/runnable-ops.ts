import { logicOps } from "portloom/logic";
import { mathOps } from "portloom/math";
import type { Op } from "portloom/program";

/** The ops whose code every page holds, so that it can show their values. The rest get stand-ins. */
export const RUNNABLE_OPS: readonly Op[] = [...mathOps, ...logicOps];
