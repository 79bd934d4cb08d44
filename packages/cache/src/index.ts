export { type CacheStore, cacheIn } from "./cache.js";
export { CacheError } from "./errors.js";
export { folderCache } from "./folder.js";
export { memoryCache } from "./memory.js";
