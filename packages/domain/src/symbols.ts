/** Where a wire meets a shape, in pixels from its top left corner. */
export interface ShapePin {
  readonly x: number;
  readonly y: number;
  readonly label?: string;
}

/** How the nodes of an op are drawn, as plain data. */
export interface NodeSymbol {
  /** A template for the label, in place of "{op} {data}". */
  readonly label?: string;
  /** A template for the text above its shape, or in the box among its marks. */
  readonly caption?: string;
  /** An outline in place of a box. It is used only for a node with as many ports as it has pins. */
  readonly shape?: {
    readonly width: number;
    readonly height: number;
    readonly inputs: readonly ShapePin[];
    readonly outputs: readonly ShapePin[];
    /** SVG path data. */
    readonly outline?: string;
  };
  /** What `lineLayout` shows on each of its lines. */
  readonly marks?: readonly (
    | "box"
    | "dot"
    | "ring"
    | "plus"
    | "cross"
    | "meter"
    | "arrow"
    | "fence"
  )[];
}

/** Symbols by op name. A `Map` will do. */
export interface Symbols {
  get(op: string, data?: unknown): NodeSymbol | undefined;
  /** The names of the port types whose wires are double lines. */
  readonly doubled?: readonly string[];
}
