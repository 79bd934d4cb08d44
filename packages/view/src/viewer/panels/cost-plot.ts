import { html, setAttributes, svg } from "../dom.js";

const WIDTH = 1000;
const HEIGHT = 100;

/** The cost at each position of a trace, as a line with a cursor. It stretches to its room. */
export class CostPlot {
  readonly element: HTMLElement;
  readonly #cursor = svg("line", { class: "cursor", y1: 0, y2: HEIGHT });
  readonly #last: number;

  constructor(costs: readonly number[]) {
    this.#last = Math.max(1, costs.length - 1);
    const known = costs.filter(Number.isFinite);
    const least = known.reduce((a, b) => Math.min(a, b), Infinity);
    const range = known.reduce((a, b) => Math.max(a, b), -Infinity) - least || 1;
    const stride = Math.ceil(costs.length / WIDTH);
    const points = costs.flatMap((cost, at) => {
      if (!Number.isFinite(cost) || (at % stride !== 0 && at !== this.#last)) return [];
      return `${this.#across(at)},${HEIGHT * (0.85 - (0.75 * (cost - least)) / range)}`;
    });
    const line = points.join(" ");
    const picture = svg(
      "svg",
      {
        viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
        preserveAspectRatio: "none",
        role: "img",
        "aria-label": `Cost goes from ${known[0]} to ${known.at(-1)}`,
      },
      svg("polygon", { points: `0,${HEIGHT} ${line} ${WIDTH},${HEIGHT}` }),
      svg("polyline", { points: line }),
      this.#cursor,
    );
    this.element = html("div", { class: "plot" }, picture);
  }

  pointAt(position: number): void {
    setAttributes(this.#cursor, { x1: this.#across(position), x2: this.#across(position) });
  }

  #across(position: number): number {
    return (WIDTH * position) / this.#last;
  }
}
