import type { TraceData } from "portloom/program";
import type { PinRef } from "../../diagram.js";
import type { Layout } from "../../drawing.js";
import { ViewError } from "../../errors.js";
import { Probe } from "../../models/probe.js";
import { type Frame, Replay } from "../../models/replay.js";
import { diagramOf } from "../../pictures/index.js";
import { usesField } from "../../pictures/template.js";
import { showCount } from "../dom.js";
import type { ViewerOptions } from "../options.js";
import type { Found } from "../panels/search-box.js";
import {
  type Fact,
  MOST_FOUND,
  opFacts,
  type Probing,
  type Sight,
  type Subject,
} from "./subject.js";

const MOST_QUICK_TO_PROBE = 2000;

/** A trace at one of its positions. Of a large program, the surroundings of the step are shown. */
export class TraceSubject implements Subject {
  readonly replay: Replay;
  readonly isSlowToProbe: boolean;
  position = 0;
  #frame: Frame | undefined;
  #probing: (Probing & { position: number }) | undefined;

  constructor(trace: TraceData, { symbols, label, cost, maxWidth }: ViewerOptions) {
    this.isSlowToProbe = trace.start.length > MOST_QUICK_TO_PROBE;
    // A function of node indices would not fit the versions that the trace passes through.
    const template = typeof label === "string" ? label : undefined;
    if (template !== undefined && usesField(template, "id")) {
      throw new ViewError("invalid-template", "A label cannot use {id} together with a trace.");
    }
    this.replay = new Replay(
      trace,
      (program) => diagramOf(program, { symbols, label: template, maxWidth }),
      cost,
    );
  }

  async sight(layout: Layout): Promise<Sight> {
    const frame = await this.replay.frame(this.position, layout);
    if (frame.position === this.position) this.#frame = frame;
    const { drawing, scene, hidden } = frame;
    const notice = `Showing the surroundings of this step. ${showCount(hidden)} nodes are left out, where wires are dotted.`;
    return { drawing, stage: scene, frame, notice: hidden > 0 ? notice : undefined };
  }

  search(text: string): Found[] {
    const wanted = text.toLowerCase();
    return (this.#frame?.drawing.diagram.nodes ?? [])
      .filter(({ label }) => label.toLowerCase().includes(wanted))
      .sort((a, b) => a.label.length - b.label.length)
      .slice(0, MOST_FOUND)
      .map(({ id, label }) => ({ node: id, label }));
  }

  reveal(): boolean {
    return false;
  }

  expand(): boolean {
    return false;
  }

  unfold(): boolean {
    return false;
  }

  facts(id: number): Fact[] {
    const node = this.#frame?.nodes.get(id);
    return node ? opFacts(node.op, node.data) : [];
  }

  probing(): Probing {
    const { position } = this;
    if (this.#probing?.position !== position) {
      const { program, indices } = this.replay.program(position);
      const probe = new Probe(program);
      const valueAt = ({ node, pin }: PinRef): unknown =>
        indices.has(node) ? probe.value(indices.get(node) as number, pin) : undefined;
      this.#probing = { position, probe, indexOf: (id) => indices.get(id), valueAt };
    }
    return this.#probing;
  }
}
