import { defineConfig } from "vite";

// In a clone, "portloom" is the source.
export default defineConfig({ resolve: { tsconfigPaths: true } });
