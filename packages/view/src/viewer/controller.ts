import { type Graph, messageOf, nextTask } from "portloom/core";
import { Program } from "portloom/program";
import { GRID, type Point } from "../diagram.js";
import type { Layout } from "../drawing.js";
import { ViewError } from "../errors.js";
import { toSvg } from "../pictures/svg.js";
import { button, icon } from "./buttons.js";
import { Canvas, READABLE_ZOOM } from "./canvas/canvas.js";
import { html } from "./dom.js";
import { Emitter } from "./events.js";
import { watchKeys } from "./keyboard.js";
import type { ViewerOptions } from "./options.js";
import { Inspector } from "./panels/inspector.js";
import { LayoutMenu } from "./panels/layout-menu.js";
import { Player } from "./panels/player.js";
import { RulesPanel } from "./panels/rules-panel.js";
import { SearchBox } from "./panels/search-box.js";
import { ValuesPanel } from "./panels/values-panel.js";
import { download, stillOf } from "./save.js";
import { Shell } from "./shell.js";
import { GraphSubject } from "./subjects/graph-subject.js";
import type { Sight, Subject } from "./subjects/subject.js";
import { TraceSubject } from "./subjects/trace-subject.js";

const ZOOM_STEP = 1.25;
const PAN_STEP = 60;

/** Joins the parts of a viewer, and keeps them showing the same thing. */
export class Controller {
  readonly events = new Emitter();
  readonly canvas: Canvas;
  readonly menu: LayoutMenu;
  readonly shell: Shell;
  readonly #subject: Subject;
  readonly #player: Player | undefined;
  readonly #values: ValuesPanel;
  readonly #rules: RulesPanel | undefined;
  readonly #destroyed = new AbortController();
  readonly #inspector: Inspector;
  readonly #search: SearchBox;
  readonly #resizing = new ResizeObserver(() => this.canvas.camera.resized());
  #shownLayout: Layout | undefined;
  #latest: Promise<void> = Promise.resolve();
  #requests = 0;

