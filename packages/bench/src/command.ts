import { fileURLToPath } from "node:url";

/** The built `portloom` command, as a script for Node. */
export const PORTLOOM = fileURLToPath(new URL("../../cli/src/main.js", import.meta.url));
