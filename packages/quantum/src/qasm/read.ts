import type { Either } from "fp-ts/lib/Either.js";
import { attempt } from "portloom/core";
import { decodeText, ParseError, type Program } from "portloom/program";
import { circuitOf } from "../circuit.js";
import { Expansion } from "./expand.js";
import { Parser } from "./parse.js";
import { Scanner } from "./scanner.js";
import { NOTES, Source, VERSION } from "./source.js";

/**
 * Reads OpenQASM 2.0, and as much of OpenQASM 3 as a circuit can hold. Each qubit and bit is an input and an
 * output named as in `q[0]`, in the order of declaration. Loops are unrolled, and a gate that the file
 * defines is replaced by its body. Throws `ParseError`.
 */
export function readQasm(source: string | Uint8Array): Program {
  const file = new Source(new Scanner(decodeText(source)));
  const { operands, statements } = new Parser(file);
  const circuit = circuitOf(operands.lines, new Expansion(file).operations(statements));
  if (file.version === 3) circuit.metadata.set(VERSION, 3);
  if (file.notes.size > 0) circuit.metadata.set(NOTES, [...file.notes]);
  return circuit;
}

/** `readQasm`, with a faulty file as a `Left`. */
export function tryReadQasm(source: string | Uint8Array): Either<ParseError, Program> {
  return attempt(ParseError, () => readQasm(source));
}
