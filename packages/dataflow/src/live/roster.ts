import type { NodeIndex } from "portloom/core";
import { type Program, type Terminal, unknownName } from "portloom/program";
import { inputValue } from "../plan.js";
import type { Cells } from "./cells.js";

/** The inputs, outputs and impure nodes of a live model, as of its program's last commit. */
export class Roster {
  readonly inputs = new Map<string, Terminal>();
  readonly outputs = new Map<string, NodeIndex>();
  readonly names = new Map<NodeIndex, string>();
  readonly effects = new Set<NodeIndex>();
  /** The values of inputs that an edit removed, for when another brings them back. */
  readonly shelved = new Map<string, unknown>();

  /** `onNew` hears of each output and impure node that joins. */
  constructor(
    private readonly program: Program,
    private readonly onNew: (node: NodeIndex) => void,
  ) {}

  /** Takes note of the terminals and the impure nodes among new nodes. */
  enrol(cells: Cells, nodes: readonly NodeIndex[]): void {
    for (const node of nodes) {
      const op = this.program.op(node);
      if (op.impure) {
        this.effects.add(node);
        this.onNew(node);
      }
      if (op.terminal === undefined) continue;
      const terminal = this.program.terminal(node) as Terminal;
      const { name, type } = terminal;
      this.names.set(node, name);
      if (op.terminal === "output") {
        this.outputs.set(name, node);
        this.onNew(node);
      } else {
        this.inputs.set(name, terminal);
        const value = this.shelved.get(name);
        if (this.shelved.delete(name) && type.is(value)) cells.assign(node, value);
      }
    }
  }

  /** Forgets a node that is about to leave the cells. */
  strike(cells: Cells, node: NodeIndex): void {
    this.effects.delete(node);
    const name = this.names.get(node);
    if (name === undefined) return;
    this.names.delete(node);
    if (this.outputs.get(name) === node) {
      this.outputs.delete(name);
    } else {
      this.inputs.delete(name);
      if (cells.refresh(node) === undefined) this.shelved.set(name, cells.assigned(node));
    }
  }

  /** The node of an input, if a value suits it. */
  accepting(name: string, value: unknown): NodeIndex {
    const input = this.inputs.get(name);
    if (input === undefined) throw unknownName("input", name, [...this.inputs.keys()]);
    if (!input.type.is(value)) inputValue(input, { [name]: value });
    return input.node;
  }

  output(name: string): NodeIndex {
    const node = this.outputs.get(name);
    if (node === undefined) throw unknownName("output", name, [...this.outputs.keys()]);
    return node;
  }
}
