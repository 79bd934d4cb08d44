const LONGEST_SHOWN = 60;
/** Finding the first digits of a bigint takes all of them, so one past this is not spelled out. */
const LARGEST_SHOWN = 2n ** 4096n;
/** Listing every key of a list makes a string for each item, which only a short list can afford. */
const LONGEST_LISTED = 64;

type List = ArrayLike<unknown>;

function isTypedArray(value: object): value is List {
  return ArrayBuffer.isView(value) && "length" in value;
}

function isRecord(prototype: unknown): boolean {
  return prototype === Object.prototype || prototype === null;
}

/**
 * Compares arrays, typed arrays and plain objects by content and all else as `Object.is` does, so
 * `NaN` equals itself and `0` differs from `-0`. Content includes the order of keys, holes, symbols
 * and the named properties of a list (past 64 items, the enumerable ones). An object with a getter
 * equals only itself. Values may be of any depth, share parts and contain themselves.
 */
export function sameValue(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  const pending: unknown[] = [];
  if (!sameSurface(a, b, pending)) return false;
  if (pending.length === 0) return true;
  // Parts that have been compared form one class of a union-find, so no pair is compared twice.
  const parents = new Map<unknown, unknown>();
  while (pending.length > 0) {
    const right = pending.pop();
    const left = pending.pop();
    const leftRoot = rootOf(left, parents);
    const rightRoot = rootOf(right, parents);
    if (leftRoot === rightRoot) continue;
    parents.set(leftRoot, rightRoot);
    if (!sameSurface(left, right, pending)) return false;
  }
  return true;
}

function rootOf(part: unknown, parents: Map<unknown, unknown>): unknown {
  let root = part;
  for (let parent = parents.get(root); parent !== undefined; parent = parents.get(root)) {
    const above = parents.get(parent);
    if (above !== undefined) parents.set(root, above);
    root = above ?? parent;
  }
  return root;
}

/** Compares two values one level deep, and adds the pairs of objects inside to `pending`. */
function sameSurface(a: unknown, b: unknown, pending: unknown[]): boolean {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  const prototype = Object.getPrototypeOf(a);
  if (prototype !== Object.getPrototypeOf(b)) return false;
  // A subclass may have private fields, so only the built-in kinds of list are read.
  if (Array.isArray(a) && Array.isArray(b)) {
    // Each realm's `Array.prototype` is itself an array, and that of a subclass is not.
    return Array.isArray(prototype) && sameItems(a, b, pending);
  }
  if (isTypedArray(a) && isTypedArray(b)) {
    const isBuiltIn =
      Object.hasOwn(prototype, "BYTES_PER_ELEMENT") || prototype.constructor.name === "Buffer";
    return isBuiltIn && sameNumbers(a, b) && sameKeyed(a, b, namesOf, pending);
  }
  return isRecord(prototype) && sameKeyed(a, b, Object.getOwnPropertyNames, pending);
}

function sameItems(a: unknown[], b: unknown[], pending: unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) {
    // A list with holes may be far longer than it has items, so it is compared by its keys.
    if (!Object.hasOwn(a, index)) return sameKeyed(a, b, Object.getOwnPropertyNames, pending);
    if (!sameProperty(a, b, index, pending)) return false;
  }
  return sameKeyed(a, b, namesOf, pending);
}

function sameNumbers(a: List, b: List): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0, { length } = a; index < length; index++) {
    if (!Object.is(a[index], b[index])) return false;
  }
  return true;
}

/** Compares the properties with the names that `names` lists, and those with symbols. */
function sameKeyed<Value extends object>(
  a: Value,
  b: Value,
  names: (value: Value) => string[],
  pending: unknown[],
): boolean {
  const symbols = Object.getOwnPropertySymbols;
  return (
    sameProperties(a, b, names(a), names(b), pending) &&
    sameProperties(a, b, symbols(a), symbols(b), pending)
  );
}

function sameProperties(
  a: object,
  b: object,
  ours: PropertyKey[],
  theirs: PropertyKey[],
  pending: unknown[],
): boolean {
  if (ours.length !== theirs.length) return false;
  for (let at = 0; at < ours.length; at++) {
    if (ours[at] !== theirs[at] || !sameProperty(a, b, ours[at], pending)) return false;
  }
  return true;
}

function sameProperty(a: object, b: object, key: PropertyKey, pending: unknown[]): boolean {
  const ours = Object.getOwnPropertyDescriptor(a, key);
  const theirs = Object.getOwnPropertyDescriptor(b, key);
  if (ours === undefined || theirs === undefined) return false;
  if (ours.enumerable !== theirs.enumerable) return false;
  if (!("value" in ours && "value" in theirs)) return false;
  if (Object.is(ours.value, theirs.value)) return true;
  if (typeof ours.value !== "object" || ours.value === null) return false;
  pending.push(ours.value, theirs.value);
  return true;
}

/** The names in a list without holes, apart from its indices and an array's `length`. */
function namesOf(list: List): string[] {
  // Counting values is quicker than listing keys, and shows that there are no names.
  if (list.length > LONGEST_LISTED && Object.values(list).length === list.length) return [];
  return Object.getOwnPropertyNames(list).slice(list.length + Number(Array.isArray(list)));
}

/** A short rendering of any value, for messages and labels. It reads no more than it shows. */
export function showValue(value: unknown): string {
  const text = render(value, 2, LONGEST_SHOWN);
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN - 3)}...` : text;
}

/** Text that is longer than `room` will be cut, so it need not be complete. */
function render(value: unknown, depth: number, room: number): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, LONGEST_SHOWN));
  if (typeof value === "bigint") {
    return value < LARGEST_SHOWN && value > -LARGEST_SHOWN ? `${value}n` : "a huge bigint";
  }
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) {
    return Object.is(value, -0) ? "-0" : String(value);
  }
  const isList = Array.isArray(value) || isTypedArray(value);
  if (!isList && !isRecord(Object.getPrototypeOf(value)))
    return `a ${value.constructor?.name ?? "value"}`;
  if (depth === 0) return "...";
  const keys = isList ? undefined : Object.keys(value);
  const { length } = keys ?? (value as List);
  let text = isList ? "[" : "{ ";
  for (let at = 0; at < length && text.length <= room; at++) {
    if (at > 0) text += ", ";
    if (keys !== undefined) text += `${keys[at].slice(0, LONGEST_SHOWN)}: `;
    const property = Object.getOwnPropertyDescriptor(value, keys?.[at] ?? at);
    if (property === undefined) continue;
    text += property.get ? "a getter" : render(property.value, depth - 1, room - text.length);
  }
  return text + (isList ? "]" : " }");
}
