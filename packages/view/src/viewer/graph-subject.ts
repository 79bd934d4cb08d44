import { type DataGraph, nodes as nodesOf } from "portloom/algo";
import type { Graph, NodeIndex } from "portloom/core";
import { Program, showValue } from "portloom/program";
import type { Layout } from "../drawing.js";
import { Neighbourhood } from "../models/neighbourhood.js";
import { Probe } from "../models/probe.js";
import { diagramOf } from "../pictures/index.js";
import { showCount } from "./dom.js";
import type { ViewerOptions } from "./options.js";
import type { Found } from "./search-box.js";
import { type Fact, opFacts, type Probing, type Sight, type Subject } from "./subject.js";

const MOST_SHOWN_WHOLE = 300;
/** Lower, as a part is laid out again at each expansion, while the page waits. */
const MOST_SHOWN_IN_PART = 120;
/** Few enough that their labels can be read when all are in view. */
const OPENING_NODES = 60;
/** A node with more readers than this is a hub. */
const MOST_READERS = 4;

/** A graph that does not change. Of a large one, a neighbourhood is shown. */
export class GraphSubject implements Subject {
  readonly #graph: Graph;
  readonly #options: ViewerOptions;
  readonly #part: Neighbourhood;
  #probe: Probe | undefined;

  constructor(graph: Graph, options: ViewerOptions) {
    this.#graph = graph;
    this.#options = options;
    const nameOf = (node: number): string => this.#nameOf(node);
    const start = options.start ?? (graph instanceof Program ? deepestNode(graph) : undefined);
    const most =
      [...nodesOf(graph)].length <= MOST_SHOWN_WHOLE ? MOST_SHOWN_WHOLE : MOST_SHOWN_IN_PART;
    this.#part = new Neighbourhood(graph, { start, nameOf, most, initial: 1 });
    if (!this.#part.complete) this.#grow();
  }

  async sight(layout: Layout): Promise<Sight> {
    const { shown, complete, total } = this.#part;
    const frontier = this.#part.frontier();
    const nodes = [...shown].sort((a, b) => a - b);
    const drawing = await layout(diagramOf(this.#graph, { ...this.#options, nodes }));
    if (complete) return { drawing, stage: shown };
    const notice =
      `Showing ${showCount(shown.size)} of ${showCount(total)} nodes. ` +
      "Double-click a node marked + for its neighbours, or search.";
    return { drawing, stage: shown, notice, frontier };
  }

  search(text: string): Found[] {
    return this.#part.search(text).map((node) => ({ node, label: this.#nameOf(node) }));
  }

  reveal(node: number): boolean {
    if (!this.#part.reveal(node)) return false;
    this.#grow();
    return true;
  }

  expand(node: number): boolean {
    if (!this.#part.frontier().has(node)) return false;
    this.#part.expand(node);
    return true;
  }

  facts(id: number): Fact[] {
    const [graph, node] = [this.#graph, id as NodeIndex];
    if (graph instanceof Program) return opFacts(graph.op(node), graph.data(node));
    const data = this.#dataOf(node);
    return data === undefined ? [] : [["data", showValue(data)]];
  }

  probing(): Probing | undefined {
    if (!(this.#graph instanceof Program)) return undefined;
    this.#probe ??= new Probe(this.#graph);
    return { probe: this.#probe, indexOf: (node) => node };
  }

  /** Spreads from the one node on show, but not through hubs, whose readers would crowd out the rest. */
  #grow(): void {
    const queue = [...this.#part.shown];
    for (const node of queue) {
      if (this.#part.shown.size >= OPENING_NODES) return;
      queue.push(...this.#part.expand(node).filter((next) => !isHub(this.#graph, next)));
    }
  }

  /** The node's label, by a short way where there is one, as a search reads every node. */
  #nameOf(id: number): string {
    const [graph, node] = [this.#graph, id as NodeIndex];
    if (graph instanceof Program && !this.#options.label && graph.data(node) === undefined) {
      return graph.terminal(node)?.name ?? graph.op(node).name;
    }
    const { label, symbols } = this.#options;
    return diagramOf(graph, { label, symbols, nodes: [node] }).nodes[0].label;
  }

  #dataOf(node: number): unknown {
    return (this.#graph as Partial<DataGraph<unknown, unknown>>).nodeData?.(node);
  }
}

function isHub(graph: Graph, node: number): boolean {
  let readers = 0;
  for (let arc = graph.firstArc(node, false); arc >= 0; arc = graph.nextArc(arc)) {
    if (++readers > MOST_READERS) return true;
  }
  return false;
}

/** The end of the longest path, where there is most to see. Other outputs may be bare wires. */
function deepestNode(program: Program): number | undefined {
  const depths = new Int32Array(program.nodeBound);
  let deepest: number | undefined;
  for (const node of program.order(undefined, { loops: true })) {
    for (let arc = program.firstArc(node, true); arc >= 0; arc = program.nextArc(arc)) {
      depths[node] = Math.max(depths[node], depths[program.arcHead(arc)] + 1);
    }
    if (deepest === undefined || depths[node] > depths[deepest]) deepest = node;
  }
  return deepest;
}
