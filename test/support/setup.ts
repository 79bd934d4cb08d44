// Runs before every test file, so that no property misses the seed and no file leaves its folders.
import fc from "fast-check";
import { afterAll } from "vitest";
import { removeScratchFolders, seeded } from "./environment.js";

fc.configureGlobal({ seed: seeded.seed });
afterAll(removeScratchFolders);
