import type { Domain } from "portloom/domain";

/**
 * In the order they are asked. Each loads only when its turn comes. The last takes the programs
 * that no other does.
 */
export const BUILT_IN: readonly (() => Promise<Domain>)[] = [
  async () => (await import("portloom/logic")).logicDomain,
  async () => (await import("portloom/quantum")).quantumDomain,
  async () => (await import("portloom/math")).mathDomain,
];

/** These take longer to load than most commands take to run, so they wait until none of the others will do. */
export const SLOW_TO_LOAD: readonly (() => Promise<Domain>)[] = [
  async () => (await import("portloom/onnx")).onnxDomain,
];

/** Their files, spelled out so that `portloom --help` loads none of them. */
export const BUILT_IN_FILES = `logic circuits (.aig, .aag, .blif, .bench, .v; only read: .pla, Yosys .json),
quantum circuits (.qasm), ONNX models (.onnx)`;
