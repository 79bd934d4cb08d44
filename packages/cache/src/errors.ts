import { PortloomError } from "portloom/core";

/**
 * A value that cannot be hashed or kept, or a store that does not work. The latter ends a run even with
 * `keepGoing`.
 */
export class CacheError extends PortloomError<"uncacheable" | "cache-unavailable"> {
  override name = "CacheError";
}
