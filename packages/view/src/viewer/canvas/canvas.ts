import type { PinRef, Point } from "../../diagram.js";
import { boxOf, type Drawing, type Placement } from "../../drawing.js";
import { boundsOf } from "../../pictures/shapes.js";
import { html, setAttributes } from "../dom.js";
import { type Emitter, type Item, keyOf } from "../events.js";
import { nearestTowards } from "../keyboard.js";
import type { Hooks } from "../options.js";
import type { Sight } from "../subjects/subject.js";
import { Camera, middleOf } from "./camera.js";
import { watchGestures } from "./gestures.js";
import { Overview } from "./overview.js";
import { reroute, shifted, stretch } from "./rearrange.js";
import { type Emphasis, Scene } from "./scene.js";

const NOTHING: Drawing = {
  diagram: { nodes: [], nets: [], directed: true },
  placements: new Map(),
  routes: [],
};

/** The least zoom at which labels are easy to read. */
export const READABLE_ZOOM = 0.8;
/** A drawing that is this many times as long as it is high, and too small to read, opens at its start. */
const RIBBON = 12;

/** The area that shows a sight, and lets the user look around, select and drag. */
export class Canvas {
  readonly element: HTMLElement;
  readonly camera: Camera;
  sight: Sight = { drawing: NOTHING, stage: undefined };
  /** The sight's drawing, with the nodes where the user has put them. */
  drawing = NOTHING;
  readonly #scene: Scene;
  readonly #overview = new Overview(() => this.camera);
  readonly #events: Emitter;
  readonly #moved = new Map<number, Placement>();
  #dragged = new Map<number, Placement>();
  #selected = new Map<string, Item>();
  #hovered: Item | undefined;
  #marks: Pick<Emphasis, "matched" | "added"> = { matched: new Set(), added: new Set() };
  #bounds = boundsOf(NOTHING);
  #valueAt: (output: PinRef) => unknown = () => undefined;

