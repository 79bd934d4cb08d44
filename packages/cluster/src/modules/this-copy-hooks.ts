// The side of this-copy.ts that Node runs for `import`, on a thread of its own.
import type { InitializeHook, ResolveHook } from "node:module";

let borrowers: Int32Array;

/** Whether a specifier names portloom or one of its subpaths. */
export function isPortloom(specifier: string): boolean {
  return /^portloom(\/|$)/.test(specifier);
}

export const initialize: InitializeHook<Int32Array> = (count) => {
  borrowers = count;
};

export const resolve: ResolveHook = (specifier, context, next) => {
  const isLent = isPortloom(specifier) && Atomics.load(borrowers, 0) > 0;
  return next(specifier, isLent ? { ...context, parentURL: import.meta.url } : context);
};
