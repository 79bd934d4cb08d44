// Executors
export { type ClusterOptions, clusterExecutor } from "./redis/cluster-executor.js";
export type { RemoteExecutor } from "./remote-executor.js";
export { type ThreadOptions, threadExecutor } from "./threads/thread-executor.js";

// Workers
export { loadOps } from "./modules/load-ops.js";
export { type ClusterWorker, startWorker, type WorkerOptions } from "./redis/worker.js";

// Caching
export { type RedisCache, type RedisCacheOptions, redisCache } from "./redis/cache.js";

// Failure
export { ClusterError } from "./errors.js";
export type { RedisOptions } from "./options.js";
export type { OpsModule } from "./modules/load-ops.js";
