import type { DiagramNode, Net, PinRef } from "../../diagram.js";
import {
  type Box,
  boxOf,
  type Drawing,
  locate,
  type Placement,
  type Route,
} from "../../drawing.js";
import { textOf } from "../../models/fields.js";
import { notesOf } from "../../pictures/notes.js";
import { netShaper, nodeShape, noteShape, type Shape, turning } from "../../pictures/shapes.js";
import { setAttributes, svg } from "../dom.js";
import { type Item, keyOf } from "../events.js";
import type { Hooks, ItemState, ItemStyle } from "../options.js";
import type { Sight } from "../subjects/subject.js";
import { holds, type Viewport } from "./camera.js";
import { sketchOf } from "./sketch.js";

const WIDEST_VALUE = 120;
const HALO = 5;
/** With more nodes and nets than this, only those near the window get elements, and from afar none does. */
const MOST_FIGURES = 800;
/** Below this zoom, lines keep their width on the screen. */
const FAR = 0.5;

/** What the user has done to the things in a sight. */
export interface Emphasis {
  readonly selected: ReadonlyMap<string, Item>;
  readonly hovered: Item | undefined;
  readonly dragged: ReadonlySet<number>;
  /** The nodes of a match that is pointed at, and those that the last rewrite by hand added. */
  readonly matched: ReadonlySet<number>;
  readonly added: ReadonlySet<number>;
  valueAt(output: PinRef): unknown;
}

/** A node or a net on the canvas. */
interface Figure {
  readonly item: Item;
  readonly element: SVGElement;
  readonly node?: DiagramNode;
  readonly output: PinRef;
  readonly restyle: (state: ItemState) => void;
}

/** A node or a net, which gets its figure when it first comes into view. */
interface Part {
  readonly box: Box;
  readonly layer: SVGElement;
  readonly make: () => Figure;
  figure?: Figure;
}

