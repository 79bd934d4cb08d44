import type { Classes } from "../storage/classes.js";
import { NONE } from "../storage/node-table.js";

/** For each class of a problem, the option taken, or -1 if it has no finite term. A choice has no cycle. */
export type Choice = Int32Array;

/**
 * What extraction must decide: an option for each class that the roots may need. Classes and options are
 * numbered afresh from 0, and an option is an e-node that does not read its own class.
 */
export class Problem {
  readonly roots: number[];
  /** By class: its options, and the options that need it. */
  readonly options: number[][] = [];
  readonly readers: number[][] = [];
  /** By option: its e-node, its class, the distinct classes that it needs, and its own cost. */
  readonly nodes: number[] = [];
  readonly homes: number[] = [];
  readonly needs: number[][] = [];
  readonly weights: number[] = [];
  /** The number of options plus that of their needs. The heuristics limit their work in proportion to it. */
  size = 0;
  private readonly numbers = new Map<number, number>();

  /** `weigh` returns `undefined` for an e-node that may not be taken. */
  constructor(
    private readonly classes: Classes,
    roots: readonly number[],
    weigh: (node: number) => number | undefined,
  ) {
    this.roots = [...new Set(roots.map((id) => this.numberOf(id)))];
    // The map grows while it is walked, by the classes that the options need.
    for (const [id, home] of this.numbers) {
      for (const node of classes.members(id).sort((a, b) => a - b)) {
        const operands = classes.operandsOf(node);
        const weight = operands.some((operand) => classes.find(operand) === id)
          ? undefined
          : weigh(node);
        if (weight === undefined) continue;
        const option = this.nodes.push(node) - 1;
        const needs = [...new Set(operands.map((operand) => this.numberOf(operand)))];
        for (const need of needs) this.readers[need].push(option);
        this.options[home].push(option);
        this.homes.push(home);
        this.needs.push(needs);
        this.weights.push(weight);
        this.size += 1 + needs.length;
      }
    }
  }

  /** The e-node that a choice takes for an id, or `NONE` if the roots have no use for it or it has no term. */
  nodeFor(choice: Choice, id: number): number {
    return this.nodes[choice[this.numbers.get(this.classes.find(id)) ?? NONE]] ?? NONE;
  }

  /** The classes that a choice needs for the roots. */
  used(choice: Choice): Set<number> {
    const used = new Set(this.roots);
    for (const home of used) for (const need of this.needs[choice[home]]) used.add(need);
    return used;
  }

  /** The cost of a choice, with each class counted once. */
  costOf(choice: Choice): number {
    let sum = 0;
    for (const home of this.used(choice)) sum += this.weights[choice[home]];
    return sum;
  }

  cheapest(choices: readonly Choice[]): Choice {
    return choices.reduce((best, choice) =>
      this.costOf(choice) < this.costOf(best) ? choice : best,
    );
  }

  private numberOf(id: number): number {
    const home = this.classes.find(id);
    if (!this.numbers.has(home)) {
      this.numbers.set(home, this.options.push([]) - 1);
      this.readers.push([]);
    }
    return this.numbers.get(home) as number;
  }
}
