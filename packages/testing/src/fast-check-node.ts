// Loads the optional peer so that its absence has a helpful error. A static import could not catch
// that, and a top-level await would keep `require` from loading portloom/testing.
import { TestingError } from "./errors.js";

function load(): unknown {
  try {
    return process.getBuiltinModule("module").createRequire(import.meta.url)("fast-check");
  } catch (cause) {
    const message = "portloom/testing needs fast-check 4: npm install --save-dev fast-check";
    throw new TestingError("missing-dependency", message, { cause });
  }
}

export default load();
