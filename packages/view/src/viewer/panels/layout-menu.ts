import type { Layout } from "../../drawing.js";
import { ViewError } from "../../errors.js";
import { forceLayout, layered, randomLayout } from "../../layout/index.js";
import { schematic } from "../../schematic/index.js";
import { html } from "../dom.js";
import type { ViewerOptions } from "../options.js";

const SCHEMATIC_SECONDS = 2;

/** Each call stops the one before, whose drawing will not be shown and would take from its time. */
function briefSchematic(): Layout {
  let running: AbortController | undefined;
  return (diagram) => {
    running?.abort();
    running = new AbortController();
    return schematic({ seconds: SCHEMATIC_SECONDS, signal: running.signal })(diagram);
  };
}

/** The choice of layouts. */
export class LayoutMenu {
  readonly element = html("select", { "aria-label": "Layout", title: "Layout" });
  readonly #layouts: Map<string, Layout>;

  constructor({ layout = "layered", layouts = {} }: ViewerOptions, changed: () => void) {
    this.#layouts = new Map([
      ["layered", layered()],
      ["schematic", briefSchematic()],
      ["force", forceLayout()],
      ["random", randomLayout()],
      ...Object.entries(layouts),
    ]);
    this.choose(layout);
    this.element.addEventListener("change", changed);
  }

  get layout(): Layout {
    return this.#layouts.get(this.element.value) as Layout;
  }

  /** Chooses a layout by name, or a function, which is listed as "custom" if it has no name here. */
  choose(layout: Layout | string): void {
    const name = typeof layout === "string" ? layout : this.#enrol(layout);
    const names = [...this.#layouts.keys()];
    if (!names.includes(name)) {
      const message = `There is no layout named "${name}". Choose from: ${names.join(", ")}.`;
      throw new ViewError("unknown-layout", message);
    }
    this.element.replaceChildren(...names.map((value) => html("option", { value }, value)));
    this.element.value = name;
  }

  #enrol(layout: Layout): string {
    const name = [...this.#layouts].find(([, known]) => known === layout)?.[0] ?? "custom";
    this.#layouts.set(name, layout);
    return name;
  }
}
