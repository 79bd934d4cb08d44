export type { NodeSymbol, Symbols } from "portloom/domain";
export type { Mark } from "../diagram.js";
export { type DiagramOptions, diagramOf } from "./diagram-of.js";
export { toDot } from "./dot.js";
export { lineLayout } from "./line-layout.js";
export { toMermaid } from "./mermaid.js";
export { type SvgOptions, toSvg } from "./svg.js";
export type { Theme } from "./theme.js";
