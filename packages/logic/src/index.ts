// Gates and circuits
export { logicOps, isCircuit } from "./circuit.js";
export { and, bit, majority, mux, nand, nor, not, or, xnor, xor } from "./gates.js";
export { type CircuitMeasure, measureCircuit } from "./measure.js";
export { type Latch, type LatchData, latch, latchesOf } from "./latches.js";
export { type Property, type PropertyData, propertiesOf, property } from "./properties.js";
export { logicSymbols } from "./symbols.js";

// Files
export { readAiger, tryReadAiger } from "./aiger/read.js";
export { type AigerOptions, writeAiger } from "./aiger/write.js";
export { readBench, tryReadBench } from "./bench/read.js";
export { writeBench } from "./bench/write.js";
export { readBlif, tryReadBlif } from "./blif/read.js";
export { writeBlif } from "./blif/write.js";
export type { ReadCircuitOptions } from "./netlist/top.js";
export { readPla, tryReadPla } from "./pla/read.js";
export { readVerilog, tryReadVerilog } from "./verilog/read.js";
export { writeVerilog } from "./verilog/write.js";
export { readYosysJson, tryReadYosysJson } from "./yosys/read.js";

// Rules
export { logicRules } from "./rules/index.js";
export * from "./optimize/index.js";
export * from "./prove/index.js";

// Running and comparing
export { logicKernels } from "./kernels.js";
export {
  type ClockedOptions,
  ClockedSimulator,
  type Cycle,
} from "./sequential/clocked-simulator.js";
export { VcdWriter } from "./sequential/vcd.js";
export type { Signal, SignalValues } from "./signals.js";
export { Simulator } from "./simulator.js";
export type { CircuitCounterexample } from "./verify/counterexample.js";
export type { Pairing } from "./verify/pairing.js";
export {
  type CircuitVerification,
  type VerifyCircuitsOptions,
  verifyCircuits,
} from "./verify/verify.js";

// On the command line
export { logicDomain } from "./domain.js";

// Failure
export { LogicError } from "./errors.js";
export type { Bits } from "./aig.js";
export type { Row } from "./rows.js";
export type { GateSymbol } from "./symbols.js";
