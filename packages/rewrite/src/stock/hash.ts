const scratch = new Float64Array(1);
const scratchWords = new Int32Array(scratch.buffer);

/** Stirs a word into a hash. */
export function mix(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

/** Stands for the hash of an object while its parts are being hashed. */
const OPEN = 0.5;

/**
 * Hashes node data so that values which are `sameValue` hash alike, and others seldom do: structures
 * by all that they hold, at any depth, and other objects by identity. Each object is read once.
 */
export class DataHasher {
  private readonly known = new WeakMap<object, number>();
  private readonly symbols = new Map<symbol, number>();
  private identities = 0;

  hash(value: unknown): number {
    return isContainer(value) ? (this.known.get(value) ?? this.walk(value)) : this.leaf(value);
  }

  private walk(root: object): number {
    const { known } = this;
    const pending = [root];
    for (let top = pending.at(-1); top !== undefined; top = pending.at(-1)) {
      const state = known.get(top);
      if (state === undefined) {
        known.set(top, OPEN);
        for (const part of Object.values(top))
          if (isContainer(part) && !known.has(part)) pending.push(part);
        continue;
      }
      if (state === OPEN) known.set(top, this.combine(top));
      pending.pop();
    }
    return known.get(root) as number;
  }

  /** The hash of a cyclic value would depend on where the walk began, so all such values hash to 0. */
  private combine(container: object): number {
    let hash = 1;
    for (const [key, part] of Object.entries(container)) {
      const inner = isContainer(part) ? (this.known.get(part) as number) : this.leaf(part);
      if (isContainer(part) && (inner === OPEN || inner === 0)) return 0;
      hash = mix(mix(hash, this.leaf(key)), inner);
    }
    return hash || 1;
  }

  private leaf(value: unknown): number {
    if (value === undefined || Number.isNaN(value)) return 0;
    if (typeof value === "number") {
      scratch[0] = value;
      return mix(mix(1, scratchWords[0]), scratchWords[1]);
    }
    if (Object(value) === value) {
      const hash = this.known.get(value as object) ?? this.opaque(value);
      this.known.set(value as object, hash);
      return hash;
    }
    if (typeof value === "symbol") {
      if (!this.symbols.has(value)) this.symbols.set(value, this.opaque(value));
      return this.symbols.get(value) as number;
    }
    const text = String(value);
    let hash = 1;
    for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
    return hash;
  }

  private opaque(value: unknown): number {
    if (!ArrayBuffer.isView(value) || !("length" in value)) return mix(2, this.identities++);
    let hash = 3;
    // Large tensors are mostly held as bytes, which can be mixed in directly.
    if (value instanceof Uint8Array)
      for (let at = 0; at < value.length; at++) hash = mix(hash, value[at]);
    else for (const item of value as Float64Array) hash = mix(hash, this.leaf(item));
    return hash;
  }
}

function isContainer(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return Array.isArray(value) || prototype === Object.prototype || prototype === null;
}
