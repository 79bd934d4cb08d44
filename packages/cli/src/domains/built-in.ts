import type { Domain } from "portloom/domain";

/**
 * The built-in domains, in the order they are tried. Each loads only when it is reached. The last takes the
 * programs that no other does.
 */
export const BUILT_IN: readonly (() => Promise<Domain>)[] = [
  async () => (await import("portloom/logic")).logicDomain,
  async () => (await import("portloom/quantum")).quantumDomain,
  async () => (await import("portloom/math")).mathDomain,
];

/** Domains that take longer to load than most commands to run, so they load only if no other will do. */
export const SLOW_TO_LOAD: readonly (() => Promise<Domain>)[] = [
  async () => (await import("portloom/onnx")).onnxDomain,
];

/** The file types of the built-in domains, spelled out so that `portloom --help` loads none of them. */
export const BUILT_IN_FILES = `logic circuits (.aig, .aag, .blif, .bench, .v; only read: .pla, Yosys .json),
quantum circuits (.qasm, .qasm2, .qasm3), ONNX models (.onnx)`;
