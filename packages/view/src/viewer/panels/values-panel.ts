import { messageOf } from "portloom/core";
import type { PinRef } from "../../diagram.js";
import { ViewError } from "../../errors.js";
import { type Field, fieldsByName } from "../../models/fields.js";
import type { Probe } from "../../models/probe.js";
import { button } from "../buttons.js";
import { html, setAttributes, showCount } from "../dom.js";
import type { ViewerOptions } from "../options.js";
import type { Probing, Sight, Subject } from "../subjects/subject.js";

/** Of more inputs or outputs than this, only those in the drawing are listed. */
const MOST_FIELDS = 40;

type Control = HTMLInputElement | HTMLSelectElement;

/** The panel in which a program's inputs are set and its outputs are read. */
export class ValuesPanel {
  readonly #switch = html("input", {
    type: "checkbox",
    role: "switch",
    "aria-label": "Show values",
  });
  readonly #fields = html("div", { class: "fields" });
  readonly #problem = html("p", { class: "problem", role: "alert" });
  readonly #cycle = html("span");
  readonly #clock = html(
    "div",
    { class: "actions", hidden: true },
    html(
      "div",
      { class: "group" },
      button("Clock", () => this.tick()),
      button("Reset", () => this.#restart()),
    ),
    this.#cycle,
  );
  readonly element = html(
    "section",
    { "aria-label": "Values" },
    html("label", { class: "heading" }, html("h2", {}, "Values"), this.#switch),
    this.#fields,
    this.#clock,
    this.#problem,
  );
  readonly #subject: Subject;
  readonly #changed: () => void;
  /** What the user has entered, which each version of a traced program is given in turn. */
  readonly #entered = new Map<string, string>();
  readonly #results = new Map<string, HTMLElement>();
  readonly #controls = new Map<string, Control>();
  /** Why each input that has no value was refused. */
  readonly #refusals = new Map<string, string>();
  #probing: Probing | undefined;
  #listed: unknown;

  constructor(subject: Subject, inputs: ViewerOptions["inputs"], changed: () => void) {
    this.#subject = subject;
    this.#changed = changed;
    const waits = subject.isSlowToProbe && inputs === undefined;
    this.#probing = waits ? undefined : subject.probing();
    const probe = this.#probing?.probe;
    this.element.hidden = !waits && (!probe || probe.inputs.length + probe.outputs.length === 0);
    for (const [name, value] of Object.entries(inputs ?? {})) {
      const refusal = probe ? this.#enter(name, String(value)) : "Only a program has inputs.";
      if (refusal !== undefined) throw new ViewError("invalid-input", refusal);
    }
    this.#switch.addEventListener("change", changed);
  }

  /** The value at an output of a node in the drawing, while values are shown. */
  valueAt(output: PinRef): unknown {
    return this.#switch.checked ? this.#probing?.valueAt(output) : undefined;
  }

  /** Flips a node, if it is a boolean input. */
  toggle(node: number): void {
    if (this.element.hidden) return;
    const { probe, indexOf } = this.#probing ?? {};
    const field = probe?.toggle(indexOf?.(node) ?? -1);
    const text = field && probe?.text(field);
    if (field === undefined || text === undefined) return;
    this.#enter(field.name, text);
    const control = this.#controls.get(field.name);
    if (control instanceof HTMLInputElement && field.kind === "boolean")
      control.checked = text === "1";
    else if (control) control.value = text;
    this.#changed();
  }

  /** Clocks every stateful node once. */
  tick(): void {
    if (this.#clock.hidden) return;
    this.#switch.checked = true;
    try {
      this.#follow();
      this.#probing?.probe.tick();
      this.#changed();
    } catch (error) {
      this.#problem.textContent = `The clock did not tick. ${messageOf(error)}`;
    }
  }

  /** Brings the values up to date with the subject and the inputs. */
  update(sight: Sight): void {
    if (this.element.hidden) return;
    const shown = this.#switch.checked;
    try {
      if (shown) this.#follow();
      this.#problem.textContent =
        [...this.#refusals.values()].at(-1) ?? ((shown && this.#probing?.probe.reason) || "");
    } catch (error) {
      this.#probing = undefined;
      this.#problem.textContent = `No values here. ${messageOf(error)}`;
    }
    const probe = this.#probing?.probe;
    this.#clock.hidden = !probe?.isClocked;
    this.#cycle.textContent = `cycle ${probe?.ticks}`;
    if (probe && this.#listed !== sight.stage) this.#list(probe, sight);
    const outputs = fieldsByName(probe?.outputs ?? []);
    for (const [name, result] of this.#results) {
      const field = outputs.get(name);
      result.textContent = (shown && field ? probe?.text(field) : undefined) ?? "–";
      result.title = result.textContent;
    }
  }

  #follow(): void {
    const probing = this.#subject.probing();
    if (probing?.probe === this.#probing?.probe) return;
    this.#probing = probing;
    for (const [name, text] of this.#entered) probing?.probe.set(name, text);
    for (const name of this.#refusals.keys()) probing?.probe.unset(name);
  }

  #restart(): void {
    this.#probing?.probe.restart();
    this.#changed();
  }

  /** Returns why the text is refused, if it is. */
  #enter(name: string, text: string): string | undefined {
    const refusal = this.#probing?.probe.set(name, text);
    if (refusal === undefined) this.#refusals.delete(name);
    else {
      this.#refusals.set(name, refusal);
      this.#probing?.probe.unset(name);
    }
    this.#entered.set(name, text);
    this.#switch.checked = true;
    return refusal;
  }

  #list(probe: Probe, { drawing, stage }: Sight): void {
    this.#listed = stage;
    const drawn = new Set(drawing.diagram.nodes.map(({ id }) => this.#probing?.indexOf(id)));
    const some = (fields: readonly Field[]): readonly Field[] =>
      fields.length <= MOST_FIELDS
        ? fields
        : fields.filter(({ parts }) => parts.some(({ terminal }) => drawn.has(terminal.node)));
    const [inputs, outputs] = [some(probe.inputs), some(probe.outputs)];
    this.#results.clear();
    for (const { name } of outputs) this.#results.set(name, html("output", { "aria-live": "off" }));
    const rows: HTMLElement[] = [
      ...inputs.map((field) => labelled(field.name, this.#control(field, probe))),
      ...[...this.#results].map(([name, result]) => labelled(name, result)),
    ];
    const unlisted = probe.inputs.length + probe.outputs.length - rows.length;
    if (unlisted > 0) rows.push(html("p", {}, `${showCount(unlisted)} more are out of view.`));
    this.#fields.replaceChildren(...rows);
  }

  #control(field: Field, probe: Probe): Control {
    const text = this.#entered.get(field.name) ?? probe.text(field) ?? "";
    const control = controlFor(field, text);
    setAttributes(control, { "aria-invalid": this.#refusals.has(field.name) && "true" });
    this.#controls.set(field.name, control);
    control.addEventListener("input", () => {
      const typed =
        field.kind === "boolean" ? (control as HTMLInputElement).checked : control.value;
      const refusal = this.#enter(field.name, String(typed));
      setAttributes(control, { "aria-invalid": refusal !== undefined && "true" });
      this.#changed();
    });
    return control;
  }
}

function controlFor({ kind, choices = [] }: Field, text: string): Control {
  if (kind === "boolean")
    return html("input", { type: "checkbox", checked: /^(1|true)$/.test(text) });
  if (kind !== "choice") return html("input", { type: "text", value: text, spellcheck: "false" });
  const options = choices.map((choice) => html("option", { selected: choice === text }, choice));
  return html("select", {}, ...options);
}

function labelled(name: string, control: HTMLElement): HTMLElement {
  return html("label", {}, html("span", { title: name }, name), control);
}
