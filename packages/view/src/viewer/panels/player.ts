import type { Frame } from "../../models/replay.js";
import { button, icon } from "../buttons.js";
import { html, setAttributes, showCount } from "../dom.js";
import { CostPlot } from "./cost-plot.js";

const STEP_MILLISECONDS = 800;

/** The controls that step through a trace. */
export class Player {
  readonly element: HTMLElement;
  #costs: readonly number[] = [];
  readonly #length: number;
  readonly #unit: string;
  readonly #seek: (position: number) => Promise<void>;
  #plot: CostPlot | undefined;
  readonly #slider: HTMLInputElement;
  readonly #rule = html("strong", { class: "rule" });
  readonly #count = html("span");
  readonly #cost = html("span", { class: "cost" });
  readonly #play = button("Play", () => this.toggle(), icon("play"));
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** `seek` settles when a position from 0 to `length` is on show. */
  constructor(length: number, unit: string, seek: (position: number) => Promise<void>) {
    this.#length = length;
    this.#unit = unit;
    this.#seek = seek;
    this.#slider = html("input", {
      type: "range",
      max: length,
      value: 0,
      "aria-label": "Step",
    });
    this.#slider.addEventListener("input", () => this.stepBy(0));
    const buttons = [
      button("Step back", () => this.stepBy(-1), icon("back")),
      this.#play,
      button("Step forward", () => this.stepBy(1), icon("forward")),
      button("Next gain", () => this.skipToGain(), icon("gain")),
    ];
    const legend = ["matched", "removed", "added"].map((name) =>
      html("span", { class: name }, name),
    );
    this.element = html(
      "footer",
      { role: "group", "aria-label": "Trace" },
      html("div", { class: "group" }, ...buttons),
      html("div", { class: "step", "aria-live": "polite" }, this.#rule, this.#count),
      html("div", { class: "timeline" }, this.#slider),
      html("div", { class: "key" }, this.#cost, html("div", { class: "legend" }, ...legend)),
    );
  }

  /** Plots the cost at each position. */
  plot(costs: readonly number[]): void {
    this.#costs = costs;
    this.#plot = new CostPlot(costs);
    this.#slider.before(this.#plot.element);
  }

  /** Goes to the next step that makes the cost lower than it is now, or else to the end. */
  skipToGain(): void {
    const now = this.#slider.valueAsNumber;
    const next = this.#costs.findIndex((cost, at) => at > now && cost < this.#costs[now]);
    this.stepBy(next < 0 ? Infinity : next - now);
  }

  /** Goes to a position, which must be in range. */
  goTo(position: number): Promise<void> {
    this.#slider.valueAsNumber = position;
    return this.#seek(position);
  }

  /** Stops playing and moves, no farther than the ends. */
  stepBy(steps: number): void {
    this.pause();
    const position = this.#slider.valueAsNumber + steps;
    void this.goTo(Math.max(0, Math.min(this.#length, position)));
  }

  toggle(): void {
    if (this.#timer !== undefined) this.pause();
    else this.#playFrom((this.#slider.valueAsNumber + 1) % (this.#length + 1), 0);
  }

  pause(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#offer("Play");
  }

  show({ position, rule }: Frame): void {
    const count = `step ${showCount(position)} of ${showCount(this.#length)}`;
    this.#rule.textContent = this.#rule.title = rule ?? "Start";
    this.#count.textContent = count;
    const [first, cost] = [this.#costs[0], this.#costs[position]].map(showCount);
    this.#cost.textContent = `${position === 0 ? cost : `${first} → ${cost}`} ${this.#unit}`;
    this.#slider.setAttribute("aria-valuetext", `${count}: ${rule ?? "start"}`);
    this.#plot?.pointAt(position);
  }

  #playFrom(position: number, delay: number): void {
    this.#offer("Pause");
    const timer = setTimeout(async () => {
      await this.goTo(position);
      if (this.#timer !== timer) return;
      if (position < this.#length) this.#playFrom(position + 1, STEP_MILLISECONDS);
      else this.pause();
    }, delay);
    this.#timer = timer;
  }

  #offer(action: "Play" | "Pause"): void {
    if (this.#play.title === action) return;
    setAttributes(this.#play, { title: action, "aria-label": action });
    this.#play.replaceChildren(icon(action === "Play" ? "play" : "pause"));
  }
}