/** The SVG elements of a sight. */
export class Scene {
  readonly #frames = svg("g");
  readonly #nets = svg("g", { "aria-hidden": "true" });
  readonly #nodes = svg("g");
  readonly #values = svg("g", { class: "values", "aria-hidden": "true" });
  readonly #world = svg(
    "g",
    { class: "world" },
    this.#frames,
    this.#nets,
    this.#nodes,
    this.#values,
  );
  readonly element = svg("svg", { role: "presentation" }, this.#world);
  readonly #hooks: Hooks;
  #drawing: Drawing | undefined;
  #parts: Part[] = [];
  #figures = new Map<EventTarget | null | undefined, Figure>();
  #sketch: SVGElement | undefined;
  /** The area whose parts all have their elements in the page. */
  #covered: Box | "all" | undefined;

  constructor(hooks: Hooks) {
    this.#hooks = hooks;
  }

  /** Moves to a viewport, and says whether that changed the figures. */
  look({ x, y, zoom }: Viewport, window: Box): boolean {
    this.#world.setAttribute("transform", `translate(${x} ${y}) scale(${zoom})`);
    this.#world.classList.toggle("far", zoom < FAR);
    if (this.#covered === "all" || (this.#covered && holds(this.#covered, window))) return false;
    if (this.#parts.length <= MOST_FIGURES) return this.#fill(this.#parts, "all");
    for (const margin of [0.5, 0]) {
      const area = grown(window, margin);
      const near = this.#parts.filter(({ box }) => meet(box, area));
      if (near.length <= MOST_FIGURES) return this.#fill(near, area);
    }
    if (this.#sketch?.isConnected) return false;
    this.#fill([], undefined);
    this.#sketch ??= sketchOf(this.#drawing as Drawing, true);
    this.#nodes.append(this.#sketch);
    return true;
  }

  /** The item that an element is a part of. */
  itemAt(target: EventTarget | null): Item | undefined {
    return this.#figures.get((target as Element | null)?.closest(".pl-node, .pl-net"))?.item;
  }

  /** Takes a drawing, which the next `look` puts in the page. */
  draw(drawing: Drawing, sight: Sight): void {
    const { diagram, placements, routes } = drawing;
    const shapeOf = netShaper(drawing);
    const nets = diagram.nets.map((net, index) => ({
      box: extentOf(routes[index]),
      layer: this.#nets,
      make: () => this.#net(net, shapeOf(index), sight.frame?.removedNets.has(index) ?? false),
    }));
    const nodes = diagram.nodes.map((node) => {
      const placement = placements.get(node.id) as Placement;
      return {
        box: boxOf(node, placement),
        layer: node.holds === "open" ? this.#frames : this.#nodes,
        make: () => this.#node(node, placement, sight),
      };
    });
    [this.#drawing, this.#parts, this.#covered, this.#sketch] = [
      drawing,
      [...nets, ...nodes],
      undefined,
      undefined,
    ];
  }

  emphasize({ selected, hovered, dragged, matched, added, valueAt }: Emphasis): void {
    const hoveredKey = hovered && keyOf(hovered);
    for (const { item, element, output, restyle } of this.#figures.values()) {
      const key = keyOf(item);
      const node = item.kind === "node" ? item.node : -1;
      const state = {
        selected: selected.has(key),
        hovered: key === hoveredKey,
        dragged: dragged.has(node),
        value: valueAt(output),
      };
      element.classList.toggle("selected", state.selected);
      element.classList.toggle("hovered", state.hovered);
      element.classList.toggle("high", state.value === true);
      element.classList.toggle("offered", matched.has(node));
      element.classList.toggle("fresh", added.has(node));
      restyle(state);
    }
  }

  /** Writes the value of each output beside its pin, as far as there is room. */
  writeValues(valueAt: Emphasis["valueAt"]): void {
    const drawing = this.#drawing as Drawing;
    const tags = [...this.#figures.values()].flatMap(({ node }) =>
      (node?.outputs ?? []).flatMap((pin, index) => {
        const value = node && valueAt({ node: node.id, pin: index });
        if (node === undefined || value === undefined) return [];
        const placement = drawing.placements.get(node.id) as Placement;
        const at = locate(node, placement, pin);
        const note = notesOf(drawing).besidePin(
          textOf(value),
          at,
          at.x <= placement.x,
          WIDEST_VALUE,
        );
        if (note === undefined) return [];
        const tag = elementOf(noteShape(note));
        tag.classList.toggle("high", value === true);
        tag.setAttribute("data-source", String(node.id));
        return tag;
      }),
    );
    this.#values.replaceChildren(...tags);
  }

  #fill(parts: readonly Part[], covered: Box | "all" | undefined): true {
    for (const layer of [this.#frames, this.#nets, this.#nodes]) layer.replaceChildren();
    this.#figures = new Map();
    for (const part of parts) {
      part.figure ??= part.make();
      part.layer.append(part.figure.element);
      this.#figures.set(part.figure.element, part.figure);
    }
    this.#covered = covered;
    return true;
  }

  #node(node: DiagramNode, placement: Placement, { frame, frontier }: Sight): Figure {
    const item: Item = { kind: "node", node: node.id };
    const element = elementOf(nodeShape(node, placement));
    const custom = node.holds === "open" ? undefined : this.#hooks.drawNode?.(node);
    if (custom) element.replaceChildren(svg("g", { transform: turning(node, placement) }, custom));
    const { width, height } = boxOf(node, placement);
    const halo = { x: -HALO, y: -HALO, width: width + 2 * HALO, height: height + 2 * HALO };
    element.prepend(svg("rect", { class: "halo", rx: 9, ...halo }));
    setAttributes(element, { id: keyOf(item), role: "img", "aria-label": node.label });
    for (const change of ["matched", "removed", "added"] as const) {
      if (frame?.[change].has(node.id)) element.classList.add(change);
    }
    if (frontier?.has(node.id)) {
      const [disc, plus] = [svg("circle", { r: 6 }), svg("path", { d: "M-3 0H3M0 -3V3" })];
      element.append(svg("g", { class: "more", transform: `translate(${width} 0)` }, disc, plus));
    }
    const { nodeStyle } = this.#hooks;
    const restyle = styler(element, ".pl-body", nodeStyle && ((state) => nodeStyle(node, state)));
    return { item, element, node, output: { node: node.id, pin: 0 }, restyle };
  }

  #net(net: Net, shape: Shape, removed: boolean): Figure {
    const element = elementOf(shape);
    element.classList.toggle("removed", removed);
    element.prepend(svg("path", { class: "reach", d: shape.children?.[0].attributes.d }));
    const { wireStyle } = this.#hooks;
    const restyle = styler(element, ".pl-wire", wireStyle && ((state) => wireStyle(net, state)));
    return { item: { kind: "wire", net }, element, output: net.source, restyle };
  }
}

function elementOf({ tag, attributes, text, children = [] }: Shape): SVGElement {
  // A content security policy may forbid the `style` attribute, but never the property.
  const { style, ...others } = attributes;
  const element = svg(tag, others, ...(text ? [text] : []), ...children.map(elementOf));
  if (style !== undefined) element.style.cssText = String(style);
  return element;
}

/** Gives a function that lays a hook's style over a figure's own. */
function styler(
  element: SVGElement,
  selector: string,
  hook: ((state: ItemState) => ItemStyle | undefined) | undefined,
): Figure["restyle"] {
  if (!hook) return () => {};
  const parts = [...element.querySelectorAll<SVGElement>(selector)];
  const own = parts.map((part) => part.style.cssText);
  return (state) => {
    const { opacity = "", ...paint } = hook(state) ?? {};
    element.style.opacity = String(opacity);
    for (const [index, part] of parts.entries()) {
      part.style.cssText = own[index];
      Object.assign(part.style, paint);
    }
  };
}

function extentOf({ paths }: Route): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of paths.flat()) {
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x);
    bottom = Math.max(bottom, y);
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}

function grown({ x, y, width, height }: Box, share: number): Box {
  return {
    x: x - share * width,
    y: y - share * height,
    width: (1 + 2 * share) * width,
    height: (1 + 2 * share) * height,
  };
}

function meet(a: Box, b: Box): boolean {
  return (
    a.x <= b.x + b.width && b.x <= a.x + a.width && a.y <= b.y + b.height && b.y <= a.y + a.height
  );
}
