import type { NodeIndex, PortIndex } from "./indices.js";

/** Stands for an absent node or port. */
export const NONE = -1;

/** The most ports that one node can have. */
export const MOST_PORTS = 0xffff;

const STRIDE = 4;

// A node's words. A free node has no first port, and its capacity word links the free list.
const FIRST_PORT = 0;
const SHAPE = 1;
const CAPACITY = 2;
const GENERATION = 3;
const NEXT_FREE_NODE = CAPACITY;

// A port's words. The owner is the node, doubled, plus one for an output. An input links to its
// source and its fellow readers; an output holds the ends and the length of that list.
const OWNER = 0;
const LINK = 1;
const NEXT_READER = 2;
const PREVIOUS_READER = 3;
const READER_COUNT = NEXT_READER;
const LAST_READER = PREVIOUS_READER;
const NEXT_FREE_BLOCK = LINK;

/** Packs a node's two port counts into one word. */
export function shapeOf(inputs: number, outputs: number): number {
  return (inputs << 16) | outputs;
}

/**
 * The typed arrays behind a graph, and the only code that knows their layout. It checks nothing.
 *
 * A node's ports are one block, inputs first. Free nodes and free blocks of each size are stacks,
 * so freeing and allocating are exact inverses, which is what lets rollback restore allocation.
 */
export class Storage {
  private nodes = new Int32Array(0);
  private ports = new Int32Array(0);
  private freeNode = NONE;
  /** For each size of block, the first port of the one that was freed last. */
  private freeBlocks: number[] = [];
  /** One past the highest index in use or on a free list. */
  nodeBound = 0;
  portBound = 0;
  nodeCount = 0;
  portCount = 0;
  linkCount = 0;

  get nodeCapacity(): number {
    return this.nodes.length / STRIDE;
  }

  get portCapacity(): number {
    return this.ports.length / STRIDE;
  }

  hasNode(node: number): boolean {
    return node >>> 0 === node && node < this.nodeBound && this.nodes[node * STRIDE] >= 0;
  }

  hasPort(port: number): boolean {
    return port >>> 0 === port && port < this.portBound && this.ports[port * STRIDE] >= 0;
  }

  firstPort(node: number): PortIndex {
    return this.nodes[node * STRIDE + FIRST_PORT] as PortIndex;
  }

  firstOutput(node: number): PortIndex {
    const { nodes } = this;
    return (nodes[node * STRIDE + FIRST_PORT] + (nodes[node * STRIDE + SHAPE] >>> 16)) as PortIndex;
  }

  shape(node: number): number {
    return this.nodes[node * STRIDE + SHAPE];
  }

  numInputs(node: number): number {
    return this.nodes[node * STRIDE + SHAPE] >>> 16;
  }

  numOutputs(node: number): number {
    return this.nodes[node * STRIDE + SHAPE] & 0xffff;
  }

  numPorts(node: number): number {
    const shape = this.nodes[node * STRIDE + SHAPE];
    return (shape >>> 16) + (shape & 0xffff);
  }

  capacity(node: number): number {
    return this.nodes[node * STRIDE + CAPACITY];
  }

  generation(node: number): number {
    return this.nodes[node * STRIDE + GENERATION];
  }

  owner(port: number): NodeIndex {
    return (this.ports[port * STRIDE + OWNER] >> 1) as NodeIndex;
  }

  isOutput(port: number): boolean {
    return (this.ports[port * STRIDE + OWNER] & 1) === 1;
  }

  /** An input's source or an output's first reader. */
  link(port: number): PortIndex {
    return this.ports[port * STRIDE + LINK] as PortIndex;
  }

  nextReader(input: number): PortIndex {
    return this.ports[input * STRIDE + NEXT_READER] as PortIndex;
  }

  previousReader(input: number): PortIndex {
    return this.ports[input * STRIDE + PREVIOUS_READER] as PortIndex;
  }

  lastReader(output: number): PortIndex {
    return this.ports[output * STRIDE + LAST_READER] as PortIndex;
  }

  readerCount(output: number): number {
    return this.ports[output * STRIDE + READER_COUNT];
  }

  /** Takes the most recently freed index, or else a new one. The node has no ports yet. */
  allocateNode(generation: number): NodeIndex {
    let node = this.freeNode;
    if (node >= 0) {
      this.freeNode = this.nodes[node * STRIDE + NEXT_FREE_NODE];
    } else {
      node = this.nodeBound++;
      if (node * STRIDE === this.nodes.length) this.nodes = resized(this.nodes, grown(node));
    }
    this.nodes[node * STRIDE + GENERATION] = generation;
    this.nodeCount++;
    return node as NodeIndex;
  }

  /** With `retract`, undoes the allocation of a new index; otherwise the index awaits reuse. */
  releaseNode(node: number, retract: boolean): void {
    this.nodes[node * STRIDE + FIRST_PORT] = NONE;
    this.nodeCount--;
    if (retract) {
      this.nodeBound--;
    } else {
      this.nodes[node * STRIDE + NEXT_FREE_NODE] = this.freeNode;
      this.freeNode = node;
    }
  }

