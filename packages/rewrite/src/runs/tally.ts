/** This many of the latest steps are kept as separate entries, for `last`. */
const LAST_STEPS = 64;
const LONG = 1024;

/** Counts a run's steps by name, with rollback. Older entries are summed by name to save memory. */
export class Tally {
  total = 0;
  private readonly names: string[] = [];
  private readonly counts: number[] = [];
  /** The index of the innermost attempt's first entry. Summing must not cross it, or rollback would break. */
  private floor = 0;
  private limit = LONG;

  add(name: string): void {
    this.total++;
    this.names.push(name);
    this.counts.push(1);
    if (this.names.length - this.floor > this.limit) this.addUp();
  }

  /** Runs an attempt, and forgets its steps unless it returns true. */
  attempt(work: () => boolean): boolean {
    const { total, floor } = this;
    this.floor = this.names.length;
    let keep = false;
    try {
      keep = work();
      return keep;
    } finally {
      if (!keep && this.total > total) {
        this.names.length = this.counts.length = this.floor;
        this.total = total;
      }
      this.floor = floor;
      if (this.names.length - floor > this.limit) this.addUp();
    }
  }

  /** The steps by name, in order of first use. */
  byName(from = 0, to = this.names.length): Map<string, number> {
    const { names, counts } = this;
    const sums = new Map<string, number>();
    for (let at = from; at < to; ) {
      const name = names[at];
      let sum = sums.get(name) ?? 0;
      while (at < to && names[at] === name) sum += counts[at++];
      sums.set(name, sum);
    }
    return sums;
  }

  /** The names of the last few steps. */
  last(): string[] {
    return [...new Set(this.names.slice(-LAST_STEPS))];
  }

  private addUp(): void {
    const { names, counts, floor } = this;
    const sums = this.byName(floor, names.length - LAST_STEPS);
    const [lastNames, lastCounts] = [names.slice(-LAST_STEPS), counts.slice(-LAST_STEPS)];
    names.length = counts.length = floor;
    for (const name of [...sums.keys(), ...lastNames]) names.push(name);
    for (const count of [...sums.values(), ...lastCounts]) counts.push(count);
    this.limit = LONG + 2 * sums.size;
  }
}
