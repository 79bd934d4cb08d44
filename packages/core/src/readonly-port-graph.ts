import { arcFromInput, arcFromOutput } from "./arcs.js";
import { GraphError, unknownNode } from "./errors.js";
import type { Arc, Graph } from "./graph.js";
import type { Direction, Link, NodeIndex, NodeRef, PortIndex, PortOffset } from "./indices.js";
import { checkIntegrity } from "./integrity.js";
import { sameTopology } from "./same-topology.js";
import { Storage } from "./storage.js";
import { type OrderOptions, topologicalOrder } from "./topological-order.js";

/**
 * The queries of a port graph. Those about one node or port take constant time unless they return a list. A
 * list is a snapshot, so the graph may be edited while looping over it. A missing node has no ports.
 */
export class ReadonlyPortGraph implements Graph<NodeIndex> {
  protected readonly storage = new Storage();
  /** Whether an output may feed more than one input. */
  readonly fanOut: boolean;

  protected constructor(fanOut: boolean) {
    this.fanOut = fanOut;
  }

  get nodeCount(): number {
    return this.storage.nodeCount;
  }

  get portCount(): number {
    return this.storage.portCount;
  }

  get linkCount(): number {
    return this.storage.linkCount;
  }

  /** Every node index is below this: the length for an array indexed by node. */
  get nodeBound(): number {
    return this.storage.nodeBound;
  }

  /** Every port index is below this: the length for an array indexed by port. */
  get portBound(): number {
    return this.storage.portBound;
  }

  /** How many nodes fit before the buffer grows. */
  get nodeCapacity(): number {
    return this.storage.nodeCapacity;
  }

  /** How many ports fit before the buffer grows. */
  get portCapacity(): number {
    return this.storage.portCapacity;
  }

  /** How many ports a node can have before they move to a larger block. */
  nodePortCapacity(node: NodeIndex): number {
    return this.storage.hasNode(node) ? this.storage.capacity(node) : 0;
  }

  containsNode(node: number): node is NodeIndex {
    return this.storage.hasNode(node);
  }

  containsPort(port: number): port is PortIndex {
    return this.storage.hasPort(port);
  }

  /** All nodes, in index order. */
  nodes(): NodeIndex[] {
    const nodes = new Array<NodeIndex>(this.nodeCount);
    for (let node = 0, count = 0; count < nodes.length; node++) {
      if (this.containsNode(node)) nodes[count++] = node;
    }
    return nodes;
  }

  /** All ports in index order, or those on one side of a node. */
  ports(): PortIndex[];
  ports(node: NodeIndex, direction: Direction): PortIndex[];
  ports(node?: NodeIndex, direction?: Direction): PortIndex[] {
    const ports: PortIndex[] = [];
    if (node === undefined && direction === undefined) {
      for (let port = 0; port < this.portBound; port++) {
        if (this.containsPort(port)) ports.push(port);
      }
    } else if (node !== undefined && this.storage.hasNode(node)) {
      const side = direction ?? "input";
      let port = this.storage.firstPort(node) + (side === "input" ? 0 : this.numInputs(node));
      for (let n = this.numPorts(node, side); n > 0; n--) ports.push(port++ as PortIndex);
    }
    return ports;
  }

  inputs(node: NodeIndex): PortIndex[] {
    return this.ports(node, "input");
  }

  outputs(node: NodeIndex): PortIndex[] {
    return this.ports(node, "output");
  }

  /** A node's inputs, then its outputs. */
  allPorts(node: NodeIndex): PortIndex[] {
    return this.inputs(node).concat(this.outputs(node));
  }

  numInputs(node: NodeIndex): number {
    return this.storage.hasNode(node) ? this.storage.numInputs(node) : 0;
  }

  numOutputs(node: NodeIndex): number {
    return this.storage.hasNode(node) ? this.storage.numOutputs(node) : 0;
  }

  numPorts(node: NodeIndex, direction: Direction): number {
    return direction === "input" ? this.numInputs(node) : this.numOutputs(node);
  }

  input(node: NodeIndex, index: number): PortIndex | undefined {
    if (index >>> 0 !== index || index >= this.numInputs(node)) return undefined;
    return (this.storage.firstPort(node) + index) as PortIndex;
  }

