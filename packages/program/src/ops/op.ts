import { markCopy } from "portloom/core";
import { ProgramError } from "../errors.js";
import type { Program } from "../program.js";
import { showValue } from "../values/data.js";
import { accepts, isType, type Type, type ValueOf } from "./types.js";
import { call, type Wire } from "./wire.js";

/** A kind of node: its ports, its data and what it computes. */
export interface Op<Data = unknown> {
  readonly name: string;
  readonly inputs: readonly Type[];
  readonly outputs: readonly Type[];
  /** The type of the data that each of its nodes carries, if they carry any. */
  readonly data: Type<Data> | undefined;
  readonly commutative: boolean;
  readonly impure: boolean;
  readonly groups: readonly string[];
  /** Whether its nodes are a program's named inputs or outputs. */
  readonly terminal: "input" | "output" | undefined;
  readonly run: ((...values: never[]) => unknown) | undefined;
  /** The frozen program that a subprogram runs in place of a `run` function. */
  readonly body?: Program;
  /** Whether `run` is known to be asynchronous: it is an `async` function. */
  readonly async: boolean;
  readonly timeout: number | undefined;
  readonly retries: number;
  readonly choose: ((selector: never) => number) | undefined;
  readonly state: StateRules<never[], never[], unknown, never, unknown> | undefined;
}

/** The `this` of an op's `run` during an asynchronous evaluation. */
export interface RunContext {
  /** Aborts when the result is no longer wanted: on a time-out, a failure or the caller's abort. */
  readonly signal: AbortSignal;
  /** 0 at first, and one more for each retry. */
  readonly attempt: number;
}

/**
 * How a stateful op behaves. Its outputs depend on its state alone, never on the inputs of the
 * same step, which is why a loop may pass through it. Each function gets the node's data first, if
 * the op has any, and none may change a state in place.
 */
export interface StateRules<
  Data extends readonly unknown[],
  Inputs extends readonly unknown[],
  Result,
  State,
  Next = State,
> {
  readonly initial: (...data: Data) => Next;
  readonly read: (...values: [...Data, NoInfer<State>]) => Result;
  readonly next: (...values: [...Data, NoInfer<State>, ...Inputs]) => NoInfer<Next>;
}

declare const captured: unique symbol;

/** Node data that a rule's left side captures: annotate a variable with it. */
export interface Capture<Data> {
  readonly [captured]: Data;
}

type Types = readonly Type[];
/** The leading parameter for an op's data, or none if it has no data. */
export type DataParameter<Data, Form = Data> = [Data] extends [never] ? [] : [data: Form];
/** A wire for each port. */
export type WiresOf<Ports extends Types> = {
  -readonly [K in keyof Ports]: Wire<ValueOf<Ports[K]>>;
};
type ValuesOf<Ports extends Types> = { -readonly [K in keyof Ports]: ValueOf<Ports[K]> };

/** One output stands alone, and several make a tuple. */
export type Packed<Items extends readonly unknown[], None> = Items extends readonly []
  ? None
  : Items extends readonly [infer Only]
    ? Only
    : Items;

type Result<Outputs extends Types> = Packed<Readonly<ValuesOf<Outputs>>, unknown>;

/** An op that is called on wires, its data first, to build programs and both sides of rules. */
export interface CallableOp<Inputs extends Types, Outputs extends Types, Data = never>
  extends Op<Data> {
  (
    ...operands: [...DataParameter<Data, Data | Capture<Data>>, ...WiresOf<Inputs>]
  ): Packed<WiresOf<Outputs>, undefined>;
}

/** What `defineOp` takes. */
export interface OpDefinition<Inputs extends Types, Outputs extends Types, Data, State = unknown> {
  readonly name: string;
  readonly inputs: Inputs;
  readonly outputs: Outputs;
  /** Gives each node a frozen value of this type: a constant's value, a gate's angle. */
  readonly data?: Type<Data>;
  /** Its two inputs may be swapped. */
  readonly commutative?: boolean;
  /** It has an effect or reads the world, so it always runs and is never merged or dropped. */
  readonly impure?: boolean;
  /** Names under which `Program.nodesOf` finds it together with other ops. */
  readonly groups?: readonly string[];
  /** Computes the outputs from the node's data, if any, and its inputs. It may return a promise. */
  readonly run?: NoInfer<
    (
      this: RunContext,
      ...values: [...DataParameter<Data>, ...ValuesOf<Inputs>]
    ) => Result<Outputs> | Promise<Result<Outputs>>
  >;
  /** The seconds that one asynchronous attempt may take. */
  readonly timeout?: number;
  /** How often an asynchronous run tries again after a failure or a time-out. */
  readonly retries?: number;
  /**
   * In place of `run`, makes a selector: from the value of input 0 it gives the number of the input
   * that becomes its one output. What only the other inputs need does not run.
   */
  readonly choose?: NoInfer<(selector: ValueOf<Inputs[0]>) => number>;
  /** In place of `run`, gives each node a state that lasts from one step to the next. */
  readonly state?: StateRules<
    DataParameter<NoInfer<Data>>,
    ValuesOf<NoInfer<Inputs>>,
    Result<NoInfer<Outputs>>,
    State
  >;
}