  constructor(hooks: Hooks, events: Emitter) {
    this.#events = events;
    this.#scene = new Scene(hooks);
    const label = "Graph. Arrow keys go from node to node; plus, minus and F zoom.";
    const attributes = { class: "canvas", tabindex: 0, role: "application", "aria-label": label };
    this.element = html("div", attributes, this.#scene.element, this.#overview.element);
    this.#scene.draw(NOTHING, this.sight);
    this.camera = new Camera(this.element, (viewport, before) => {
      this.#look();
      if (viewport !== before)
        events.emit(viewport.zoom === before.zoom ? "pan" : "zoom", viewport);
    });
    watchGestures(this.element, this.camera, {
      itemAt: (target) => this.#scene.itemAt(target),
      hover: (item) => this.#hover(item),
      click: (item, adding) => this.#click(item, adding),
      doubleClick: (item) => events.emit("doubleclick", item),
      isFixed: (node) => this.#isFixed(node),
      drag: (node, offset) => this.drag(node, offset),
      drop: () => this.drop(),
    });
  }

  get selection(): Item[] {
    return [...this.#selected.values()];
  }

  /** The node that was selected last. */
  get current(): number | undefined {
    return this.selection.findLast((item) => item.kind === "node")?.node;
  }

  /**
   * Shows a sight. With `afresh`, the nodes that the user has moved go back to their places, and the camera
   * starts again.
   */
  show(sight: Sight, afresh: boolean): void {
    if (afresh) this.#moved.clear();
    const { diagram, placements } = sight.drawing;
    const moved = new Map([...this.#moved].filter(([node]) => placements.has(node)));
    this.sight = sight;
    this.drawing = reroute(sight.drawing, moved, sight.frame?.removedNets);
    this.#dragged = new Map();
    this.#valueAt = () => undefined;
    this.#draw(this.drawing, afresh);
    const wires = new Set(diagram.nets.map((net) => keyOf({ kind: "wire", net })));
    this.select(
      this.selection.filter((item) =>
        item.kind === "node" ? placements.has(item.node) : wires.has(keyOf(item)),
      ),
    );
  }

  showValues(valueAt: (output: PinRef) => unknown): void {
    this.#valueAt = valueAt;
    this.#scene.writeValues(valueAt);
    this.#emphasize();
  }

  mark(kind: "matched" | "added", nodes: Iterable<number>): void {
    this.#marks = { ...this.#marks, [kind]: new Set(nodes) };
    this.#emphasize();
  }

  select(items: readonly Item[]): void {
    const before = [...this.#selected.keys()].join();
    this.#selected = new Map(items.map((item) => [keyOf(item), item]));
    if ([...this.#selected.keys()].join() === before) return;
    const node = this.current;
    const active = node !== undefined && keyOf({ kind: "node", node });
    setAttributes(this.element, { "aria-activedescendant": active });
    this.#emphasize();
    this.#events.emit("select", this.selection);
  }

  fit(): void {
    this.camera.fit(this.#bounds);
  }

  /** Brings some nodes into view. */
  reveal(ids: Iterable<number>, leastZoom?: number): void {
    const wanted = new Set(ids);
    const nodes = this.drawing.diagram.nodes.filter(({ id }) => wanted.has(id));
    const part = { ...this.drawing, diagram: { ...NOTHING.diagram, nodes }, routes: [] };
    if (nodes.length > 0) this.camera.reveal(boundsOf(part), leastZoom);
  }

  /** Selects the next node in a direction, or the first node if none is selected. */
  walk(direction: Point): void {
    const { diagram, placements } = this.drawing;
    const middles = new Map(
      diagram.nodes.map((node) => [
        node.id,
        middleOf(boxOf(node, placements.get(node.id) as Placement)),
      ]),
    );
    const from = middles.get(this.current ?? -1);
    const node = from ? nearestTowards(from, direction, middles) : diagram.nodes.at(0)?.id;
    if (node === undefined) return;
    this.select([{ kind: "node", node }]);
    this.reveal([node]);
  }

  /** Holds a node at an offset from its place. If it is selected, the others come along. */
  drag(node: number, offset: Point): void {
    if (!this.drawing.placements.has(node) || this.#isFixed(node)) return;
    const selected = this.selection.flatMap((item) => (item.kind === "node" ? item.node : []));
    const placeOf = (id: number): Placement =>
      shifted(this.drawing.placements.get(id) as Placement, offset);
    const [now, next] = [this.#dragged.get(node), placeOf(node)];
    if (now?.x === next.x && now.y === next.y) return;
    this.#dragged = new Map(
      (selected.includes(node) ? selected : [node]).map((id) => [id, placeOf(id)]),
    );
    this.#draw(stretch(this.drawing, this.#dragged));
    for (const [id, { x, y }] of this.#dragged) this.#events.emit("drag", { node: id, x, y });
  }

  /** Leaves the dragged nodes where they are. */
  drop(): void {
    const dropped = this.#dragged;
    if (dropped.size === 0) return;
    this.#dragged = new Map();
    try {
      this.drawing = reroute(this.drawing, dropped, this.sight.frame?.removedNets);
      for (const [node, placement] of dropped) this.#moved.set(node, placement);
      this.#draw(this.drawing);
      for (const [node, { x, y }] of dropped) this.#events.emit("drop", { node, x, y });
    } catch (error) {
      this.#events.emit("error", error);
      this.#draw(this.drawing);
    }
  }

  #click(item: Item | undefined, adding: boolean): void {
    if (!adding) this.select(item ? [item] : []);
    else if (item) {
      const others = this.selection.filter((other) => keyOf(other) !== keyOf(item));
      this.select(this.#selected.has(keyOf(item)) ? others : [...others, item]);
    }
    this.#events.emit("click", item);
  }

  #hover(item: Item | undefined): void {
    if (item === this.#hovered) return;
    this.#hovered = item;
    this.#emphasize();
    this.#events.emit("hover", item);
  }

  /** An open node cannot be dragged, since the nodes inside it would stay behind. */
  #isFixed(id: number): boolean {
    return this.drawing.diagram.nodes.some((node) => node.id === id && node.holds === "open");
  }

  #draw(drawing: Drawing, afresh = false): void {
    this.#bounds = boundsOf(drawing);
    this.#scene.draw(drawing, this.sight);
    this.#overview.show(drawing, this.#bounds);
    if (afresh) this.#open();
    else this.#look();
  }

  /** Shows all of the drawing, unless that would be a line too thin to tell anything from. */
  #open(): void {
    const { x, width, height } = this.#bounds;
    const across = this.element.clientWidth / READABLE_ZOOM;
    if (width > RIBBON * height && width > 3 * across) {
      const first = [...this.drawing.placements.values()].reduce((a, b) => (b.x < a.x ? b : a));
      this.camera.centreOn({ x: x + 0.47 * across, y: first.y }, READABLE_ZOOM);
    } else this.fit();
  }

  #look(): void {
    const { viewport, window } = this.camera;
    this.#overview.look(window);
    if (this.#scene.look(viewport, window)) this.showValues(this.#valueAt);
  }

  #emphasize(): void {
    this.#scene.emphasize({
      ...this.#marks,
      selected: this.#selected,
      hovered: this.#hovered,
      dragged: new Set(this.#dragged.keys()),
      valueAt: this.#valueAt,
    });
  }
}
