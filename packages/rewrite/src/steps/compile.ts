import { MOST_PORTS } from "portloom/core";
import { accepts, closesLoops, type Op, Script, type Type } from "portloom/program";
import { mustGo } from "../rules/conditions.js";
import { isBackward, type Pattern, type PatternSource } from "../rules/pattern.js";

/**
 * The script of a rule whose sides are fixed, if it can be shown here and now that no step of it
 * could fail. Any other rule takes each step in a transaction, which checks it.
 */
export function compileStep(left: Pattern, right: Pattern): Script | undefined {
  const isPlain = (op: Op): boolean =>
    !op.generic &&
    !op.impure &&
    op.state === undefined &&
    op.inputs.length + op.outputs.length <= MOST_PORTS &&
    // A rewrite may leave a loop of wire with no node on it. That cannot be dropped if outside nodes read it,
    // which only a single-use type rules out.
    [...op.inputs, ...op.outputs].every((type) => !type.cyclic || type.singleUse);
  const isSound = ({ nodes }: Pattern): boolean =>
    nodes.every(
      ({ op, inputs }, at) =>
        isPlain(op) &&
        (op.outputs.length > 0 || !op.prunable) &&
        inputs.every((source, index) => !isBackward(source, at) || closesLoops(op, index)),
    );
  if (!isSound(left) || !isSound(right)) return undefined;

  const typeIn = ({ nodes }: Pattern, source: PatternSource): Type =>
    source.variable === undefined
      ? nodes[source.node].op.outputs[source.output]
      : left.variables[source.variable].type;
  const fits = (wanted: Type, source: PatternSource): boolean => {
    const given = typeIn(right, source);
    return accepts(wanted, given) && wanted.cyclic === given.cyclic;
  };
  const types = left.outputs.map((source) => typeIn(left, source));
  const isTyped =
    right.outputs.every((source, index) => fits(types[index], source)) &&
    right.nodes.every(({ op, inputs }) =>
      inputs.every((source, index) => fits(op.inputs[index], source)),
    );
  // Convexity covers only links of acyclic types, so it proves nothing for a rule that mixes them with cyclic
  // ones.
  const ports = [...left.nodes, ...right.nodes].flatMap(({ op }) => [...op.inputs, ...op.outputs]);
  if (!isTyped || new Set(ports.map((type) => type.cyclic)).size > 1) return undefined;

  const removed = [...left.nodes.keys()].filter((at) => mustGo(left.nodes[at].op));
  return new Script(
    right.nodes,
    right.outputs,
    left.variables.length,
    removed,
    types.map((type) => !type.cyclic),
  );
}