  /** Gives a node unlinked ports in the most recently freed block of that size, or a new one. */
  allocatePorts(node: number, shape: number, capacity: number): void {
    const first = capacity === 0 ? 0 : this.takeBlock(capacity);
    const { nodes } = this;
    nodes[node * STRIDE + FIRST_PORT] = first;
    nodes[node * STRIDE + SHAPE] = shape;
    nodes[node * STRIDE + CAPACITY] = capacity;
    this.resetPorts(node, first, shape, 0, capacity);
    this.portCount += (shape >>> 16) + (shape & 0xffff);
  }

  /** Changes a node's port counts within its block. Ports that go or change side must be unlinked. */
  reshape(node: number, shape: number): void {
    const [oldInputs, oldUsed] = [this.numInputs(node), this.numPorts(node)];
    this.nodes[node * STRIDE + SHAPE] = shape;
    const [inputs, used] = [this.numInputs(node), this.numPorts(node)];
    const first = this.firstPort(node);
    this.resetPorts(node, first, shape, Math.min(inputs, oldInputs), Math.max(inputs, oldInputs));
    this.resetPorts(node, first, shape, Math.min(used, oldUsed), Math.max(used, oldUsed));
    this.portCount += used - oldUsed;
  }

  /** Makes a range of a node's block into unlinked inputs, outputs or spare room, by its shape. */
  private resetPorts(node: number, first: number, shape: number, start: number, end: number): void {
    const { ports } = this;
    const inputs = shape >>> 16;
    const used = inputs + (shape & 0xffff);
    for (let offset = start; offset < end; offset++) {
      const at = (first + offset) * STRIDE;
      const side = offset < inputs ? 0 : 1;
      ports[at + OWNER] = offset < used ? node * 2 + side : NONE;
      ports[at + LINK] = NONE;
      ports[at + NEXT_READER] = side === 0 ? NONE : 0;
      ports[at + PREVIOUS_READER] = NONE;
    }
  }

  /** Frees a node's ports, which must be unlinked. `retract` is as for `releaseNode`. */
  releasePorts(node: number, retract: boolean): void {
    const first = this.firstPort(node);
    const used = this.numPorts(node);
    const capacity = this.capacity(node);
    for (let port: number = first; port < first + used; port++) this.ports[port * STRIDE] = NONE;
    this.portCount -= used;
    if (retract) {
      this.portBound -= capacity;
    } else if (capacity > 0) {
      const { freeBlocks } = this;
      while (freeBlocks.length <= capacity) freeBlocks.push(NONE);
      this.ports[first * STRIDE + NEXT_FREE_BLOCK] = freeBlocks[capacity];
      freeBlocks[capacity] = first;
    }
  }

  /** Unlinks a node, and frees it with its ports. */
  remove(node: number): void {
    const { ports } = this;
    const first: number = this.firstPort(node);
    const shape = this.shape(node);
    const firstOutput = first + (shape >>> 16);
    for (let input = first; input < firstOutput; input++) {
      if (ports[input * STRIDE + LINK] >= 0) this.leaveReaders(input);
    }
    for (let output = firstOutput; output < firstOutput + (shape & 0xffff); output++) {
      while (ports[output * STRIDE + LINK] >= 0) this.detach(ports[output * STRIDE + LINK]);
    }
    this.releasePorts(node, false);
    this.releaseNode(node, false);
  }

  private takeBlock(capacity: number): number {
    const free = capacity < this.freeBlocks.length ? this.freeBlocks[capacity] : NONE;
    if (free >= 0) {
      this.freeBlocks[capacity] = this.ports[free * STRIDE + NEXT_FREE_BLOCK];
      return free;
    }
    const first = this.portBound;
    this.portBound += capacity;
    if (this.portBound * STRIDE > this.ports.length) {
      this.ports = resized(this.ports, grown(this.portBound));
    }
    return first;
  }

  /** Puts an input among an output's readers, ahead of `next`, or last when that is `NONE`. */
  attach(output: number, input: number, next: number): void {
    const { ports } = this;
    const backward = next < 0 ? output * STRIDE + LAST_READER : next * STRIDE + PREVIOUS_READER;
    const previous = ports[backward];
    ports[backward] = input;
    ports[previous < 0 ? output * STRIDE + LINK : previous * STRIDE + NEXT_READER] = input;
    ports[input * STRIDE + LINK] = output;
    ports[input * STRIDE + NEXT_READER] = next;
    ports[input * STRIDE + PREVIOUS_READER] = previous;
    ports[output * STRIDE + READER_COUNT]++;
    this.linkCount++;
  }

  detach(input: number): void {
    const { ports } = this;
    this.leaveReaders(input);
    ports[input * STRIDE + LINK] = NONE;
    ports[input * STRIDE + NEXT_READER] = NONE;
    ports[input * STRIDE + PREVIOUS_READER] = NONE;
  }

  private leaveReaders(input: number): void {
    const { ports } = this;
    const output = ports[input * STRIDE + LINK];
    const next = ports[input * STRIDE + NEXT_READER];
    const previous = ports[input * STRIDE + PREVIOUS_READER];
    ports[next < 0 ? output * STRIDE + LAST_READER : next * STRIDE + PREVIOUS_READER] = previous;
    ports[previous < 0 ? output * STRIDE + LINK : previous * STRIDE + NEXT_READER] = next;
    ports[output * STRIDE + READER_COUNT]--;
    this.linkCount--;
  }

