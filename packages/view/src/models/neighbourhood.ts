import type { Graph } from "portloom/core";

/** How much of a graph is shown. */
export interface NeighbourhoodOptions {
  /** A graph with no more nodes than this is shown whole. By default 300. */
  readonly most?: number;
  /** How many nodes of a larger graph are shown at first. By default 100. */
  readonly initial?: number;
  /** Where to begin. By default, at the first node that reads others and that nothing reads. */
  readonly start?: number;
  /** The name that `search` looks at. By default the node's index. */
  readonly nameOf?: (node: number) => string;
}

/** The most nodes that one expansion adds. */
const EXPANSION = 30;

/** Which nodes of a graph are shown. The graph must not change meanwhile. */
export class Neighbourhood {
  /** How many nodes the graph has. */
  readonly total: number;
  private readonly graph: Graph;
  private readonly nodes: number[] = [];
  private readonly most: number;
  private readonly initial: number;
  private readonly nameOf: (node: number) => string;
  private names: string[] | undefined;
  private visible: Set<number>;

  constructor(graph: Graph, options: NeighbourhoodOptions = {}) {
    this.graph = graph;
    this.most = options.most ?? 300;
    this.initial = Math.min(options.initial ?? 100, this.most);
    this.nameOf = options.nameOf ?? String;
    for (let node = 0; node < graph.nodeBound; node++) {
      if (graph.containsNode(node)) this.nodes.push(node);
    }
    this.total = this.nodes.length;
    this.visible = new Set(this.total <= this.most ? this.nodes : this.opening(options.start));
  }

  /** The shown nodes. Each change makes a new set. */
  get shown(): ReadonlySet<number> {
    return this.visible;
  }

  /** Whether every node is shown. */
  get complete(): boolean {
    return this.visible.size === this.total;
  }

  /** The shown nodes that have a hidden neighbour. */
  frontier(): Set<number> {
    return new Set([...this.visible].filter((node) => !this.hidden(node).next().done));
  }

  /**
   * Shows some more of a node's neighbours, and returns them. Past the cap, the nodes farthest
   * from it are hidden again.
   */
  expand(node: number): number[] {
    const added = take(this.hidden(node), Math.min(EXPANSION, this.most - 1));
    const wanted = new Set([node, ...added, ...this.visible]);
    const nearest = spread([node, ...added], this.most, (near) =>
      [...this.neighbours(near)].filter((next) => wanted.has(next)),
    );
    this.visible = new Set(take([...nearest, ...wanted], this.most));
    return added;
  }

  /** Moves to the surroundings of a node if it is hidden, and says whether it was. */
  reveal(node: number): boolean {
    if (this.visible.has(node) || !this.graph.containsNode(node)) return false;
    this.visible = spread([node], this.initial, (near) => take(this.neighbours(near), EXPANSION));
    return true;
  }

  /** Nodes, shown or not, whose name holds a text in any case. Whole names come first, then prefixes. */
  search(text: string, limit = 20): number[] {
    const wanted = text.trim().toLowerCase();
    if (wanted === "") return [];
    this.names ??= this.nodes.map((node) => this.nameOf(node).toLowerCase());
    const ranks: number[][] = [[], [], []];
    for (const [index, name] of this.names.entries()) {
      const at = name.indexOf(wanted);
      if (at >= 0) ranks[name === wanted ? 0 : at === 0 ? 1 : 2].push(this.nodes[index]);
    }
    return ranks.flat().slice(0, limit);
  }

  /** The nodes to show at first: those around `start`, or else those that the first results depend on. */
  private opening(start: number | undefined): Set<number> {
    const { graph, initial } = this;
    if (start !== undefined) return spread([start], initial, (node) => this.neighbours(node));
    const isResult = (node: number): boolean =>
      graph.firstArc(node, false) < 0 && graph.firstArc(node, true) >= 0;
    const shown = new Set<number>();
    for (const seed of [...this.nodes.filter(isResult), ...this.nodes]) {
      if (shown.size >= initial) break;
      const cone = spread([seed], initial - shown.size, (node) => this.along(node, true));
      for (const node of cone) shown.add(node);
    }
    return shown;
  }

  private *hidden(node: number): Generator<number> {
    for (const next of this.neighbours(node)) if (!this.visible.has(next)) yield next;
  }

  private *neighbours(node: number): Generator<number> {
    yield* this.along(node, true);
    yield* this.along(node, false);
  }

  private *along(node: number, backwards: boolean): Generator<number> {
    const { graph } = this;
    for (let arc = graph.firstArc(node, backwards); arc >= 0; arc = graph.nextArc(arc)) {
      yield graph.arcHead(arc);
    }
  }
}

/** The seeds and then what lies nearest to them, up to `count` nodes in all. */
export function spread(
  seeds: Iterable<number>,
  count: number,
  neighbours: (node: number) => Iterable<number>,
): Set<number> {
  const reached = new Set(take(seeds, count));
  for (const node of reached) {
    for (const next of neighbours(node)) {
      if (reached.size >= count) return reached;
      reached.add(next);
    }
  }
  return reached;
}

/** The first `count` different nodes. */
function take(nodes: Iterable<number>, count: number): number[] {
  const taken = new Set<number>();
  for (const node of nodes) {
    if (taken.size >= count) break;
    taken.add(node);
  }
  return [...taken];
}
