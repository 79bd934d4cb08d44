import type { LayoutName, Look } from "../look.js";
import type { Answers, SymbolTable } from "./looks.js";
import type { Signatures } from "./stand-ins.js";

/** The id of the element that holds a page's data as JSON. */
export const DATA_ID = "portloom-data";

/** The id of the element that holds the layout's worker. */
export const WORKER_ID = "portloom-worker";

/** All that a page shows. */
export interface PageData {
  /**
   * The text of the saved program, or else the `kinds` of a packed trace, whose pieces are in later elements.
   */
  readonly program?: string;
  readonly trace?: string;
  /** The template for the labels of wires, if they have any. */
  readonly edgeLabel?: string;
  readonly signatures: Signatures;
  readonly symbols: SymbolTable;
  /** What each node adds to the plot of the trace, if not 1. */
  readonly weights?: Answers<number>;
  /** The layout that suits the program's domain. */
  readonly usualLayout: LayoutName;
  readonly look: Look;
}
