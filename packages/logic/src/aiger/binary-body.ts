import { type Header, readLiteral } from "./header.js";
import type { Scanner } from "./scanner.js";
import { type Body, readSections } from "./sections.js";

/** Reads the body of a binary file, where a gate's operands are stored as two deltas from its own literal. */
export function readBinaryBody(scanner: Scanner, header: Header): Body {
  const { ends, ...sections } = readSections(scanner, header, {
    latch: (index) => 2 * (header.input + index + 1),
    use: (what) => readLiteral(scanner, header, what),
    truth: 1,
  });
  const inputCount = header.input + header.latch;
  scanner.binaryFrom = scanner.at;
  const operands = new Int32Array(2 * header.ands);
  for (let index = 0; index < operands.length; index += 2) {
    const start = scanner.at;
    const gate = 2 * (inputCount + 1) + index;
    const first = gate - scanner.packedNumber();
    const second = first - scanner.packedNumber();
    if (first === gate || second < 0) {
      const fault = first === gate ? "itself" : "a literal below zero";
      throw scanner.error("invalid", `The AND gate ${gate} reads ${fault}.`, start);
    }
    operands[index] = first;
    operands[index + 1] = second;
  }
  return { ...sections, aig: { inputCount, operands, outputs: ends } };
}
