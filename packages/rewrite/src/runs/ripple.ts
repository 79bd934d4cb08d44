import type { NodeIndex, ReadonlyPortGraph } from "portloom/core";
import { FEW_READERS } from "../matching/hubs.js";

/** The nodes around an edit, nearest first, along links in either direction but not across hubs. */
export class Ripple {
  private readonly reached = new Set<NodeIndex>();
  private readonly queue: NodeIndex[] = [];
  private given = 0;

  constructor(private readonly graph: ReadonlyPortGraph) {}

  start(node: NodeIndex): void {
    if (this.reached.add(node).size > this.queue.length) this.queue.push(node);
  }

  next(): NodeIndex | undefined {
    const { graph } = this;
    if (this.given === this.queue.length) return undefined;
    const node = this.queue[this.given++];
    if (graph.numInputs(node) + graph.numOutputs(node) > FEW_READERS) return node;
    for (const port of graph.allPorts(node)) {
      if (graph.numLinks(port) > FEW_READERS) continue;
      for (const far of graph.portLinks(port)) this.start(graph.portNode(far) as NodeIndex);
    }
    return node;
  }

  clear(): void {
    if (this.queue.length === 0) return;
    this.reached.clear();
    this.queue.length = 0;
    this.given = 0;
  }
}
