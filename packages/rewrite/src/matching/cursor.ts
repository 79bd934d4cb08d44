import type { NodeIndex, PortIndex, SideTable, Storage } from "portloom/core";
import { type Op, type Program, sameValue } from "portloom/program";
import type { Pattern } from "../rules/pattern.js";
import type { Layout } from "./form.js";
import { FEW_READERS, HubIndex } from "./hubs.js";
import type { Bound, Site } from "./match.js";
import type { Hop, Route, Test, Way } from "./route.js";

/** Greater than any rule's id, but not `Infinity`, so that V8 keeps it as a small integer. */
export const EVERY_RULE = 2 ** 30 - 1;

interface WritableSite {
  readonly nodes: NodeIndex[];
  readonly inputs: PortIndex[];
  readonly outputs: PortIndex[];
  readonly data: unknown[];
}

/** Allocates a site for a pattern. Matches are kept by the thousand, so each list has its exact size. */
export function emptySite({ variables, nodes, outputs }: Pattern): WritableSite {
  let captures = 0;
  for (const { kind } of variables) if (kind === "data") captures++;
  return {
    nodes: new Array(nodes.length),
    inputs: new Array(variables.length - captures),
    outputs: new Array(outputs.length),
    data: new Array(captures),
  };
}

/** A match in progress: the nodes matched so far along a route. */
export class Cursor {
  readonly nodes: NodeIndex[] = [];
  /** 1 where a commutative node is matched with its inputs swapped. */
  readonly swaps: number[] = [];
  /** For a node that has a form, how its inputs are matched. */
  readonly layouts: (Layout | undefined)[] = [];
  /** The most readers of a hub, or layouts of a form, to try for one node of a pattern. */
  patience = Number.POSITIVE_INFINITY;
  /**
   * The lowest id of a rule whose search `patience` has cut short, and which may thus have unseen matches.
   */
  horizon = Number.POSITIVE_INFINITY;
  /** Rules with this id or a higher one are skipped, because a match of this one has been found. */
  unwanted = EVERY_RULE;

  /** @internal */
  readonly storage: Storage;
  readonly ops: SideTable<NodeIndex, Op>;

  constructor(
    readonly program: Program,
    readonly hubs = new HubIndex(program),
  ) {
    this.storage = program.store.storage;
    this.ops = program.store.ops;
  }

  /** Matches a node as number `position` of the route. */
  place(position: number, node: NodeIndex, swap: number, layout?: Layout): void {
    this.nodes[position] = node;
    this.swaps[position] = swap;
    this.layouts[position] = layout;
  }

  /** The port that plays input `index` of the pattern's node. */
  input(position: number, index: number): PortIndex {
    return this.program.graph.input(
      this.nodes[position],
      this.actual(position, index),
    ) as PortIndex;
  }

  output(position: number, index: number): PortIndex {
    return (this.storage.firstOutput(this.nodes[position]) + index) as PortIndex;
  }

  /** The output that a pattern's input reads; `undefined` if it is unlinked or is an empty spread. */
  source(position: number, index: number): PortIndex | undefined {
    const { storage } = this;
    const input = this.actual(position, index);
    const source =
      input < 0 ? input : storage.link(storage.firstPort(this.nodes[position]) + input);
    return source < 0 ? undefined : (source as PortIndex);
  }

  /** The output whose readers a "reader" or a "sibling" move goes to. */
  wire({ move, from, port }: Omit<Way, "arrival">): PortIndex {
    return (move === "reader" ? this.output(from, port) : this.source(from, port)) as PortIndex;
  }

  /**
   * Of the matched wires that a hop's node must read, the one with the fewest readers that could be it, and
   * those readers. The hop must have no form.
   */
  narrowest(hop: Hop): [Way, PortIndex[]] {
    const { graph } = this.program;
    const readersOn = (way: Way): PortIndex[] => {
      const wire = this.wire(way);
      if (graph.numLinks(wire) <= FEW_READERS) return graph.portLinks(wire);
      return this.hubs.readers(wire).get(hop.op.family) ?? [];
    };
    const [first, ...others] = [...hop.detours, hop];
    let [way, readers] = [first, readersOn(first)];
    for (const other of others) {
      const fewer = readers.length > FEW_READERS ? readersOn(other) : readers;
      if (fewer.length < readers.length) [way, readers] = [other, fewer];
    }
    return [way, readers];
  }

  /** Whether a node is among the first `count` matched. */
  holds(node: NodeIndex, count: number): boolean {
    for (let position = 0; position < count; position++) {
      if (this.nodes[position] === node) return true;
    }
    return false;
  }

