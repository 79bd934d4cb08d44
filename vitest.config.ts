import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const packages = fileURLToPath(new URL("packages", import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^portloom$/, replacement: `${packages}/portloom/src/index.ts` },
      { find: /^portloom\/(\w+)$/, replacement: `${packages}/$1/src/index.ts` },
    ],
  },
  test: {
    projects: [
      { extends: true, test: { name: "product", include: ["test/**/*.test.ts"] } },
      // These files share their modules, which takes a tenth off the time of all the tests.
      {
        extends: true,
        test: { name: "unit", include: ["packages/*/test/**/*.test.ts"], isolate: false },
      },
    ],
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 60_000 } },
    // The default leaves a core idle, which on two cores is half the machine.
    maxWorkers: availableParallelism(),
  },
});
