import type { Op, TraceData } from "portloom/program";
import type { Rule } from "portloom/rewrite";
import type { DiagramNode, Net } from "../diagram.js";
import type { Layout } from "../drawing.js";
import type { DiagramOptions, Theme } from "../pictures/index.js";

/** What a style hook knows of a node or a wire. */
export interface ItemState {
  readonly selected: boolean;
  readonly hovered: boolean;
  readonly dragged: boolean;
  /** The value on a wire, or at a node's first output, while values are shown. */
  readonly value: unknown;
}

/** CSS values that replace the theme's. */
export interface ItemStyle {
  readonly fill?: string;
  readonly stroke?: string;
  readonly strokeWidth?: number;
  readonly strokeDasharray?: string;
  readonly opacity?: number;
}

/** The ways to change how things look. */
export interface Hooks {
  /** Called for each node whenever the state of any may have changed. */
  readonly nodeStyle?: (node: DiagramNode, state: ItemState) => ItemStyle | undefined;
  readonly wireStyle?: (net: Net, state: ItemState) => ItemStyle | undefined;
  /** Draws a node between (0, 0) and its width and height. `undefined` keeps the usual shape. */
  readonly drawNode?: (node: DiagramNode) => SVGElement | undefined;
}

/** What `mount` takes. */
export interface ViewerOptions<Node extends number = number>
  extends Omit<DiagramOptions<Node>, "nodes">,
    Hooks {
  /** The layout to open with, or its name in the menu. "layered" by default. */
  readonly layout?: Layout | string;
  /** More layouts for the menu, by name. */
  readonly layouts?: Readonly<Record<string, Layout>>;
  /** "auto", the default, follows the system. */
  readonly theme?: Theme;
  /** A recording to step through, which is shown in place of the graph. */
  readonly trace?: TraceData;
  /** Rules that the user can apply to the program by hand, in place, with undo and redo. */
  readonly rules?: readonly Rule[];
  /**
   * What each node adds to the cost that is shown with a trace or with rules, as for `nodeCost`. 1 by
   * default.
   */
  readonly cost?: (op: Op, data: unknown) => number;
  /** Values for a program's inputs, as they would be typed. Giving any shows values on the wires. */
  readonly inputs?: Readonly<Record<string, string | number | bigint | boolean>>;
  /** The node around which a large graph opens. */
  readonly start?: Node;
}
