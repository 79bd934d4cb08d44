import type { Point } from "../../diagram.js";
import type { Item } from "../events.js";
import type { Camera } from "./camera.js";

/** A press that moves less than this many pixels is a click. */
const CLICK_SLACK = 4;
const ZOOM_PER_PIXEL = 0.002;
/** Browsers report a pinch on a touchpad as a slow wheel with the control key held. */
const PINCH_ZOOM_PER_PIXEL = 0.01;
const PIXELS_PER_LINE = 16;

/** What the pointer can do, apart from moving the camera. */
export interface GestureHandler {
  itemAt(target: EventTarget | null): Item | undefined;
  hover(item: Item | undefined): void;
  click(item: Item | undefined, adding: boolean): void;
  doubleClick(item: Item | undefined): void;
  /** Whether dragging a node moves the view, as dragging the background does. */
  isFixed(node: number): boolean;
  /** `offset` is how far the pointer has come since it was pressed, in the drawing's units. */
  drag(node: number, offset: Point): void;
  drop(): void;
}

interface Press {
  readonly item: Item | undefined;
  readonly start: Point;
  moved: boolean;
}

/** Turns the mouse, pen and fingers on a canvas into pans, zooms, clicks and drags. */
export function watchGestures(canvas: HTMLElement, camera: Camera, handler: GestureHandler): void {
  const pointers = new Map<number, Point>();
  // Kept after the release, since a double click under pointer capture has the canvas as its target.
  let press: Press | undefined;

  function pointOf({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  function pinch(from: Point, to: Point, other: Point): void {
    camera.panBy((to.x - from.x) / 2, (to.y - from.y) / 2);
    const between = { x: (to.x + other.x) / 2, y: (to.y + other.y) / 2 };
    camera.zoomBy(distance(to, other) / Math.max(1, distance(from, other)), between);
  }

  function move(held: Press, last: Point, to: Point): void {
    if (!held.moved && distance(held.start, to) < CLICK_SLACK) return;
    const from = held.moved ? last : held.start;
    held.moved = true;
    if (held.item?.kind === "node" && !handler.isFixed(held.item.node)) {
      const { zoom } = camera.viewport;
      handler.drag(held.item.node, {
        x: (to.x - held.start.x) / zoom,
        y: (to.y - held.start.y) / zoom,
      });
    } else camera.panBy(to.x - from.x, to.y - from.y);
  }

  function release(event: PointerEvent): void {
    if (!pointers.delete(event.pointerId) || !press) return;
    if (press.moved) handler.drop();
    else if (event.type === "pointerup") {
      handler.click(press.item, event.shiftKey || event.ctrlKey || event.metaKey);
    }
  }

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    const start = pointOf(event);
    pointers.set(event.pointerId, start);
    const alone = pointers.size === 1;
    press = { item: alone ? handler.itemAt(event.target) : undefined, start, moved: !alone };
  });
  canvas.addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last || !press) return handler.hover(handler.itemAt(event.target));
    const point = pointOf(event);
    pointers.set(event.pointerId, point);
    const other = [...pointers.values()].find((each) => each !== point);
    if (other) pinch(last, point, other);
    else move(press, last, point);
  });
  canvas.addEventListener("pointerup", release);
  canvas.addEventListener("pointercancel", release);
  canvas.addEventListener("pointerleave", () => handler.hover(undefined));
  canvas.addEventListener("dblclick", () => handler.doubleClick(press?.item));
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : PIXELS_PER_LINE);
      const rate = event.ctrlKey ? PINCH_ZOOM_PER_PIXEL : ZOOM_PER_PIXEL;
      camera.zoomBy(Math.exp(-pixels * rate), pointOf(event));
    },
    { passive: false },
  );
}

function distance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}
