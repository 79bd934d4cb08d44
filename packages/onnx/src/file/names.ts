/** The names of the values of one graph. None may be that of an earlier value in a graph around it. */
export class Names {
  /** The output names of nodes that are not written yet. A subgraph written before them may reuse these. */
  readonly later = new Set<string>();
  private readonly taken = new Set<string>();
  /** For each stem, the last number that was put after it. */
  private readonly serials = new Map<string, number>();
  /** For each stem, a number up to which all its numbered names are in scope. */
  private readonly runs = new Map<string, number>();

  constructor(private readonly outer?: Names) {}

  private isInScope(name: string): boolean {
    return (this.taken.has(name) && !this.later.has(name)) || this.outer?.isInScope(name) === true;
  }

  /** How many of a stem's numbered names a subgraph can pass over. Names never leave the scope. */
  private runOf(stem: string): number {
    let run = this.runs.get(stem) ?? this.outer?.runOf(stem) ?? 0;
    while (this.isInScope(`${stem}_${run + 1}`)) run++;
    this.runs.set(stem, run);
    return run;
  }

  /** Takes a name, and returns whether it was free. */
  claim(name: string): boolean {
    const isFree = name !== "" && !this.taken.has(name) && !this.outer?.isInScope(name);
    if (isFree) this.taken.add(name);
    return isFree;
  }

  /** Takes a name, or if it is not free, one like it. */
  like(stem: string): string {
    let [name, serial] = [stem, this.serials.get(stem) ?? this.outer?.runOf(stem) ?? 0];
    while (!this.claim(name)) name = `${stem}_${++serial}`;
    this.serials.set(stem, serial);
    return name;
  }
}
