import type { Net, Point } from "../diagram.js";
import type { Viewport } from "./canvas/camera.js";

/** Something that can be pointed at: a node by its id, or a wire. */
export type Item =
  { readonly kind: "node"; readonly node: number } | { readonly kind: "wire"; readonly net: Net };

/** What a viewer's listeners receive, by the event's name. `undefined` is the background. */
export interface ViewerEvents {
  click: Item | undefined;
  doubleclick: Item | undefined;
  hover: Item | undefined;
  select: readonly Item[];
  drag: Point & { readonly node: number };
  /** A drag has ended, and the wires have been routed again. */
  drop: Point & { readonly node: number };
  pan: Viewport;
  zoom: Viewport;
  /** The trace is shown at a new position. */
  step: number;
  /** The user has changed the program: this is the rule's name, "undo" or "redo". */
  rewrite: string;
  /** A layout or a hook failed. The viewer shows the message too. */
  error: unknown;
}

/** Names an item from one drawing to the next. */
export function keyOf(item: Item): string {
  if (item.kind === "node") return `node-${item.node}`;
  const ends = [item.net.source, ...item.net.readers.slice(0, 1)];
  return `wire-${ends.map(({ node, pin }) => `${node}.${pin}`).join("-")}`;
}

/** Delivers events. A listener that throws is reported by the browser and stops nothing. */
export class Emitter {
  readonly #target = new EventTarget();

  on<Name extends keyof ViewerEvents>(
    name: Name,
    listener: (detail: ViewerEvents[Name]) => void,
  ): () => void {
    const deliver = (event: Event): void => listener((event as CustomEvent).detail.value);
    this.#target.addEventListener(name, deliver);
    return () => this.#target.removeEventListener(name, deliver);
  }

  emit<Name extends keyof ViewerEvents>(name: Name, value: ViewerEvents[Name]): void {
    // Boxed, as a custom event turns `undefined` into `null`.
    this.#target.dispatchEvent(new CustomEvent(name, { detail: { value } }));
  }
}
