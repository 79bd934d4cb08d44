import type { Storage } from "./storage.js";

/** Whether two graphs have the same node indices, port counts and links. Port indices may differ. */
export function sameTopology(a: Storage, b: Storage): boolean {
  if (a.nodeCount !== b.nodeCount) return false;
  const offset = (storage: Storage, output: number): number =>
    output - storage.firstOutput(storage.owner(output));
  const sameSource = (ours: number, theirs: number): boolean =>
    ours < 0 || theirs < 0
      ? ours === theirs
      : a.owner(ours) === b.owner(theirs) && offset(a, ours) === offset(b, theirs);
  for (let node = 0; node < a.nodeBound; node++) {
    if (!a.hasNode(node)) continue;
    if (!b.hasNode(node) || a.shape(node) !== b.shape(node)) return false;
    for (let index = 0; index < a.numInputs(node); index++) {
      if (!sameSource(a.link(a.firstPort(node) + index), b.link(b.firstPort(node) + index)))
        return false;
    }
  }
  return true;
}
