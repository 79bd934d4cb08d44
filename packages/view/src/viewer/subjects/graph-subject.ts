import { type DataGraph, nodes as nodesOf } from "portloom/algo";
import { type Graph, messageOf, type NodeIndex, nextTask } from "portloom/core";
import { Program, showValue, types } from "portloom/program";
import type { Diagram, PinRef } from "../../diagram.js";
import type { Drawing, Layout } from "../../drawing.js";
import { ViewError } from "../../errors.js";
import { alongLines, endsOf, keepToLines } from "../../models/lines.js";
import { Neighbourhood } from "../../models/neighbourhood.js";
import { Nesting, type Place } from "../../models/nesting.js";
import { Probe } from "../../models/probe.js";
import { type DiagramOptions, diagramOf } from "../../pictures/index.js";
import { outcomesOf, type Reported, reportWithin } from "../../pictures/outcomes.js";
import { showCount } from "../dom.js";
import type { ViewerOptions } from "../options.js";
import type { Found } from "../panels/search-box.js";
import {
  type Fact,
  MOST_FOUND,
  opFacts,
  type Probing,
  type Sight,
  type Subject,
} from "./subject.js";

const MOST_SHOWN_WHOLE = 6000;
const MOST_SHOWN_IN_PART = 400;
/** Few enough that their labels can be read when all are in view. */
const OPENING_NODES = 60;
/** A node with more readers than this is a hub. */
const MOST_READERS = 4;
/** The pixels left free beside an output for a value that is more than a digit. */
const VALUE_ROOM = 30;

/** A graph, with the nodes that are open in it. Of a large one, a neighbourhood is shown. */
export class GraphSubject implements Subject {
  readonly isSlowToProbe = false;
  readonly #graph: Graph;
  readonly #options: ViewerOptions;
  #part!: Neighbourhood;
  #nesting: Nesting | undefined;
  #probing: Probing | undefined;
  #innerNames: Found[] | undefined;
  #stage = {};

  constructor(graph: Graph, options: ViewerOptions) {
    this.#graph = graph;
    this.#options = options;
    this.startOver(options.start);
  }

  /** The graph's own nodes that are shown. */
  get shown(): ReadonlySet<number> {
    return this.#part.shown;
  }

