// Extraction as an integer program. A variable for each option says whether it is taken. Cycles are
// forbidden as they turn up, since most are never worth taking and forbidding all makes a far harder problem.
import type { Highs, ModelData } from "highs";
import type { Budget } from "portloom/core";
import { EGraphError } from "../errors.js";
import { settle, shallowest, sumBelow } from "./bottom-up.js";
import { improved } from "./improve.js";
import type { Choice, Problem } from "./problem.js";

/** A constraint: the sum of `plus` less that of `minus` lies between two bounds. */
interface Row {
  readonly plus: readonly number[];
  readonly minus?: readonly number[];
  readonly least?: number;
  readonly most: number;
}

/** Costs are scaled so that the best known total has this value, which suits the solver's tolerances. */
const SCALE = 1e4;
/** With more options than this in a class, comparing them pairwise costs more than it saves. */
const MOST_COMPARED = 256;
/** The solver looks at the clock only now and then, so it gets this share of the time. */
const SOLVER_SHARE = 0.9;

let loading: Promise<Highs> | undefined;

/**
 * Loads the optional solver, or says what to install.
 * @internal
 */
export async function loadSolver(): Promise<Highs> {
  const module = await import("highs").catch((cause) => {
    throw new EGraphError(
      "missing-dependency",
      "Exact extraction needs highs. Run: npm install highs",
      { cause },
    );
  });
  loading ??= (module.default as unknown as () => Promise<Highs>)();
  return loading;
}

/**
 * Improves a known choice for at most `seconds`. `optimal` says whether no cheaper one exists.
 * @internal
 */
export function solve(
  highs: Highs,
  problem: Problem,
  known: Choice,
  budget: Budget,
  seconds: number,
): { choice: Choice; optimal: boolean } {
  const ceiling = problem.costOf(known);
  if (ceiling === 0) return { choice: known, optimal: true };
  const formulation = new Formulation(problem, known, ceiling);
  const { callbackType, modelStatus, variableType } = highs.constants;
  const model = highs.createModel();
  let best = known;
  try {
    model.options.set({ output_flag: false, mip_rel_gap: 0, mip_abs_gap: 1e-5 });
    model.passModel(formulation.modelData(variableType.integer));
    while (budget.proceed()) {
      model.zeroAllClocks();
      model.options.set(
        "time_limit",
        Math.min(1e9, Math.max(0, SOLVER_SHARE * seconds - budget.seconds)),
      );
      model.setSolution({ colValue: formulation.valuesOf(best) });
      model.run({
        [callbackType.mipInterrupt]: (event) => void (budget.proceed() || event.interrupt()),
      });
      const taken = formulation.optionsIn(model.getSolution().colValue);
      best = problem.cheapest([best, improved(problem, withoutCycles(problem, taken))]);
      if (model.getModelStatus() !== modelStatus.optimal) break;
      // The solver's optimum ignores some cycles, so it is a lower bound.
      const isReached =
        (problem.costOf(best) * SCALE) / ceiling <= model.getObjectiveValue() + 1e-5;
      const cycles = isReached ? [] : cyclesIn(problem, taken);
      if (cycles.length === 0) return { choice: best, optimal: true };
      for (const cycle of cycles) {
        const { plus, most } = formulation.against(cycle);
        model.addRow(-highs.infinity, most, { indices: plus, values: plus.map(() => 1) });
      }
    }
  } finally {
    model.dispose();
  }
  return { choice: best, optimal: false };
}

/** The integer program. It has a variable for each class, and for each option that could be in an optimum. */
class Formulation {
  /** By class: the options that have a variable, and its own variable. */
  private readonly options = new Map<number, number[]>();
  private readonly classVariables = new Map<number, number>();
  private readonly variables = new Map<number, number>();
  private readonly costs: number[] = [];

  constructor(
    private readonly problem: Problem,
    known: Choice,
    ceiling: number,
  ) {
    const { needs, weights } = problem;
    const { costs: least } = shallowest(problem);
    const isAffordable = (option: number): boolean =>
      weights[option] <= ceiling &&
      needs[option].every((need) => weights[option] + least[need] <= ceiling);
    const reached = new Set(problem.roots);
    for (const home of reached) {
      const affordable = problem.options[home].filter(
        (option) => option === known[home] || isAffordable(option),
      );
      const options = this.undominated(affordable, known[home]);
      this.options.set(home, options);
      this.classVariables.set(home, this.costs.push(0) - 1);
      for (const option of options) {
        this.variables.set(
          option,
          this.costs.push(Math.min(2, weights[option] / ceiling) * SCALE) - 1,
        );
        for (const need of needs[option]) reached.add(need);
      }
    }
  }

