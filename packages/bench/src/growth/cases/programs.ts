// The shapes of programs that several packages' cases share. Each has n copies of a small cell.
import { defineOp, type Op, type Program, program, types, type Values, type Wire } from "portloom";
import type { NodeIndex, PortIndex } from "portloom/core";
import { add, sin } from "portloom/math";
import { times } from "../case.js";

const { number } = types;
type Real = typeof number;

/** The part of a program that is repeated. */
export type Cell = (x: Wire<number>, index: number) => Wire<number>;

type ProgramShapes = Record<"hub" | "ports" | "chain" | "wide", (n: number) => Program>;

/** An op that gives its one input `n` times. */
export function spreadOp(n: number): Op {
  const outputs = times(n, () => number);
  return defineOp<Real[], Real[]>({
    name: "spread",
    inputs: [number],
    outputs,
    run: (x) => times(n, () => x),
  });
}

/** An op that adds `n` inputs. */
export function sumOp(n: number): Op {
  const run = (...terms: number[]): number => terms.reduce((a, b) => a + b);
  return defineOp<Real[], [Real]>({
    name: "sum",
    inputs: times(n, () => number),
    outputs: [number],
    run,
  });
}

function named(prefix: string, wires: readonly Wire[]): Record<string, Wire> {
  return Object.fromEntries(wires.map((wire, index) => [`${prefix}${index}`, wire]));
}

/**
 * In a hub, every cell reads one value. In "ports" they lie between a node of n outputs and a node
 * of n inputs. In a chain each reads the one before, and in a wide program an input of its own.
 */
export function programsOf(cell: Cell): ProgramShapes {
  return {
    hub: (n) =>
      program({ x: number }, ({ x }) =>
        named(
          "y",
          times(n, (index) => cell(x, index)),
        ),
      ),
    ports: (n) =>
      program({ x: number }, ({ x }, tx) => {
        const { graph } = tx.program;
        const parts = graph.outputs(tx.add(spreadOp(n), [tx.port(x)]));
        const terms = parts.map((port, index) => tx.port(cell(tx.wire(port), index)));
        return { y0: tx.wire(graph.outputs(tx.add(sumOp(n), terms))[0]) };
      }),
    chain: (n) => program({ x: number }, ({ x }) => ({ y0: chainOf(x, n, cell) })),
    wide: (n) =>
      program(Object.fromEntries(times(n, (index) => [`x${index}`, number])), (inputs) =>
        named("y", Object.values(inputs).map(cell)),
      ),
  };
}

export function chainOf(start: Wire<number>, n: number, cell: Cell): Wire<number> {
  let end = start;
  for (let index = 0; index < n; index++) end = cell(end, index);
  return end;
}

/** A chain in which every link also reads one shared value. */
export function combOf(cell: Cell, tooth: Cell = (shared) => shared): (n: number) => Program {
  return (n) =>
    program({ x: number, shared: number }, ({ x, shared }) => ({
      y0: chainOf(x, n, (sum, index) => add(cell(sum, index), tooth(shared, index))),
    }));
}

/** The four shapes, with one `sin` for a cell. */
export const programs = programsOf((x) => sin(x));

/** The same value for each input. */
export function inputsOf(subject: Program, value: unknown = 1): Values {
  return Object.fromEntries(subject.inputs.map(({ name }) => [name, value]));
}

/** The first output of a node. */
export function outputOf(subject: Program, node: NodeIndex): PortIndex {
  return subject.graph.output(node, 0) as PortIndex;
}

/** The ops that a program uses, for reading it back. */
export function opsOf(subject: Program): { ops: Op[] } {
  return { ops: [...subject.opCounts().keys()] };
}