  /** Forgets all that it knew of the graph, which has changed. */
  startOver(start: number | undefined, mostWhole: number = MOST_SHOWN_WHOLE): void {
    const graph = this.#graph;
    const isWhole = [...nodesOf(graph)].length <= mostWhole;
    this.#part = new Neighbourhood(graph, {
      start: start ?? (graph instanceof Program && !isWhole ? deepestNode(graph) : undefined),
      nameOf: (node) => this.nameOf(node),
      most: isWhole ? mostWhole : MOST_SHOWN_IN_PART,
      initial: 1,
    });
    if (!this.#part.complete) this.#grow();
    this.#nesting =
      graph instanceof Program
        ? new Nesting(graph, (holder, body) => this.#bodyDiagram(holder, body))
        : undefined;
    [this.#probing, this.#innerNames, this.#stage] = [undefined, undefined, {}];
  }

  async sight(layout: Layout): Promise<Sight> {
    const { shown, complete, total } = this.#part;
    const stage = this.#stage;
    const frontier = complete ? undefined : this.#part.frontier();
    const diagram = this.#diagram();
    await nextTask();
    let drawing: Drawing;
    try {
      drawing = await (this.#nesting?.layOut(diagram, layout) ?? layout(diagram));
    } catch (error) {
      const isTooLarge = error instanceof ViewError && error.code === "too-large";
      if (!isTooLarge || shown.size <= MOST_SHOWN_IN_PART) throw error;
      this.startOver(this.#options.start, MOST_SHOWN_IN_PART);
      return this.sight(layout);
    }
    if (complete) return { drawing, stage, start: this.#options.start };
    const notice =
      `Showing ${showCount(diagram.nodes.length)} of ${showCount(total)} nodes. ` +
      "Double-click a node marked + for its neighbours, or search.";
    return { drawing, stage, notice, frontier };
  }

  search(text: string): Found[] {
    const nesting = this.#nesting;
    const wanted = text.trim().toLowerCase();
    this.#innerNames ??= nesting?.inner().map((node) => ({ node, label: this.nameOf(node) })) ?? [];
    const inner = this.#innerNames.filter(({ label }) => label.toLowerCase().includes(wanted));
    return [...this.#part.search(text), ...inner.map(({ node }) => node)]
      .slice(0, MOST_FOUND)
      .map((node) => ({
        node,
        label: (nesting?.pathTo(node) ?? [node]).map((id) => this.nameOf(id)).join(" › "),
      }));
  }

  reveal(node: number): boolean {
    const path = this.#nesting?.pathTo(node) ?? [node];
    const closed = path.slice(0, -1).filter((holder) => !this.#nesting?.open.has(holder));
    for (const holder of closed) this.unfold(holder);
    if (!this.#part.reveal(path[0])) return closed.length > 0;
    this.#grow();
    this.#stage = {};
    return true;
  }

  expand(node: number): boolean {
    if (this.#part.complete || !this.#part.frontier().has(node)) return false;
    this.#part.expand(node);
    this.#stage = {};
    return true;
  }

  unfold(node: number): boolean {
    if (!this.#nesting?.bodiesOf(node).length) return false;
    if (!this.#nesting.open.delete(node)) this.#nesting.open.add(node);
    this.#stage = {};
    return true;
  }

  facts(id: number): Fact[] {
    const place = this.#nesting?.placeOf(id);
    if (place === undefined) {
      const data = (this.#graph as Partial<DataGraph<unknown, unknown>>).nodeData?.(id);
      return data === undefined ? [] : [["data", showValue(data)]];
    }
    const report = this.#reportOn(place);
    const cause = report && outcomesOf(report).get(place.node)?.cause;
    const facts = opFacts(place.program.op(place.node), place.program.data(place.node));
    return cause ? [...facts, ["cause", messageOf(cause)]] : facts;
  }

  probing(): Probing | undefined {
    if (!(this.#graph instanceof Program) || this.#probing) return this.#probing;
    const probe = new Probe(this.#graph);
    const probeOf = ({ holder }: Place): Probe | undefined => {
      const outer = holder === undefined ? undefined : this.#nesting?.placeOf(holder);
      return outer ? probeOf(outer)?.within(outer.node) : probe;
    };
    const valueAt = ({ node, pin }: PinRef): unknown => {
      const place = this.#nesting?.placeOf(node);
      return place && probeOf(place)?.value(place.node, pin);
    };
    this.#probing = { probe, indexOf: (node) => node, valueAt };
    return this.#probing;
  }

  /** The node's label, by a short way where there is one, as a search reads every node. */
  nameOf(id: number): string {
    const place = this.#nesting?.placeOf(id);
    const { label, symbols } = place?.holder === undefined ? this.#options : this.#innerOptions();
    if (place && !label && place.program.data(place.node) === undefined)
      return place.program.terminal(place.node)?.name ?? place.program.op(place.node).name;
    return diagramOf<number>(place?.program ?? this.#graph, {
      label,
      symbols,
      nodes: [place?.node ?? id],
    }).nodes[0].label;
  }

  #diagram(): Diagram {
    const graph = this.#graph;
    const { shown, complete } = this.#part;
    const inOrder = (ids: Iterable<number>): number[] => [...new Set(ids)].sort((a, b) => a - b);
    if (complete || !(graph instanceof Program) || !keepToLines(graph.opCounts().keys()))
      return withValueRoom(
        graph,
        diagramOf(graph, { ...this.#options, nodes: complete ? undefined : inOrder(shown) }),
      );
    const sourceOf = ({ node, pin }: PinRef): PinRef | undefined => {
      const port =
        pin < graph.graph.numInputs(node as NodeIndex)
          ? graph.source(node as NodeIndex, pin)
          : undefined;
      return port === undefined
        ? undefined
        : {
            node: graph.graph.portNode(port) as number,
            pin: graph.graph.portPosition(port) as number,
          };
    };
    const connections = alongLines(
      { outputs: graph.outputs.map(({ node }) => node), sourceOf },
      shown,
    );
    const { nodes, nets } = diagramOf<number>(graph, {
      ...this.#options,
      nodes: inOrder([...shown, ...endsOf(connections)]),
    });
    const doubled = this.#options.symbols?.doubled ?? [];
    const bridges = connections
      .filter(({ elided }) => elided)
      .map(({ source, reader }) => ({
        source,
        readers: [reader],
        elided: true,
        doubled: doubled.includes(graph.op(source.node as NodeIndex).outputs[source.pin].name),
      }));
    return {
      nodes: nodes.map((node) => ({ ...node, cut: undefined })),
      nets: [...nets, ...bridges],
      directed: true,
    };
  }

  #bodyDiagram(holder: number, body: number): Diagram {
    const program = this.#nesting?.bodiesOf(holder)[body] as Program;
    return withValueRoom(
      program,
      diagramOf<number>(program, {
        ...this.#innerOptions(),
        report: this.#reportOn({ holder, body }),
      }),
    );
  }

  /** A function of the graph's own nodes or wires means nothing inside a body. */
  #innerOptions(): DiagramOptions {
    const { symbols, maxWidth, label, edgeLabel } = this.#options;
    const template = (option: unknown): string | undefined =>
      typeof option === "string" ? option : undefined;
    return { symbols, maxWidth, label: template(label), edgeLabel: template(edgeLabel) };
  }

  #reportOn({ holder, body = 0 }: Pick<Place, "holder" | "body">): Reported | undefined {
    const outer = holder === undefined ? undefined : this.#nesting?.placeOf(holder);
    if (outer === undefined) return this.#options.report;
    const report = this.#reportOn(outer);
    return (
      report && reportWithin(report, outer.node, body, outer.program.op(outer.node).bodies.length)
    );
  }

  /** Spreads from the one node on show, but not through hubs, whose readers would crowd out the rest. */
  #grow(): void {
    const queue = [...this.#part.shown];
    for (const node of queue) {
      if (this.#part.shown.size >= OPENING_NODES) return;
      queue.push(...this.#part.expand(node).filter((next) => !isHub(this.#graph, next)));
    }
  }
}

function withValueRoom(graph: Graph, diagram: Diagram): Diagram {
  if (!(graph instanceof Program)) return diagram;
  const nets = diagram.nets.map((net) => {
    const type = graph.op(net.source.node as NodeIndex).outputs[net.source.pin];
    return type === types.boolean || type === types.number || type.singleUse
      ? net
      : { ...net, room: VALUE_ROOM };
  });
  return { ...diagram, nets };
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
