import { GraphError, type NodeIndex } from "portloom/core";
import type { Program } from "portloom/program";
import { type Run, Runner, type Strategy } from "./run.js";

/**
 * Some nodes of the program. The indices in a list refer to the nodes that exist when the run begins, or when
 * the strategy is made if that is during the run. A function is called when the strategy first runs.
 */
export type Nodes = Iterable<NodeIndex> | ((program: Program) => Iterable<NodeIndex>);

/** Decides which nodes a strategy may rewrite. */
export interface Region {
  /** Regions with the same set admit the same nodes. */
  readonly set: object;
  /** Nodes of which every match that it admits holds one, if they are known. */
  seeds?(program: Program): NodeIndex[] | undefined;
  admits(program: Program, nodes: readonly NodeIndex[]): boolean;
}

/**
 * The nodes of a region, identified by generation: those chosen, and those made by steps inside the region.
 */
class NodeSet {
  private readonly chosen = new Map<number, NodeIndex>();
  /** Ranges of generations, `after` excluded and `last` included, of the nodes made inside the region. */
  private readonly heirs: [after: number, last: number][] = [];

  constructor(
    readonly program: Program,
    nodes: Iterable<NodeIndex>,
    newest: number,
  ) {
    for (const node of nodes) {
      // An earlier step may have removed a listed node, but that leaves its index within bounds.
      if (node >>> 0 !== node || node >= program.graph.nodeBound)
        throw new GraphError("unknown-node", `Node ${node} is not in the program.`);
      const generation = program.graph.generation(node);
      if (generation !== undefined && generation <= newest) this.chosen.set(generation, node);
    }
  }

  has(node: NodeIndex): boolean {
    const generation = this.program.graph.generation(node) as number;
    if (this.chosen.has(generation)) return true;
    const { heirs } = this;
    let [low, high] = [0, heirs.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (heirs[middle][1] < generation) low = middle + 1;
      else high = middle;
    }
    return low < heirs.length && generation > heirs[low][0];
  }

  /** Its nodes, unless it has inherited some: those are known only by generation. */
  list(): NodeIndex[] | undefined {
    const { graph, store } = this.program;
    const { lastGeneration } = store.recorder;
    if (this.heirs.some(([after, last]) => after < Math.min(last, lastGeneration)))
      return undefined;
    return [...this.chosen.values()].filter((node) => graph.containsNode(node) && this.has(node));
  }

  /** Runs `work`, and adds the nodes that it makes to the set. */
  inherit(work: () => void): void {
    const { recorder } = this.program.store;
    const last = this.heirs.at(-1);
    const span: [number, number] =
      last?.[1] === recorder.lastGeneration ? last : [recorder.lastGeneration, 0];
    if (span !== last) this.heirs.push(span);
    span[1] = Number.POSITIVE_INFINITY;
    try {
      work();
    } finally {
      span[1] = recorder.lastGeneration;
    }
  }
}

/**
 * Confines a strategy to some nodes and whatever replaces them. A match must lie wholly among them,
 * or with `overlap`, have at least one node there.
 */
export function within(
  nodes: Nodes,
  strategy: Strategy,
  { overlap = false }: { readonly overlap?: boolean } = {},
): Strategy {
  const setOf = resolver(nodes);
  return (run) => {
    const set = setOf(run);
    const has = (node: NodeIndex): boolean => set.has(node);
    const admits: Region["admits"] = (program, matched) =>
      program === set.program && (overlap ? matched.some(has) : matched.every(has));
    const seeds: Region["seeds"] = (program) => (program === set.program ? set.list() : []);
    set.inherit(() => confine(run, { set, admits, seeds }, strategy));
  };
}

/** Keeps a strategy away from some nodes: no match may have one of them. */
export function avoiding(nodes: Nodes, strategy: Strategy): Strategy {
  const setOf = resolver(nodes);
  return (run) => {
    const set = setOf(run);
    const admits: Region["admits"] = (program, matched) =>
      program !== set.program || !matched.some((node) => set.has(node));
    confine(run, { set, admits }, strategy);
  };
}

function confine(run: Run, region: Region, strategy: Strategy): void {
  const { regions } = run as Runner;
  regions.push(region);
  try {
    run.perform(strategy);
  } finally {
    regions.pop();
  }
}

/** Gives one set for each run, so that a strategy which is repeated goes on where it was. */
function resolver(nodes: Nodes): (run: Run) => NodeSet {
  const given = typeof nodes === "function" ? nodes : [...nodes];
  const madeDuring = Runner.current;
  const knownThen = madeDuring?.root.store.recorder.lastGeneration;
  const sets = new WeakMap<Run, WeakMap<Program, NodeSet>>();
  return (run) => {
    const { root, firstGeneration } = run as Runner;
    const program = typeof given === "function" ? run.program : root;
    const ofRun = sets.get(run) ?? new WeakMap<Program, NodeSet>();
    sets.set(run, ofRun);
    let set = ofRun.get(program);
    if (set === undefined) {
      const newest = run === madeDuring ? (knownThen as number) : firstGeneration;
      set =
        typeof given === "function"
          ? new NodeSet(program, given(program), Infinity)
          : new NodeSet(program, given, newest);
      ofRun.set(program, set);
    }
    return set;
  };
}
