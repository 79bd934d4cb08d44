import { AlgoError } from "../errors.js";
import { edgeEnds, edges, nodes } from "../read.js";
import type { Viewable } from "../views/view.js";
import { numberIn, statedWeight } from "../weights.js";
import { EdgeGraph } from "./edge-graph.js";

type Attributes = Record<string, unknown>;

/** What graphology's `Graph.from` and `import` take. */
export interface GraphologyData {
  options: { type: "directed" | "undirected"; multi: boolean; allowSelfLoops: boolean };
  attributes: Attributes;
  nodes: { key: string; attributes: Attributes }[];
  edges: { source: string; target: string; attributes: Attributes }[];
}

/**
 * Any graph or view in graphology's serialised form. Data that is a plain object gives the
 * attributes, a number on an edge gives `weight`, and anything else `data`. An edge's weight in
 * any other form is also given as `weight`. An `EdgeGraph` gives its keys too, and its labels as
 * `label`; other nodes are keyed by index. O(n + m).
 */
export function toGraphology<Node extends number>(
  graph: Viewable<unknown, unknown, Node>,
): GraphologyData {
  const named = graph instanceof EdgeGraph ? graph : undefined;
  const keyOf = (node: Node): string => String(named?.nodeKey(node) ?? node);
  const holders = new Map<string, Node>();
  for (const node of nodes(graph)) {
    const key = keyOf(node);
    if (holders.has(key)) {
      const message = `Nodes ${holders.get(key)} and ${node} would share the key ${JSON.stringify(key)}, as graphology's keys are strings.`;
      throw new AlgoError("duplicate-key", message);
    }
    holders.set(key, node);
  }
  const type = graph.directed ? "directed" : "undirected";
  return {
    options: { type, multi: true, allowSelfLoops: true },
    attributes: {},
    nodes: [...holders].map(([key, node]) => ({
      key,
      attributes: toAttributes(graph.nodeData?.(node), "data", named?.nodeLabel(node)),
    })),
    edges: edges(graph)
      .sort((a, b) => a - b)
      .map((edge) => {
        const [source, target] = edgeEnds(graph, edge).map(keyOf);
        const data = graph.edgeData?.(edge);
        const name = typeof data === "number" ? "weight" : "data";
        const attributes = toAttributes(data, name, named?.edgeLabel(edge));
        // Graphology reads a weight only from this attribute, and only if it is a number.
        const stated = statedWeight(data);
        if (stated !== undefined) attributes.weight = numberIn(stated) ?? stated;
        return { source, target, attributes };
      }),
  };
}

/**
 * Reads what graphology's `export` gives, with attributes as data. Nodes keep their keys, as
 * strings, and nodes and edges are numbered as listed. Edge keys and the graph's own attributes are
 * not read. A mix of directed and undirected edges is refused. O(n + m).
 */
export function fromGraphology(data: unknown): EdgeGraph<Attributes, Attributes> {
  const root = objectAt("the top level", data);
  if (root.nodes === undefined) throw invalid("nodes", "expected an array");
  const type = objectAt("options", root.options ?? {}).type ?? "mixed";
  if (type !== "directed" && type !== "undirected" && type !== "mixed") {
    throw invalid("options.type", 'expected "directed", "undirected" or "mixed"');
  }
  const edgeRows = rowsAt("edges", root.edges ?? []);
  const directed = type === "mixed" ? edgeRows[0]?.undirected !== true : type === "directed";
  const graph = new EdgeGraph<Attributes, Attributes>({ directed });
  for (const [at, row] of rowsAt("nodes", root.nodes).entries()) {
    const key = keyAt(`nodes[${at}].key`, row.key);
    if (graph.nodeByKey(key) !== undefined) {
      throw invalid(`nodes[${at}].key`, `${JSON.stringify(key)} is used twice`);
    }
    const attributes = { ...objectAt(`nodes[${at}].attributes`, row.attributes ?? {}) };
    graph.addNode(attributes, key);
  }
  for (const [at, row] of edgeRows.entries()) {
    if ((row.undirected ?? type === "undirected") !== !directed) {
      const expected = `expected ${!directed}, as directed and undirected edges cannot be mixed`;
      throw invalid(`edges[${at}].undirected`, expected);
    }
    const [source, target] = ["source", "target"].map((end) => {
      const key = keyAt(`edges[${at}].${end}`, row[end]);
      const node = graph.nodeByKey(key);
      if (node !== undefined) return node;
      throw invalid(`edges[${at}].${end}`, `there is no node ${JSON.stringify(key)}`);
    });
    graph.addEdge(source, target, { ...objectAt(`edges[${at}].attributes`, row.attributes ?? {}) });
  }
  return graph;
}

function toAttributes(data: unknown, name: string, label: string | undefined): Attributes {
  const labelled = label === undefined ? {} : { label };
  if (data === undefined) return labelled;
  const isPlain = isObject(data) && [Object.prototype, null].includes(Object.getPrototypeOf(data));
  return { ...(isPlain ? data : { [name]: data }), ...labelled };
}

function isObject(value: unknown): value is Attributes {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function objectAt(place: string, value: unknown): Attributes {
  if (isObject(value)) return value;
  throw invalid(place, "expected an object");
}

function rowsAt(place: string, value: unknown): Attributes[] {
  if (!Array.isArray(value)) throw invalid(place, "expected an array");
  return Array.from(value, (row, at) => objectAt(`${place}[${at}]`, row));
}

function keyAt(place: string, value: unknown): string {
  if (typeof value === "string" || typeof value === "number") return String(value);
  throw invalid(place, "expected a string or a number");
}

function invalid(place: string, cause: string): AlgoError {
  return new AlgoError("invalid-graphology", `Invalid graphology data at ${place}: ${cause}.`);
}
