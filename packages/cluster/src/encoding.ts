import { DefaultDeserializer, serialize } from "node:v8";
import { ClusterError, reasonOf } from "./errors.js";

const MEBIBYTE = 2 ** 20;
const LARGEST_MESSAGE = 64 * MEBIBYTE;

/** A value as bytes, by the rules of structured cloning. `subject` names it in an error. */
export function encode(value: unknown, subject: string): Uint8Array {
  let bytes: Uint8Array;
  try {
    bytes = serialize(value);
  } catch (cause) {
    throw new ClusterError("unsendable", `Cannot send ${subject}: ${reasonOf(cause)}`, { cause });
  }
  checkSize(bytes.length, subject);
  return bytes;
}

/** Refuses a payload above the limit, and names its subject. */
export function checkSize(bytes: number, subject: string): void {
  if (bytes <= LARGEST_MESSAGE) return;
  const message = `Cannot send ${subject}: ${bytes} bytes is over the limit of ${LARGEST_MESSAGE / MEBIBYTE} MiB.`;
  throw new ClusterError("too-large", message);
}

/** The value that `encode` was given. */
export function decode<Value>(bytes: Uint8Array): Value {
  try {
    const reader = new CopyingReader(bytes);
    reader.readHeader();
    return reader.readValue();
  } catch (cause) {
    // A value can be nested too deeply for the reader's stack, though it fitted the writer's.
    if (cause instanceof RangeError) {
      throw new ClusterError("too-large", `Cannot read a value: ${cause.message}`, { cause });
    }
    const message = `Cannot read a message. Do all machines have the same major version of Node? ${reasonOf(cause)}`;
    throw new ClusterError("unreadable", message, { cause });
  }
}

type View = Uint8Array | DataView;

/** Node's own reader makes typed arrays as views of the message, which `.buffer` would show. */
class CopyingReader extends DefaultDeserializer {
  _readHostObject(): View {
    // @ts-expect-error Node documents this hook, and its type declarations leave it out.
    const view: View = super._readHostObject();
    if (Buffer.isBuffer(view)) return Buffer.from(view);
    if (!(view instanceof DataView)) return view.slice();
    return new DataView(view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength));
  }
}

/** The same bytes, as Redis's client wants them. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
