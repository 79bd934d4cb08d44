import { type Op, type Program, showMisfit, type Terminal, type Values } from "portloom/program";
import { EvaluationError, missingInput } from "./errors.js";
import { Routine } from "./routine.js";

/** What a plan computes, and how. */
export interface PlanOptions<Name extends string = string> {
  /** The outputs to compute, by default all. Nodes that they do not need are skipped unless impure. */
  readonly outputs?: readonly Name[];
  /**
   * Gives ops another meaning, such as gates on 32 rows at once. It returns a function with the
   * parameters of the op's `run`, or `undefined` to keep that.
   */
  readonly interpret?: (op: Op) => ((...values: never[]) => unknown) | undefined;
  /** Fails an op that changes an input in place, or returns a value that is not of its type. It is slow. */
  readonly check?: boolean;
}

/**
 * A program laid out as flat arrays in dependency order, to be run many times. It is a snapshot:
 * later edits of the program do not reach it.
 */
export class Plan {
  /** The inputs that `run` takes: all of the program's, in order. */
  readonly inputs: readonly Terminal[];
  /** The outputs that `run` returns, in order. */
  readonly outputs: readonly Terminal[];
  private readonly routine: Routine;

  constructor(program: Program, options: PlanOptions = {}) {
    this.routine = new Routine(program, options);
    this.inputs = this.routine.inputs;
    this.outputs = this.routine.outputs;
  }

  /**
   * Computes the outputs from the inputs, both by position. The inputs' types are not checked.
   * Every run of a stateful program is its first step.
   */
  run<Value = unknown>(inputs: ArrayLike<Value>): Value[] {
    return this.routine.run(inputs) as Value[];
  }
}

/** The value of an input among named values, checked against its type. */
export function inputValue(input: Terminal, values: Values): unknown {
  const { name, type, node } = input;
  if (!Object.hasOwn(values, name)) throw missingInput(input);
  const value = values[name];
  if (type.is(value)) return value;
  const message = `The input ${JSON.stringify(name)} must be a ${type.name}, not ${showMisfit(type, value)}.`;
  throw new EvaluationError("invalid-input", message, node);
}
