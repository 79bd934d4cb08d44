export type { Diagram, DiagramNode, Net, Pin, PinRef, Point } from "./diagram.js";
export type { Drawing, Layout, Placement, Route } from "./drawing.js";
export { ViewError } from "./errors.js";
export * from "./pictures/index.js";
export * from "./layout/index.js";
export * from "./schematic/index.js";
export * from "./viewer/index.js";
export type { Hooks } from "./viewer/options.js";
export type { Reported } from "./pictures/outcomes.js";
