import type { Graph } from "portloom/core";
import type { Layout } from "../drawing.js";
import { ViewError } from "../errors.js";
import type { Theme } from "../pictures/index.js";
import { Controller } from "./controller.js";
import type { Item, ViewerEvents } from "./events.js";
import type { ViewerOptions } from "./options.js";

/** A viewer in a page. A drawing that fails rejects no promise: it is shown, and is an "error" event. */
export interface Viewer {
  /** Settles when the first drawing is on show. */
  readonly ready: Promise<void>;
  readonly selection: readonly Item[];
  /** Adds a listener, and returns the function that removes it. */
  on<Name extends keyof ViewerEvents>(
    name: Name,
    listener: (detail: ViewerEvents[Name]) => void,
  ): () => void;
  /** Selects these nodes alone and brings them into view. */
  select(nodes: Iterable<number>): Promise<void>;
  /** Shows the whole drawing. */
  fit(): void;
  /** Shows the trace after this many steps. */
  seek(position: number): Promise<void>;
  setLayout(layout: Layout | string): Promise<void>;
  setTheme(theme: Theme): void;
  /** What is on show, with its values, as an SVG document. */
  toSvg(): string;
  /** Takes the viewer out of the page. */
  destroy(): void;
}

/** Adds an interactive viewer to an element, which it fills. Nothing else may change the graph meanwhile. */
export function mount<Node extends number>(
  element: Element,
  graph: Graph<Node>,
  options: ViewerOptions<NoInfer<Node>> = {},
): Viewer {
  if (typeof element?.append !== "function") {
    throw new ViewError("no-element", `A viewer needs an element of a page, not ${element}.`);
  }
  const controller = new Controller(graph, options as unknown as ViewerOptions);
  const { canvas, events, menu, shell } = controller;
  element.append(shell.host);
  return {
    ready: controller.refresh(),
    get selection() {
      return canvas.selection;
    },
    on: (name, listener) => events.on(name, listener),
    select: (nodes) => controller.select([...nodes]),
    fit: () => canvas.fit(),
    seek: (position) => controller.seek(position),
    async setLayout(layout) {
      menu.choose(layout);
      await controller.refresh();
    },
    setTheme: (theme) => shell.setTheme(theme),
    toSvg: () => controller.toSvg(),
    destroy: () => controller.destroy(),
  };
}
