import { type Op, variableWires } from "portloom/program";
import { invalidRule } from "../errors.js";
import { isBare, isSpread, type Pattern, type PatternSource } from "../rules/pattern.js";
import { type Form, formOf } from "./form.js";

/** How to get from a node that is matched to one that is not yet. */
export type Move =
  | "source" // to the node that one of its inputs reads
  | "reader" // to a reader of one of its outputs
  | "sibling"; // to another reader of what one of its inputs reads

/** A wire that joins a matched node to the next. Nodes are numbered in the order they are matched. */
export interface Way {
  readonly move: Move;
  readonly from: number;
  readonly port: number;
  /** The port at which it arrives: an output for "source", else an input. */
  readonly arrival: number;
}

/** Matches the next node. */
export interface Hop extends Way {
  readonly op: Op;
  readonly form: Form | undefined;
  /**
   * Other matched wires that the node must read. If this hop's wire is a hub, one of them may be cheaper to
   * scan.
   */
  readonly detours: readonly Way[];
}

/** A condition on nodes that are already matched. */
export interface Test {
  readonly kind:
    | "link" // input `port` of `node` reads output `otherPort` of `other`
    | "same-wire" // input `port` of `node` reads what input `otherPort` of `other` reads
    | "spread" // operand `port` of `node` reads the outputs of `other` from `otherPort` on
    | "same-list" // operand `port` of `node` is what operand `otherPort` of `other` is
    | "data" // `node` has `data`
    | "same-data"; // `node` has the data of `other`
  readonly node: number;
  readonly port: number;
  readonly other: number;
  readonly otherPort: number;
  readonly data: unknown;
}

/**
 * A pattern as a walk from its anchor, which is the node of its first output or else its first sink. The walk
 * depends only on the pattern's shape, so patterns that begin alike have routes that begin alike.
 */
export interface Route {
  readonly anchor: Op;
  /** For each node on the route, its op, and its form if it has one. */
  readonly ops: readonly Op[];
  readonly forms: readonly (Form | undefined)[];
  /** Whether no node has a form. */
  readonly isPlain: boolean;
  readonly steps: readonly (Hop | Test)[];
  /** For each node of the pattern, its number on the route. */
  readonly positions: readonly number[];
  /** For each variable, the node and input, or the node whose data, gives its value. */
  readonly bindings: readonly (readonly [node: number, input: number])[];
}

/** Plans the hops and tests that match a pattern from its anchor. */
export function routeOf(rule: string, pattern: Pattern): Route {
  const { nodes } = pattern;
  const steps: (Hop | Test)[] = [];
  const positions = new Array<number>(nodes.length).fill(-1);
  const bindings = new Array<readonly [number, number]>(pattern.variables.length);
  const matched: number[] = [];
  const forms = nodes.map((node) => formOf(pattern, node));
  const isPlain = forms.every((form) => form === undefined);
  const test = (kind: Test["kind"], fields: Partial<Test>): void => {
    steps.push({ kind, node: 0, port: 0, other: 0, otherPort: 0, data: undefined, ...fields });
  };

  const admit = (index: number, hop?: Hop): void => {
    const node = matched.push(index) - 1;
    positions[index] = node;
    const { op, inputs, capture, data } = nodes[index];
    if (capture === undefined) {
      if (op.data !== undefined) test("data", { node, data });
    } else if (bindings[capture] === undefined) bindings[capture] = [node, 0];
    else test("same-data", { node, other: bindings[capture][0] });

    for (const [port, source] of inputs.entries()) {
      const walked = hop !== undefined && hop.move !== "source" && hop.arrival === port;
      if (walked && !isSpread(pattern, source)) continue;
      if (source.variable === undefined) {
        const other = positions[source.node];
        if (other >= 0)
          test(source.spread ? "spread" : "link", { node, port, other, otherPort: source.output });
      } else if (bindings[source.variable] === undefined) bindings[source.variable] = [node, port];
      else {
        const [other, otherPort] = bindings[source.variable];
        const isOne = pattern.variables[source.variable].kind === "wire";
        test(isOne ? "same-wire" : "same-list", { node, port, other, otherPort });
      }
    }
    for (const [reader, readerIndex] of matched.entries()) {
      for (const [port, source] of nodes[readerIndex].inputs.entries()) {
        const walked = hop?.move === "source" && hop.from === reader && hop.port === port;
        if (source.variable !== undefined || source.node !== index || (walked && !source.spread))
          continue;
        test(source.spread ? "spread" : "link", {
          node: reader,
          port,
          other: node,
          otherPort: source.output,
        });
      }
    }
  };

  const sink = nodes.findIndex(({ op }) => op.outputs.length === 0);
  if (!isBare(pattern))
    admit((pattern.outputs[0] as { node: number } | undefined)?.node ?? Math.max(0, sink));
  while (matched.length < nodes.length) {
    const next = nextHop(pattern, matched, positions);
    if (next === undefined) {
      throw invalidRule(rule, "`from` falls into parts that share no wire; make a rule of each");
    }
    const { index, way } = next;
    const known = nodes[index].inputs.flatMap((source, arrival): Way | Way[] => {
      if (source.variable === undefined) {
        const from = positions[source.node];
        return from < 0 ? [] : { move: "reader", from, port: source.output, arrival };
      }
      if (bindings[source.variable] === undefined) return [];
      const [from, port] = bindings[source.variable];
      return { move: "sibling", from, port, arrival };
    });
    const { op } = nodes[index];
    const isShared = isPlain && way.move !== "source" && !op.inputs[way.arrival].singleUse;
    const detours = isShared ? known.filter(({ arrival }) => arrival !== way.arrival) : [];
    const hop: Hop = { ...way, op, form: forms[index], detours };
    steps.push(hop);
    admit(index, hop);
  }
  return {
    anchor: (nodes[matched[0]] ?? variableWires()[0].term).op,
    ops: matched.map((index) => nodes[index].op),
    forms: matched.map((index) => forms[index]),
    isPlain,
    steps,
    positions,
    bindings,
  };
}

/**
 * Picks the next node to match. An input has one source but a wire may have many readers, so sources go
 * first.
 */
function nextHop(
  { nodes, variables }: Pattern,
  matched: readonly number[],
  positions: readonly number[],
): { way: Way; index: number } | undefined {
  const found = (move: Move, from: number, port: number, index: number, arrival: number) => ({
    way: { move, from, port, arrival },
    index,
  });
  const unmatchedReader = (reads: (source: PatternSource) => boolean): number[] | undefined => {
    const index = nodes.findIndex((node, at) => positions[at] < 0 && node.inputs.some(reads));
    return index < 0 ? undefined : [index, nodes[index].inputs.findIndex(reads)];
  };

  for (const [from, index] of matched.entries()) {
    for (const [port, source] of nodes[index].inputs.entries()) {
      if (source.variable !== undefined || positions[source.node] >= 0) continue;
      return found("source", from, port, source.node, source.output);
    }
  }
  for (const [from, index] of matched.entries()) {
    for (const port of nodes[index].op.outputs.keys()) {
      const reader = unmatchedReader(
        (source) =>
          source.variable === undefined && source.node === index && source.output === port,
      );
      if (reader !== undefined) return found("reader", from, port, reader[0], reader[1]);
    }
  }
  for (const [from, index] of matched.entries()) {
    for (const [port, { variable }] of nodes[index].inputs.entries()) {
      if (variable === undefined || variables[variable].kind === "body") continue;
      const reader = unmatchedReader((source) => source.variable === variable);
      if (reader !== undefined) return found("sibling", from, port, reader[0], reader[1]);
    }
  }
  return undefined;
}
