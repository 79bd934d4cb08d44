// Runs before every test file, so that no property can miss the seed.
import fc from "fast-check";
import { seeded } from "./environment.js";

fc.configureGlobal({ seed: seeded.seed });
