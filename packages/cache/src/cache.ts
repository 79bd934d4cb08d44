import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { messageOf } from "portloom/core";
import type { Cache } from "portloom/dataflow";
import { isThenable, type Op } from "portloom/program";
import { CacheError } from "./errors.js";
import { piecesOf, Unwritable, valueIn } from "./values.js";

/** Where a cache keeps its entries. A key is 64 hexadecimal digits. */
export interface CacheStore {
  get(key: string): Uint8Array | undefined | Promise<Uint8Array | undefined>;
  set(key: string, entry: Uint8Array): unknown;
  clear(): unknown;
}

/**
 * The version of the entry format. It is hashed into every key, so entries of other versions are never read.
 */
const FORM = 1;
const DIGEST = 32;

/**
 * A cache on a store of your own, whose methods may return promises. An entry starts with a digest of its
 * key and its content, so one that is damaged, cut short or misplaced is a miss.
 */
export function cacheIn(store: CacheStore): Cache {
  return cacheOn(store, (key, pieces) => digestOf([new TextEncoder().encode(key), ...pieces]));
}

/** `cacheIn` with a choice of checksum. `seal` gives `DIGEST` bytes, or none if the store cannot be damaged. */
export function cacheOn(
  store: CacheStore,
  seal: (key: string, pieces: Uint8Array[]) => Uint8Array | undefined,
): Cache {
  const open = (key: string, entry: Uint8Array | undefined): { result: unknown } | undefined => {
    if (!entry) return undefined;
    const expected = seal(key, [entry.subarray(DIGEST)]);
    if (expected?.some((byte, at) => byte !== entry[at])) return undefined;
    return { result: valueIn(expected ? entry.subarray(DIGEST) : entry) };
  };
  return {
    hits: 0,
    misses: 0,
    keyOf,
    get: (key) =>
      using(
        "read",
        () => store.get(key),
        (entry) => open(key, entry),
      ),
    set(key, result) {
      const pieces = written(result, (path) => `its result${path} cannot be kept in the cache`);
      const head = seal(key, pieces);
      return using(
        "written",
        () => store.set(key, joined(head ? [head, ...pieces] : pieces)),
        () => undefined,
      );
    },
    clear: async () =>
      using(
        "cleared",
        () => store.clear(),
        () => undefined,
      ),
  };
}

/** The key of a call. Members of a family share a name, so their absent operands and output count go in too. */
function keyOf({ name, cache, absent, outputs, data }: Op, operands: readonly unknown[]): string {
  const head = JSON.stringify([FORM, name, cache, data !== undefined, absent, outputs.length]);
  const pieces = written(operands, (_, [first, ...rest]) => {
    const at = Number(first) - Number(data !== undefined);
    return `its ${first === undefined ? "input" : at < 0 ? "data" : `input ${at}`}${showPath(rest)} cannot be hashed for the cache`;
  });
  return bytesToHex(digestOf([new TextEncoder().encode(head), ...pieces]));
}

function digestOf(pieces: readonly Uint8Array[]): Uint8Array {
  const hash = sha256.create();
  for (const piece of pieces) hash.update(piece);
  return hash.digest();
}

function joined(pieces: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const piece of pieces) {
    bytes.set(piece, end);
    end += piece.length;
  }
  return bytes;
}

function showPath(path: readonly string[]): string {
  return path.length === 0 ? "" : `, at ${path.join(".")},`;
}

function written(value: unknown, what: (shown: string, path: string[]) => string): Uint8Array[] {
  try {
    return piecesOf(value);
  } catch (error) {
    if (!(error instanceof Unwritable)) throw error;
    throw new CacheError(
      "uncacheable",
      `${what(showPath(error.path), error.path)}: ${error.message}`,
    );
  }
}

/** Asks a store, with a promise only if it gives one. */
function using<Answer, Result>(
  verb: string,
  ask: () => Answer | Promise<Answer>,
  then: (answer: Answer) => Result,
): Result | Promise<Result> {
  const fail = (cause: unknown): never => {
    const reason = messageOf(cause);
    throw new CacheError("cache-unavailable", `The cache cannot be ${verb}: ${reason}`, { cause });
  };
  let answer: Answer | Promise<Answer>;
  try {
    answer = ask();
  } catch (cause) {
    return fail(cause);
  }
  return isThenable(answer) ? Promise.resolve(answer).then(then, fail) : then(answer as Answer);
}
