import type { NodeSymbol } from "portloom/domain";
import type { Op } from "portloom/program";
import { parametersOf } from "./gates.js";
import { bitsOf, type Condition, idle, instructionOf, resolveQuantumOp } from "./instructions.js";
import { angleText } from "./qasm/angle.js";
import { clbit } from "./types.js";

type Mark = NonNullable<NodeSymbol["marks"]>[number];

/** The symbol of an op on lines, which always has a label. */
export interface LineSymbol extends Pick<NodeSymbol, "caption" | "marks"> {
  readonly label: string;
}

/** What a controlled gate does to its targets, for those whose name does not say it after a "c". */
const TARGETS = new Map([
  ["ccx", "x"],
  ["ccz", "z"],
  ["c3x", "x"],
  ["c4x", "x"],
  ["c3sqrtx", "sx"],
]);

const TARGET_MARKS = new Map<string, readonly Mark[]>([
  ["x", ["plus"]],
  ["z", ["dot"]],
  ["swap", ["cross", "cross"]],
]);

function titleOf(name: string): string {
  const title = name.replace(/dg$/, "†").replace(/^sx/, "√x").toUpperCase();
  return title.replace(/^(C?R)([XYZ]+)$/, (_, turn, axes) => turn + axes.toLowerCase());
}

/** A gate's angles in brackets: a short multiple of π exactly, and others to four digits. */
function anglesOf(data: unknown): string {
  const texts = parametersOf(data).map((angle) => {
    const exact = angleText(angle).replace(/\*?pi/, "π");
    return exact.includes("π") && exact.length <= 9 ? exact : String(Number(angle.toPrecision(4)));
  });
  return texts.length === 0 ? "" : `(${texts.join(", ")})`;
}

function gateSymbol({ name, inputs }: Op, data: unknown): LineSymbol {
  const angles = anglesOf(data);
  const label = titleOf(name) + angles;
  if (name === "swap") return { label, marks: ["cross", "cross"] };
  if (!name.startsWith("c")) return { label };
  const target = TARGETS.get(name) ?? name.slice(1);
  const targets = TARGET_MARKS.get(target) ?? ["box"];
  const controls = new Array<Mark>(inputs.length - targets.length).fill("dot");
  return { label, caption: titleOf(target) + angles, marks: [...controls, ...targets] };
}

function symbolOf(op: Op | undefined, data: unknown): LineSymbol | undefined {
  if (op === undefined) return undefined;
  const instruction = instructionOf(op);
  switch (instruction?.kind) {
    case "gate":
      return gateSymbol(op, data);
    case "opaque":
      return { label: instruction.name.replaceAll("{", "{{") + anglesOf(data) };
    case "measure":
      return { label: "measure", marks: ["meter", "arrow"] };
    case "reset":
      return { label: "reset", caption: "|0⟩", marks: ["box"] };
    case "barrier":
      if (op === idle) return { label: `delay ${data ?? ""}`.trim() };
      return { label: "barrier", marks: op.inputs.map(() => "fence") };
    case "conditional": {
      const { equals = 0n, data: innerData } = (data ?? {}) as Partial<Condition>;
      const inner = symbolOf(instruction.inner, innerData) as LineSymbol;
      const label = `if(${equals}) ${inner.label}`;
      const { width, target } = instruction;
      // Dots cannot show a value too wide for the register, or a bit both tested and written.
      if (target !== undefined || equals >> BigInt(width) > 0n) return { label };
      const bits = bitsOf(equals, width).map((bit): Mark => (bit === 1 ? "dot" : "ring"));
      const marks = [...bits, ...(inner.marks ?? [])];
      return { label, caption: inner.caption ?? inner.label, marks };
    }
    default:
      return undefined;
  }
}

/** The usual notation, by op name, for `diagramOf` and `lineLayout` of portloom/view. */
export const quantumSymbols: {
  get(op: string, data?: unknown): LineSymbol | undefined;
  readonly doubled: readonly string[];
} = {
  get: (op, data) => symbolOf(resolveQuantumOp(op), data),
  doubled: [clbit.name],
};
