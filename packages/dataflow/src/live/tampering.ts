import { sameValue } from "portloom/program";

/** The parts that are frozen all the way down, and so need no watching. */
const constants = new WeakSet<object>();

/** What is known of one object. */
interface Watched {
  /** A shallow copy from when it was last seen, or `undefined` if no true one can be made. */
  copy: object | undefined;
  /** When it was last found to differ from its copy. */
  changedAt: number;
  /** The last search that reached it, and whether that search is still visiting its parts. */
  search: number;
  isOpen: boolean;
}

/** What a search found among all the parts of some values. */
export interface Findings {
  /** The latest time at which any was found changed, or 0. */
  changedAt: number;
  /** Whether any cannot be seen into, or contains itself. */
  isOpaque: boolean;
}

/**
 * Notices changes in place. It keeps a shallow copy of every part of the values that it is shown, for
 * as long as that part lives, so it also knows a value that comes back after being replaced.
 */
export class Tampering {
  private readonly parts = new WeakMap<object, Watched>();
  private searches = 0;

  search(values: unknown[], now: number): Findings {
    const findings = { changedAt: 0, isOpaque: false };
    const search = ++this.searches;
    const stack = values.filter(isMutable);
    for (let part = stack.at(-1); part !== undefined; part = stack.at(-1)) {
      let watched = this.parts.get(part);
      if (watched?.search === search) {
        stack.pop();
        if (watched.isOpen && isConstant(part, watched.copy)) constants.add(part);
        watched.isOpen = false;
        continue;
      }
      if (watched === undefined) {
        watched = { copy: copyOf(part), changedAt: 0, search, isOpen: true };
        this.parts.set(part, watched);
      } else if (watched.copy !== undefined && !matches(watched.copy, part)) {
        watched.copy = copyOf(part);
        watched.changedAt = now;
      }
      watched.search = search;
      watched.isOpen = true;
      findings.changedAt = Math.max(findings.changedAt, watched.changedAt);
      findings.isOpaque ||= watched.copy === undefined;
      for (const inner of itemsOf(watched.copy)) {
        if (!isMutable(inner)) continue;
        if (this.parts.get(inner)?.isOpen) findings.isOpaque = true;
        else stack.push(inner);
      }
    }
    return findings;
  }
}

function isMutable(value: unknown): value is object {
  return typeof value === "object" && value !== null && !constants.has(value);
}

function isConstant(part: object, copy: object | undefined): boolean {
  if (copy === undefined || ArrayBuffer.isView(part) || !Object.isFrozen(part)) return false;
  return contentsOf(part) === part && !itemsOf(copy).some(isMutable);
}

/** A part as `sameValue` can read it: a date, a map or a set becomes a list. */
function contentsOf(part: object): object {
  const prototype = Object.getPrototypeOf(part);
  const isPlain = (): boolean => Reflect.ownKeys(part).length === 0;
  if (prototype === Date.prototype && isPlain()) return [(part as Date).getTime()];
  if (prototype === Set.prototype && isPlain()) return [...(part as Set<unknown>)];
  if (prototype === Map.prototype && isPlain()) return [...(part as Map<unknown, unknown>)].flat();
  return part;
}

/** A shallow copy, or `undefined` if it would not be a true one, as for a class or a getter. */
function copyOf(part: object): object | undefined {
  try {
    const contents = contentsOf(part);
    if (contents !== part) return contents;
    const prototype = Object.getPrototypeOf(part);
    let copy: object;
    if (ArrayBuffer.isView(part)) {
      // An empty slice is enough to tell whether `sameValue` can read this kind of typed array.
      const { slice } = Uint8Array.prototype;
      const isReadable = sameValue(slice.call(part, 0, 0), slice.call(part, 0, 0));
      return isReadable ? slice.call(part) : undefined;
    }
    if (Array.isArray(part)) copy = part.concat();
    else if (prototype === Object.prototype) copy = { ...part };
    else if (prototype === null) copy = Object.assign(Object.create(null), part);
    else return undefined;
    return sameValue(copy, part) ? copy : undefined;
  } catch {
    return undefined;
  }
}

function matches(copy: object, part: object): boolean {
  try {
    return sameValue(copy, contentsOf(part));
  } catch {
    // A revoked proxy, such as a finished Immer draft, throws.
    return false;
  }
}

function itemsOf(copy: object | undefined): unknown[] {
  if (copy === undefined || ArrayBuffer.isView(copy)) return [];
  const items = Object.values(copy);
  for (const symbol of Object.getOwnPropertySymbols(copy)) items.push(Reflect.get(copy, symbol));
  return items;
}
