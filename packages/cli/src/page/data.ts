import type { LayoutName, Look } from "../look.js";
import type { Answers, SymbolTable } from "./looks.js";
import type { Signatures } from "./stand-ins.js";

/** The id of the element that holds a page's data as JSON. */
export const DATA_ID = "portloom-data";

/** All that a page shows. */
export interface PageData {
  /** The program and the trace, each as the text of its saved file. */
  readonly program: string;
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
