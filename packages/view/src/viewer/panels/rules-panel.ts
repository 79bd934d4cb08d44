import { messageOf, type NodeIndex } from "portloom/core";
import { History, type Program } from "portloom/program";
import {
  applyMatch,
  type Cost,
  explain,
  findMatches,
  type Match,
  nodeCost,
  type Rule,
} from "portloom/rewrite";
import type { Weight } from "../../models/survey.js";
import { button, icon } from "../buttons.js";
import { html, showCount } from "../dom.js";

const MOST_LISTED = 50;

/** What the rules panel asks of the viewer. */
export interface RulesHost {
  nameOf(node: number): string;
  /** The nodes at which matches are sought. */
  anchors(): Iterable<number>;
  highlight(nodes: readonly number[]): void;
  /** The program has changed, and has these new nodes. */
  changed(name: string, added: readonly number[]): void;
}

/** The panel that lists the matches of some rules, and applies one when it is clicked. */
export class RulesPanel {
  readonly #undo = button("Undo", () => this.undo(), icon("undo"));
  readonly #redo = button("Redo", () => this.redo(), icon("redo"));
  readonly #total = html("span", { class: "cost", "aria-live": "polite" });
  readonly #list = html("div", { class: "matches" });
  readonly #problem = html("p", { class: "problem", role: "alert" });
  readonly element = html(
    "section",
    { "aria-label": "Rules" },
    html("h2", {}, "Rules"),
    html(
      "div",
      { class: "actions" },
      html("div", { class: "group" }, this.#undo, this.#redo),
      this.#total,
    ),
    this.#problem,
    this.#list,
  );
  readonly #program: Program;
  readonly #rules: readonly Rule[];
  readonly #host: RulesHost;
  readonly #history: History;
  readonly #cost: Cost;
  readonly #first: number;
  readonly #unit: string;

  constructor(
    program: Program,
    rules: readonly Rule[],
    weight: Weight | undefined,
    host: RulesHost,
  ) {
    this.#program = program;
    this.#rules = rules;
    this.#host = host;
    this.#history = new History(program);
    this.#cost = nodeCost((op, data) => weight?.(op, data) ?? 1);
    this.#first = this.#cost.total(program);
    this.#unit = weight ? "in cost" : "nodes";
  }

  /** Lists every match, or with a node those that hold it, and why each other rule does not match there. */
  show(selected: number | undefined): void {
    const program = this.#program;
    const node = selected !== undefined && program.containsNode(selected) ? selected : undefined;
    const now = this.#cost.total(program);
    this.#total.textContent = `${now === this.#first ? "" : `${showCount(this.#first)} → `}${showCount(now)} ${this.#unit}`;
    this.#undo.disabled = !this.#history.canUndo;
    this.#redo.disabled = !this.#history.canRedo;
    this.#guarded(() => {
      const all = findMatches(program, this.#rules, this.#host.anchors() as Iterable<NodeIndex>);
      const matches = all.filter(({ nodes }) => node === undefined || nodes.includes(node));
      const rows: HTMLElement[] = matches.slice(0, MOST_LISTED).map((match) => this.#row(match));
      if (matches.length > MOST_LISTED)
        rows.push(
          html(
            "p",
            {},
            `${showCount(matches.length - MOST_LISTED)} more. Select a node to see its own.`,
          ),
        );
      if (all.length === 0 && node === undefined)
        rows.push(html("p", {}, "No rule matches. Select a node to see why."));
      for (const rule of this.#rules) {
        const why =
          node === undefined || matches.some((match) => match.rule === rule)
            ? undefined
            : explain(program, rule, node);
        if (why)
          rows.push(
            html("p", { class: "mismatch" }, html("strong", {}, rule.name), " ", why.message),
          );
      }
      this.#list.replaceChildren(...rows);
    });
  }

  undo(): void {
    this.#edit("undo", () => this.#history.undo());
  }

  redo(): void {
    this.#edit("redo", () => this.#history.redo());
  }

  stop(): void {
    this.#history.stop();
  }

  #row(match: Match): HTMLElement {
    const { rule, anchor, nodes, inputs } = match;
    const operands = inputs.map((port) =>
      this.#host.nameOf(this.#program.graph.portNode(port) as number),
    );
    const row = button(rule.name, () =>
      this.#edit(rule.name, () => {
        if (applyMatch(match)) return true;
        throw new Error(`The rule "${rule.name}" declined this match.`);
      }),
    );
    row.append(html("small", {}, operands.join(", ") || this.#host.nameOf(anchor)));
    for (const event of ["pointerenter", "focus"])
      row.addEventListener(event, () => this.#host.highlight(nodes));
    for (const event of ["pointerleave", "blur"])
      row.addEventListener(event, () => this.#host.highlight([]));
    return row;
  }

  #edit(name: string, change: () => boolean): void {
    const { graph } = this.#program;
    const before = new Map(graph.nodes().map((node) => [node, graph.generation(node)]));
    this.#problem.textContent = "";
    this.#guarded(() => {
      if (!change()) return;
      // The rows are stale until the new drawing is on show.
      this.#list.replaceChildren();
      this.#host.changed(
        name,
        graph.nodes().filter((node) => before.get(node) !== graph.generation(node)),
      );
    });
  }

  /** A rule is the user's code, and may throw. */
  #guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.#problem.textContent = messageOf(error);
    }
  }
}
