import { createHash } from "node:crypto";
import type { Executor } from "portloom/dataflow";
import { type Op, Program, type RunContext, writeProgram } from "portloom/program";
import { checkSize, decode, encode } from "./encoding.js";
import {
  type Chunk,
  type OpCall,
  type Reply,
  revive,
  type Task,
  type Transport,
} from "./protocol.js";
import { writeMember } from "./saved-member.js";
import { portsOf, signaturesOf } from "./signature.js";

/** An executor that holds threads or connections until it is closed. */
export interface RemoteExecutor extends Executor {
  /** Resolves once work can start at once, or rejects with what is wrong. Waiting is optional. */
  ready(): Promise<void>;
  /** Fails the work that is left and frees everything, so that the process can exit. */
  close(): Promise<void>;
}

/** Threads and the cluster differ only in their transport, so they give the same results. */
export function remoteExecutor(transport: Transport, concurrency: number): RemoteExecutor {
  async function perform(task: Task, signal: AbortSignal, program?: Program): Promise<unknown> {
    signal.throwIfAborted();
    const reply = decode<Reply>(await transport.send(task, signal));
    if ("failure" in reply) throw revive(reply.failure, program);
    return reply.value;
  }

  async function call(
    op: Op,
    operands: readonly unknown[],
    { signal, attempt }: RunContext,
    isBatch: boolean,
  ): Promise<unknown> {
    // From JavaScript, a bare { name } may stand for an op. It has no ports to compare.
    const { name, family = op } = op;
    const ports = op.inputs && portsOf(family);
    const [data] = isBatch ? (operands[0] as unknown[]) : operands;
    const member = family === op ? undefined : writeMember(op, data);
    const body: OpCall = { op: name, ports, member, operands, attempt, isBatch };
    return perform({ body: encode(body, `the operands of ${op.name}`) }, signal);
  }

  return {
    concurrency,
    ready: () => transport.ready(),
    close: () => transport.close(),
    runOp: (op, operands, context) => call(op, operands, context, false),
    runBatch: (op, rows, context) => call(op, rows, context, true),
    prepare(original, outputs) {
      const snapshot = new Program(original);
      const text = writeProgram(snapshot);
      checkSize(Buffer.byteLength(text), "the program");
      const program = { text, digest: createHash("sha256").update(text).digest("hex") };
      const signatures = signaturesOf(snapshot);
      return async (rows, signal) => {
        const chunk: Chunk = { signatures, outputs, rows };
        const body = encode(chunk, `a chunk of ${rows.length} rows`);
        return (await perform({ body, program }, signal, snapshot)) as unknown[][];
      };
    },
  };
}
