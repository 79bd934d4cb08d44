/** The names of the values of one graph. None may be that of an earlier value in a graph around it. */
export class Names {
  /** The output names of nodes that are not written yet. A subgraph written before them may reuse these. */
  readonly later = new Set<string>();
  private readonly taken = new Set<string>();
  /** For each stem, the last number that was put after it. */
  private readonly serials = new Map<string, number>();

  constructor(private readonly outer?: Names) {}

  private isInScope(name: string): boolean {
    return (this.taken.has(name) && !this.later.has(name)) || this.outer?.isInScope(name) === true;
  }

  /** Takes a name, and returns whether it was free. */
  claim(name: string): boolean {
    const isFree = name !== "" && !this.taken.has(name) && !this.outer?.isInScope(name);
    if (isFree) this.taken.add(name);
    return isFree;
  }

  /** Takes a name, or if it is not free, one like it. */
  like(stem: string): string {
    let [name, serial] = [stem, this.serials.get(stem) ?? 0];
    while (!this.claim(name)) name = `${stem}_${++serial}`;
    this.serials.set(stem, serial);
    return name;
  }
}
