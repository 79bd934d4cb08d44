import { startWorker } from "portloom/cluster";
import { stopSignal } from "../stop-signal.js";
import { type Stream, warnOn } from "../streams.js";

/** The flags of `portloom worker`. */
export interface WorkerFlags {
  readonly redis: string;
  readonly ops: string;
  readonly concurrency?: number;
  readonly queue?: string;
}

/** Serves a cluster until a signal comes, then finishes the jobs in hand. A second one kills. */
export async function worker(flags: WorkerFlags, stderr: Stream): Promise<void> {
  const { redis, ops, concurrency, queue } = flags;
  const say = warnOn(stderr);
  const member = await startWorker({ redis, ops, concurrency, queue, onWarning: say });
  const stopped = stopSignal();
  say(`Working for ${member.address} with the ops of ${ops}.`);
  await stopped;
  say("Finishing the jobs in hand.");
  await member.close();
}
