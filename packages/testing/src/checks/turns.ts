import { Plan, type PlanOptions } from "portloom/dataflow";
import type { Op, Program } from "portloom/program";

/** A value that doubles at each turn of a loop would fill the memory long before the turns run out. */
const LARGEST = { length: 10_000, bigint: 2n ** 10_000n };

/** Runs bodies for a limited number of turns, since a random loop may never end. */
export class Turns {
  /** Whether the run since the last `allow` was stopped. */
  ranOut = false;
  private left = 0;
  private readonly plans = new Map<Program, Plan>();
  readonly options: PlanOptions = {
    interpret: (op) => op.control && ((...values) => this.run(op, values)),
  };

  allow(turns: number): void {
    this.left = turns;
    this.ranOut = false;
  }

  private run({ control, bodies }: Op, values: never[]): unknown {
    const running = (control as NonNullable<Op["control"]>)(...values);
    let step = running.next();
    while (!step.done) {
      const { body, rows } = step.value;
      this.ranOut ||= --this.left < 0 || rows.some((row) => row.some(isHuge));
      if (this.ranOut) throw new RangeError("it was stopped");
      const plan = this.plans.get(bodies[body]) ?? new Plan(bodies[body], this.options);
      this.plans.set(bodies[body], plan);
      step = running.next(rows.map((row) => plan.run(row)));
    }
    return step.value;
  }
}

function isHuge(value: unknown): boolean {
  if (typeof value === "bigint") return value > LARGEST.bigint || value < -LARGEST.bigint;
  return (typeof value === "string" || Array.isArray(value)) && value.length > LARGEST.length;
}
