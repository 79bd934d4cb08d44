import { checkCount, checkSeconds, type RedisOptions } from "../options.js";
import { type RemoteExecutor, remoteExecutor } from "../remote-executor.js";
import { Dispatcher } from "./dispatcher.js";
import { Site } from "./site.js";

/** What `clusterExecutor` takes. */
export interface ClusterOptions extends RedisOptions {
  /** How many jobs a run keeps in flight unless it says otherwise. The default is 16. */
  readonly concurrency?: number;
  /** The seconds that work waits while no worker is alive. The default is 30. */
  readonly workerTimeout?: number;
}

/** Runs ops, and chunks of rows, on the workers of a cluster. Each runs at least once. */
export function clusterExecutor(options: ClusterOptions): RemoteExecutor {
  const { concurrency = 16, workerTimeout = 30 } = options;
  checkCount("concurrency", concurrency);
  checkSeconds("workerTimeout", workerTimeout);
  return remoteExecutor(new Dispatcher(new Site(options), workerTimeout), concurrency);
}
