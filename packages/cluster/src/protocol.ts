import type { NodeIndex } from "portloom/core";
import { EvaluationError } from "portloom/dataflow";
import type { Program } from "portloom/program";
import { encode } from "./encoding.js";
import { ClusterError, reasonOf } from "./errors.js";

/** One op to run. It is named, and only the worker's own module says what the name means. */
export interface OpCall {
  readonly op: string;
  /** The caller's `portsOf` it, or of its family. An earlier version of portloom sends none. */
  readonly ports?: string;
  /** For a member of a family, what `writeMember` gives. */
  readonly member?: string;
  readonly operands: readonly unknown[];
  readonly attempt: number;
  /** Whether `operands` are rows for the op's batch. */
  readonly isBatch?: boolean;
}

/** Rows to run through the program that comes with the task. */
export interface Chunk {
  /** The caller's `signaturesOf` the program. An earlier version of portloom sends none. */
  readonly signatures?: ReadonlyMap<string, string>;
  readonly outputs: readonly string[];
  readonly rows: readonly (readonly unknown[])[];
}

/** A program in the saved format, and the hash by which workers cache it. */
export interface SavedProgram {
  readonly digest: string;
  readonly text: string;
}

/** An encoded `OpCall` or, with a program, an encoded `Chunk`. */
export interface Task {
  readonly body: Uint8Array;
  readonly program?: SavedProgram;
}

/** Carries tasks to wherever they run, and brings back each encoded `Reply`. */
export interface Transport {
  ready(): Promise<void>;
  send(task: Task, signal: AbortSignal): Promise<Uint8Array>;
  close(): Promise<void>;
}

/** What comes back from a thread or a worker. */
export type Reply = { readonly value: unknown } | { readonly failure: Failure };

/** What was thrown, in a form that keeps what cloning an error would drop. */
export type Failure =
  | { readonly thrown: unknown }
  | {
      readonly error: Error;
      readonly fields: Record<string, unknown>;
      readonly cause?: Failure;
      /** The failed node's position in `portableOrder`, and what the message calls it. */
      readonly place?: Place;
    };

interface Place {
  readonly position: number;
  readonly description: string;
  /** Which of the node's bodies its cause comes from, or -1. */
  readonly body?: number;
}

const DEEPEST_CAUSE = 8;

/** The nodes that can run, in an order that saving and reading keep, as they do not keep indices. */
function portableOrder(program: Program): NodeIndex[] {
  const terminals = [...program.inputs, ...program.outputs].map(({ node }) => node);
  return program.order([...terminals, ...program.effects()]);
}

/** The encoded reply for something thrown, while running `program` if one is given. */
export function failureReply(thrown: unknown, program?: Program): Uint8Array {
  try {
    return encode({ failure: failureOf(thrown, program, 0) }, "an error");
  } catch (error) {
    const plain = new Error(`${reasonOf(thrown).slice(0, 1000)} (${reasonOf(error)})`);
    return failureReply(plain);
  }
}

function failureOf(thrown: unknown, program: Program | undefined, depth: number): Failure {
  if (!(thrown instanceof Error)) return { thrown };
  const error = new (BUILT_IN_ERRORS.find((kind) => thrown instanceof kind) ?? Error)(
    thrown.message,
  );
  error.stack = thrown.stack;
  const primitives = Object.entries(thrown).filter(([, value]) => Object(value) !== value);
  const hasCause = thrown.cause !== undefined && depth < DEEPEST_CAUSE;
  const place = program && thrown instanceof EvaluationError ? placeOf(thrown, program) : undefined;
  const body = place && program?.op((thrown as EvaluationError).node).bodies[place.body ?? -1];
  return {
    error,
    fields: { ...Object.fromEntries(primitives), name: thrown.name },
    cause: hasCause ? failureOf(thrown.cause, body, depth + 1) : undefined,
    place,
  };
}

const BUILT_IN_ERRORS = [RangeError, ReferenceError, SyntaxError, TypeError, URIError];

function placeOf({ node, cause }: EvaluationError, program: Program): Place | undefined {
  const position = portableOrder(program).indexOf(node);
  if (position < 0) return undefined;
  const isSource = (body: Program): boolean =>
    cause instanceof EvaluationError &&
    portableOrder(body).includes(cause.node) &&
    cause.message.startsWith(body.describe(cause.node));
  const body = program.op(node).bodies.findIndex(isSource);
  return { position, description: program.describe(node), body };
}

/** What the worker threw, with its nodes renumbered as in the caller's `program` and its bodies. */
export function revive(failure: Failure, program?: Program): unknown {
  if ("thrown" in failure) return failure.thrown;
  const { error, fields, cause, place } = failure;
  if (place === undefined || program === undefined) {
    const options = cause && { cause: revive(cause) };
    if (fields.name !== "ClusterError") return Object.assign(error, fields, options);
    return new ClusterError(fields.code as ClusterError["code"], error.message, options);
  }
  const node = portableOrder(program)[place.position];
  const options = cause && { cause: revive(cause, program.op(node).bodies[place.body ?? -1]) };
  let message = error.message.replace(place.description, () => program.describe(node));
  const reason = cause && "error" in cause ? cause.error.message : undefined;
  if (
    reason !== undefined &&
    options?.cause instanceof EvaluationError &&
    message.endsWith(reason)
  ) {
    message = message.slice(0, -reason.length) + options.cause.message;
  }
  const code = fields.code as EvaluationError["code"];
  return Object.assign(new EvaluationError(code, message, node, options), fields, { node });
}
