import type { Theme } from "../pictures/index.js";
import { STYLESHEET } from "../pictures/shapes.js";
import { html } from "./dom.js";
import { VIEWER_STYLES } from "./styles.js";

/** The parts that a shell arranges. */
export interface Parts {
  readonly tools: readonly HTMLElement[];
  readonly canvas: HTMLElement;
  readonly panels: readonly HTMLElement[];
  readonly player: HTMLElement | undefined;
}

/** The frame around a viewer's parts. Its shadow root keeps its styles and the page's apart. */
export class Shell {
  readonly host = html("div", { class: "portloom-viewer" });
  readonly root: HTMLElement;
  readonly #notice = html("p", { class: "notice", role: "status" });

  constructor({ tools, canvas, panels, player }: Parts, theme: Theme) {
    this.root = html(
      "div",
      { class: "portloom", "data-theme": theme },
      html(
        "div",
        { class: "stage" },
        html("div", { class: "tools" }, ...tools),
        canvas,
        this.#notice,
      ),
      html("aside", { "aria-label": "Details" }, ...panels),
      player ?? "",
    );
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(`${STYLESHEET}\n${VIEWER_STYLES}`);
    const shadow = this.host.attachShadow({ mode: "open" });
    shadow.adoptedStyleSheets = [sheet];
    shadow.append(this.root);
  }

  setTheme(theme: Theme): void {
    this.root.dataset.theme = theme;
  }

  /** Whichever of light and dark is on show. */
  get theme(): "light" | "dark" {
    return getComputedStyle(this.root).colorScheme === "dark" ? "dark" : "light";
  }

  /** Changes to whichever of light and dark is not on show. */
  flipTheme(): void {
    this.setTheme(this.theme === "dark" ? "light" : "dark");
  }

  setBusy(busy: boolean): void {
    this.root.setAttribute("aria-busy", String(busy));
  }

  /** Shows a message under the canvas, or with `undefined` takes it away. */
  say(message: string | undefined, isProblem = false): void {
    this.#notice.textContent = message ?? "";
    this.#notice.classList.toggle("problem", isProblem);
  }
}
