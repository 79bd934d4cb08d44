import { markCopy } from "portloom/core";
import { AlgoError, requireEdge, requireNode } from "../errors.js";
import { type DataGraph, edgeEnds, nodes } from "../read.js";
import type { GraphFilter } from "../views/filtered.js";
import type { GraphMapping } from "../views/mapped.js";
import { Adjacency } from "./adjacency.js";

/** What a graph without ports is made with. */
export interface EdgeGraphOptions {
  /** True by default. */
  readonly directed?: boolean;
}

/**
 * A graph without ports, with data on nodes and edges, parallel edges and self-loops. Indices are never moved
 * or reused, so the index of a removed node or edge is always refused.
 */
export class EdgeGraph<NodeData = void, EdgeData = void>
  extends Adjacency
  implements DataGraph<NodeData, EdgeData>
{
  private readonly nodeValues: (NodeData | undefined)[] = [];
  private readonly edgeValues: (EdgeData | undefined)[] = [];
  private readonly nodesByKey = new Map<unknown, number>();
  private readonly keys = new Map<number, unknown>();
  private readonly nodeLabels = new Map<number, string>();
  private readonly edgeLabels = new Map<number, string>();
  private readonly placeholders = new Set<number>();

  constructor({ directed = true }: EdgeGraphOptions = {}) {
    super(directed);
  }

  /**
   * Builds a graph from `[source, target, data?]` rows. Each distinct end becomes a node with that
   * key and data, numbered as first met, after any `nodes` given. O(rows).
   */
  static from<Key, EdgeData = void>(
    rows: Iterable<readonly [source: Key, target: Key, data?: EdgeData]>,
    options: EdgeGraphOptions & { readonly nodes?: Iterable<Key> } = {},
  ): EdgeGraph<Key, EdgeData> {
    const graph = new EdgeGraph<Key, EdgeData>(options);
    const nodeFor = (key: Key): number => graph.nodeByKey(key) ?? graph.addNode(key, key);
    for (const key of options.nodes ?? []) nodeFor(key);
    for (const [source, target, data] of rows) {
      graph.addEdge(nodeFor(source), nodeFor(target), data as EdgeData);
    }
    return graph;
  }

  /** Adds a node. A key, compared as in a `Map`, must be new to the graph. O(1). */
  addNode(data: NodeData, key?: unknown): number {
    if (key !== undefined) {
      const holder = this.nodesByKey.get(key);
      if (holder !== undefined) {
        const shown = typeof key === "string" ? `the key ${JSON.stringify(key)}` : "this key";
        throw new AlgoError("duplicate-key", `Node ${holder} already has ${shown}.`);
      }
      this.nodesByKey.set(key, this.nodeBound);
      this.keys.set(this.nodeBound, key);
    }
    this.nodeValues.push(data);
    return this.createNode();
  }

  /**
   * Adds a node that can be linked now and filled later by `setNodeData`. Until then its data is
   * `undefined`, which the graph's type must allow.
   */
  addPlaceholder(this: undefined extends NodeData ? unknown : never, key?: unknown): number;
  addPlaceholder(key?: unknown): number {
    const node = this.addNode(undefined as NodeData, key);
    this.placeholders.add(node);
    return node;
  }

  isPlaceholder(node: number): boolean {
    return this.placeholders.has(node);
  }

  /** Adds an edge, even if the nodes are joined already. O(1). */
  addEdge(source: number, target: number, data: EdgeData): number {
    requireNode(this, source);
    requireNode(this, target);
    this.edgeValues.push(data);
    return this.createEdge(source, target);
  }

  /** Sets the data of the edge that `findEdge` gives, or adds an edge if there is none. */
  updateEdge(source: number, target: number, data: EdgeData): number {
    const edge = this.findEdge(source, target);
    if (edge === undefined) return this.addEdge(source, target, data);
    this.setEdgeData(edge, data);
    return edge;
  }

  /** Removes a node with its edges, and returns its data. O(degree). */
  removeNode(node: number): NodeData {
    const data = this.nodeData(node);
    for (const backwards of [false, true]) {
      while (this.firstArc(node, backwards) >= 0) {
        this.removeEdge(this.firstArc(node, backwards) >> 1);
      }
    }
    this.nodesByKey.delete(this.keys.get(node));
    for (const table of [this.keys, this.nodeLabels, this.placeholders]) table.delete(node);
    this.nodeValues[node] = undefined;
    this.destroyNode(node);
    return data;
  }

  /** Removes an edge and returns its data. O(1). */
  removeEdge(edge: number): EdgeData {
    const data = this.edgeData(edge);
    // A number holds on to no memory, and an array of numbers alone stays unboxed.
    if (typeof data !== "number") this.edgeValues[edge] = undefined;
    this.edgeLabels.delete(edge);
    this.destroyEdge(edge);
    return data;
  }

  nodeData(node: number): NodeData {
    requireNode(this, node);
    return this.nodeValues[node] as NodeData;
  }

  edgeData(edge: number): EdgeData {
    requireEdge(this, edge);
    return this.edgeValues[edge] as EdgeData;
  }

  setNodeData(node: number, data: NodeData): void {
    requireNode(this, node);
    this.nodeValues[node] = data;
    this.placeholders.delete(node);
  }

  setEdgeData(edge: number, data: EdgeData): void {
    requireEdge(this, edge);
    this.edgeValues[edge] = data;
  }

  /** The node that was added with a key. O(1). */
  nodeByKey(key: unknown): number | undefined {
    return this.nodesByKey.get(key);
  }

  nodeKey(node: number): unknown {
    return this.keys.get(node);
  }

  nodeLabel(node: number): string | undefined {
    return this.nodeLabels.get(node);
  }

  edgeLabel(edge: number): string | undefined {
    return this.edgeLabels.get(edge);
  }

  /** Gives a node a text to be shown by. Unlike a key, it can change and need not be unique. */
  setNodeLabel(node: number, label: string | undefined): void {
    requireNode(this, node);
    setOrDelete(this.nodeLabels, node, label);
  }

  setEdgeLabel(edge: number, label: string | undefined): void {
    requireEdge(this, edge);
    setOrDelete(this.edgeLabels, edge, label);
  }

  /** Removes what fails a predicate. All are asked before anything is removed. O(n + m). */
  retain({ node: keepsNode, edge: keepsEdge }: GraphFilter): void {
    const lostNodes = new Set(keepsNode ? nodes(this).filter((node) => !keepsNode(node)) : []);
    const isSpared = (edge: number): boolean =>
      edgeEnds(this, edge).every((end) => !lostNodes.has(end));
    const lostEdges = keepsEdge
      ? this.edgesByIndex().filter((edge) => isSpared(edge) && !keepsEdge(edge))
      : [];
    for (const edge of lostEdges) if (this.containsEdge(edge)) this.removeEdge(edge);
    for (const node of lostNodes) this.removeNode(node);
  }

  /** Combines the data of all nodes, in index order. O(n). */
  fold<Total>(start: Total, step: (total: Total, data: NodeData, node: number) => Total): Total {
    return nodes(this).reduce((total, node) => step(total, this.nodeData(node), node), start);
  }

  /**
   * A copy with the same indices, keys and labels, other data where a function is given, and no
   * constraints. Placeholders stay empty. O(n + m).
   */
  map<NewNodeData = NodeData, NewEdgeData = EdgeData>(
    mapping: GraphMapping<NewNodeData, NewEdgeData> = {},
  ): EdgeGraph<NoInfer<NewNodeData>, NoInfer<NewEdgeData>> {
    return this.copy(mapping, {});
  }

  /** A copy as `map` makes, with every edge turned around. O(n + m). */
  toReversed(): EdgeGraph<NodeData, EdgeData> {
    return this.copy({}, { reverse: true });
  }

  /** A copy as `map` makes, renumbered in order so that removed indices take no room. O(n + m). */
  toCompacted(): EdgeGraph<NodeData, EdgeData> {
    return this.copy({}, { compact: true });
  }

  /**
   * Whether both have the same nodes, with the same data, labels and edges. Nodes correspond by
   * key, or without one by index; the order of edges is ignored. O(n + m), and quadratic in the
   * edges that join one pair of nodes.
   */
  equals(
    other: EdgeGraph<NodeData, EdgeData>,
    same: (a: NodeData | EdgeData, b: NodeData | EdgeData) => boolean = Object.is,
  ): boolean {
    if (this.directed !== other.directed) return false;
    if (this.nodeCount !== other.nodeCount || this.edgeCount !== other.edgeCount) return false;
    const twins = new Int32Array(this.nodeBound);
    for (const node of nodes(this)) {
      const key = this.nodeKey(node);
      const twin = key === undefined ? node : other.nodeByKey(key);
      if (twin === undefined || !other.containsNode(twin)) return false;
      if (key === undefined && other.nodeKey(twin) !== undefined) return false;
      if (this.isPlaceholder(node) !== other.isPlaceholder(twin)) return false;
      if (this.nodeLabel(node) !== other.nodeLabel(twin)) return false;
      if (!same(this.nodeData(node), other.nodeData(twin))) return false;
      twins[node] = twin;
    }
    const pairOf = (ends: number[]): string => (this.directed ? ends : ends.sort()).join();
    const unmatched = new Map<string, number[]>();
    for (const edge of other.edgesByIndex()) {
      const pair = pairOf(edgeEnds(other, edge));
      if (unmatched.get(pair)?.push(edge) === undefined) unmatched.set(pair, [edge]);
    }
    return this.edgesByIndex().every((edge) => {
      const parallel = unmatched.get(pairOf(edgeEnds(this, edge).map((end) => twins[end]))) ?? [];
      const at = parallel.findIndex(
        (twin) =>
          this.edgeLabel(edge) === other.edgeLabel(twin) &&
          same(this.edgeData(edge), other.edgeData(twin)),
      );
      if (at >= 0) parallel.splice(at, 1);
      return at >= 0;
    });
  }

  private edgesByIndex(): number[] {
    return [...this.edgeValues.keys()].filter((edge) => this.containsEdge(edge));
  }

  private copy<NewNodeData, NewEdgeData>(
    mapping: GraphMapping<unknown, unknown>,
    { reverse = false, compact = false },
  ): EdgeGraph<NewNodeData, NewEdgeData> {
    const copy = new EdgeGraph<unknown, unknown>({ directed: this.directed });
    const mapNode = mapping.node ?? ((node): NodeData => this.nodeData(node));
    const mapEdge = mapping.edge ?? ((edge): EdgeData => this.edgeData(edge));
    const moved = new Int32Array(this.nodeBound);
    for (let node = 0; node < moved.length; node++) {
      if (this.containsNode(node)) {
        moved[node] = this.isPlaceholder(node)
          ? copy.addPlaceholder(this.nodeKey(node))
          : copy.addNode(mapNode(node), this.nodeKey(node));
        copy.setNodeLabel(moved[node], this.nodeLabel(node));
      } else if (!compact) copy.removeNode(copy.addNode(undefined));
    }
    for (let edge = 0; edge < this.edgeBound; edge++) {
      if (this.containsEdge(edge)) {
        const arc = reverse ? 2 * edge + 1 : 2 * edge;
        const [source, target] = [moved[this.arcHead(arc ^ 1)], moved[this.arcHead(arc)]];
        copy.setEdgeLabel(copy.addEdge(source, target, mapEdge(edge)), this.edgeLabel(edge));
      } else if (!compact) {
        copy.edgeValues.push(0);
        copy.skipEdge();
      }
    }
    return copy as EdgeGraph<NewNodeData, NewEdgeData>;
  }
}

function setOrDelete(labels: Map<number, string>, index: number, label: string | undefined): void {
  if (label === undefined) labels.delete(index);
  else labels.set(index, label);
}
markCopy(EdgeGraph);