/** Makes an op. Nothing is registered: an op is known only where it is passed. */
export function defineOp<
  const Inputs extends Types,
  const Outputs extends Types,
  Data = never,
  State = unknown,
>(definition: OpDefinition<Inputs, Outputs, Data, State>): CallableOp<Inputs, Outputs, Data> {
  const fault = faultOf(definition as LooseDefinition);
  if (fault !== undefined) {
    const message = `Cannot define the op ${JSON.stringify(definition.name)}: ${fault}.`;
    throw new ProgramError("invalid-definition", message);
  }
  return createOp(definition as LooseDefinition, undefined) as CallableOp<Inputs, Outputs, Data>;
}

type LooseDefinition = Pick<Op, "name" | "inputs" | "outputs"> & Partial<Op>;

function faultOf(definition: LooseDefinition): string | undefined {
  const { name, inputs, outputs, data, commutative, timeout, retries = 0 } = definition;
  if (typeof name !== "string" || name === "") return "it needs a name";
  if (![inputs, outputs].every((ports) => Array.isArray(ports) && ports.every(isType))) {
    return "inputs and outputs must be lists of types, such as [types.number]";
  }
  if (data !== undefined && !isType(data)) return "data must be a type, such as types.number";
  if (commutative && (inputs.length !== 2 || inputs[0] !== inputs[1])) {
    return "a commutative op has two inputs of one type";
  }
  if (timeout !== undefined && !(typeof timeout === "number" && timeout > 0)) {
    return "timeout must be a number of seconds above 0";
  }
  if (!Number.isInteger(retries) || retries < 0) return "retries must be a whole number from 0";
  return behaviourFault(definition);
}

function behaviourFault(definition: LooseDefinition): string | undefined {
  const { inputs, outputs, data, commutative, run, choose, state } = definition;
  if ([run, choose, state].filter((way) => way !== undefined).length > 1) {
    return "give only one of run, choose and state";
  }
  if (run !== undefined && typeof run !== "function") return "run must be a function";
  if (state !== undefined) {
    const rules = [state?.initial, state?.read, state?.next];
    if (rules.some((rule) => typeof rule !== "function")) {
      return "state needs the functions initial, read and next";
    }
  }
  if (choose === undefined) return undefined;
  if (typeof choose !== "function") return "choose must be a function";
  if (inputs.length < 2 || outputs.length !== 1 || data !== undefined || commutative) {
    return "a selector has two or more inputs in a fixed order, one output and no data";
  }
  if (inputs.some((type) => type.singleUse)) return "a selector cannot drop a single-use value";
  const fits = inputs.slice(1).every((type) => accepts(outputs[0], type));
  return fits ? undefined : "each branch of a selector must have the type of its output";
}

/** What a selector computes once all its inputs are known. */
function selecting(choose: (selector: never) => number): (...values: never[]) => unknown {
  return (...values) => {
    const chosen = choose(values[0]);
    if (Number.isInteger(chosen) && chosen >= 0 && chosen < values.length) return values[chosen];
    throw new RangeError(`it chose ${showValue(chosen)}, and has inputs 0 to ${values.length - 1}`);
  };
}

/** Makes an op unchecked. `invoke` is what calling it does. */
export function createOp(
  definition: LooseDefinition,
  terminal: Op["terminal"],
  invoke: (op: Op, operands: unknown[]) => unknown = call,
): Op {
  const { name, choose } = definition;
  const run = choose === undefined ? definition.run : selecting(choose);
  // Naming the function at birth keeps it a fast object, which redefining `name` would not.
  const callable = { [name]: (...operands: unknown[]): unknown => invoke(op, operands) }[name];
  const op: Op = Object.assign(callable, {
    inputs: [...definition.inputs],
    outputs: [...definition.outputs],
    data: definition.data,
    commutative: definition.commutative ?? false,
    impure: definition.impure ?? false,
    groups: [...(definition.groups ?? [])],
    terminal,
    run,
    body: definition.body,
    async: definition.async ?? run?.constructor.name === "AsyncFunction",
    timeout: definition.timeout,
    retries: definition.retries ?? 0,
    choose,
    state: definition.state,
  });
  return Object.freeze(markCopy(op));
}

const terminalOps = new WeakMap<Type, { input: Op; output: Op }>();

/** The op of a program's named inputs, or outputs, of one type. */
export function terminalOp(side: "input" | "output", type: Type): Op {
  let ops = terminalOps.get(type);
  if (ops === undefined) {
    ops = {
      input: createOp({ name: "input", inputs: [], outputs: [type] }, "input"),
      output: createOp({ name: "output", inputs: [type], outputs: [] }, "output"),
    };
    terminalOps.set(type, ops);
  }
  return ops[side];
}
