import type { NodeState } from "portloom/dataflow";

/** Sizes and pin positions are multiples of this, so that wires can run on a grid. */
export const GRID = 10;

/** A position in pixels; y grows downwards. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** Where a wire meets a node, measured from the node's top left corner before it is turned. */
export interface Pin extends Point {
  readonly label?: string;
}

/** A node as it is drawn. Inputs are on its left edge and outputs on its right, both top down. */
export interface DiagramNode {
  /** The node's index in its graph. */
  readonly id: number;
  readonly label: string;
  readonly role: "input" | "output" | "inner";
  readonly width: number;
  readonly height: number;
  readonly inputs: readonly Pin[];
  readonly outputs: readonly Pin[];
  /** SVG path data that is drawn in place of a box. */
  readonly outline?: string;
  /** A CSS colour for its fill. */
  readonly color?: string;
  /** Shown in place of the label: above an outline, or in the box among its marks. */
  readonly caption?: string;
  /** What it shows on each line that passes through it, by input. A box, where none is given. */
  readonly marks?: readonly Mark[];
  /** Set by a layout that lays it across lines: its pins are in its middle, under its marks. */
  readonly onLines?: boolean;
  /** Set if it holds a subprogram or bodies. An open one is a frame, and other nodes are drawn inside it. */
  readonly holds?: "closed" | "open";
  /** The pins whose wires lead to nodes that are not drawn. */
  readonly cut?: { readonly inputs: readonly number[]; readonly outputs: readonly number[] };
  /** What became of it in a run. */
  readonly state?: NodeState | "cached";
}

/** What a node shows on a line that passes through it. */
export type Mark = "box" | "dot" | "ring" | "plus" | "cross" | "meter" | "arrow" | "fence";

/** A pin: the `id` of its node, and its number among that node's inputs or outputs. */
export interface PinRef {
  readonly node: number;
  readonly pin: number;
}

/** An output and all the inputs that read it. */
export interface Net {
  readonly source: PinRef;
  readonly readers: readonly PinRef[];
  readonly label?: string;
  /** Drawn as a double line. */
  readonly doubled?: boolean;
  /** Drawn dashed, since it stands for nodes that are left out. */
  readonly elided?: boolean;
  /** How many pixels to leave free beside its source, if more than its label takes. */
  readonly room?: number;
}

/** What there is to draw of a graph, as plain data, before anything has a place. */
export interface Diagram {
  readonly nodes: readonly DiagramNode[];
  readonly nets: readonly Net[];
  readonly directed: boolean;
  /** Set when the graph has no ports: each edge has a pin at either end, whose order means nothing. */
  readonly portless?: boolean;
}
