import { CycleError, unknownNode } from "./errors.js";
import type { NodeIndex, PortIndex } from "./indices.js";
import type { Storage } from "./storage.js";

/** Narrows a topological order. */
export interface OrderOptions {
  /** Order only these nodes and what they read, directly or not. The default is every node. */
  readonly roots?: Iterable<NodeIndex>;
  /** Marks the nodes whose inputs are not followed, such as the delays that close a loop. */
  readonly isSource?: (node: NodeIndex) => boolean;
  /** Marks single inputs whose links are not followed. */
  readonly isBreak?: (input: PortIndex) => boolean;
}

const ON_PATH = 1;
const PLACED = 2;

/** Cleared marks of an earlier search, so that ordering a few nodes does not pay for all. */
const spareMarks = new WeakMap<Storage, Uint8Array>();

/** A depth-first search. It follows inputs, since those are adjacent in memory and readers are not. */
export function topologicalOrder(
  storage: Storage,
  { roots, isSource, isBreak }: OrderOptions,
): NodeIndex[] {
  let state = spareMarks.get(storage) ?? new Uint8Array(0);
  spareMarks.delete(storage);
  if (state.length < storage.nodeBound) state = new Uint8Array(Math.ceil(storage.nodeBound * 1.25));
  const order = new Array<NodeIndex>(roots === undefined ? storage.nodeCount : 0);
  let placed = 0;
  const path: NodeIndex[] = [];
  const resumeAt: number[] = [];

  const placeFrom = (root: NodeIndex): void => {
    let node = root;
    let input: number = storage.firstPort(root);
    state[root] = ON_PATH;
    for (;;) {
      const end = storage.firstPort(node) + (isSource?.(node) ? 0 : storage.numInputs(node));
      let unplaced = -1 as NodeIndex;
      while (input < end && unplaced < 0) {
        const source = storage.link(input++);
        if (source < 0 || isBreak?.((input - 1) as PortIndex)) continue;
        const owner = storage.owner(source);
        if (state[owner] !== PLACED) unplaced = owner;
      }
      if (unplaced >= 0) {
        path.push(node);
        resumeAt.push(input);
        if (state[unplaced] === ON_PATH) {
          throw new CycleError([unplaced, ...path.slice(path.indexOf(unplaced) + 1).reverse()]);
        }
        node = unplaced;
        input = storage.firstPort(node);
        state[node] = ON_PATH;
      } else {
        state[node] = PLACED;
        order[placed++] = node;
        if (path.length === 0) return;
        node = path.pop() as NodeIndex;
        input = resumeAt.pop() as number;
      }
    }
  };

  if (roots === undefined) {
    for (let node = 0 as NodeIndex; node < storage.nodeBound; node++) {
      if (state[node] !== PLACED && storage.hasNode(node)) placeFrom(node);
    }
  } else {
    for (const root of roots) {
      if (!storage.hasNode(root)) throw unknownNode(root);
      if (state[root] !== PLACED) placeFrom(root);
    }
    for (let at = 0; at < placed; at++) state[order[at]] = 0;
    spareMarks.set(storage, state);
  }
  return order;
}
