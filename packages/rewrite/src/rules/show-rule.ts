import { operandsOf, showCall, showData, showName } from "portloom/program";
import { LeftSide } from "./left-side.js";
import { isSpread, type Pattern, type PatternSource } from "./pattern.js";
import type { CompiledRule } from "./rule.js";

/** The text of `showRule`. */
export function listRule({ name, searcher, sides }: CompiledRule): string {
  const lines = [`rule ${showName(name)}`];
  if (searcher instanceof LeftSide) {
    lines.push(...side("from", searcher.pattern));
    if (searcher.sharing !== "convex") lines.push(`sharing: ${searcher.sharing}`);
    if (searcher.guard !== undefined) lines.push("when: code");
  } else lines.push("search: code");
  lines.push(...(sides?.right === undefined ? ["to: code"] : side("to", sides.right)));
  return lines.join("\n  ");
}

function side(title: string, pattern: Pattern): string[] {
  const firsts = [0];
  for (const [at, { op }] of pattern.nodes.entries()) firsts.push(firsts[at] + op.outputs.length);
  const value = (source: PatternSource): string =>
    (isSpread(pattern, source) ? "..." : "") +
    (source.variable === undefined
      ? `%${firsts[source.node] + source.output}`
      : variableName(source.variable));
  const lines = pattern.nodes.map(({ op, inputs, capture, data, among }, node) => {
    const results = op.outputs.map(({ form }, output) =>
      value(form?.kind === "many" ? { node, output, spread: true } : { node, output }),
    );
    const own = capture === undefined ? showData(data) : variableName(capture);
    const operands = operandsOf(op, inputs.map(value)).map((operand) => operand ?? "_");
    const set = [among ?? []]
      .flat()
      .map((one) => showName(typeof one === "string" ? one : one.name));
    const name = among === undefined ? showName(op.name) : showCall([], "anyOf", set);
    const label = op.body === undefined ? name : `@${name}`;
    return showCall(results, label, op.data === undefined ? operands : [own, ...operands]);
  });
  lines.push(`return ${pattern.outputs.map(value).join(", ")}`.trimEnd());
  return [`${title}:`, ...lines.map((line) => `  ${line}`)];
}

function variableName(index: number): string {
  return index < 26 ? String.fromCharCode(97 + index) : `x${index}`;
}
