import type { NodeIndex, PortIndex } from "portloom/core";
import type { Program } from "portloom/program";
import { type Behaviour, behaviourOf } from "./behaviour.js";

export const NONE = -1;

/**
 * A program as of its last commit, under the program's own indices. The program itself shows edits
 * at once, so reading it during a transaction would leave traces of what may be rolled back.
 */
export class Wiring {
  /** By node; `undefined` where there is none. */
  readonly behaviours: (Behaviour | undefined)[] = [];
  readonly data: unknown[] = [];
  /** By node: its inputs and then its outputs are the ports from this one on. */
  firstPort = new Int32Array(0);
  /** By node: the end of the inputs that it needs whatever their values. */
  neededEnd = new Int32Array(0);
  /** By node: the head of the list of inputs that read any of its outputs. */
  firstReader = new Int32Array(0);
  /** By node: 1 if its op is impure. */
  impure = new Uint8Array(0);
  /** By input: the output it reads, and that output's node. */
  source = new Int32Array(0);
  sourceNode = new Int32Array(0);
  /** By port: its node. */
  owner = new Int32Array(0);
  /** By input: its neighbours in the list of readers. */
  nextReader = new Int32Array(0);
  private previousReader = new Int32Array(0);

  /** Makes room for every index of a program. */
  reserve({ graph: { nodeBound, portBound } }: Program): void {
    lengthen(this.behaviours, nodeBound);
    lengthen(this.data, nodeBound);
    this.firstPort = grown(this.firstPort, nodeBound);
    this.neededEnd = grown(this.neededEnd, nodeBound);
    this.firstReader = grown(this.firstReader, nodeBound);
    this.impure = grown(this.impure, nodeBound);
    this.source = grown(this.source, portBound);
    this.sourceNode = grown(this.sourceNode, portBound);
    this.owner = grown(this.owner, portBound);
    this.nextReader = grown(this.nextReader, portBound);
    this.previousReader = grown(this.previousReader, portBound);
  }

  at(node: number): Behaviour {
    return this.behaviours[node] as Behaviour;
  }

  firstOutput(node: number): number {
    return this.firstPort[node] + this.at(node).inputs;
  }

  /** Copies a node without its links. */
  add(program: Program, node: NodeIndex): void {
    this.behaviours[node] = behaviourOf(program.op(node));
    this.data[node] = program.data(node);
    this.firstPort[node] = program.graph.input(node, 0) ?? program.graph.output(node, 0) ?? 0;
    this.neededEnd[node] = this.firstPort[node] + this.at(node).needs;
    const end = this.firstOutput(node) + this.at(node).outputs;
    for (let port = this.firstPort[node]; port < end; port++) this.owner[port] = node;
    this.firstReader[node] = NONE;
    this.impure[node] = Number(program.op(node).impure);
  }

  remove(node: NodeIndex): void {
    this.unlink(node);
    this.behaviours[node] = undefined;
    this.data[node] = undefined;
  }

  /** Copies the links into a node. Returns whether any differs from the one it last had. */
  link({ graph }: Program, node: NodeIndex): boolean {
    let differs = false;
    for (let input = this.firstPort[node], end = this.firstOutput(node); input < end; input++) {
      const source = graph.portLink(input as PortIndex) as PortIndex;
      const sourceNode = graph.portNode(source) as NodeIndex;
      const next = this.firstReader[sourceNode];
      differs ||= this.source[input] !== source;
      this.source[input] = source;
      this.sourceNode[input] = sourceNode;
      this.nextReader[input] = next;
      this.previousReader[input] = NONE;
      if (next !== NONE) this.previousReader[next] = input;
      this.firstReader[sourceNode] = input;
    }
    return differs;
  }

  /** Takes a node's inputs off the lists of readers. */
  unlink(node: NodeIndex): void {
    for (let input = this.firstPort[node], end = this.firstOutput(node); input < end; input++) {
      const previous = this.previousReader[input];
      const next = this.nextReader[input];
      if (previous === NONE) this.firstReader[this.sourceNode[input]] = next;
      else this.nextReader[previous] = next;
      if (next !== NONE) this.previousReader[next] = previous;
    }
  }
}

/** The array itself if it is long enough, or else a copy with room to spare. */
export function grown<List extends Uint8Array | Int32Array | Float64Array>(
  list: List,
  length: number,
): List {
  if (list.length >= length) return list;
  const create = list.constructor as new (length: number) => List;
  const copy = new create(Math.max(length, 2 * list.length));
  copy.set(list);
  return copy;
}

/** Growing one by one keeps an array dense. */
export function lengthen(list: unknown[], length: number): void {
  while (list.length < length) list.push(undefined);
}
