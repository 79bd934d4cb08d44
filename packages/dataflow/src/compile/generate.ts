import type { NodeIndex, PortIndex } from "portloom/core";
import { type Op, type Program, type Terminal, types } from "portloom/program";
import { type BodyRunner, runWith } from "../control.js";
import { sourceOf } from "../layout.js";
import { type Run, refusePromise } from "../steps.js";
import { EAGER, splitRegions } from "./regions.js";
import { Source } from "./source.js";

/** Reads inputs from one object and writes outputs to another. It throws if anything is amiss. */
export type Routine = (inputs: object, outputs: object) => void;

/** V8 inlines only so much into one function, and does not optimise a very large one. */
const PIECE_NODES = 128;
/** A lazy region runs on the call stack of its first reader. */
const DEEPEST_NESTING = 256;

/**
 * Generates the code of a program, or throws if it cannot. Terminals are found by name and inputs
 * are checked, except in a body, where they are found by position.
 */
export function generate(
  program: Program,
  outputs: readonly Terminal[],
  keys: "name" | "position",
  bodies = new Map<Program, BodyRunner>(),
): Routine {
  const { graph } = program;
  const { members, regionOf, nesting } = splitRegions(program, outputs);
  if (nesting > DEEPEST_NESTING) throw new RangeError("Lazy branches nest too deeply.");
  const keyOf = new Map<NodeIndex, string | number>();
  for (const side of [program.inputs, outputs]) {
    for (const [at, { node, name }] of side.entries()) keyOf.set(node, keys === "name" ? name : at);
  }

  // Values that cross between pieces. An array that holds only numbers keeps them unboxed.
  const numbers: number[] = [];
  const others: unknown[] = [];
  const slotOf = new Int32Array(graph.portBound).fill(-1);
  const pieceOf = new Int32Array(graph.nodeBound);
  const holders = new Map<Op, Run>();
  const done = new Uint8Array(members.length);
  const routines = new Array<Routine>(members.length);
  const producer = (port: PortIndex): NodeIndex => graph.portNode(port) as NodeIndex;

  const pieces = members.map(cut);
  for (const [piece, nodes] of pieces.flat().entries()) {
    for (const node of nodes) pieceOf[node] = piece;
  }
  for (const node of members.flat()) {
    for (let index = 0; index < program.op(node).inputs.length; index++) {
      const port = sourceOf(program, node, index);
      if (slotOf[port] >= 0 || pieceOf[producer(port)] === pieceOf[node]) continue;
      const isNumber = program.portType(port) === types.number;
      slotOf[port] = (isNumber ? numbers.push(Number.NaN) : others.push(undefined)) - 1;
    }
  }
  for (const region of members.keys()) routines[region] = sequence(pieces[region].map(buildPiece));

  return (inputs, results) => {
    try {
      routines[EAGER](inputs, results);
    } finally {
      if (done.length > 1) done.fill(0);
      if (others.length > 0) others.fill(undefined);
    }
  };

  function buildPiece(nodes: readonly NodeIndex[]): Routine {
    const source = new Source();
    for (const node of nodes) {
      source.lines.push(statement(source, node));
      for (const port of graph.outputs(node)) {
        if (slotOf[port] >= 0) source.lines.push(`${slot(source, port)} = v${port};`);
      }
    }
    return source.build("inputs, outputs");
  }

  function slot(source: Source, port: PortIndex): string {
    const store = program.portType(port) === types.number ? numbers : others;
    return `${source.bind(store)}[${slotOf[port]}]`;
  }

  /** An expression for an input of a node, which first runs the lazy region that it comes from. */
  function operand(source: Source, node: NodeIndex, index: number): string {
    const port = sourceOf(program, node, index);
    if (pieceOf[producer(port)] === pieceOf[node]) return `v${port}`;
    const region = regionOf[producer(port)];
    if (region === EAGER || region === regionOf[node]) return slot(source, port);
    const flag = `${source.bind(done)}[${region}]`;
    return `(${flag} || (${flag} = 1, ${source.bind(routines)}[${region}]()), ${slot(source, port)})`;
  }

  function statement(source: Source, node: NodeIndex): string {
    const op = program.op(node);
    const operands = op.inputs.map((_, index) => operand(source, node, index));
    const results = Array.from(graph.outputs(node), (port) => `v${port}`);
    const fail = (): string => `${source.bind(giveUp)}()`;
    if (op.terminal) {
      const key = source.bind(keyOf.get(node));
      if (op.terminal === "output") return `outputs[${key}] = ${operands[0]};`;
      const load = `const ${results[0]} = inputs[${key}];`;
      if (keys === "position") return load;
      const isValid = `${source.bind(op.outputs[0].is)}(${results[0]})`;
      return `${load} if (!Object.hasOwn(inputs, ${key}) || !${isValid}) ${fail()};`;
    }
    if (op.choose !== undefined) {
      const arms = operands.map((arm, index) => `k${node} === ${index} ? ${arm} : `).join("");
      const choice = `${source.bind(op.choose)}(${operands[0]})`;
      return `const k${node} = ${choice}, ${results[0]} = ${arms}${fail()};`;
    }
    if (op.data !== undefined) operands.unshift(source.bind(program.data(node)));
    const call = `${source.bind(op.run ?? enter(op))}(${operands.join(", ")})`;
    const value = results.length === 1 ? results[0] : `r${node}`;
    const refusal = `${source.bind(refusePromise)}(${value}, ${source.bind(op)})`;
    const guard = `if (typeof ${value} === "object") ${refusal};`;
    if (results.length === 1) return `const ${value} = ${call}; ${guard}`;
    const check = `if (!Array.isArray(${value}) || ${value}.length !== ${results.length}) ${fail()};`;
    const items = results.map((result, index) => `${result} = ${value}[${index}]`);
    return `const ${value} = ${call}; ${guard} ${check} const ${items.join(", ")};`;
  }

  /** The run function of an op with bodies. Errors here name no node, so no `control` may see one. */
  function enter(op: Op): Run {
    const run = holders.get(op) ?? runWith(op, op.bodies.map(runnerOf), () => true);
    holders.set(op, run);
    return run;
  }

  /** A body is generated once, however often it is used. */
  function runnerOf(body: Program): BodyRunner {
    const known = bodies.get(body);
    if (known !== undefined) return known;
    const routine = generate(body, body.outputs, "position", bodies);
    const count = body.outputs.length;
    const runner: BodyRunner = (row) => {
      const results = new Array<unknown>(count);
      routine(row, results);
      return results;
    };
    bodies.set(body, runner);
    return runner;
  }
}

function cut(nodes: readonly NodeIndex[]): NodeIndex[][] {
  return Array.from({ length: Math.ceil(nodes.length / PIECE_NODES) }, (_, piece) =>
    nodes.slice(piece * PIECE_NODES, (piece + 1) * PIECE_NODES),
  );
}

function sequence(pieces: readonly Routine[]): Routine {
  if (pieces.length === 1) return pieces[0];
  return (inputs, outputs) => {
    for (const piece of pieces) piece(inputs, outputs);
  };
}

function giveUp(): never {
  throw new TypeError("Generated code met a value that it cannot use.");
}
