// A domain's symbols and cost are code, which a page never holds. It gets their results for each kind of node.
import type { NodeSymbol, Symbols } from "portloom/domain";
import { type Op, Program } from "portloom/program";
import type { Cost } from "portloom/rewrite";

/** An op, and the data of one of its nodes. */
export interface Kind {
  readonly op: Op;
  readonly data?: unknown;
}

/** By op name: one answer for all its nodes, or one for the key of each node's data. */
export type Answers<Answer> = readonly (readonly [
  op: string,
  answers: { readonly all: Answer | null } | { readonly byData: [string, Answer | null][] },
])[];

/** A domain's symbols, as data. */
export interface SymbolTable {
  readonly symbols: Answers<NodeSymbol>;
  readonly doubled?: readonly string[];
}

/** Asks a question of each kind of node. */
export function answersFor<Answer>(
  kinds: readonly Kind[],
  ask: (kind: Kind) => Answer | undefined,
): Answers<Answer> {
  const byOp = new Map<string, Map<string, Answer | null>>();
  for (const kind of kinds) {
    const byData = byOp.get(kind.op.name) ?? new Map();
    const key = keyOf(kind.data);
    if (!byData.has(key)) byData.set(key, ask(kind) ?? null);
    byOp.set(kind.op.name, byData);
  }
  return [...byOp].map(([op, byData]) => {
    const answers = [...byData.values()];
    const isUniform = new Set(answers.map((answer) => JSON.stringify(answer))).size === 1;
    return [op, isUniform ? { all: answers[0] } : { byData: [...byData] }];
  });
}

/** Looks answers up again. */
export function lookupIn<Answer>(
  answers: Answers<Answer>,
): (op: string, data?: unknown) => Answer | undefined {
  const byOp = new Map(answers.map(([op, of]) => [op, "all" in of ? of : new Map(of.byData)]));
  return (op, data) => {
    const found = byOp.get(op);
    return (found instanceof Map ? found.get(keyOf(data)) : found?.all) ?? undefined;
  };
}

/** The symbols that a table stands for. */
export function symbolsOf({ symbols, doubled }: SymbolTable): Symbols {
  return { get: lookupIn(symbols), doubled };
}

/**
 * What each kind of node adds to a cost, for the plot of a trace. It is `undefined` unless the cost is a sum
 * over op names and data. A cost that reads facts is not.
 */
export function weightsOf(cost: Cost, kinds: readonly Kind[]): Answers<number> | undefined {
  if (cost.delta === undefined) return undefined;
  const weigh = ({ op, data }: Kind): number => {
    const alone = new Program();
    alone.transact((tx) => {
      const operands = op.inputs.map((type, at) => tx.addInput(`in${at}`, type));
      const ports = alone.graph.outputs(tx.add(op, operands, data));
      for (const [at, port] of ports.entries()) tx.addOutput(`out${at}`, port);
    });
    return cost.total(alone);
  };
  return answersFor(kinds, weigh);
}

/** A key for node data, which stays the same when the data is saved and read again. */
function keyOf(data: unknown): string {
  const text = JSON.stringify(data, (_, item) => {
    if (item instanceof Map || item instanceof Set) return [...item];
    return typeof item === "bigint" || typeof item === "number" ? `#${item}` : item;
  });
  return text ?? "";
}