  modelData(integer: Highs["constants"]["variableType"]["integer"]): ModelData {
    const rows = [...this.rows()];
    const starts = [0];
    for (const { plus, minus = [] } of rows)
      starts.push((starts.at(-1) as number) + plus.length + minus.length);
    const size = { numCols: this.costs.length, numRows: rows.length };
    return {
      ...size,
      colCost: this.costs,
      colLower: this.costs.map(() => 0),
      colUpper: this.costs.map(() => 1),
      integrality: this.costs.map(() => integer),
      rowLower: rows.map(({ least = Number.NEGATIVE_INFINITY }) => least),
      rowUpper: rows.map(({ most }) => most),
      matrix: {
        ...size,
        format: "csr",
        starts,
        indices: rows.flatMap(({ plus, minus = [] }) => [...plus, ...minus]),
        values: rows.flatMap(({ plus, minus = [] }) => [
          ...plus.map(() => 1),
          ...minus.map(() => -1),
        ]),
      },
    };
  }

  /** The constraint that not every class of a cycle needs the next. */
  against(cycle: readonly number[]): Row {
    const plus = cycle.flatMap(
      (home, at) => this.needing(home).get(cycle[(at + 1) % cycle.length]) ?? [],
    );
    return { plus, most: cycle.length - 1 };
  }

  valuesOf(choice: Choice): Float64Array {
    const values = new Float64Array(this.costs.length);
    for (const home of this.problem.used(choice)) {
      for (const variable of [this.classVariables.get(home), this.variables.get(choice[home])])
        if (variable !== undefined) values[variable] = 1;
    }
    return values;
  }

  /** The option that a solution takes for each class that it uses. */
  optionsIn(values: ArrayLike<number>): Map<number, number> {
    const taken = [...this.variables].filter(([, variable]) => values[variable] > 0.5);
    return new Map(taken.map(([option]) => [this.problem.homes[option], option]));
  }

  private *rows(): Generator<Row> {
    const { classVariables, variables } = this;
    const isUsed = (home: number): number[] => [classVariables.get(home) as number];
    for (const root of this.problem.roots) yield { plus: isUsed(root), least: 1, most: 1 };
    for (const [home, options] of this.options) {
      yield {
        plus: options.map((option) => variables.get(option) as number),
        minus: isUsed(home),
        least: 0,
        most: 0,
      };
      for (const [need, plus] of this.needing(home)) yield { plus, minus: isUsed(need), most: 0 };
    }
  }

  /** The variables of a class's options, by each class that they need. */
  private needing(home: number): Map<number, number[]> {
    const byNeed = new Map<number, number[]>();
    for (const option of this.options.get(home) ?? []) {
      const variable = this.variables.get(option) as number;
      for (const need of this.problem.needs[option])
        if (!byNeed.get(need)?.push(variable)) byNeed.set(need, [variable]);
    }
    return byNeed;
  }

  /**
   * Drops each option, except `keep`, that costs at least as much as another and needs all that one's
   * classes.
   */
  private undominated(options: number[], keep: number): number[] {
    const { needs, weights } = this.problem;
    if (options.length > MOST_COMPARED) return options;
    const kept: number[] = [];
    const lead = (option: number): number => (option === keep ? -1 : 0);
    options.sort(
      (a, b) => weights[a] - weights[b] || needs[a].length - needs[b].length || lead(a) - lead(b),
    );
    for (const option of options) {
      const own = new Set(needs[option]);
      if (option === keep || !kept.some((other) => needs[other].every((need) => own.has(need))))
        kept.push(option);
    }
    return kept;
  }
}

/** A choice that follows some options as far as it can without a cycle. */
function withoutCycles(problem: Problem, taken: ReadonlyMap<number, number>): Choice {
  return settle(problem, (option, { costs }) => {
    const own =
      taken.get(problem.homes[option]) === option ? 0 : problem.weights[option] + Number.EPSILON;
    return own + sumBelow(problem, option, costs);
  }).choice;
}

/** A cycle of classes for each back edge in a depth-first walk over the options taken. */
function cyclesIn({ roots, needs }: Problem, taken: ReadonlyMap<number, number>): number[][] {
  const cycles: number[][] = [];
  /** A class's place on the path, or -1 once it is done. */
  const places = new Map<number, number>();
  const path: number[] = [];
  const waiting = [[...roots]];
  while (waiting.length > 0) {
    const next = waiting[waiting.length - 1].pop();
    if (next === undefined) {
      waiting.pop();
      places.set(path.pop() as number, -1);
    } else if (!places.has(next)) {
      places.set(next, path.push(next) - 1);
      waiting.push([...needs[taken.get(next) as number]]);
    } else if (places.get(next) !== -1) cycles.push(path.slice(places.get(next)));
  }
  return cycles;
}
