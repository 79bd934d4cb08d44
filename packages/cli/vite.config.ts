// Bundles the script of the page that `portloom view` serves and `portloom draw` writes.
import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

const packages = fileURLToPath(new URL("..", import.meta.url));

const NOTICE = `/*! portloom (MIT), with immer (MIT), rbush (MIT), quickselect (ISC), d3-force and the d3 modules
that it uses (ISC), and elkjs (EPL-2.0), whose source is at https://github.com/kieler/elkjs.
The portloom package has their licences in dist/cli/page/licenses.md. */`;

export default defineConfig({
  logLevel: "warn",
  resolve: {
    alias: [
      { find: /^portloom\/(\w+)$/, replacement: `${packages}$1/src/index.ts` },
      { find: /^elkjs.*\?raw$/, replacement: `${packages}cli/src/page/layout-worker.ts` },
      // The page's own policy allows the layout's worker, so it needs no second copy of ELK to fall back on.
      { find: "elkjs/lib/elk.bundled.js", replacement: "elkjs/lib/elk-api.js" },
    ],
  },
  define: { "process.env.NODE_ENV": '"production"' },
  build: {
    outDir: `${packages}../dist/cli/page`,
    emptyOutDir: true,
    reportCompressedSize: false,
    license: { fileName: "licenses.md" },
    lib: {
      entry: "src/page/entry.ts",
      name: "portloom",
      formats: ["iife"],
      fileName: () => "viewer.js",
    },
    rolldownOptions: { output: { postBanner: NOTICE } },
  },
});
