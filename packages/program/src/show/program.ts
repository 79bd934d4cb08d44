import { checkCopy, type NodeIndex, type PortIndex } from "portloom/core";
import { operandsOf } from "../ops/op.js";
import type { Program } from "../program.js";
import { listingOrder } from "./order.js";
import { cut, oneLine, showData, showName } from "./text.js";

/** How much of a program `console.log` shows. `sorted` is the `mostSorted` of `listingOrder`. */
const LOGGED = { lines: 100, width: 160, sorted: 10_000 };

/**
 * A program as text, one line a node, followed by each body and subprogram once. Equal programs
 * give the same text whatever their indices, so it suits snapshot tests.
 *
 * @example
 * showProgram(program({ x: t.number }, ({ x }) => ({ y: neg(x) })));
 * // input x: number
 * // %0 = neg(x)
 * // output y = %0
 */
export function showProgram(program: Program): string {
  checkCopy(program);
  return [...new Listing(Number.POSITIVE_INFINITY).lines(program)].join("\n");
}

/** The start of a listing, for `console.log`. */
export function logProgram(program: Program): string {
  const lines = ["Program {"];
  for (const line of new Listing(LOGGED.sorted).lines(program)) {
    const isFull = lines.length > LOGGED.lines;
    const rest = `... (${program.graph.nodeCount} nodes; showProgram lists them all)`;
    lines.push(`  ${isFull ? rest : cut(line, LOGGED.width)}`);
    if (isFull) break;
  }
  return `${lines.join("\n")}\n}`;
}

/** The line of a call: `%0, %1 = split(2, x)`. */
export function showCall(
  results: readonly string[],
  op: string,
  operands: readonly string[],
): string {
  const call = `${op}(${operands.join(", ")})`;
  return results.length === 0 ? call : `${results.join(", ")} = ${call}`;
}

/** Makes lines as they are asked for. Values and bodies are numbered as they are first mentioned. */
class Listing {
  /** The bodies that have been mentioned, each under the name of every subprogram that it serves. */
  private readonly labels = new Map<Program, Map<string | undefined, string>>();
  private readonly sections: [label: string, body: Program][] = [];
  private readonly namesakes = new Map<string | undefined, number>();

  constructor(private readonly mostSorted: number) {}

  *lines(program: Program): Generator<string> {
    yield* this.section(program);
    for (const [label, body] of this.sections) {
      yield `${label}:`;
      for (const line of this.section(body)) yield `  ${line}`;
    }
  }

  private *section(program: Program): Generator<string> {
    const { graph } = program;
    const numbers = new Map<PortIndex, number>();
    const value = (port: PortIndex | undefined): string => {
      if (port === undefined) return "?";
      const input = program.terminal(graph.portNode(port) as NodeIndex);
      if (input !== undefined) return showName(input.name);
      if (!numbers.has(port)) numbers.set(port, numbers.size);
      return `%${numbers.get(port)}`;
    };
    for (const { name, type, node } of program.inputs) {
      const facts = Object.entries(program.data(node) ?? {}).sort(([a], [b]) => (a < b ? -1 : 1));
      const given = facts.map(([analysis, fact]) => `, ${showName(analysis)} ${showData(fact)}`);
      yield `input ${showName(name)}: ${oneLine(type.name)}${given.join("")}`;
    }
    for (const node of listingOrder(program, this.mostSorted)) {
      const results = graph.outputs(node).map(value);
      yield this.call(program, node, results, graph.inputLinks(node).map(value));
    }
    for (const { name, type, node } of program.outputs) {
      const source = program.source(node, 0);
      const isSame = source !== undefined && program.portType(source) === type;
      yield `output ${showName(name)}${isSame ? "" : `: ${oneLine(type.name)}`} = ${value(source)}`;
    }
  }

  private call(program: Program, node: NodeIndex, results: string[], inputs: string[]): string {
    const op = program.op(node);
    if (op.body !== undefined) return showCall(results, this.label(op.body, op.name), inputs);
    const outside = inputs.splice(op.captures.reduce((own, count) => own - count, inputs.length));
    const bodies = op.bodies.map((body, at) => {
      const captured = outside.splice(0, op.captures[at]);
      return captured.length === 0 ? this.label(body) : showCall([], this.label(body), captured);
    });
    const data = op.data === undefined ? [] : [showData(program.data(node))];
    const operands = operandsOf(op, inputs).map((operand) => operand ?? "_");
    return showCall(results, showName(op.name), [...data, ...operands, ...bodies]);
  }

  /** `@0` for a body, `@square` for a subprogram, and `@square#2` for another of that name. */
  private label(body: Program, name?: string): string {
    const labels = this.labels.get(body) ?? new Map<string | undefined, string>();
    this.labels.set(body, labels);
    const known = labels.get(name);
    if (known !== undefined) return known;
    const earlier = this.namesakes.get(name) ?? 0;
    this.namesakes.set(name, earlier + 1);
    const suffix = earlier === 0 ? "" : `#${earlier + 1}`;
    const label = name === undefined ? `@${earlier}` : `@${showName(name)}${suffix}`;
    labels.set(name, label);
    this.sections.push([label, body]);
    return label;
  }
}