  constructor(graph: Graph, options: ViewerOptions) {
    if (options.rules && (options.trace || !(graph instanceof Program)))
      throw new ViewError("invalid-option", "`rules` needs a program, and cannot go with a trace.");
    const trace = options.trace && new TraceSubject(options.trace, options);
    const subject = trace ?? new GraphSubject(graph, options);
    this.#subject = subject;
    this.#player =
      trace &&
      new Player(trace.replay.length, options.cost ? "in cost" : "nodes", (position) => {
        trace.position = position;
        return this.refresh();
      });
    trace?.replay.survey.then(
      ({ costs }) => this.#player?.plot(costs),
      () => {},
    );
    this.canvas = new Canvas(options, this.events);
    this.menu = new LayoutMenu(options, () => this.refresh());
    this.#values = new ValuesPanel(subject, options.inputs, () => this.#showValues());
    this.#search = new SearchBox(
      (text) => subject.search(text),
      (node) => this.#goTo(node),
    );
    this.#inspector = new Inspector({
      facts: (node) => subject.facts(node),
      valueAt: (output) => this.#values.valueAt(output),
      goTo: (node) => this.#goTo(node),
      expand: (node) => this.#alter(node, subject.expand(node)),
      unfold: (node) => this.#alter(node, subject.unfold(node)),
    });
    this.#rules =
      options.rules && this.#rulesPanel(graph as Program, subject as GraphSubject, options);
    const parts = {
      tools: this.#tools(),
      canvas: this.canvas.element,
      panels: [this.#rules, this.#values, this.#inspector].flatMap((panel) => panel?.element ?? []),
      player: this.#player?.element,
    };
    this.shell = new Shell(parts, options.theme ?? "auto");
    this.#listen();
  }

  /** Draws the subject anew. Of requests that overlap, only the last is shown, and all wait for it. */
  refresh(): Promise<void> {
    this.#latest = this.#redraw(++this.#requests);
    return this.#latest;
  }

  async select(nodes: readonly number[]): Promise<void> {
    await this.#latest;
    if (nodes.length > 0 && this.#subject.reveal(nodes[0])) await this.refresh();
    const missing = nodes.find((node) => !this.canvas.drawing.placements.has(node));
    if (missing !== undefined) {
      throw new ViewError("unknown-node", `There is no node ${missing} in view to select.`);
    }
    this.canvas.select(nodes.map((node) => ({ kind: "node", node })));
    this.canvas.reveal(nodes, READABLE_ZOOM);
  }

  async seek(position: number): Promise<void> {
    const last = this.#subject instanceof TraceSubject ? this.#subject.replay.length : 0;
    if (!this.#player || !Number.isInteger(position) || position < 0 || position > last) {
      const reason = this.#player ? `positions run from 0 to ${last}` : "the viewer has no trace";
      throw new ViewError("invalid-position", `Cannot go to position ${position}: ${reason}.`);
    }
    this.#player.pause();
    await this.#player.goTo(position);
  }

  toSvg(): string {
    const { drawing, sight } = this.canvas;
    return toSvg(
      stillOf(drawing, sight.frame, (output) => this.#values.valueAt(output)),
      { theme: this.shell.theme },
    );
  }

  destroy(): void {
    this.#destroyed.abort();
    this.#rules?.stop();
    this.#requests++;
    this.#latest = Promise.resolve();
    this.#player?.pause();
    this.#resizing.disconnect();
    this.shell.host.remove();
  }

  async #redraw(request: number): Promise<void> {
    this.shell.setBusy(true);
    // Input is handled first, so that a dragged slider does not lay out every position it passes.
    await new Promise((resolve) => setTimeout(resolve));
    try {
      const { layout } = this.menu;
      const sight = request === this.#requests ? await this.#subject.sight(layout) : undefined;
      await nextTask();
      if (sight && request === this.#requests) this.#show(sight, layout);
    } catch (error) {
      if (request === this.#requests) this.events.emit("error", error);
    }
    if (request === this.#requests) this.shell.setBusy(false);
    else await this.#latest;
  }

  #show(sight: Sight, layout: Layout): void {
    const { canvas } = this;
    const { frame, notice, drawing } = sight;
    const before = canvas.sight;
    const afresh = sight.stage !== before.stage || layout !== this.#shownLayout;
    this.#shownLayout = layout;
    this.shell.say(drawing.diagram.nodes.length === 0 ? "This graph has no nodes." : notice);
    canvas.show(sight, afresh);
    this.#showValues();
    this.#rules?.show(canvas.current);
    if (
      sight.start !== undefined &&
      before.stage === undefined &&
      canvas.camera.viewport.zoom < READABLE_ZOOM / 2
    )
      canvas.reveal([sight.start], READABLE_ZOOM);
    if (!frame) return;
    if (!canvas.camera.isFitted) canvas.reveal([...frame.matched, ...frame.added]);
    this.#player?.show(frame);
    if (frame.position !== (before.frame?.position ?? 0)) this.events.emit("step", frame.position);
  }

  #showValues(): void {
    this.#values.update(this.canvas.sight);
    this.canvas.showValues((output) => this.#values.valueAt(output));
    this.#inspector.show(this.canvas.selection, this.canvas.sight);
  }

  #goTo(node: number): void {
    this.canvas.element.focus({ preventScroll: true });
    this.select([node]).catch((error) => this.events.emit("error", error));
  }

  /** Shows what lies behind a node: its hidden neighbours, or else what it holds. */
  #enter(node: number | undefined): void {
    if (node !== undefined)
      void this.#alter(node, this.#subject.expand(node) || this.#subject.unfold(node));
  }

  async #alter(node: number, hasChanged: boolean): Promise<void> {
    if (!hasChanged) return;
    await this.refresh();
    this.canvas.element.focus({ preventScroll: true });
    if (!this.canvas.drawing.placements.has(node)) return;
    this.canvas.select([{ kind: "node", node }]);
    this.canvas.reveal([node], READABLE_ZOOM / 2);
  }

  #rulesPanel(
    program: Program,
    subject: GraphSubject,
    { rules = [], cost }: ViewerOptions,
  ): RulesPanel {
    const { canvas } = this;
    return new RulesPanel(program, rules, cost, {
      nameOf: (node) => subject.nameOf(node),
      anchors: () => subject.shown,
      highlight(nodes) {
        canvas.mark("matched", nodes);
        canvas.reveal(nodes);
      },
      changed: async (name, added) => {
        subject.startOver(
          added[0] ?? [...subject.shown].find((node) => program.containsNode(node)),
        );
        canvas.select([]);
        canvas.mark("matched", []);
        const shown = this.refresh();
        this.events.emit("rewrite", name);
        await shown;
        canvas.mark("added", added);
        canvas.reveal(added);
      },
    });
  }

  #tools(): HTMLElement[] {
    const { camera } = this.canvas;
    const zooming = [
      button("Zoom out", () => camera.zoomBy(1 / ZOOM_STEP), icon("minus")),
      button("Zoom in", () => camera.zoomBy(ZOOM_STEP), icon("plus")),
      button("Fit", () => this.canvas.fit(), icon("fit")),
    ];
    return [
      this.#search.element,
      this.menu.element,
      html("div", { class: "group" }, ...zooming),
      button("Save as SVG", () => download(this.toSvg()), icon("save")),
      button("Switch theme", () => this.shell.flipTheme(), icon("theme")),
    ];
  }

  #listen(): void {
    const { canvas, events } = this;
    this.#resizing.observe(canvas.element);
    events.on("select", (selection) => {
      this.#inspector.show(selection, canvas.sight);
      this.#rules?.show(canvas.current);
    });
    events.on("click", (item) => item?.kind === "node" && this.#values.toggle(item.node));
    events.on("error", (error) => this.shell.say(messageOf(error), true));
    events.on("doubleclick", (item) => {
      if (item === undefined) canvas.fit();
      else if (item.kind === "node") this.#enter(item.node);
    });
    const commands = new Map<string, () => void>([
      ["+", () => canvas.camera.zoomBy(ZOOM_STEP)],
      ["=", () => canvas.camera.zoomBy(ZOOM_STEP)],
      ["-", () => canvas.camera.zoomBy(1 / ZOOM_STEP)],
      ["f", () => canvas.fit()],
      ["t", () => this.shell.flipTheme()],
      ["/", () => this.#search.focus()],
      ["Escape", () => canvas.select([])],
      ["Enter", () => this.#enter(canvas.current)],
      ["s", () => download(this.toSvg())],
      ["c", () => this.#values.tick()],
    ]);
    const player = this.#player;
    if (player) {
      commands.set("[", () => player.stepBy(-1)).set("]", () => player.stepBy(1));
      commands
        .set("Home", () => player.stepBy(-Infinity))
        .set("End", () => player.stepBy(Infinity));
      commands.set(" ", () => player.toggle()).set("g", () => player.skipToGain());
    }
    const rules = this.#rules;
    if (rules) commands.set("Mod+z", () => rules.undo()).set("Mod+Shift+z", () => rules.redo());
    watchKeys(
      this.shell.host,
      commands,
      (direction, shift) => this.#arrow(direction, shift),
      this.#destroyed.signal,
    );
  }

  #arrow({ x, y }: Point, shift: boolean): void {
    const { canvas } = this;
    if (!shift) canvas.walk({ x, y });
    else if (canvas.current === undefined) canvas.camera.panBy(-x * PAN_STEP, -y * PAN_STEP);
    else {
      canvas.drag(canvas.current, { x: x * GRID, y: y * GRID });
      canvas.drop();
    }
  }
}