  output(node: NodeIndex, index: number): PortIndex | undefined {
    if (index >>> 0 !== index || index >= this.numOutputs(node)) return undefined;
    return (this.storage.firstPort(node) + this.storage.numInputs(node) + index) as PortIndex;
  }

  portIndex(node: NodeIndex, { direction, index }: PortOffset): PortIndex | undefined {
    return direction === "input" ? this.input(node, index) : this.output(node, index);
  }

  portNode(port: PortIndex): NodeIndex | undefined {
    return this.storage.hasPort(port) ? this.storage.owner(port) : undefined;
  }

  portDirection(port: PortIndex): Direction | undefined {
    if (!this.storage.hasPort(port)) return undefined;
    return this.storage.isOutput(port) ? "output" : "input";
  }

  /** The `index` of a port's offset, without allocating. */
  portPosition(port: PortIndex): number | undefined {
    const { storage } = this;
    if (!storage.hasPort(port)) return undefined;
    const node = storage.owner(port);
    return port - storage.firstPort(node) - (storage.isOutput(port) ? storage.numInputs(node) : 0);
  }

  portOffset(port: PortIndex): PortOffset | undefined {
    const direction = this.portDirection(port);
    return direction && { direction, index: this.portPosition(port) as number };
  }

  portOffsets(node: NodeIndex, direction: Direction): PortOffset[] {
    return this.ports(node, direction).map((_, index) => ({ direction, index }));
  }

  inputOffsets(node: NodeIndex): PortOffset[] {
    return this.portOffsets(node, "input");
  }

  outputOffsets(node: NodeIndex): PortOffset[] {
    return this.portOffsets(node, "output");
  }

  allPortOffsets(node: NodeIndex): PortOffset[] {
    return this.inputOffsets(node).concat(this.outputOffsets(node));
  }

  /** An input's source, or an output's first reader. */
  portLink(port: PortIndex): PortIndex | undefined {
    return this.storage.hasPort(port) ? present(this.storage.link(port)) : undefined;
  }

  /** The next input with the same source. With `portLink`, it walks readers without allocating. */
  nextReader(input: PortIndex): PortIndex | undefined {
    const { storage } = this;
    if (!storage.hasPort(input) || storage.isOutput(input)) return undefined;
    return present(storage.nextReader(input));
  }

  /** Every port linked to this one, oldest link first. */
  portLinks(port: PortIndex): PortIndex[] {
    const isOutput = this.portDirection(port) === "output";
    const links: PortIndex[] = [];
    for (let other = this.portLink(port); other !== undefined; other = this.nextReader(other)) {
      links.push(other);
      if (!isOutput) break;
    }
    return links;
  }

  /** How many ports are linked to this one. */
  numLinks(port: PortIndex): number {
    const { storage } = this;
    if (!storage.hasPort(port)) return 0;
    return storage.isOutput(port) ? storage.readerCount(port) : Number(storage.link(port) >= 0);
  }

  /** The `portLink` of each port on one side of a node. */
  links(node: NodeIndex, direction: Direction): (PortIndex | undefined)[] {
    return this.ports(node, direction).map((port) => this.portLink(port));
  }

  inputLinks(node: NodeIndex): (PortIndex | undefined)[] {
    return this.links(node, "input");
  }

  outputLinks(node: NodeIndex): (PortIndex | undefined)[] {
    return this.links(node, "output");
  }

  allLinks(node: NodeIndex): (PortIndex | undefined)[] {
    return this.inputLinks(node).concat(this.outputLinks(node));
  }

  /** The node at the far end of each link on one side of a node, so one may appear twice. */
  neighbours(node: NodeIndex, direction: Direction): NodeIndex[] {
    const neighbours: NodeIndex[] = [];
    for (const port of this.ports(node, direction)) {
      for (const other of this.portLinks(port)) neighbours.push(this.storage.owner(other));
    }
    return neighbours;
  }

  /** The node that input number `index` of a node reads, without allocating. */
  inputNeighbour(node: NodeIndex, index: number): NodeIndex | undefined {
    const { storage } = this;
    if (!storage.hasNode(node) || index >>> 0 !== index || index >= storage.numInputs(node)) {
      return undefined;
    }
    const source = storage.link(storage.firstPort(node) + index);
    return source < 0 ? undefined : storage.owner(source);
  }