  /** Matches the node of `input` at position `count`, if `input` can play the pattern's input `arrival`. */
  enterAt(input: PortIndex, arrival: number, count: number): boolean {
    const { graph } = this.program;
    const node = graph.portNode(input) as NodeIndex;
    const swap = (graph.portPosition(input) as number) ^ arrival;
    if ((swap !== 0 && !this.canSwap(node)) || this.holds(node, count)) return false;
    this.place(count, node, swap);
    return true;
  }

  /** Whether the node at a position reads the hop's wire at the input that the hop arrives at. */
  joins(hop: Way, position: number): boolean {
    return this.source(position, hop.arrival) === this.wire(hop);
  }

  /** Whether no earlier input of an input's node reads the same wire. */
  isFirstReader(input: PortIndex): boolean {
    const { graph } = this.program;
    const first = graph.input(graph.portNode(input) as NodeIndex, 0) as PortIndex;
    let earlier = input - 1;
    while (earlier >= first && graph.portLink(earlier as PortIndex) !== graph.portLink(input))
      earlier--;
    return earlier < first;
  }

  /** Whether swapping a node's inputs would give a different match. */
  canSwap(node: NodeIndex): boolean {
    const { storage } = this;
    const first = storage.firstPort(node);
    return (
      (this.ops.get(node) as Op).commutative && storage.link(first) !== storage.link(first + 1)
    );
  }

  passes({ kind, node, port, other, otherPort, data }: Test): boolean {
    if (kind === "link") return this.source(node, port) === this.output(other, otherPort);
    if (kind === "same-wire") return this.source(node, port) === this.source(other, otherPort);
    if (kind === "same-list") return sameValue(this.list(node, port), this.list(other, otherPort));
    if (kind === "spread")
      return sameValue(this.list(node, port).ports, this.outputsFrom(other, otherPort));
    return sameValue(this.data(node), kind === "data" ? data : this.data(other));
  }

  /** The site of a route that has been walked to its end. */
  site(pattern: Pattern, route: Route): Site<unknown[]> {
    if (!route.isPlain) return this.openSite(pattern, route);
    return this.fill(emptySite(pattern), pattern, route);
  }

  /** Writes the site of a route without forms into one that `emptySite` made. */
  fill<Filled extends WritableSite>(
    site: Filled,
    { variables, outputs: sources }: Pattern,
    { positions, bindings }: Route,
  ): Filled {
    const { nodes, inputs, outputs, data } = site;
    for (let variable = 0, wires = 0; variable < bindings.length; variable++) {
      const position = bindings[variable][0];
      if (data.length > 0 && variables[variable].kind === "data") {
        data[variable - wires] = this.program.data(this.nodes[position]);
      } else inputs[wires++] = this.source(position, bindings[variable][1]) as PortIndex;
    }
    for (let index = 0; index < nodes.length; index++) nodes[index] = this.nodes[positions[index]];
    for (let index = 0; index < outputs.length; index++) {
      const { node, output } = sources[index] as { node: number; output: number };
      outputs[index] = this.output(positions[node], output);
    }
    return site;
  }

  /** As `site`, for a route on which variables and outputs may stand for any number of wires. */
  private openSite(pattern: Pattern, { positions, bindings }: Route): Site<unknown[]> {
    const inputs: PortIndex[] = [];
    const data: unknown[] = [];
    const bound = pattern.variables.map(({ kind }, variable): Bound => {
      const [position, operand] = bindings[variable];
      const found =
        kind === "data" ? { ports: [], value: this.data(position) } : this.list(position, operand);
      for (const port of found.ports) if (port !== undefined) inputs.push(port);
      if (kind === "data" || kind === "body") data.push(found.value);
      return found;
    });
    const outputs = pattern.outputs.flatMap((source) => {
      const { node, output, spread } = source as { node: number; output: number; spread?: true };
      return spread
        ? this.outputsFrom(positions[node], output)
        : this.output(positions[node], output);
    });
    return {
      nodes: positions.map((position) => this.nodes[position]),
      inputs,
      outputs,
      data,
      bound,
    };
  }

  private actual(position: number, index: number): number {
    const layout = this.layouts[position];
    return layout === undefined ? index ^ this.swaps[position] : (layout.first(index) ?? -1);
  }

  /** The wires that an operand stands for, and its body if it is one. */
  private list(position: number, operand: number): Bound {
    const layout = this.layouts[position];
    if (layout === undefined) return { ports: [this.source(position, operand)], value: undefined };
    const ports = layout
      .all(operand)
      .map((input) => this.program.source(this.nodes[position], input ?? -1));
    return { ports, value: layout.body(operand) };
  }

  private outputsFrom(position: number, first: number): PortIndex[] {
    return this.program.graph.outputs(this.nodes[position]).slice(first);
  }

  /** What a variable in the place of a node's data captures. */
  data(position: number): unknown {
    const node = this.nodes[position];
    const data = this.program.data(node);
    return this.layouts[position]?.form.among === undefined
      ? data
      : { op: this.program.op(node), data };
  }
}
