import { markCopy } from "portloom/core";
import type { Program } from "../program.js";
import { logOp } from "../show/parts.js";
import { showAs } from "../show/text.js";
import type { BodySignature } from "./signature.js";
import type { Type } from "./type.js";

/** A kind of node: its ports, its data and what it computes. */
export interface Op<Data = unknown> {
  readonly name: string;
  readonly inputs: readonly Type[];
  readonly outputs: readonly Type[];
  /** The name of each port that has one. */
  readonly inputNames: readonly (string | undefined)[];
  readonly outputNames: readonly (string | undefined)[];
  /** The type of the data that each of its nodes carries, if they carry any. */
  readonly data: Type<Data> | undefined;
  /** Whether its inputs may come in any order. */
  readonly commutative: boolean;
  readonly impure: boolean;
  /** Whether its nodes are never merged or folded. */
  readonly distinct?: boolean;
  readonly groups: readonly string[];
  /** Whether its nodes are a program's named inputs or outputs. */
  readonly terminal: "input" | "output" | undefined;
  readonly run: ((...values: never[]) => unknown) | undefined;
  /** The frozen program that a subprogram runs in place of a `run` function. */
  readonly body?: Program;
  /** The frozen programs that it holds: a subprogram's `body`, or those that `control` runs. */
  readonly bodies: readonly Program[];
  /**
   * For each body of `control`, how many values it reads from outside. They are that body's last inputs, and
   * follow the op's own inputs, body by body.
   */
  readonly captures: readonly number[];
  /** For a family, the ports that each body of its members must have. */
  readonly bodySignatures: readonly BodySignature[];
  /** Takes and gives what `run` would, and on the way asks for its bodies to be run. */
  readonly control: ((...values: never[]) => Control<unknown>) | undefined;
  /** Whether `run` is known to be asynchronous: it is an `async` function. */
  readonly async: boolean;
  readonly timeout: number | undefined;
  readonly retries: number;
  readonly backoff?: number;
  readonly concurrency?: number;
  readonly rate?: number;
  readonly cache?: string;
  readonly batch?: Batching<never, unknown>;
  readonly choose: ((selector: never) => number) | undefined;
  readonly state: StateRules<never[], never[], unknown, never, unknown> | undefined;
  /** The op that `defineOp` returned: this one, or the family that this one is a member of. */
  readonly family: Op;
  /** Whether its ports are still open, as a family's are. A node never has such an op. */
  readonly generic: boolean;
  /** The places, among the operands of a call, of the optional inputs that this member lacks. */
  readonly absent: readonly number[];
  /**
   * Whether a node of it is dead when nothing reads it.
   * @internal
   */
  readonly prunable: boolean;
  /**
   * Whether a loop may pass through it: it has state, or an input of a cyclic type.
   * @internal
   */
  readonly looping: boolean;
  /** The member of its family that fits some ports. An op without a family gives itself. */
  member(ports: MemberPorts): this;
}

/** What picks one member of a family. */
export interface MemberPorts {
  /** The type of each operand, and `undefined` for an optional one that is left out. */
  readonly inputs: readonly (Type | undefined)[];
  /** The type of each output, for a family whose inputs, data and bodies do not decide those. */
  readonly outputs?: readonly Type[];
  readonly data?: unknown;
  /** Programs whose further inputs, after those that the op passes, are values from outside. */
  readonly bodies?: readonly Program[];
}

/**
 * An op's `control` at work. It yields the number of a body and rows of values for all of that
 * body's inputs, and gets back the outputs for each row. Rows of a pure body may run at once.
 */
export type Control<Result> = Generator<
  { readonly body: number; readonly rows: readonly (readonly unknown[])[] },
  Result,
  unknown[][]
>;

/** The `this` of an op's `run` during an asynchronous evaluation. */
export interface RunContext {
  /** Aborts when the result is no longer wanted: on a time-out, a failure or the caller's abort. */
  readonly signal: AbortSignal;
  /** 0 at first, and one more for each retry. */
  readonly attempt: number;
}

