// The process in which cases run, so that one that runs away can be stopped. It answers each request.
import { GCProfiler, getHeapStatistics } from "node:v8";
import { cases } from "./cases/index.js";
import type { Request, Usage } from "./growth.js";

function bytesInUse(): number {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}

/** What the collector freed while it was watched. */
function bytesFreed(profiler: GCProfiler): number {
  let freed = 0;
  for (const { beforeGC, afterGC } of profiler.stop().statistics) {
    const [before, after] = [beforeGC.heapStatistics, afterGC.heapStatistics];
    freed += before.usedHeapSize + before.externalMemory;
    freed -= after.usedHeapSize + after.externalMemory;
  }
  return freed;
}

process.on("message", async ({ group, index, size, copies }: Request) => {
  const works: (() => unknown)[] = [];
  while (works.length < copies) works.push(await cases[group][index].prepare(size));
  // Two minor collections move the subjects to the old generation, so the work does not pay for that.
  for (let pass = 0; pass < 2; pass++) globalThis.gc?.({ type: "minor" });

  const profiler = new GCProfiler();
  profiler.start();
  const before = bytesInUse();
  const start = process.cpuUsage();
  // Results stay alive to the end, as the parts of one large result would.
  const results: unknown[] = [];
  for (const work of works) results.push(await work());
  const { user, system } = process.cpuUsage(start);
  const bytes = bytesInUse() - before + bytesFreed(profiler);
  process.send?.({
    milliseconds: (user + system) / 1000 / copies,
    bytes: bytes / copies,
  } satisfies Usage);
});
