// Types
export {
  accepts,
  defineType,
  type Schema,
  showMisfit,
  type Type,
  type TypeDefinition,
  type TypeForm,
  type ValueOf,
} from "./ops/type.js";
export { many, type Types, types } from "./ops/types.js";

// Ops
export { defineOp } from "./ops/define-op.js";
export { type Delay, delay, feedback } from "./ops/feedback.js";
export { keepIf, unnest } from "./ops/rows.js";
export type { Batching, Control, MemberPorts, Op, RunContext, StateRules } from "./ops/op.js";
export type {
  BodySignature,
  CallableOp,
  Capture,
  OpDefinition,
  RunningBody,
} from "./ops/signature.js";

// Programs
export { merge, program } from "./build.js";
export { fromPortGraph } from "./from-graph.js";
export { depth } from "./depth.js";
export { Program, type Values } from "./program.js";
export { showProgram } from "./show/program.js";
export type { Terminal } from "./storage/terminals.js";
export type { Term, Wire, Wires } from "./ops/wire.js";

// Editing
export type { Change, FormerNode } from "./transactions/change.js";
export type { Check, Observer } from "./transactions/committer.js";
export type { StepLabel, Transaction } from "./transactions/transaction.js";

// Subprograms and bodies
export { fold, ifElse, map, whileLoop } from "./bodies/control-flow.js";
export { extract, inline } from "./bodies/regions.js";
export { type Subprogram, subprogram } from "./bodies/subprogram.js";

// Analyses
export {
  type AnalysedNode,
  type Analysis,
  type AnalysisOptions,
  defineAnalysis,
} from "./analysis/analysis.js";

// Undo and traces
export { History, type HistoryOptions } from "./transactions/history.js";
export { replay, TraceCursor } from "./trace/cursor.js";
export { readTrace, tryReadTrace } from "./trace/read.js";
export type { TraceData, TraceNode, TraceSource, TraceStep } from "./trace/step.js";
export { Trace } from "./trace/trace.js";
export { writeTrace } from "./trace/write.js";

// Values and failure
export type { Verdict } from "./verdict.js";
export { type BitGroup, groupBits, packBits, splitBitName, unpackBits } from "./values/buses.js";
export { sameValue, showValue } from "./values/data.js";
export { ProgramError } from "./errors.js";

// Saved programs
export { readProgram, tryReadProgram } from "./file/read.js";
export { readState, type SavedState, writeState } from "./file/state.js";
export type { ReadProgramOptions } from "./file/vocabulary.js";
export { writeProgram } from "./file/write.js";

// Building blocks for file readers
export { type JsonDocument, type JsonPath, parseJson } from "./text/json.js";
export { ParseError, type Place } from "./text/parse-error.js";
export { decodeText } from "./text/decode.js";

// For the engine's other packages alone
/** @internal */
export { callableBody } from "./bodies/builder.js";
/** @internal */
export { variableWires } from "./families/family.js";
/** @internal */
export { closesLoops, operandsOf, portName } from "./ops/op.js";
/** @internal */
export { showCall } from "./show/program.js";
/** @internal */
export { INSPECT, showData, showName } from "./show/text.js";
/** @internal */
export { moveReaders } from "./bodies/regions.js";
/** @internal */
export { keepIn, resolveEnd } from "./ops/terms.js";
/** @internal */
export { portOfWire, withLooseTerms } from "./ops/wire.js";
/** @internal */
export { Script } from "./transactions/script.js";
/** @internal */
export { isThenable } from "./values/data.js";
/** @internal */
export { assumeAll } from "./analysis/analysis.js";
/** @internal */
export { Failure, failureError, inferAt, type Nodes, type Outcome } from "./analysis/inference.js";
/** @internal */
export { abridge } from "./file/write.js";
/** @internal */
export { batchResults } from "./ops/batch.js";
/** @internal */
export { unknownName } from "./errors.js";
