import { evaluateAsync, Plan } from "portloom/dataflow";
import {
  type Op,
  ParseError,
  type Program,
  type ReadProgramOptions,
  type RunContext,
  readProgram,
} from "portloom/program";
import { ClusterError, reasonOf } from "../errors.js";
import type { Chunk, OpCall, SavedProgram } from "../protocol.js";
import { Recent } from "../recent.js";
import { memberIn } from "../saved-member.js";
import { portsOf, signatureOf } from "../signature.js";

type Run = (this: RunContext | undefined, ...operands: unknown[]) => unknown;

/** Does tasks with the ops of one module, and with no others. */
export class Runner {
  private readonly vocabulary: ReadProgramOptions;
  private readonly ops = new Map<string, Op>();
  private readonly programs = new Recent<Program>();
  private readonly members = new Recent<Op | undefined>();
  private readonly plans = new Recent<Plan | false>();

  constructor(vocabulary: ReadProgramOptions) {
    this.vocabulary = vocabulary;
  }

  runOp({ op: name, ports, member, operands, attempt, isBatch }: OpCall): unknown {
    const named = this.find(name);
    if (named === undefined) throw unknownOp("no op", name);
    if (ports !== undefined) requireSame(name, ports, portsOf(named));
    const op = member === undefined ? named : this.member(member);
    if (op?.run === undefined) throw unknownOp("no op", name);
    // This signal never aborts: unwanted work is stopped by ending its thread.
    const { signal } = new AbortController();
    if (!isBatch) return (op.run as Run).call({ signal, attempt }, ...operands);
    if (op.batch === undefined) throw unknownOp("no op with a batch", name);
    return op.batch.run.call({ signal, attempt }, operands as never[]);
  }

  /** The program for a chunk, if the module's ops are those that the caller means. */
  read({ digest, text }: SavedProgram, { signatures }: Chunk): Program {
    for (const [name, signature] of signatures ?? []) {
      // The reader knows the delays and the control flow, and reports any other op that is missing.
      const op = this.find(name);
      if (op !== undefined) requireSame(name, signature, signatureOf(op));
    }
    return this.programs.get(digest) ?? this.programs.set(digest, this.parse(text));
  }

  private member(text: string): Op | undefined {
    return this.members.get(text) ?? this.members.set(text, memberIn(this.parse(text)));
  }

  private parse(text: string): Program {
    try {
      return readProgram(text, this.vocabulary);
    } catch (error) {
      const fault = error instanceof ParseError ? error.reason : reasonOf(error);
      const reason = fault.replace(/ Pass it among .*/, " Export it from that module.");
      throw new ClusterError("unknown-op", `The program does not fit the ops module: ${reason}`);
    }
  }

  async runChunk(program: Program, digest: string, { outputs, rows }: Chunk): Promise<unknown[][]> {
    const key = digest + JSON.stringify(outputs);
    const plan = this.plans.get(key) ?? this.plans.set(key, directPlan(program, outputs));
    const results: unknown[][] = [];
    try {
      if (plan) for (const row of rows) results.push(plan.run(row));
    } catch {
      // The program is pure, so the scheduler can take over at this row and judge it afresh.
    }
    for (const row of rows.slice(results.length)) {
      const inputs = Object.fromEntries(program.inputs.map(({ name }, at) => [name, row[at]]));
      const values = await evaluateAsync(program, inputs, { outputs });
      results.push(outputs.map((name) => values[name]));
    }
    return results;
  }

  private find(name: string): Op | undefined {
    const known = this.ops.get(name);
    if (known !== undefined) return known;
    const named = new Set(this.vocabulary.ops.filter((op) => op.name === name));
    const [op = this.resolve(name), other] = named;
    if (other !== undefined) throw unknownOp("two ops", name);
    if (op !== undefined) this.ops.set(name, op);
    return op;
  }

  private resolve(name: string): Op | undefined {
    try {
      return this.vocabulary.resolveOp?.(name);
    } catch (cause) {
      const message = `The ops module failed to make ${JSON.stringify(name)}: ${reasonOf(cause)}`;
      throw new ClusterError("unknown-op", message, { cause });
    }
  }
}

function unknownOp(count: string, name: string): ClusterError {
  const message = `The ops module exports ${count} named ${JSON.stringify(name)} to run.`;
  return new ClusterError("unknown-op", message);
}

function requireSame(name: string, callers: string, modules: string): void {
  if (callers === modules) return;
  const message = `The op ${JSON.stringify(name)} is ${callers} for the caller, but ${modules} in the ops module. Give both the same version of it.`;
  throw new ClusterError("unknown-op", message);
}

/** A plan that spares rows the scheduler's cost, unless some op needs the scheduler. */
function directPlan(program: Program, outputs: readonly string[]): Plan | false {
  let direct = true;
  const interpret = (op: Op): Run | undefined => {
    if (op.async || op.impure || op.choose || op.timeout || op.retries) direct = false;
    // A `control` could catch what an op throws only because a plan runs it.
    if (op.control) direct = false;
    return op.run && refusingPromises(op.run as Run);
  };
  const plan = new Plan(program, { outputs, interpret });
  return direct && plan;
}

/** A function that is not `async` may still return a promise, which a plan cannot wait for. */
function refusingPromises(run: Run): Run {
  return (...operands) => {
    const result = run.apply(undefined, operands);
    if (typeof (result as PromiseLike<unknown> | undefined)?.then !== "function") return result;
    Promise.resolve(result).catch(() => {});
    throw new TypeError("it returned a promise");
  };
}
