import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const require = createRequire(import.meta.url);

/** Whether portloom itself runs from its sources, and so under some loader of TypeScript. */
const FROM_SOURCE = isTypeScript(import.meta.url);

/** Whether a path or URL is that of a TypeScript file. */
export function isTypeScript(path: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(path);
}

/** Lets this thread load TypeScript from now on, with `import` and with `require`. */
export async function enableTypeScript(): Promise<void> {
  if (!FROM_SOURCE) await import(registrationUrl());
}

/** What a new thread must import first to load all that this one can. It inherits no loader. */
export function threadPreload(): string | undefined {
  return FROM_SOURCE || ".ts" in require.extensions ? registrationUrl() : undefined;
}

/** A module that registers both loaders of tsx. Importing it again does nothing. */
function registrationUrl(): string {
  const steps = ["tsx/cjs/api", "tsx/esm/api"].map((api) => {
    // Only the ES module build of the API can register the loader for `import`.
    const url = pathToFileURL(require.resolve(api).replace(/\.cjs$/, ".mjs"));
    return `(await import(${JSON.stringify(url)})).register();`;
  });
  return `data:text/javascript,${encodeURIComponent(steps.join(""))}`;
}
