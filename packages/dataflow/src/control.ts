import { type Control, type Op, showValue } from "portloom/program";
import type { Run } from "./steps.js";

/** A `finally` that asks for a body while it is being closed is cut short, at most this often. */
const MOST_CLOSINGS = 64;

/** Some rows of values for the inputs of one of an op's bodies. */
export interface Request {
  readonly body: number;
  readonly rows: readonly (readonly unknown[])[];
}

/**
 * One call of an op's `control`, which every way of evaluating drives. `answer` and `fail` give its
 * next request, or `undefined` once it has a `result`, and throw if the op fails.
 */
export class Controller {
  result: unknown;
  private readonly op: Op;
  private readonly running: Control<unknown>;

  constructor(op: Op, operands: readonly unknown[]) {
    this.op = op;
    this.running = (op.control as Run)(...operands) as Control<unknown>;
  }

  /** Gives it the outputs of each row that it asked for. The first answer, of none, starts it. */
  answer(results: unknown[][]): Request | undefined {
    return this.follow(this.running.next(results));
  }

  /** Throws the failure of a body into it, which it may catch. */
  fail(error: unknown): Request | undefined {
    return this.follow(this.running.throw(error));
  }

  /** Ends it where it stands, so that its `finally` blocks run. */
  close(): void {
    try {
      for (let i = 0; i < MOST_CLOSINGS && !this.running.return(undefined).done; i++);
    } catch {
      // Whatever made the run give it up is the error to report.
    }
  }

  private follow({ done, value }: IteratorResult<Request, unknown>): Request | undefined {
    if (!done) {
      const fault = faultOf(this.op, value);
      if (fault === undefined) return value;
      this.close();
      throw new TypeError(fault);
    }
    if (value instanceof Promise) {
      value.catch(() => undefined);
      throw new TypeError("control cannot return a promise. Put asynchronous ops in a body");
    }
    this.result = value;
    return undefined;
  }
}

function faultOf({ bodies, captures }: Op, request: Request): string | undefined {
  const body = bodies[request?.body];
  if (body === undefined || !Array.isArray(request.rows)) {
    return `control may only run its bodies, as in yield* body(value), and it yielded ${showValue(request)}`;
  }
  const { length } = body.inputs;
  for (const row of request.rows) {
    if (row?.length === length) continue;
    const outside = captures[request.body];
    const given = Array.isArray(row) ? row.length - outside : showValue(row);
    return `its body ${request.body} takes a row of ${length - outside} value(s), not ${given}`;
  }
  return undefined;
}

/** Runs a body on one row at once, and gives its outputs. */
export type BodyRunner = (row: readonly unknown[]) => unknown[];

/**
 * The `run` of a subprogram or of an op with `control`. A body's error for which `isFatal` holds is
 * not offered to `control`, which is closed instead.
 */
export function runWith(
  op: Op,
  bodies: readonly BodyRunner[],
  isFatal: (error: unknown) => boolean,
): Run {
  if (op.control === undefined) {
    const [body] = bodies;
    return op.outputs.length === 1 ? (...values) => body(values)[0] : (...values) => body(values);
  }
  return (...values) => {
    const controller = new Controller(op, values);
    for (let request = controller.answer([]); request !== undefined; ) {
      const { rows } = request;
      const body = bodies[request.body];
      const results = new Array<unknown[]>(rows.length);
      try {
        for (let row = 0; row < rows.length; row++) results[row] = body(rows[row]);
      } catch (error) {
        if (isFatal(error)) {
          controller.close();
          throw error;
        }
        request = controller.fail(error);
        continue;
      }
      request = controller.answer(results);
    }
    return controller.result;
  };
}

/** Whether an op's nodes are run through its bodies, and not by a function of its own. */
export function runsBodies(op: Op): boolean {
  return op.body !== undefined || op.control !== undefined;
}
