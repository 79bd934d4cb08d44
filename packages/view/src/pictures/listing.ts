const LINES_IN_A_BLOCK = 256;

/**
 * Gathers the lines of a long text. A line that was put together from parts keeps them all alive until it
 * is joined, so joining block by block spares the collector.
 */
export class Listing {
  private joined = "";
  private block: string[] = [];

  add(line: string): void {
    if (this.block.push(line) === LINES_IN_A_BLOCK) this.join();
  }

  /** The lines so far, each with a line break after it. */
  text(): string {
    this.join();
    return this.joined;
  }

  private join(): void {
    if (this.block.length > 0) this.joined += `${this.block.join("\n")}\n`;
    this.block = [];
  }
}
