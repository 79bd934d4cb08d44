// Random programs with every feature that evaluation has, and what running them must do.
import fc from "fast-check";
import {
  fold,
  ifElse,
  map,
  type NodeIndex,
  type Op,
  Program,
  program,
  subprogram,
  types,
  type Values,
  type Wire,
  whileLoop,
} from "portloom";
import * as op from "./contract-ops.js";

/** What running a program on some rows did. It ends at the first row that fails. */
export interface Story {
  readonly results: Values[];
  /** The node that failed, and the message of what was thrown there or in its body. */
  readonly failure?: { readonly node: NodeIndex; readonly reason: string };
}

/** Follows links by recursion, and shares nothing with any scheduler. */
export function interpret(
  model: Program,
  rows: Values[],
  options: { outputs?: string[]; steps?: boolean; goesOn?: boolean } = {},
): Story {
  const results: Values[] = [];
  let states = new Map<NodeIndex, unknown>();
  try {
    for (const row of rows) {
      const { values, next } = step(model, row, states, options.outputs, options.goesOn);
      results.push(values);
      if (options.steps) states = next;
    }
    return { results };
  } catch (failure) {
    if (failure instanceof Error) throw failure;
    return { results, failure: failure as Story["failure"] };
  }
}

type Call = (...values: unknown[]) => unknown;

function runBody(body: Program, row: readonly unknown[]): unknown[] {
  const named = body.inputs.map(({ name }, index) => [name, row[index]]);
  const { values } = step(body, Object.fromEntries(named), new Map());
  return body.outputs.map(({ name }) => values[name]);
}

function controlled({ control, bodies }: Op): Call {
  return (...operands) => {
    const running = (control as NonNullable<Op["control"]>)(...(operands as never[]));
    for (let asked = running.next(); ; ) {
      if (asked.done) return asked.value;
      const { body, rows } = asked.value;
      let results: unknown[][];
      try {
        results = rows.map((row) => runBody(bodies[body], row));
      } catch (failure) {
        asked = running.throw(failure);
        continue;
      }
      asked = running.next(results);
    }
  };
}

function step(
  model: Program,
  row: Values,
  states: Map<NodeIndex, unknown>,
  names = model.outputs.map(({ name }) => name),
  goesOn = false,
): { values: Values; next: Map<NodeIndex, unknown> } {
  const known = new Map<NodeIndex, () => unknown[]>();
  const resultsOf = (node: NodeIndex): unknown[] => {
    try {
      const results = known.get(node)?.() ?? compute(node);
      known.set(node, () => results);
      return results;
    } catch (failure) {
      known.set(node, () => {
        throw failure;
      });
      throw failure;
    }
  };
  const read = (node: NodeIndex, index: number): unknown => {
    const port = model.source(node, index) as never;
    const results = resultsOf(model.graph.portNode(port) as NodeIndex);
    return results[model.graph.portPosition(port) as number];
  };
  const operandsOf = (node: NodeIndex): unknown[] =>
    model.op(node).inputs.map((_, i) => read(node, i));
  const call = (node: NodeIndex, work: unknown, ...operands: unknown[]): unknown => {
    try {
      return (work as Call)(...(model.op(node).data ? [model.data(node)] : []), ...operands);
    } catch (thrown) {
      const { message, reason } = thrown as { message?: string; reason?: string };
      throw { node, reason: reason ?? message };
    }
  };
  const stateOf = (node: NodeIndex): unknown =>
    states.has(node) ? states.get(node) : call(node, model.op(node).state?.initial);
  const compute = (node: NodeIndex): unknown[] => {
    const each = model.op(node);
    const { terminal, choose, state, body, control } = each;
    if (terminal) return [row[model.terminal(node)?.name as string]];
    if (state) return [call(node, state.read, stateOf(node))];
    if (choose) return [read(node, call(node, choose, read(node, 0)) as number)];
    if (body)
      return call(
        node,
        (...row: unknown[]) => runBody(body, row),
        ...operandsOf(node),
      ) as unknown[];
    const run = each === op.later ? (a: number) => a + 1 : each.run;
    const result = call(node, control ? controlled(each) : run, ...operandsOf(node));
    return (each.outputs.length > 1 ? result : [result]) as unknown[];
  };

  if (goesOn) {
    for (const node of model.effects()) {
      try {
        resultsOf(node);
      } catch {}
    }
  }
  for (const node of model.effects()) resultsOf(node);
  const outputs = names.map((name) => model.output(name).node);
  const values = Object.fromEntries(names.map((name, index) => [name, read(outputs[index], 0)]));
  const updates = model
    .order([...model.effects(), ...outputs])
    .filter((node) => model.op(node).state)
    .map((node) => [node, operandsOf(node)] as const);
  const next = updates.map(([node, operands]) => {
    return [node, call(node, model.op(node).state?.next, stateOf(node), ...operands)] as const;
  });
  return { values, next: new Map(next) };
}

const choice = fc.noBias(fc.nat(2 ** 20));
const choices = (maxLength: number): fc.Arbitrary<number[][]> =>
  fc.array(fc.tuple(choice, choice, choice, choice), { maxLength, size: "max" });
