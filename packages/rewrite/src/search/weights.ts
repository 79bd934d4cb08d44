import type { NodeIndex, PortIndex } from "portloom/core";
import { defineAnalysis, type Op, type Program } from "portloom/program";

type Weight = (op: Op, data: unknown, node: NodeIndex, program: Program) => number;

/** The methods of a program or graph whose result for a node changes only when that node does. */
const ABOUT_A_NODE = new Set<unknown>([
  "op",
  "data",
  "source",
  "describe",
  "input",
  "inputs",
  "inputLinks",
  "numInputs",
  "output",
  "outputs",
  "numOutputs",
]);

/** A running sum may have lost its low digits once it has held a term this many times its size. */
const CANCELLATION = 2 ** 20;

/**
 * Sums a weight that may read the program. The sum is incremental while the weight reads only its own node.
 */
export function sumOfWeights(weight: Weight): (program: Program) => number {
  const sums = new WeakMap<Program, RunningSum>();
  return (program) => {
    // Without a `program` parameter, a weight can read the program only through a closure, which cannot be
    // watched.
    if (weight.length > 3 && !sums.has(program)) sums.set(program, new RunningSum(program, weight));
    const kept = sums.get(program)?.total();
    if (kept !== undefined) return kept;
    let sum = 0;
    for (const node of program.graph.nodes()) {
      const op = program.op(node);
      if (op.terminal === undefined) sum += weight(op, program.data(node), node, program);
    }
    return sum;
  };
}

/** Keeps each node's weight as a fact, for as long as no weight has looked beyond its own node. */
class RunningSum {
  private readonly weights = new Map<NodeIndex, number>();
  private readonly coverage: { update(): void; stop(): void };
  private sum = 0;
  private largest = 0;
  private isLocal = true;
  private current = -1 as NodeIndex;

  constructor(
    private readonly program: Program,
    weight: Weight,
  ) {
    const watched = this.watch(program);
    const ofNode = (node: NodeIndex): number => {
      const op = program.op(node);
      const outer = this.current;
      this.current = node;
      try {
        return op.terminal || !this.isLocal ? 0 : weight(op, program.data(node), node, watched);
      } finally {
        this.current = outer;
      }
    };
    const analysis = { ...defineAnalysis("cost", () => 0), ofNode };
    this.coverage = program.cover(analysis, (node, fact) => {
      const now = (fact as number | undefined) ?? 0;
      this.sum += now - (this.weights.get(node) ?? 0);
      this.largest = Math.max(this.largest, Math.abs(now));
      this.weights.set(node, now);
    });
  }

  total(): number | undefined {
    if (this.isLocal) this.coverage.update();
    if (!this.isLocal) return void this.coverage.stop();
    if (!(this.largest <= CANCELLATION * Math.abs(this.sum) && Number.isFinite(this.sum))) {
      this.sum = [...this.weights.values()].reduce((sum, weight) => sum + weight, 0);
      this.largest = 0;
    }
    return this.sum;
  }

  /** A stand-in for the program, or for its graph, that notices a look beyond the current node. */
  private watch<Target extends object>(target: Target): Target {
    return new Proxy(target, {
      get: (_, key) => {
        const member = Reflect.get(target, key);
        if (key === "graph") return this.watch(member as object);
        if (typeof member !== "function") {
          this.isLocal = false;
          return member;
        }
        return (...given: unknown[]): unknown => {
          this.isLocal &&= this.isAboutCurrent(key, given);
          return member.apply(target, given);
        };
      },
    });
  }

  private isAboutCurrent(method: PropertyKey, [first, second]: unknown[]): boolean {
    const { graph } = this.program;
    if (method !== "fact") return ABOUT_A_NODE.has(method) && first === this.current;
    const port = second as PortIndex;
    return graph.portNode(port) === this.current || graph.inputLinks(this.current).includes(port);
  }
}
