// Decodes a model, and finds the byte at which a fault lies. The library that decodes gives no places.
import { type DescMessage, fromBinary } from "@bufbuild/protobuf";
import { BinaryReader, WireType } from "@bufbuild/protobuf/wire";
import { type ModelProto, ModelProtoSchema } from "onnx-buf";
import { ParseError } from "portloom/program";

/** The fields that lead from a model to a part of it, each with its number among those of its name. */
export type Path = readonly (readonly [field: string, index: number])[];

/** Makes the error for a fault in a part of a model. */
export type Fault = (path: Path, reason: string, code?: ParseError["code"]) => ParseError;

/** The most levels of nested messages. Each subgraph takes three. */
const DEEPEST = 100;

/** Throws a `ParseError` if the bytes are not a whole message. */
export function decodeModel(bytes: Uint8Array): { model: ModelProto; fault: Fault } {
  const fault: Fault = (path, reason, code = "invalid") =>
    new ParseError(code, reason, { byte: offsetOf(bytes, path) });
  if (new TextDecoder().decode(bytes.subarray(0, 24)).startsWith("version https://git-lfs"))
    throw fault([], "This is a Git LFS pointer, and not the model. Run: git lfs pull");
  try {
    return { model: fromBinary(ModelProtoSchema, bytes), fault };
  } catch (cause) {
    findDamage(bytes, ModelProtoSchema, 0, bytes.length, []);
    throw new ParseError("syntax", "This is not an ONNX model.", { byte: 0 }, { cause });
  }
}

interface Field {
  readonly name: string;
  readonly message: DescMessage | undefined;
  /** Where its tag stands, and where its content starts and ends. The end may lie past the file's. */
  readonly at: number;
  readonly start: number;
  readonly end: number;
}

/** The fields of a message. One that cannot be read comes last, with an `end` of infinity. */
function* fieldsIn(
  bytes: Uint8Array,
  schema: DescMessage,
  from: number,
  to: number,
): Generator<Field> {
  for (let at = from; at < to; ) {
    const reader = new BinaryReader(bytes.subarray(at, to));
    let field: Field = {
      name: "a field",
      message: undefined,
      at,
      start: at,
      end: Number.POSITIVE_INFINITY,
    };
    try {
      const [number, wire] = reader.tag();
      const known = schema.fields.find((field) => field.number === number);
      const isFramed = wire === WireType.LengthDelimited;
      if (!isFramed) reader.skip(wire, number);
      const length = isFramed ? reader.uint32() : 0;
      const start = at + reader.pos;
      const end = known?.message && !isFramed ? Number.POSITIVE_INFINITY : start + length;
      field = {
        name: known?.name ?? `field ${number}`,
        message: isFramed ? known?.message : undefined,
        at,
        start,
        end,
      };
    } catch {
      // The field stays as it was made: unreadable.
    }
    yield field;
    at = field.end;
  }
}

function findDamage(
  bytes: Uint8Array,
  schema: DescMessage,
  from: number,
  to: number,
  trail: readonly string[],
): void {
  if (trail.length >= DEEPEST)
    throw new ParseError("too-large", `The model nests more than ${DEEPEST} messages deep.`, {
      byte: from,
    });
  for (const { name, message, at, start, end } of fieldsIn(bytes, schema, from, to)) {
    if (message !== undefined)
      findDamage(bytes, message, start, Math.min(end, to), [...trail, name]);
    if (end <= to) continue;
    const where = [...trail, name].slice(-4).join(" > ");
    const isCut = to === bytes.length && (Number.isFinite(end) || to - at < 10);
    const reason = isCut
      ? `The file ends in the middle of ${where}. It is cut short, or not an ONNX model.`
      : `Cannot read ${where}. The file is damaged, or not an ONNX model.`;
    throw new ParseError("syntax", reason, { byte: at });
  }
}

function offsetOf(bytes: Uint8Array, path: Path): number {
  let part: Field = { name: "", message: ModelProtoSchema, at: 0, start: 0, end: bytes.length };
  for (const [name, index] of path) {
    const inner =
      part.message &&
      [...fieldsIn(bytes, part.message, part.start, part.end)].filter(
        (field) => field.name === name,
      )[index];
    if (inner === undefined) break;
    part = inner;
  }
  return part.at;
}
