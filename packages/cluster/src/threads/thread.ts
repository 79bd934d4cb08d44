// What each thread of a pool runs.
import { workerData } from "piscina";
import type { Program } from "portloom/program";
import { decode, encode } from "../encoding.js";
import { loadOps } from "../ops-module.js";
import { type Chunk, failureReply, type OpCall, type Task } from "../protocol.js";
import { Runner } from "./runner.js";

// A module that does not load is reported by every task, rather than ending the thread.
const loading = loadOps(workerData.ops).then((vocabulary) => new Runner(vocabulary));
await Promise.allSettled([loading]);

/** Answers a task with an encoded `Reply`. Without a task, tells whether the ops loaded. */
export default async function answer(task: Task | undefined): Promise<Uint8Array> {
  let program: Program | undefined;
  try {
    const runner = await loading;
    if (task === undefined) return encode({ value: undefined }, "a reply");
    if (task.program === undefined) {
      const call = decode<OpCall>(task.body);
      return encode({ value: await runner.runOp(call) }, `the result of ${call.op}`);
    }
    program = runner.read(task.program);
    const value = await runner.runChunk(task.program, decode<Chunk>(task.body));
    return encode({ value }, `the results of ${value.length} rows`);
  } catch (error) {
    return failureReply(error, program);
  }
}