const recipe = (nodes: number): fc.Arbitrary<Recipe> =>
  fc.record({
    nodes: choices(nodes),
    links: choices(3),
    ends: fc.tuple(choice, choice, choice, choice),
  });

interface Recipe {
  readonly nodes: number[][];
  /** Edits made afterwards, which have nodes read later ones and close loops through state. */
  readonly links: number[][];
  readonly ends: number[];
}

/** The recipes of two subprograms, of which the second may use the first, and of a program. */
export const recipes = fc.tuple(recipe(4), recipe(5), recipe(14));

const PURE = [
  op.add,
  op.sub,
  op.neg,
  op.constant,
  op.divide,
  op.root,
  op.root,
  op.parity,
  op.parity,
  op.sum.member({ inputs: [types.number, types.number, types.number] }),
  op.clamp.member({ inputs: [types.number, undefined, types.number] }),
];

type N = Wire<number>;

/** Ways to use a function of two numbers as a body, each of which reads something from outside. */
const CONTROL_FLOW: ((x: N, y: N, f: (a: N, b: N) => N) => N)[] = [
  (x, y, f) =>
    fold(
      map(op.listOf(x, y, op.neg(x)), (item) => f(item, y)),
      x,
      op.sub,
    ),
  (x, y, f) => fold(op.listOf(y, x), x, f),
  (x, y, f) =>
    ifElse(
      op.less(x, y),
      () => f(x, y),
      () => f(y, y),
    ),
  (x, y, f) =>
    op.rescue(
      x,
      (a) => f(a, y),
      (a) => f(y, op.neg(a)),
    ),
  (x, y, f) =>
    whileLoop(
      op.constant(0),
      x,
      (round) => op.less(round, op.constant(2)),
      (round, a) => [op.add(round, op.constant(1)), f(a, y)],
    )[1],
];

/** Builds a program with the inputs `x` and `y`. Its effects write to the file at `path`. */
export function programFrom(
  [first, second, main]: Recipe[],
  features: readonly string[],
  path: string,
): Program {
  let labels = 0;
  /** Fragments with bodies, which are copied in so that their nodes stand among the others. */
  const fragments: Program[] = [];
  const build = (
    { nodes, links, ends }: Recipe,
    ops: Op[],
    inputs: number,
    outputs: number,
  ): Program => {
    const model = new Program();
    const { graph } = model;
    // Indices that were freed come back last first, so they say nothing about the order of building.
    const spacers = model.transact((tx) =>
      nodes.slice(ends[3] % 9).map(() => tx.add(op.constant, [], 0)),
    );
    model.transact((tx) => {
      for (const node of spacers) tx.remove(node);
    });
    model.transact((tx) => {
      const ports = ["x", "y"].slice(0, inputs).map((name) => tx.addInput(name, types.number));
      if (inputs === 0) ports.push(...graph.outputs(tx.add(op.constant, [], 2)));
      const pick = (at: number): never =>
        ports.at(-1 - (at % Math.min(ports.length, 2 + (at % 7)))) as never;
      for (const [kind, ...from] of nodes) {
        const fragment = fragments[kind % 7];
        if (fragment !== undefined) {
          ports.push(...tx.insert(fragment, [pick(from[0]), pick(from[1])]));
          continue;
        }
        const each = ops[kind % ops.length];
        const data = each.impure ? [path, labels++] : (from[0] % 5) - 1;
        const sources = each.inputs.map((_, index) => pick(from[index]));
        ports.push(...graph.outputs(tx.add(each, sources, (each.data && data) as never)));
      }
      for (let i = 0; i < outputs; i++) tx.addOutput(`out${i}`, pick(ends[i]));
    });
    const [sources, readers] = [graph.outputs, graph.inputs].map((side) =>
      graph.nodes().flatMap((node) => side.call(graph, node)),
    );
    for (const [from, to] of readers.length > 0 ? links : []) {
      model.tryTransact((tx) =>
        tx.link(sources[from % sources.length], readers[to % readers.length]),
      );
    }
    return model;
  };
  const ops: Op[] = [...PURE, ...(features.includes("async") ? [op.later, op.later] : [])];
  if (features.includes("impure")) ops.push(op.tell, op.tell, op.tell, op.ring);
  for (const [index, each] of [first, second].entries()) {
    const inner = subprogram(`inner${index}`, build(each, ops, each.ends[2] % 3, each.ends[3] % 3));
    ops.push(inner, inner);
    if (!features.includes("bodies")) continue;
    const body = subprogram(`body${index}`, build(each, ops, 2, 1));
    const use = CONTROL_FLOW[each.ends[1] % CONTROL_FLOW.length];
    const f = (x: N, y: N): N => body({ x, y }).out0 as N;
    fragments.push(
      program({ x: types.number, y: types.number }, ({ x, y }) => ({ z: use(x, y, f) })),
    );
  }
  return build(main, features.includes("state") ? [...ops, op.total, op.cautious] : ops, 2, 3);
}
