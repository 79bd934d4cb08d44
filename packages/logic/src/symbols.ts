import type { NodeSymbol } from "portloom/domain";

type Shape = Required<NonNullable<NodeSymbol["shape"]>>;
type Pin = Shape["inputs"][number];

/** The symbol of a gate, whose shape always has an outline. */
export interface GateSymbol extends Pick<NodeSymbol, "label" | "caption"> {
  readonly shape?: Shape;
}

function shaped(width: number, height: number, inputs: Pin[], outline: string): GateSymbol {
  return { shape: { width, height, inputs, outputs: [{ x: width, y: height / 2 }], outline } };
}

const pin = (y: number, label?: string): Pin => (label ? { x: 0, y, label } : { x: 0, y });
const binary = (outline: string): GateSymbol => shaped(50, 40, [pin(10), pin(30)], outline);
const bubble = (x: number, y: number): string => `M${x} ${y}a4 4 0 0 1 8 0a4 4 0 0 1-8 0Z`;

// Open strokes are drawn there and back, so that they enclose nothing to fill.
const AND = "M4 2H24A18 18 0 0 1 24 38H4ZM0 10H4M0 30H4";
const OR = "M2 2H14Q33 2 42 20Q33 38 14 38H2Q13 20 2 2ZM0 10H5.8M0 30H5.8";
const XOR =
  "M7 2H16Q33 2 42 20Q33 38 16 38H7Q18 20 7 2ZM1 2Q12 20 1 38Q12 20 1 2M0 10H4.8M0 30H4.8";
const PLAIN = "M42 20H50";
const INVERTED = bubble(42, 20);

const latch: GateSymbol = {
  label: "latch {data.name}",
  caption: "{data.name}",
  shape: {
    width: 50,
    height: 60,
    inputs: [pin(20, "D")],
    outputs: [{ x: 50, y: 20, label: "Q" }],
    outline: "M0 4H50V56H0ZM0 38L9 44L0 50L9 44Z",
  },
};

/** The usual shapes of the gates, by op name: `diagramOf(circuit, { symbols: logicSymbols })`. */
export const logicSymbols: ReadonlyMap<string, GateSymbol> = new Map([
  ["and", binary(AND + PLAIN)],
  ["nand", binary(AND + INVERTED)],
  ["or", binary(OR + PLAIN)],
  ["nor", binary(OR + INVERTED)],
  ["xor", binary(XOR + PLAIN)],
  ["xnor", binary(XOR + INVERTED)],
  ["not", shaped(20, 20, [pin(10)], "M0 2L14 10L0 18ZM14 10a3 3 0 0 1 6 0a3 3 0 0 1-6 0Z")],
  ["mux", shaped(30, 80, [pin(20, "s"), pin(40, "1"), pin(60, "0")], "M0 2L30 18V62L0 78Z")],
  ["majority", { label: "maj" }],
  ["bit", { label: "{data}" }],
  ["latch", latch],
  ["property", { label: "{data.kind} {data.name}" }],
]);