  inputNeighbours(node: NodeIndex): NodeIndex[] {
    return this.neighbours(node, "input");
  }

  outputNeighbours(node: NodeIndex): NodeIndex[] {
    return this.neighbours(node, "output");
  }

  allNeighbours(node: NodeIndex): NodeIndex[] {
    return this.inputNeighbours(node).concat(this.outputNeighbours(node));
  }

  /** The links from one node to another, in port order. It searches from the end with fewer links. */
  getConnections(from: NodeIndex, to: NodeIndex): Link[] {
    const { storage } = this;
    const most = this.numInputs(to);
    const outputs = this.numOutputs(from) < most ? this.outputs(from) : undefined;
    const isNearer = outputs && outputs.reduce((sum, port) => sum + this.numLinks(port), 0) < most;
    const links: Link[] = [];
    for (const input of isNearer
      ? outputs.flatMap((port) => this.portLinks(port))
      : this.inputs(to)) {
      const output = storage.link(input);
      if (output >= 0 && storage.owner(output) === from && storage.owner(input) === to)
        links.push([output, input]);
    }
    return links.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  }

  getConnection(from: NodeIndex, to: NodeIndex): Link | undefined {
    return this.getConnections(from, to)[0];
  }

  connected(from: NodeIndex, to: NodeIndex): boolean {
    return this.getConnection(from, to) !== undefined;
  }

  get directed(): boolean {
    return true;
  }

  get edgeBound(): number {
    return this.storage.portBound;
  }

  firstArc(node: NodeIndex, backwards: boolean): Arc {
    const { storage } = this;
    if (!storage.hasNode(node)) return -1;
    const first = storage.firstPort(node);
    if (backwards) return arcFromInput(storage, node, first);
    return arcFromOutput(storage, node, first + storage.numInputs(node));
  }

  nextArc(arc: Arc): Arc {
    const { storage } = this;
    const input = arc >> 1;
    if ((arc & 1) === 1) return arcFromInput(storage, storage.owner(input), input + 1);
    const reader = storage.nextReader(input);
    if (reader >= 0) return 2 * reader;
    const output = storage.link(input);
    return arcFromOutput(storage, storage.owner(output), output + 1);
  }

  arcHead(arc: Arc): NodeIndex {
    const { storage } = this;
    return storage.owner((arc & 1) === 0 ? arc >> 1 : storage.link(arc >> 1));
  }

  /** Tells a node from earlier and later ones with its index. It repeats after 2^32 additions. */
  generation(node: NodeIndex): number | undefined {
    return this.storage.hasNode(node) ? this.storage.generation(node) : undefined;
  }

  /** A checked reference to a node. */
  ref(node: NodeIndex): NodeRef {
    const generation = this.generation(node);
    if (generation === undefined) throw unknownNode(node);
    return { graph: this, node, generation };
  }

  /** Whether a reference is to a node of this graph that is still in place. */
  containsRef(ref: NodeRef): boolean {
    return ref.graph === this && this.generation(ref.node) === ref.generation;
  }

  /** The node of a reference. Throws a `GraphError` when it is stale. */
  deref(ref: NodeRef): NodeIndex {
    if (this.containsRef(ref)) return ref.node;
    const cause = ref.graph === this ? "was removed or moved" : "belongs to another graph";
    throw new GraphError("stale", `The reference is stale: node ${ref.node} ${cause}.`);
  }

  /** The nodes, each after those it reads, in linear time. Throws a `CycleError` on a loop. */
  topologicalOrder(options: OrderOptions = {}): NodeIndex[] {
    return topologicalOrder(this.storage, options);
  }

  /** Whether both have the same node indices, port counts and links, however they are stored. */
  equals(other: ReadonlyPortGraph): boolean {
    return this.fanOut === other.fanOut && sameTopology(this.storage, other.storage);
  }

  /** Checks every invariant of the storage, and throws a `GraphError` at the first broken one. */
  checkIntegrity(): void {
    checkIntegrity(this.storage, this.fanOut);
  }
}

function present(port: PortIndex): PortIndex | undefined {
  return port < 0 ? undefined : port;
}
