// What each thread of a pool runs. Its first message tells whether the ops loaded, and each later
// one answers a task.
import { workerData } from "node:worker_threads";
import type { Program } from "portloom/program";
import { decode, encode } from "../encoding.js";
import { loadOps } from "../modules/load-ops.js";
import { type Chunk, failureReply, type OpCall, type Task } from "../protocol.js";
import { Runner } from "./runner.js";
import type { Assignment } from "./thread.js";

const assignment: Assignment = workerData;
const { ops, port } = assignment;

loadOps(ops).then(
  (vocabulary) => {
    const runner = new Runner(vocabulary);
    assignment.loading = undefined;
    port.on("message", async (task: Task) => {
      const reply = await answer(runner, task);
      // Waiting a turn lets an op's unhandled rejection end the thread now, and not during another task.
      setImmediate(() => port.postMessage(reply));
    });
    port.postMessage(encode({ value: undefined }, "a reply"));
  },
  (error) => {
    // The thread stays until it is stopped, so that its end is not taken for the failure.
    port.ref();
    port.postMessage(failureReply(error));
  },
);

async function answer(runner: Runner, task: Task): Promise<Uint8Array> {
  let program: Program | undefined;
  try {
    if (task.program === undefined) {
      const call = decode<OpCall>(task.body);
      return encode({ value: await runner.runOp(call) }, `the result of ${call.op}`);
    }
    const chunk = decode<Chunk>(task.body);
    program = runner.read(task.program, chunk);
    const value = await runner.runChunk(program, task.program.digest, chunk);
    return encode({ value }, `the results of ${value.length} rows`);
  } catch (error) {
    return failureReply(error, program);
  }
}
