import type { Diagram, PinRef } from "../../diagram.js";
import { textOf } from "../../models/fields.js";
import { shortened } from "../../pictures/text.js";
import { button } from "../buttons.js";
import { html } from "../dom.js";
import type { Item } from "../events.js";
import type { Fact, Sight } from "../subjects/subject.js";

const MOST_LINKS = 12;
const LINK_WIDTH = 120;

/** What the inspector asks of the viewer. */
export interface InspectorHost {
  facts(node: number): Fact[];
  valueAt(output: PinRef): unknown;
  goTo(node: number): void;
  expand(node: number): void;
  unfold(node: number): void;
}

/** The panel that describes the selection. */
export class Inspector {
  readonly #body = html("div", { "aria-live": "polite" });
  readonly element = html(
    "section",
    { "aria-label": "Inspector" },
    html("h2", {}, "Inspector"),
    this.#body,
  );
  readonly #host: InspectorHost;

  constructor(host: InspectorHost) {
    this.#host = host;
  }

  show(selection: readonly Item[], { drawing: { diagram }, frontier, frame }: Sight): void {
    const item = selection.at(-1);
    if (!item) {
      this.#body.replaceChildren(html("p", {}, "Select a node or a wire."));
      return;
    }
    const parts = item.kind === "node" ? this.#node(item.node, diagram) : this.#wire(item, diagram);
    if (item.kind === "node" && frontier?.has(item.node)) {
      parts.push(button("Show neighbours", () => this.#host.expand(item.node)));
    }
    const node = diagram.nodes.find(({ id }) => item.kind === "node" && id === item.node);
    if (node?.holds && !frame)
      parts.push(
        button(node.holds === "open" ? "Close" : "Open", () => this.#host.unfold(node.id)),
      );
    if (selection.length > 1)
      parts.push(html("p", {}, `and ${selection.length - 1} more selected`));
    this.#body.replaceChildren(...parts);
  }

  #node(id: number, diagram: Diagram): HTMLElement[] {
    const node = diagram.nodes.find((each) => each.id === id);
    if (!node) return [];
    const sources = diagram.nets
      .flatMap(({ source, readers }) => readers.map((reader) => ({ source, reader })))
      .filter(({ reader }) => reader.node === id)
      .sort((a, b) => a.reader.pin - b.reader.pin)
      .map(({ source }) => source);
    const readers = diagram.nets.flatMap((net) => (net.source.node === id ? net.readers : []));
    const rows = [
      ...this.#host.facts(id).flatMap(([name, text]) => row(name, [text])),
      ...this.#values(node.outputs.map((_, pin) => ({ node: id, pin }))),
      ...row("reads", this.#links(sources, diagram)),
      ...row("feeds", this.#links(readers, diagram)),
    ];
    return [html("h3", {}, node.label, " ", html("small", {}, `#${id}`)), html("dl", {}, ...rows)];
  }

  #wire({ net }: Item & { kind: "wire" }, diagram: Diagram): HTMLElement[] {
    const rows = [
      ...this.#values([net.source]),
      ...row("from", this.#links([net.source], diagram)),
      ...row("to", this.#links(net.readers, diagram)),
    ];
    return [html("h3", {}, net.label ?? "Wire"), html("dl", {}, ...rows)];
  }

  #values(outputs: readonly PinRef[]): HTMLElement[] {
    const values = outputs.map((output) => this.#host.valueAt(output));
    return values.includes(undefined) ? [] : row("value", values.map(textOf));
  }

  #links(pins: readonly PinRef[], { nodes }: Diagram): HTMLElement[] {
    const ids = [...new Set(pins.map(({ node }) => node))];
    const links: HTMLElement[] = ids.slice(0, MOST_LINKS).map((id) => {
      const label = nodes.find((node) => node.id === id)?.label.split("\n")[0] || `#${id}`;
      return button(shortened(label, LINK_WIDTH), () => this.#host.goTo(id));
    });
    if (ids.length > MOST_LINKS) links.push(html("small", {}, `${ids.length - MOST_LINKS} more`));
    return links;
  }
}

function row(name: string, cells: readonly (HTMLElement | string)[]): HTMLElement[] {
  if (cells.length === 0) return [];
  const parts = cells.map((cell) => (typeof cell === "string" ? html("span", {}, cell) : cell));
  return [html("dt", {}, name), html("dd", {}, ...parts)];
}
