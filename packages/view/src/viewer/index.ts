export type { Viewport } from "./canvas/camera.js";
export type { Item, ViewerEvents } from "./events.js";
export { mount, type Viewer } from "./mount.js";
export type { ItemState, ItemStyle, ViewerOptions } from "./options.js";
