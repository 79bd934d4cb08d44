// Values as bytes, for both hashing and keeping. Two values get the same bytes only if no op could tell them
// apart except by identity, and what might hide something is refused. The bytes are a line of JSON, in which
// each object is a list that starts with its kind, and then the contents of the typed arrays.
import { showValue } from "portloom/program";

const DEEPEST = 500;
/** A shared part is written out at each use, so a value may be far larger as bytes than in memory. */
const MOST_PARTS = 2 ** 24;
const NEWLINE = 10;

type ViewClass = new (buffer: ArrayBuffer) => ArrayBufferView;
const { Buffer } = globalThis as {
  Buffer?: { prototype: object; from(buffer: ArrayBuffer): Uint8Array };
};

const VIEWS: readonly ViewClass[] = [
  ...[Int8Array, Int16Array, Int32Array, BigInt64Array, Float32Array, Float64Array, DataView],
  ...[Uint8Array, Uint8ClampedArray, Uint16Array, Uint32Array, BigUint64Array],
];

/** The kinds of objects that are bytes, and how to make each. */
const BINARY = new Map<string, (buffer: ArrayBuffer) => unknown>([
  ...VIEWS.map((View) => [View.name, (buffer: ArrayBuffer) => new View(buffer)] as const),
  ["ArrayBuffer", (buffer) => buffer],
  ["Buffer", (buffer) => Buffer?.from(buffer)],
]);

const KINDS = new Map<unknown, string>([
  ...[Object, Array, Map, Set, Date, ArrayBuffer, ...VIEWS].map(
    (kind) => [kind.prototype, kind.name] as const,
  ),
  [Buffer?.prototype, "Buffer"],
  [null, "dictionary"],
]);

/** Why a value has no bytes, and the keys that lead to the part at fault. */
export class Unwritable extends Error {
  readonly path: string[] = [];
}

class Writer {
  readonly blobs: Uint8Array[] = [];
  private parts = 0;

  tree(value: unknown, depth: number): unknown {
    if (++this.parts > MOST_PARTS) throw new Unwritable(`it has more than ${MOST_PARTS} parts`);
    if (typeof value === "string" || typeof value === "boolean" || value === null) return value;
    if (typeof value === "number")
      return Number.isFinite(value) && !Object.is(value, -0) ? value : ["number", showValue(value)];
    if (typeof value === "bigint") return ["bigint", String(value)];
    if (value === undefined) return ["undefined"];
    if (typeof value !== "object") throw new Unwritable(`it is a ${typeof value}`);
    if (depth > DEEPEST)
      throw new Unwritable(`it contains itself, or nests more than ${DEEPEST} deep`);
    const kind = KINDS.get(Object.getPrototypeOf(value));
    if (kind === undefined)
      throw new Unwritable(`it is an instance of ${value.constructor?.name || "a class"}`);
    if (BINARY.has(kind)) return this.binary(kind, value as ArrayBuffer | ArrayBufferView);
    if (kind === "Array" || kind === "Object" || kind === "dictionary")
      return this.fields(kind, value, depth);
    if (Reflect.ownKeys(value).length > 0)
      throw new Unwritable(`it is a ${kind} with fields of its own`);
    const items =
      value instanceof Date
        ? [value.getTime()]
        : value instanceof Map
          ? [...value].flat()
          : [...(value as Set<unknown>)];
    return [kind, ...items.map((item) => this.tree(item, depth + 1))];
  }

  private binary(kind: string, value: ArrayBuffer | ArrayBufferView): unknown {
    this.blobs.push(
      ArrayBuffer.isView(value)
        ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
        : new Uint8Array(value),
    );
    return [kind, value.byteLength];
  }

  private fields(kind: string, value: object, depth: number): unknown {
    const keys = Reflect.ownKeys(value);
    const isList = kind === "Array";
    if (isList && (keys.pop() !== "length" || keys.length !== (value as unknown[]).length))
      throw new Unwritable("it is a list with holes or named fields");
    const tree: unknown[] = [kind];
    for (const key of keys) {
      const field = Object.getOwnPropertyDescriptor(value, key);
      if (typeof key === "symbol" || !field?.enumerable || !("value" in field))
        throw new Unwritable(`its field ${String(key)} is a symbol, a getter or hidden`);
      if (!isList) tree.push(key);
      try {
        tree.push(this.tree(field.value, depth + 1));
      } catch (error) {
        if (error instanceof Unwritable && depth < 8) error.path.unshift(key);
        throw error;
      }
    }
    return tree;
  }
}

/** The bytes of a value, in pieces. They may be views of the value itself. Throws `Unwritable`. */
export function piecesOf(value: unknown): Uint8Array[] {
  const writer = new Writer();
  return [new TextEncoder().encode(`${JSON.stringify(writer.tree(value, 0))}\n`), ...writer.blobs];
}

/** A new value from the bytes of one. */
export function valueIn(bytes: Uint8Array): unknown {
  let end = bytes.indexOf(NEWLINE) + 1;
  const build = (tree: unknown): unknown => {
    if (!Array.isArray(tree)) return tree;
    const [kind, first] = tree;
    if (kind === "number") return Number(first);
    if (kind === "bigint") return BigInt(first);
    if (kind === "undefined") return undefined;
    const binary = BINARY.get(kind);
    if (binary !== undefined) {
      end += first;
      return binary(new Uint8Array(bytes.subarray(end - first, end)).buffer);
    }
    const items = tree.slice(1).map(build);
    if (kind === "Array") return items;
    if (kind === "Set") return new Set(items);
    if (kind === "Date") return new Date(items[0] as number);
    const pairs = Array.from(
      { length: items.length / 2 },
      (_, at) => [items[2 * at], items[2 * at + 1]] as const,
    );
    if (kind === "Map") return new Map(pairs);
    return kind === "Object"
      ? Object.fromEntries(pairs)
      : Object.setPrototypeOf(Object.fromEntries(pairs), null);
  };
  return build(JSON.parse(new TextDecoder().decode(bytes.subarray(0, end))));
}
