import type { Box, Drawing } from "../../drawing.js";
import { html, setAttributes, svg } from "../dom.js";
import { type Camera, holds } from "./camera.js";
import { sketchOf } from "./sketch.js";

const [WIDTH, HEIGHT] = [200, 130];
/** A long, thin drawing is stretched to this, so that there is something to point at. */
const THINNEST = 28;
const MOST_WIRES = 300;

/** A map of the whole drawing, while not all of it is in view. Pressing on it looks there. */
export class Overview {
  readonly #picture = svg("svg", { preserveAspectRatio: "none" });
  readonly #frame = html("div", { class: "frame" });
  readonly element = html(
    "div",
    { class: "overview", hidden: true, "aria-hidden": "true" },
    this.#picture,
    this.#frame,
  );
  #bounds: Box = { x: 0, y: 0, width: 0, height: 0 };
  /** A drawing that has not been sketched yet. */
  #waiting: Drawing | undefined;

  constructor(camera: () => Camera) {
    const { element } = this;
    const lookAt = (event: PointerEvent): void => {
      event.stopPropagation();
      if (!element.hasPointerCapture(event.pointerId)) return;
      const map = element.getBoundingClientRect();
      const { x, y, width, height } = this.#bounds;
      camera().centreOn({
        x: x + width * within((event.clientX - map.x) / map.width),
        y: y + height * within((event.clientY - map.y) / map.height),
      });
    };
    element.addEventListener("pointerdown", (event) => {
      element.setPointerCapture(event.pointerId);
      lookAt(event);
    });
    element.addEventListener("pointermove", lookAt);
  }

  show(drawing: Drawing, bounds: Box): void {
    const { x, y, width, height } = bounds;
    const scale = Math.min(WIDTH / width, HEIGHT / height);
    [this.#bounds, this.#waiting] = [bounds, drawing];
    setAttributes(this.#picture, { viewBox: `${x} ${y} ${width} ${height}` });
    this.element.style.width = `${Math.max(THINNEST, width * scale)}px`;
    this.element.style.height = `${Math.max(THINNEST, height * scale)}px`;
  }

  look(window: Box): void {
    const { x, y, width, height } = this.#bounds;
    this.element.hidden = width === 0 || holds(window, this.#bounds);
    if (this.element.hidden) return;
    if (this.#waiting)
      this.#picture.replaceChildren(
        sketchOf(this.#waiting, this.#waiting.routes.length <= MOST_WIRES),
      );
    this.#waiting = undefined;
    const [left, top] = [(window.x - x) / width, (window.y - y) / height];
    const insets = [top, 1 - left - window.width / width, 1 - top - window.height / height, left];
    this.#frame.style.inset = insets.map((share) => `${100 * within(share)}%`).join(" ");
  }
}

function within(share: number): number {
  return Math.max(0, Math.min(1, share));
}
