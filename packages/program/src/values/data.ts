const LONGEST_SHOWN = 60;
/** A bigint of this size is not spelled out, since even its first digits take a full conversion. */
const LARGEST_SHOWN = 2n ** 4096n;
/**
 * A longer array is not searched for hidden properties, since listing its keys makes a string for each item.
 */
const LONGEST_LISTED = 64;
/**
 * `sameValue` remembers the pairs that it has compared only after this many, since that costs more than
 * comparing one.
 */
const FEW_PAIRS = 32;

type List = ArrayLike<unknown>;
type Fields = Record<string, unknown>;

/**
 * What `plainKeys` found for frozen values, which cannot change. Finding it is most of the cost of a
 * comparison, and the data of nodes and patterns is frozen and compared again and again.
 */
const frozenKeys = new WeakMap<object, readonly string[]>();
const ONLY_ITEMS: readonly string[] = [];

/** On an array's index, this is three times as quick as asking for the descriptor. */
const getterOf = Reflect.get(Object.prototype, "__lookupGetter__") as (key: number) => unknown;

function isTypedArray(value: object): value is List {
  return ArrayBuffer.isView(value) && "length" in value;
}

function isRecord(prototype: unknown): boolean {
  return prototype === Object.prototype || prototype === null;
}

/**
 * Compares arrays, typed arrays and plain objects by content and all else as `Object.is` does, so
 * `NaN` equals itself and `0` differs from `-0`. Content includes the order of keys, holes, symbols
 * and the named properties of an array (past 64 items, the enumerable ones), but of a typed array only
 * its items. An object with a getter equals only itself. Values may be of any depth, share parts and
 * contain themselves.
 */
export function sameValue(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object") return false;
  const pending: unknown[] = [];
  if (!sameSurface(a, b, pending)) return false;
  // Parts that have been compared form one class of a union-find, so no pair is compared twice.
  let parents: Map<unknown, unknown> | undefined;
  for (let pairs = 0; pending.length > 0; pairs++) {
    const right = pending.pop();
    const left = pending.pop();
    if (pairs >= FEW_PAIRS) {
      parents ??= new Map();
      const leftRoot = rootOf(left, parents);
      const rightRoot = rootOf(right, parents);
      if (leftRoot === rightRoot) continue;
      parents.set(leftRoot, rightRoot);
    }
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
    return Array.isArray(prototype) && a.length === b.length && sameItems(a, b, pending);
  }
  if (isTypedArray(a) && isTypedArray(b)) {
    const isBuiltIn =
      Object.hasOwn(prototype, "BYTES_PER_ELEMENT") || prototype.constructor.name === "Buffer";
    return isBuiltIn && sameNumbers(a, b);
  }
  return isRecord(prototype) && sameFields(a as Fields, b as Fields, pending);
}

function sameItems(a: unknown[], b: unknown[], pending: unknown[]): boolean {
  if (!plainKeys(a) || !plainKeys(b)) return sameProperties(a, b, pending);
  for (let index = 0; index < a.length; index++) {
    if (!maySame(a[index], b[index], pending)) return false;
  }
  return true;
}

function sameFields(a: Fields, b: Fields, pending: unknown[]): boolean {
  const ours = plainKeys(a);
  const theirs = ours && plainKeys(b);
  if (!ours || !theirs) return sameProperties(a, b, pending);
  if (ours.length !== theirs.length) return false;
  for (let at = 0; at < ours.length; at++) {
    const key = ours[at];
    if (key !== theirs[at] || !maySame(a[key], b[key], pending)) return false;
  }
  return true;
}

function sameNumbers(a: List, b: List): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0, { length } = a; index < length; index++) {
    if (!Object.is(a[index], b[index])) return false;
  }
  return true;
}

/** The slow way, for values with holes, symbols, getters, hidden properties or names on a list. */
function sameProperties(a: object, b: object, pending: unknown[]): boolean {
  const [ourKeys, theirKeys] = [Reflect.ownKeys(a), Reflect.ownKeys(b)];
  if (ourKeys.length !== theirKeys.length) return false;
  return ourKeys.every((key, at) => {
    const ours = Object.getOwnPropertyDescriptor(a, key);
    const theirs = Object.getOwnPropertyDescriptor(b, key);
    if (key !== theirKeys[at] || !ours || !theirs || ours.enumerable !== theirs.enumerable)
      return false;
    return "value" in ours && "value" in theirs && maySame(ours.value, theirs.value, pending);
  });
}

/** False if two parts are known to differ. Objects are left in `pending`, to be compared later. */
function maySame(ours: unknown, theirs: unknown, pending: unknown[]): boolean {
  if (Object.is(ours, theirs)) return true;
  if (typeof ours !== "object" || ours === null) return false;
  pending.push(ours, theirs);
  return true;
}

/**
 * The keys of a record, or an empty list for an array. `undefined` if the value has holes, symbols, getters,
 * hidden properties or names on a list, and so needs `sameProperties`.
 */
function plainKeys(value: object): readonly string[] | undefined {
  const known = frozenKeys.get(value);
  if (known !== undefined) return known;
  const keys = Array.isArray(value) ? onlyItems(value) : onlyFields(value);
  if (keys === undefined || Object.getOwnPropertySymbols(value).length > 0) return undefined;
  if (Object.isFrozen(value)) frozenKeys.set(value, keys);
  return keys;
}

function onlyItems(list: unknown[]): readonly string[] | undefined {
  const { length } = list;
  for (let index = 0; index < length; index++) {
    if (getterOf.call(list, index) !== undefined) return undefined;
    if (list[index] === undefined && !Object.hasOwn(list, index)) return undefined;
  }
  const count =
    length > LONGEST_LISTED
      ? Object.values(list).length
      : Object.getOwnPropertyNames(list).length - 1;
  return count === length ? ONLY_ITEMS : undefined;
}

function onlyFields(record: object): readonly string[] | undefined {
  const keys = Object.getOwnPropertyNames(record);
  for (const key of keys) {
    const property = Object.getOwnPropertyDescriptor(record, key);
    if (!property?.enumerable || !("value" in property)) return undefined;
  }
  return keys;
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

/**
 * Whether `await` would wait for a value.
 * @internal
 */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  if (typeof value !== "object" && typeof value !== "function") return false;
  return typeof (value as PromiseLike<unknown> | null)?.then === "function";
}
