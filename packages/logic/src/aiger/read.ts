import type { Either } from "fp-ts/lib/Either.js";
import { attempt } from "portloom/core";
import { decodeText, ParseError, type Program } from "portloom/program";
import { type Bits, raise } from "../aig.js";
import { adoptBuses } from "../declarations.js";
import { ASSUMPTIONS, addNote } from "../metadata.js";
import { PROPERTY_KINDS, type PropertyData } from "../properties.js";
import { readAsciiBody } from "./ascii-body.js";
import { readBinaryBody } from "./binary-body.js";
import { readHeader } from "./header.js";
import { adoptNotes } from "./notes.js";
import { Scanner } from "./scanner.js";
import { readTrailer } from "./trailer.js";

/** Reads an AIGER 1.9 file: ASCII as text or bytes, binary as bytes. */
export function readAiger(source: string | Uint8Array): Program<Bits, Bits> {
  const binary =
    typeof source !== "string" && String.fromCharCode(...source.subarray(0, 3)) === "aig";
  const scanner = new Scanner(
    binary ? source : new TextEncoder().encode(decodeText(source)),
    binary,
  );
  const header = readHeader(scanner);
  const { aig, resets, justiceSizes } = binary
    ? readBinaryBody(scanner, header)
    : readAsciiBody(scanner, header);
  const { hasExtension, ...notes } = readTrailer(scanner, header);
  const { names, metadata } = adoptNotes(notes);
  const latches = names.latch.map((name, position) => ({
    name,
    reset: resets[position],
    position,
  }));
  const properties = PROPERTY_KINDS.flatMap((kind) =>
    names[kind]
      .flatMap((name, index) =>
        new Array<string>(kind === "justice" ? justiceSizes[index] : 1).fill(name),
      )
      .map((name, position): PropertyData => ({ kind, name, position })),
  );
  const circuit = raise(aig, { input: names.input, output: names.output, latches, properties });
  for (const [key, value] of metadata) circuit.metadata.set(key, value);
  adoptBuses(circuit);
  if (hasExtension)
    addNote(circuit, ASSUMPTIONS, "ABC's extension data after the gates was ignored");
  return circuit;
}

/** `readAiger`, with a faulty file as a `Left`. */
export function tryReadAiger(source: string | Uint8Array): Either<ParseError, Program<Bits, Bits>> {
  return attempt(ParseError, () => readAiger(source));
}
