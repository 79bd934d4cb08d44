// One process can hold two copies of portloom, as when a dependency needs another version. Ops and types are
// compared by identity, so the `add` of one copy would never match that of the other. This file tells which
// copy made a value, and `checkCopy` in errors.ts refuses the values of another copy.

/** Every copy knows these keys, so they must never change. */
const MAKER = Symbol.for("portloom.maker");
const COPIES = Symbol.for("portloom.copies");

type Marked = { readonly [MAKER]?: number } | null | undefined;

const shared = globalThis as { [COPIES]?: number };
const THIS_COPY = (shared[COPIES] ?? 0) + 1;
shared[COPIES] = THIS_COPY;

/** Whether another copy of portloom has been loaded too. */
export function hasOtherCopies(): boolean {
  return shared[COPIES] !== 1;
}

/**
 * Marks a value as made by this copy of portloom, for `checkCopy`. Given a class, it marks every
 * instance, and has `instanceof` accept those of the same class in another copy.
 */
export function markCopy<Value extends object>(value: Value): Value {
  const { prototype } = value as { prototype?: object };
  Object.defineProperty(prototype ?? value, MAKER, { value: THIS_COPY });
  if (prototype) Object.defineProperty(value, Symbol.hasInstance, { value: hasInstance });
  return value;
}

/** Whether another copy of portloom made a value. */
export function isFromOtherCopy(value: unknown): boolean {
  const maker = (value as Marked)?.[MAKER];
  if (maker !== undefined) return maker !== THIS_COPY;
  // Version 0.1.0 marks nothing, so its ops and programs are recognised by a property that they have.
  if (typeof value === "function") return Object.isFrozen(value) && "terminal" in value;
  return typeof value === "object" && value !== null && "opCounts" in value;
}

function hasInstance(this: { name: string }, value: unknown): boolean {
  if (Function.prototype[Symbol.hasInstance].call(this, value)) return true;
  if (!isFromOtherCopy(value)) return false;
  for (let kind = Object.getPrototypeOf(value); kind; kind = Object.getPrototypeOf(kind)) {
    if (kind.constructor.name === this.name) return true;
  }
  return false;
}
