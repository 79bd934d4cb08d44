import { sameValue } from "portloom/program";
import { Tampering } from "./tampering.js";
import { grown, lengthen } from "./wiring.js";

/** Earlier than any time, so a node checked then must run and a value set then is absent. */
export const NEVER = 0;

/**
 * The value on each output port, and when it last changed. A new value that is the same as the old
 * one is no change. That holds only while the old one is as its readers saw it, so values from outside
 * are watched, and once one may have changed in place, no object from before then is trusted.
 */
export class PortValues {
  now = 1;
  readonly values: unknown[] = [];
  changedAt = new Float64Array(0);
  /** Whether a change in place has been found since the spares were last used. */
  hasSeenTampering = false;
  /**
   * For each port that kept its old object in place of an equal new one, the new one. The old object may
   * belong to a value that has left the model, and so be changed in place unnoticed.
   */
  private readonly spares = new Map<number, unknown>();
  private tampering = new Tampering();
  private doubtedAt = NEVER;

  reserve(portBound: number): void {
    lengthen(this.values, portBound);
    this.changedAt = grown(this.changedAt, portBound);
  }

  /** Takes over the clock from before a compaction, and the value of each port that has moved. */
  inherit(former: PortValues, moves: Iterable<readonly [from: number, to: number]>): void {
    this.now = former.now;
    this.tampering = former.tampering;
    this.doubtedAt = former.doubtedAt;
    this.hasSeenTampering = former.hasSeenTampering;
    for (const [from, to] of moves) {
      this.values[to] = former.values[from];
      this.changedAt[to] = former.changedAt[from];
      if (former.spares.has(from)) this.spares.set(to, former.spares.get(from));
    }
  }

  clear(port: number): void {
    this.values[port] = undefined;
    this.changedAt[port] = NEVER;
    this.spares.delete(port);
  }

  /** Stores a value, and returns whether it is a change. */
  store(port: number, value: unknown): boolean {
    const before = this.values[port];
    if (typeof value === "object" || typeof before === "object") {
      return this.put(port, value, this.isSame(before, value, this.changedAt[port]));
    }
    if (samePrimitive(before, value) && this.changedAt[port] !== NEVER) return false;
    this.values[port] = value;
    this.changedAt[port] = this.now;
    return true;
  }

  /** `store` for a value from outside: one that an input is given or an impure op returns. */
  admit(port: number, value: unknown): boolean {
    const isPlain = typeof value !== "object" && typeof this.values[port] !== "object";
    return isPlain ? this.store(port, value) : this.admitObject(port, value);
  }

  private admitObject(port: number, value: unknown): boolean {
    const { now } = this;
    const before = this.values[port];
    const found = this.tampering.search([before, this.spares.get(port), value], now);
    this.hasSeenTampering ||= found.changedAt === now;
    if (found.isOpaque || found.changedAt === now) this.doubtedAt = now;
    const isIntact = !found.isOpaque && found.changedAt <= this.changedAt[port];
    return this.put(port, value, isIntact && sameContent(before, value));
  }

  /** Gives each port its newest value, as a change. Returns the ports that had kept another. */
  useSpares(): number[] {
    const ports = [...this.spares.keys()];
    for (const [port, value] of this.spares) {
      this.values[port] = value;
      this.changedAt[port] = this.now;
    }
    this.spares.clear();
    this.hasSeenTampering = false;
    return ports;
  }

  /** Whether a new value may be ignored in favour of one that was taken at the time `since`. */
  isSame(before: unknown, after: unknown, since: number): boolean {
    if (typeof after !== "object" || after === null) return samePrimitive(before, after);
    return since >= this.doubtedAt && sameContent(before, after);
  }

  private put(port: number, value: unknown, isSame: boolean): boolean {
    const isChange = !isSame || this.changedAt[port] === NEVER;
    if (!isChange && value !== this.values[port]) this.spares.set(port, value);
    else this.spares.delete(port);
    if (!isChange) return false;
    this.values[port] = value;
    this.changedAt[port] = this.now;
    return true;
  }
}

function samePrimitive(before: unknown, after: unknown): boolean {
  if (typeof after !== "number") return before === after;
  // Knowing the types lets the engine compare numbers in place, without a call.
  if (typeof before !== "number" || before < after || before > after) return false;
  return Object.is(before, after);
}

function sameContent(before: unknown, after: unknown): boolean {
  try {
    return sameValue(before, after);
  } catch {
    // A proxy may throw, and running again is always safe.
    return false;
  }
}
