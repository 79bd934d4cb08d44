// Models and files
export { type ReadOnnxOptions, readOnnx } from "./file/read.js";
export { type WriteOnnxOptions, writeOnnx } from "./file/write.js";
export { onnxModel, opsetOf } from "./model.js";

// Ops and tensors
export { onnx } from "./ops/builders.js";
export type { Attribute, Attributes } from "./ops/data.js";
export { onnxOp } from "./ops/kinds.js";
export { type ElementType, elementCode } from "./tensors/elements.js";
export {
  type Elements,
  elementsOf,
  type NumericType,
  type Tensor,
  tensorOf,
} from "./tensors/tensor.js";

// Shapes
export { shapes } from "./shapes/analysis.js";
export type { Dimension, TensorInfo } from "./shapes/info.js";

// Rewriting
export {
  type InputShapes,
  type OptimizeModelOptions,
  onnxRules,
  optimizeModel,
} from "./optimize.js";

// Running and checking
export { type CompareModelsOptions, compareModels } from "./running/compare.js";
export { runModel, type Tensors } from "./running/session.js";
export { onnxTrials, type TrialOptions } from "./running/trials.js";

// Pictures and commands
export { onnxDomain } from "./domain.js";
export { modelPicture, onnxSymbols } from "./picture.js";

export { OnnxError } from "./errors.js";
