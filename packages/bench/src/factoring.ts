import { Random } from "portloom/core";
import { type Dag, randomDag } from "./random-dag.js";

/** A graph of sums, products and differences, with places where a sum can be factored. */
export interface Workload {
  readonly dag: Dag;
  readonly ops: ("add" | "mul" | "sub")[];
  readonly sites: number;
}

/** Half of the steps plant a*b + c*a, whose products nothing else reads; the rest, one `sub`. */
export function factoringWorkload(size: number): Workload {
  const dag = randomDag(size);
  const random = new Random(2);
  const ops = new Array<Workload["ops"][number]>(size).fill("sub");
  const readable = Array.from({ length: dag.inputs }, (_, node) => node);
  const pick = (): number =>
    readable[readable.length - 1 - random.below(Math.min(readable.length, 500))];
  let [next, sites] = [dag.inputs, 0];
  const put = (op: Workload["ops"][number], left: number, right: number): number => {
    [ops[next], dag.left[next], dag.right[next]] = [op, left, right];
    return next++;
  };
  while (next < size) {
    if (next + 3 > size || random.below(2) === 0) {
      readable.push(put("sub", pick(), pick()));
    } else {
      const shared = pick();
      readable.push(put("add", put("mul", shared, pick()), put("mul", pick(), shared)));
      sites++;
    }
  }
  return { dag, ops, sites };
}
