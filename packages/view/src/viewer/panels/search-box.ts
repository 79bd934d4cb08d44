import { html, setAttributes } from "../dom.js";

/** A node that a search found. */
export interface Found {
  readonly node: number;
  readonly label: string;
}

/** A text field that lists the nodes whose names fit what is typed. */
export class SearchBox {
  readonly #field = html("input", {
    type: "search",
    role: "combobox",
    placeholder: "Search",
    autocomplete: "off",
    spellcheck: "false",
    "aria-label": "Search by name",
    "aria-controls": "found",
    "aria-expanded": "false",
  });
  readonly #list = html("ul", {
    id: "found",
    role: "listbox",
    "aria-label": "Nodes found",
    hidden: true,
  });
  readonly element = html("div", { class: "search" }, this.#field, this.#list);
  readonly #choose: (node: number) => void;
  #found: readonly Found[] = [];
  #active = 0;

  constructor(find: (text: string) => readonly Found[], choose: (node: number) => void) {
    this.#choose = choose;
    this.#field.addEventListener("input", () => {
      const text = this.#field.value.trim();
      this.#show(text === "" ? undefined : find(text));
    });
    this.#field.addEventListener("blur", () => this.#show(undefined));
    this.#field.addEventListener("keydown", (event) => {
      if (event.key === "Enter") this.#pick(this.#active);
      else if (event.key === "ArrowDown") this.#activate(this.#active + 1);
      else if (event.key === "ArrowUp") this.#activate(this.#active - 1);
      else return;
      event.preventDefault();
    });
    // The field keeps the focus, or the list would close before the click arrived.
    this.#list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  focus(): void {
    this.#field.focus();
    this.#field.select();
  }

  /** `undefined` closes the list. */
  #show(found: readonly Found[] | undefined): void {
    this.#found = found ?? [];
    const rows = this.#found.map(({ node, label }, index) => {
      const cells = [html("span", {}, label), html("small", {}, `#${node}`)];
      const row = html("li", { id: `found-${index}`, role: "option" }, ...cells);
      row.addEventListener("click", () => this.#pick(index));
      return row;
    });
    if (found?.length === 0)
      rows.push(html("li", { role: "presentation" }, "No node has that name"));
    this.#list.replaceChildren(...rows);
    this.#list.hidden = !found;
    setAttributes(this.#field, {
      "aria-expanded": String(!!found),
      "aria-activedescendant": false,
    });
    this.#activate(0);
  }

  #activate(index: number): void {
    if (index < 0 || index >= this.#found.length) return;
    this.#active = index;
    for (const [at, row] of [...this.#list.children].entries()) {
      row.setAttribute("aria-selected", String(at === index));
    }
    this.#field.setAttribute("aria-activedescendant", `found-${index}`);
  }

  #pick(index: number): void {
    const found = this.#found[index];
    if (!found) return;
    this.#show(undefined);
    this.#choose(found.node);
  }
}
