import type { NodeIndex, PortIndex } from "portloom/core";

/** What one step has touched, in order. It tells a worklist enough when edits are not recorded. */
export class Touched {
  /** Each is a node that is new or reads a new wire, or `~output` for an output that lost a reader. */
  readonly items: number[] = [];
  length = 0;

  changed(node: NodeIndex): void {
    this.items[this.length++] = node;
  }

  lostReader(output: PortIndex): void {
    this.items[this.length++] = ~output;
  }
}