/** How an op works on many rows in one call, as for a bulk request. */
export interface Batching<Row, Result> {
  /** The most rows in a call. */
  readonly size: number;
  /** The seconds that a row waits for others to join it. The default is 0.01. */
  readonly wait?: number;
  /** Gets what `run` would get for each row, and gives a result for each. An `Error` fails its row alone. */
  run(
    this: RunContext,
    rows: Row[],
  ): readonly (Result | Error)[] | Promise<readonly (Result | Error)[]>;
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

/** What `createOp` takes: a name and ports. Every other field has a default. */
export type OpFields = Pick<Op, "name" | "inputs" | "outputs"> & Partial<Op>;

/** Makes an op unchecked. `invoke` is what calling it does. */
export function createOp(fields: OpFields, invoke: (op: Op, operands: unknown[]) => unknown): Op {
  const { name, run } = fields;
  // The computed key names the function. Redefining `name` afterwards would make V8 treat it as a dictionary.
  const callable = { [name]: (...operands: unknown[]): unknown => invoke(op, operands) }[name];
  const members: Omit<Op, "name"> = {
    inputs: [...fields.inputs],
    outputs: [...fields.outputs],
    inputNames: [...(fields.inputNames ?? [])],
    outputNames: [...(fields.outputNames ?? [])],
    data: fields.data,
    commutative: fields.commutative ?? false,
    impure: fields.impure ?? false,
    distinct: fields.distinct ?? false,
    groups: [...(fields.groups ?? [])],
    terminal: fields.terminal,
    run,
    body: fields.body,
    bodies: fields.bodies ?? [],
    captures: fields.captures ?? [],
    bodySignatures: fields.bodySignatures ?? [],
    control: fields.control,
    async: fields.async ?? run?.constructor.name === "AsyncFunction",
    timeout: fields.timeout,
    retries: fields.retries ?? 0,
    backoff: fields.backoff,
    concurrency: fields.concurrency,
    rate: fields.rate,
    cache: fields.cache,
    batch: fields.batch,
    choose: fields.choose,
    state: fields.state,
    family: fields.family ?? (callable as unknown as Op),
    generic: fields.generic ?? false,
    absent: fields.absent ?? [],
    prunable: !fields.terminal && !fields.impure && !fields.inputs.some((type) => type.singleUse),
    looping: fields.state !== undefined || fields.inputs.some((type) => type.cyclic),
    member: fields.member ?? ((): Op => op),
  };
  // Assigning this many members would turn the function into a slow dictionary. Defining does not.
  const op = Object.defineProperties(
    callable,
    Object.getOwnPropertyDescriptors(members),
  ) as never as Op;
  return Object.freeze(markCopy(showAs(op, logOp)));
}

/** Whether a body has a `distinct` op, which makes an op that runs the body distinct too. */
export function holdsDistinct(body: Program): boolean {
  return [...body.opCounts().keys()].some(({ distinct }) => distinct);
}

/** Whether the link into an input may close a loop, and so puts its two nodes in no order. */
export function closesLoops(op: Op, input: number): boolean {
  return op.looping && (op.state !== undefined || op.inputs[input].cyclic === true);
}

/** Lines up something for each input of a member with the operands of a call, gaps included. */
export function operandsOf<Item>({ absent }: Op, present: readonly Item[]): (Item | undefined)[] {
  const operands: (Item | undefined)[] = [...present];
  for (const place of absent) operands.splice(place, 0, undefined);
  return operands;
}

/** Names a port for a message: `input 1`, or `input 1 (divisor)`. */
export function portName(op: Op, direction: "input" | "output", position: number): string {
  const name = (direction === "input" ? op.inputNames : op.outputNames)[position];
  return `${direction} ${position}${name === undefined ? "" : ` (${name})`}`;
}

const terminalOps = new WeakMap<Type, { input: Op; output: Op }>();

/** The op of a program's named inputs, or outputs, of one type. */
export function terminalOp(side: "input" | "output", type: Type): Op {
  let ops = terminalOps.get(type);
  if (ops === undefined) {
    const nothing = (): undefined => undefined;
    ops = {
      input: createOp({ name: "input", inputs: [], outputs: [type], terminal: "input" }, nothing),
      output: createOp(
        { name: "output", inputs: [type], outputs: [], terminal: "output" },
        nothing,
      ),
    };
    terminalOps.set(type, ops);
  }
  return ops[side];
}
