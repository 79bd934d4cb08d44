import { availableParallelism } from "node:os";
import { pathOf } from "../modules/import-module.js";
import { checkCount } from "../options.js";
import { type RemoteExecutor, remoteExecutor } from "../remote-executor.js";
import { Pool } from "./pool.js";

/** What `threadExecutor` takes. */
export interface ThreadOptions {
  /** The path or `file:` URL of the module that exports the ops. Each thread imports it. */
  readonly ops: string | URL;
  /** How many threads to start. The default is one for each core. */
  readonly threads?: number;
}

/** Runs ops, and chunks of rows, on worker threads. */
export function threadExecutor(options: ThreadOptions): RemoteExecutor {
  const { ops, threads = availableParallelism() } = options;
  checkCount("threads", threads);
  return remoteExecutor(new Pool(pathOf(ops), threads), threads);
}
