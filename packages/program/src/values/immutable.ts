import { enableMapSet, freeze, isDraft, isDraftable, nothing, produce } from "immer";

/** Data that is known to be frozen all the way down, so that a large value is walked only once. */
const walked = new WeakSet<object>();

/** Frozen data that is known to hold nothing mutable, which later updates need not look through. */
const immutable = new WeakSet<object>();

/**
 * Freezes the lists, plain objects, maps and sets in a value, at any depth. Unlike immer's own
 * `freeze`, it looks inside an object that is already frozen.
 */
export function deepFreeze<Value>(value: Value): Value {
  if (typeof value !== "object") return value;
  const pending: unknown[] = [value];
  while (pending.length > 0) {
    const item = pending.pop() as object;
    if (!isDraftable(item) || isDraft(item) || walked.has(item)) continue;
    if (Object.isFrozen(item)) walked.add(item);
    else freeze(item);
    for (const part of partsOf(item)) if (typeof part === "object") pending.push(part);
  }
  return value;
}

/**
 * Applies an immer recipe and returns the result. The original value stays as it is, whatever the recipe
 * does.
 */
export function updated(value: unknown, recipe: (draft: unknown) => unknown): unknown {
  enableMapSet();
  const copies = copyMutableParts(value);
  const base = copies.get(value) ?? value;
  const isOpaque = typeof base === "object" && base !== null && !isDraftable(base);
  const next = isOpaque ? replaced(base, recipe) : produce(base, recipe as () => undefined);
  const isUntouched =
    next === base && [...copies].every(([part, copy]) => !isMutable(part) || sameBytes(part, copy));
  return isUntouched ? value : next;
}

function replaced(value: unknown, recipe: (value: unknown) => unknown): unknown {
  const result = recipe(value);
  if (result === undefined) return value;
  return result === nothing ? undefined : result;
}

function partsOf(container: object): Iterable<unknown> {
  if (container instanceof Map) return [...container.keys(), ...container.values()];
  return container instanceof Set || Array.isArray(container)
    ? container
    : Object.values(container);
}

/** What can neither be frozen nor drafted, but can be copied. */
type Mutable = Date | ArrayBuffer | ArrayBufferView;

function isMutable(value: unknown): value is Mutable {
  return value instanceof Date || value instanceof ArrayBuffer || ArrayBuffer.isView(value);
}

/**
 * Copies the mutable parts of a value and the containers that lead to them, since immer hands those
 * parts to a recipe as they are. Returns the copy of each.
 */
function copyMutableParts(value: unknown): Map<unknown, unknown> {
  const holders = new Map<unknown, object[]>([[value, []]]);
  for (const item of holders.keys()) {
    if (!isDraftable(item) || immutable.has(item as object)) continue;
    for (const part of partsOf(item as object)) {
      if (typeof part !== "object" || part === null) continue;
      if (!holders.get(part)?.push(item as object)) holders.set(part, [item as object]);
    }
  }
  const copies = new Map<unknown, unknown>();
  for (const part of holders.keys()) if (isMutable(part)) copies.set(part, copyOf(part));
  for (const part of copies.keys()) {
    for (const holder of holders.get(part) as object[]) {
      if (!copies.has(holder)) copies.set(holder, emptyLike(holder));
    }
  }
  for (const part of holders.keys()) {
    if (isDraftable(part) && !copies.has(part)) immutable.add(part as object);
  }
  const copied = (part: unknown): unknown => copies.get(part) ?? part;
  for (const [original, copy] of copies) {
    if (isMutable(original)) continue;
    if (original instanceof Map) {
      for (const [key, item] of original) (copy as typeof original).set(key, copied(item));
    } else if (original instanceof Set) {
      for (const item of original) (copy as typeof original).add(copied(item));
    } else {
      for (const key of Reflect.ownKeys(original as object)) {
        const field = Object.getOwnPropertyDescriptor(original, key) as PropertyDescriptor;
        if ("value" in field) field.value = copied(field.value);
        Object.defineProperty(copy, key, field);
      }
    }
  }
  return copies;
}

function emptyLike(container: object): object {
  if (container instanceof Map) return new Map();
  if (container instanceof Set) return new Set();
  return Array.isArray(container) ? [] : Object.create(Object.getPrototypeOf(container));
}

function copyOf(part: Mutable): Mutable {
  if (part instanceof Date) return new Date(part);
  if (part instanceof ArrayBuffer) return part.slice(0);
  if (part instanceof DataView) return new DataView(bytesOf(part).slice().buffer);
  // A Node buffer's own `slice` shares memory.
  return Uint8Array.prototype.slice.call(part);
}

function bytesOf(part: Mutable): Uint8Array {
  if (part instanceof Date) return bytesOf(Float64Array.of(part.getTime()));
  if (part instanceof ArrayBuffer) return new Uint8Array(part);
  return new Uint8Array(part.buffer, part.byteOffset, part.byteLength);
}

function sameBytes(part: Mutable, copy: unknown): boolean {
  const other = bytesOf(copy as Mutable);
  return bytesOf(part).every((byte, at) => byte === other[at]);
}
