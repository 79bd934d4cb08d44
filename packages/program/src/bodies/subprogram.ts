import { ProgramError } from "../errors.js";
import { createOp, type Op } from "../ops/op.js";
import { call, notAWire, Wire } from "../ops/wire.js";
import { Program, type Values } from "../program.js";
import { committerOf } from "../transactions/committer.js";

const DEEPEST_NESTING = 64;
const LARGEST_EXPANSION = 2 ** 24;

type Wires<Named> = { [Name in keyof Named]: Wire<Named[Name]> };

/** An op that runs a program. It is called with wires by name, and returns wires by name. */
export interface Subprogram<Inputs extends Values = Values, Outputs extends Values = Values>
  extends Op<never> {
  (inputs: Wires<Inputs>): Wires<Outputs>;
  readonly body: Program<Inputs, Outputs>;
}

/** How deep each subprogram nests, and how many nodes a run of it visits. */
const extents = new WeakMap<Op, { nesting: number; nodes: number }>();

/** Makes an op from a frozen copy of a program. Its ports are the program's terminals, in order. */
export function subprogram<Inputs extends Values, Outputs extends Values>(
  name: string,
  program: Program<Inputs, Outputs>,
): Subprogram<Inputs, Outputs> {
  if (typeof name !== "string" || name === "" || !(program instanceof Program)) {
    throw new ProgramError("invalid-definition", "A subprogram needs a name and a program.");
  }
  const stateful = [...program.opCounts().keys()].find((op) => op.state !== undefined);
  if (stateful !== undefined) {
    const message = `The subprogram ${JSON.stringify(name)} cannot hold ${stateful.name}, which has state. Keep that node outside, or copy the program in with tx.insert.`;
    throw new ProgramError("invalid-definition", message);
  }
  const extent = extentOf(name, program);
  const body = new Program(program);
  committerOf(body).frozen = true;
  body.addCheck(() => `the body of ${name} is frozen. Edit a copy: new Program(op.body).`);
  const definition = {
    name,
    inputs: body.inputs.map(({ type }) => type),
    outputs: body.outputs.map(({ type }) => type),
    impure: [...body.opCounts().keys()].some(({ impure }) => impure),
    body,
  };
  const op = createOp(definition, undefined, callByName);
  extents.set(op, extent);
  return op as Subprogram<Inputs, Outputs>;
}

function extentOf(name: string, program: Program): { nesting: number; nodes: number } {
  let nesting = 1;
  let nodes = program.graph.nodeCount;
  for (const [op, count] of program.opCounts()) {
    const inner = extents.get(op);
    if (inner === undefined) continue;
    nesting = Math.max(nesting, inner.nesting + 1);
    nodes += count * inner.nodes;
  }
  if (nesting <= DEEPEST_NESTING && nodes <= LARGEST_EXPANSION) return { nesting, nodes };
  const fault =
    nesting > DEEPEST_NESTING
      ? `nests more than ${DEEPEST_NESTING} deep`
      : `expands to ${nodes} nodes, and the limit is ${LARGEST_EXPANSION}`;
  throw new ProgramError("too-large", `The subprogram ${JSON.stringify(name)} ${fault}.`);
}

function callByName(op: Op, [named = {}]: unknown[]): Record<string, Wire> {
  const { inputs, outputs } = op.body as Program;
  const given = new Map(Object.entries(named ?? {}));
  const operands = inputs.map(({ name }) => {
    const wire = given.get(name);
    if (wire instanceof Wire) return wire;
    throw notAWire(`The input ${JSON.stringify(name)} of ${op.name}`, wire);
  });
  const wires = [call(op, operands) ?? []].flat();
  return Object.fromEntries(outputs.map(({ name }, index) => [name, wires[index]]));
}