  /** Puts all the readers of one output, which must have some, behind those of another. */
  moveReaders(from: number, to: number): void {
    const { ports } = this;
    const first = ports[from * STRIDE + LINK];
    const previous = ports[to * STRIDE + LAST_READER];
    for (let input = first; input >= 0; input = ports[input * STRIDE + NEXT_READER])
      ports[input * STRIDE + LINK] = to;
    ports[previous < 0 ? to * STRIDE + LINK : previous * STRIDE + NEXT_READER] = first;
    ports[first * STRIDE + PREVIOUS_READER] = previous;
    ports[to * STRIDE + LAST_READER] = ports[from * STRIDE + LAST_READER];
    ports[to * STRIDE + READER_COUNT] += ports[from * STRIDE + READER_COUNT];
    ports[from * STRIDE + LINK] = ports[from * STRIDE + LAST_READER] = NONE;
    ports[from * STRIDE + READER_COUNT] = 0;
  }

  /** Closes the gaps between nodes, keeping their order. Returns each old index's new one. */
  compactNodes(): Int32Array {
    const target = new Int32Array(this.nodeBound).fill(NONE);
    let count = 0;
    for (let node = 0; node < target.length; node++) {
      if (!this.hasNode(node)) continue;
      const first = this.firstPort(node);
      for (let port: number = first, end = first + this.numPorts(node); port < end; port++) {
        this.ports[port * STRIDE + OWNER] -= (node - count) * 2;
      }
      this.nodes.copyWithin(count * STRIDE, node * STRIDE, (node + 1) * STRIDE);
      target[node] = count++;
    }
    this.nodeBound = count;
    this.freeNode = NONE;
    return target;
  }

  /** Closes the gaps between ports, keeping their order. Returns each old index's new one. */
  compactPorts(): Int32Array {
    const { nodes, ports } = this;
    const target = new Int32Array(this.portBound).fill(NONE);
    let count = 0;
    for (let port = 0; port < target.length; port++) {
      if (this.hasPort(port)) target[port] = count++;
    }
    const moved = (port: number): number => (port < 0 ? NONE : target[port]);
    for (let port = 0; port < target.length; port++) {
      if (target[port] < 0) continue;
      const from = port * STRIDE;
      const to = target[port] * STRIDE;
      const next = ports[from + NEXT_READER];
      ports[to + NEXT_READER] = this.isOutput(port) ? next : moved(next);
      ports[to + OWNER] = ports[from + OWNER];
      ports[to + LINK] = moved(ports[from + LINK]);
      ports[to + PREVIOUS_READER] = moved(ports[from + PREVIOUS_READER]);
    }
    for (let node = 0; node < this.nodeBound; node++) {
      if (!this.hasNode(node)) continue;
      const used = this.numPorts(node);
      nodes[node * STRIDE + FIRST_PORT] = used === 0 ? 0 : target[this.firstPort(node)];
      nodes[node * STRIDE + CAPACITY] = used;
    }
    this.portBound = count;
    this.freeBlocks = [];
    return target;
  }

  /** Sets the size of the buffers, which must hold the indices in use. */
  setCapacity(nodes: number, ports: number): void {
    if (nodes !== this.nodeCapacity) this.nodes = resized(this.nodes, nodes);
    if (ports !== this.portCapacity) this.ports = resized(this.ports, ports);
  }

  /** Becomes a copy of `source` that will also hand out the same indices next. */
  copyFrom(source: Storage): void {
    Object.assign(this, source);
    this.nodes = resized(source.nodes, source.nodeBound);
    this.ports = resized(source.ports, source.portBound);
    this.freeBlocks = [...source.freeBlocks];
  }

  /** The indices that await reuse. A damaged list that loops is cut off, not followed for ever. */
  freeLists(): { nodes: number[]; blocks: [first: number, size: number][] } {
    const nodes: number[] = [];
    for (let node = this.freeNode; node >= 0 && nodes.length <= this.nodeBound; ) {
      nodes.push(node);
      node = this.nodes[node * STRIDE + NEXT_FREE_NODE];
    }
    const blocks: [number, number][] = [];
    for (const [size, head] of this.freeBlocks.entries()) {
      for (let first = head; first >= 0 && blocks.length <= this.portBound; ) {
        blocks.push([first, size]);
        first = this.ports[first * STRIDE + NEXT_FREE_BLOCK];
      }
    }
    return { nodes, blocks };
  }
}

/** The next size of a buffer. It grows fast, since copying is slow and unwritten pages cost no memory. */
function grown(entries: number): number {
  return 8 + entries * (entries < 1 << 22 ? 4 : 2);
}

function resized(words: Int32Array, entries: number): Int32Array<ArrayBuffer> {
  const copy = new Int32Array(entries * STRIDE);
  copy.set(words.length > copy.length ? words.subarray(0, copy.length) : words);
  return copy;
}
