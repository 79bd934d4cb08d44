import type { Point } from "../../diagram.js";
import type { Box } from "../../drawing.js";

const LEAST_ZOOM = 0.001;
const MOST_ZOOM = 8;
/** A small graph is not blown up beyond this to fill the canvas. */
const MOST_FITTED_ZOOM = 1.6;
const MARGIN = 28;

/** A point of the drawing appears on the canvas at `x + zoom * point.x`, `y + zoom * point.y`. */
export interface Viewport extends Point {
  readonly zoom: number;
}

/** Which part of the drawing the canvas shows. */
export class Camera {
  viewport: Viewport = { x: 0, y: 0, zoom: 1 };
  readonly #canvas: Element;
  readonly #moved: (viewport: Viewport, before: Viewport) => void;
  /** The box to keep in view when the canvas is resized, until the user looks elsewhere. */
  #fitted: Box | undefined;

  constructor(canvas: Element, moved: (viewport: Viewport, before: Viewport) => void) {
    this.#canvas = canvas;
    this.#moved = moved;
  }

  /** Whether it still shows what was last fitted. */
  get isFitted(): boolean {
    return this.#fitted !== undefined;
  }

  /** The point of the drawing that lies under a point of the canvas. */
  toDrawing(point: Point): Point {
    const { x, y, zoom } = this.viewport;
    return { x: (point.x - x) / zoom, y: (point.y - y) / zoom };
  }

  /** The part of the drawing that the canvas shows. */
  get window(): Box {
    const { zoom } = this.viewport;
    return {
      ...this.toDrawing({ x: 0, y: 0 }),
      width: this.#canvas.clientWidth / zoom,
      height: this.#canvas.clientHeight / zoom,
    };
  }

  centreOn(point: Point, zoom: number = this.viewport.zoom): void {
    this.#move(aligning(point, this.#middle(), zoom));
  }

  panBy(across: number, down: number): void {
    const { x, y, zoom } = this.viewport;
    this.#move({ x: x + across, y: y + down, zoom });
  }

  /** Zooms so that what lies under `fixed`, a point of the canvas, stays there. */
  zoomBy(factor: number, fixed: Point = this.#middle()): void {
    const zoom = Math.min(MOST_ZOOM, Math.max(LEAST_ZOOM, this.viewport.zoom * factor));
    this.#move(aligning(this.toDrawing(fixed), fixed, zoom));
  }

  /** Shows all of a box. */
  fit(box: Box): void {
    const { clientWidth, clientHeight } = this.#canvas;
    const across = (clientWidth - 2 * MARGIN) / Math.max(1, box.width);
    const down = (clientHeight - 2 * MARGIN) / Math.max(1, box.height);
    const zoom = Math.max(LEAST_ZOOM, Math.min(across, down, MOST_FITTED_ZOOM));
    this.#move(aligning(middleOf(box), this.#middle(), zoom), box);
  }

  /** Centres a box, unless it can be seen already at `leastZoom` or more. */
  reveal(box: Box, leastZoom = 0): void {
    const { zoom } = this.viewport;
    if (zoom >= leastZoom && holds(this.window, box)) return;
    const closer = Math.max(zoom, leastZoom);
    // Of a box that is too wide, the start is shown.
    const width = Math.min(box.width, (this.#canvas.clientWidth - 2 * MARGIN) / closer);
    this.centreOn(middleOf({ ...box, width }), closer);
  }

  /** To be called when the canvas has changed size. */
  resized(): void {
    if (this.#fitted) this.fit(this.#fitted);
    else this.#move(this.viewport);
  }

  #middle(): Point {
    return { x: this.#canvas.clientWidth / 2, y: this.#canvas.clientHeight / 2 };
  }

  #move(viewport: Viewport, fitted?: Box): void {
    const before = this.viewport;
    this.viewport = viewport;
    this.#fitted = fitted;
    this.#moved(viewport, before);
  }
}

function aligning(inDrawing: Point, onCanvas: Point, zoom: number): Viewport {
  return { x: onCanvas.x - zoom * inDrawing.x, y: onCanvas.y - zoom * inDrawing.y, zoom };
}

/** Whether one box lies inside another. */
export function holds(outer: Box, { x, y, width, height }: Box): boolean {
  return (
    x >= outer.x &&
    y >= outer.y &&
    x + width <= outer.x + outer.width &&
    y + height <= outer.y + outer.height
  );
}

export function middleOf({ x, y, width, height }: Box): Point {
  return { x: x + width / 2, y: y + height / 2 };
}
