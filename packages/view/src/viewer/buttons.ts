import { html, svg } from "./dom.js";

/** Path data for a square of 16 pixels. */
const ICONS = {
  plus: "M3 8H13M8 3V13",
  minus: "M3 8H13",
  fit: "M2 6V2H6M10 2H14V6M14 10V14H10M6 14H2V10",
  theme: "M13.5 9.5A5.8 5.8 0 1 1 6.5 2.5A5 5 0 0 0 13.5 9.5Z",
  back: "M12 3.5V12.5L6 8ZM3.5 3.5V12.5",
  forward: "M4 3.5V12.5L10 8ZM12.5 3.5V12.5",
  gain: "M2.5 4L7 8L2.5 12M8.5 4L13 8L8.5 12",
  save: "M8 2V10M4.5 7L8 10.5L11.5 7M2.5 13.5H13.5",
  undo: "M6 3L2.5 6.5L6 10M2.5 6.5H10A3.2 3.2 0 0 1 10 13H8",
  redo: "M10 3L13.5 6.5L10 10M13.5 6.5H6A3.2 3.2 0 0 0 6 13H8",
  play: "M5 3V13L13 8Z",
  pause: "M5.5 3.5V12.5M10.5 3.5V12.5",
} as const;

/** A small picture that assistive technology ignores. */
export function icon(name: keyof typeof ICONS): SVGElement {
  const attributes = { class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true" };
  return svg("svg", attributes, svg("path", { d: ICONS[name] }));
}

/** A button that shows its label, or else an icon with the label as its tooltip. */
export function button(label: string, press: () => void, picture?: SVGElement): HTMLButtonElement {
  const element = picture
    ? html("button", { type: "button", title: label, "aria-label": label }, picture)
    : html("button", { type: "button" }, label);
  element.addEventListener("click", press);
  return element;
}
