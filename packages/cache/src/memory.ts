import { LRUCache } from "lru-cache";
import { checkOption } from "portloom/core";
import type { Cache } from "portloom/dataflow";
import { cacheOn } from "./cache.js";

/** About what a key and the bookkeeping of an entry take. */
const OVERHEAD = 300;

/**
 * A cache in this process. Past `bytes`, which is 64 MiB by default, it drops what was used longest ago.
 *
 * @example
 * await evaluateAsync(job, inputs, { cache: memoryCache() });
 */
export function memoryCache({ bytes = 2 ** 26 }: { readonly bytes?: number } = {}): Cache {
  checkOption("bytes", bytes, { least: 1, most: Number.MAX_SAFE_INTEGER, whole: true });
  const entries = new LRUCache<string, Uint8Array>({
    maxSize: bytes,
    sizeCalculation: ({ length }) => length + OVERHEAD,
  });
  return cacheOn(entries, () => undefined);
}
