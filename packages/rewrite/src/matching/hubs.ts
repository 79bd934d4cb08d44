import type { EditVisitor, NodeIndex, PortIndex } from "portloom/core";
import type { Op, Program } from "portloom/program";

/** An output with more readers than this is a hub: no single step may walk them all. */
export const FEW_READERS = 16;

/** The readers of hubs by family of op, so that a pattern finds the few that it wants among the many. */
export class HubIndex implements EditVisitor {
  /** An entry may have gone stale, and is checked when it is read. None is missing. */
  private readonly hubs = new Map<PortIndex, Map<Op, PortIndex[]>>();
  /** The state of the program that the entries are complete for. */
  private revision = -1;

  constructor(private readonly program: Program) {}

  get isEmpty(): boolean {
    return this.hubs.size === 0;
  }

  /** The inputs that may read an output, by family. Take out a stale one with `drop`. */
  readers(output: PortIndex): ReadonlyMap<Op, PortIndex[]> {
    const { program, hubs } = this;
    if (this.revision !== program.journal.revision) hubs.clear();
    this.revision = program.journal.revision;
    if (!hubs.has(output)) {
      hubs.set(output, new Map());
      for (const input of program.graph.portLinks(output)) this.enter(output, input);
    }
    return hubs.get(output) as Map<Op, PortIndex[]>;
  }

  /** Takes in the edits from a journal position on, which began at a revision. */
  absorb(position: number, revision: number): void {
    if (this.revision !== revision) return;
    this.program.journal.visit(this, position);
    this.revision = this.program.journal.revision;
  }

  linked(_from: NodeIndex, _to: NodeIndex, output: PortIndex, input: PortIndex): void {
    const { graph } = this.program;
    if (graph.portDirection(input) === "input" && graph.portLink(input) === output)
      this.enter(output, input);
  }

  private enter(output: PortIndex, input: PortIndex): void {
    const byOp = this.hubs.get(output);
    if (byOp === undefined) return;
    const op = this.program.op(this.program.graph.portNode(input) as NodeIndex).family;
    if (!byOp.get(op)?.push(input)) byOp.set(op, [input]);
  }
}

/** Takes an item out of a list whose order does not matter. */
export function drop<Item>(items: Item[], at: number): void {
  items[at] = items[items.length - 1];
  items.pop();
}
