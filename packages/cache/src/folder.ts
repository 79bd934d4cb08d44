import { type Cache, Context, Gate } from "portloom/dataflow";
import { cacheIn } from "./cache.js";
import { CacheError } from "./errors.js";

/** The most reads and writes at once, since a process may open only so many files. */
const MOST_OPEN = 32;
/** What reading an entry that is absent or damaged fails with. */
const MISSES = new Set(["ENOENT", "EINTEGRITY", "EBADSIZE"]);

/** A name that bundlers do not follow, since the library needs Node and the other caches do not. */
const LIBRARY = "cacache";

/** A cache in a folder, which is made if need be. Several processes may share it. It needs Node. */
export function folderCache(path: string): Cache {
  if (typeof path !== "string" || path === "")
    throw new CacheError("cache-unavailable", "A cache needs the path of a folder.");
  // Clearing removes files by a pattern, so they have a folder to themselves.
  const folder = `${path}/results`;
  const gate = new Gate(MOST_OPEN);
  let loading: Promise<typeof import("cacache")> | undefined;
  const using = <Result>(
    work: (library: typeof import("cacache")) => Promise<Result>,
  ): Promise<Result> => {
    loading ??= import(/* @vite-ignore */ /* webpackIgnore: true */ LIBRARY).then(
      (module) => module.default,
    );
    return gate.pass(new Context(), () => loading?.then(work)) as Promise<Result>;
  };
  return cacheIn({
    get: (key) =>
      using(async ({ get, rm }) => {
        const { integrity } = (await get.info(folder, key)) ?? {};
        if (!integrity) return undefined;
        return get.byDigest(folder, integrity).catch(async (error) => {
          if (!MISSES.has(error.code)) throw error;
          // cacache never rewrites an existing file, so a damaged one must be removed.
          if (error.code !== "ENOENT") await rm.content(folder, integrity);
          return undefined;
        }) as Promise<Uint8Array | undefined>;
      }),
    set: (key, entry) => using(({ put }) => put(folder, key, entry, { algorithms: ["sha256"] })),
    clear: () => using(({ rm }) => rm.all(folder)),
  });
}
