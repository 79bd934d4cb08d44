import type { NodeIndex, PortIndex } from "portloom/core";
import { type Program, sameValue } from "portloom/program";
import type { Pattern } from "../rules/pattern.js";
import { HubIndex } from "./hubs.js";
import type { Site } from "./match.js";
import type { Route, Test, Way } from "./route.js";

/** A match in progress: the nodes matched so far along a route. */
export class Cursor {
  readonly nodes: NodeIndex[] = [];
  /** 1 where a commutative node is matched with its inputs swapped. */
  readonly swaps: number[] = [];
  readonly hubs: HubIndex;
  /** The most readers of a hub to try for one node of a pattern. */
  patience = Number.POSITIVE_INFINITY;
  /** The earliest rule that may have matches among the readers that were not tried. */
  horizon = Number.POSITIVE_INFINITY;

  constructor(readonly program: Program) {
    this.hubs = new HubIndex(program);
  }

  /** The port that plays input `index` of the pattern's node. */
  input(position: number, index: number): PortIndex {
    return this.program.graph.input(
      this.nodes[position],
      index ^ this.swaps[position],
    ) as PortIndex;
  }

  output(position: number, index: number): PortIndex {
    return this.program.graph.output(this.nodes[position], index) as PortIndex;
  }

  /** What the pattern's input reads; nothing only in the middle of a transaction. */
  source(position: number, index: number): PortIndex | undefined {
    return this.program.source(this.nodes[position], index ^ this.swaps[position]);
  }

  /** The output whose readers a "reader" or a "sibling" move goes to. */
  wire({ move, from, port }: Omit<Way, "arrival">): PortIndex {
    return (move === "reader" ? this.output(from, port) : this.source(from, port)) as PortIndex;
  }

  /** Whether a node is among the first `count` matched. */
  holds(node: NodeIndex, count: number): boolean {
    for (let position = 0; position < count; position++) {
      if (this.nodes[position] === node) return true;
    }
    return false;
  }

  /** Matches the node of an input as the next one, if that input can play input number `arrival`. */
  enterAt(input: PortIndex, arrival: number, count: number): boolean {
    const { graph } = this.program;
    const node = graph.portNode(input) as NodeIndex;
    const swap = (graph.portPosition(input) as number) ^ arrival;
    if ((swap !== 0 && !this.canSwap(node)) || this.holds(node, count)) return false;
    this.nodes[count] = node;
    this.swaps[count] = swap;
    return true;
  }

  /** Whether swapping a node's inputs would give a different match. */
  canSwap(node: NodeIndex): boolean {
    const { program } = this;
    return program.op(node).commutative && program.source(node, 0) !== program.source(node, 1);
  }

  passes({ kind, node, port, other, otherPort, data }: Test): boolean {
    if (kind === "link") return this.source(node, port) === this.output(other, otherPort);
    if (kind === "same-wire") return this.source(node, port) === this.source(other, otherPort);
    const wanted = kind === "data" ? data : this.program.data(this.nodes[other]);
    return sameValue(this.program.data(this.nodes[node]), wanted);
  }

  /** The site of a route that has been walked to its end. */
  site(pattern: Pattern, { positions, bindings }: Route): Site<unknown[]> {
    // Matches are kept by the thousand, and a list that grew by `push` has room to spare.
    let captures = 0;
    for (const { kind } of pattern.variables) if (kind === "data") captures++;
    const inputs = new Array<PortIndex>(bindings.length - captures);
    const data = new Array<unknown>(captures);
    for (let variable = 0, wires = 0; variable < bindings.length; variable++) {
      const position = bindings[variable][0];
      if (pattern.variables[variable].kind === "data") {
        data[variable - wires] = this.program.data(this.nodes[position]);
      } else inputs[wires++] = this.source(position, bindings[variable][1]) as PortIndex;
    }
    const nodes = new Array<NodeIndex>(positions.length);
    for (let index = 0; index < nodes.length; index++) nodes[index] = this.nodes[positions[index]];
    const outputs = new Array<PortIndex>(pattern.outputs.length);
    for (let index = 0; index < outputs.length; index++) {
      const { node, output } = pattern.outputs[index] as { node: number; output: number };
      outputs[index] = this.output(positions[node], output);
    }
    return { nodes, inputs, outputs, data };
  }
}
