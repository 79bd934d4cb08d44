import type { Program } from "portloom/program";
import type { Bits } from "../aig.js";
import { BLACK_BOXES, type BlackBox, type Pin } from "../black-boxes.js";
import { claimName } from "../latches.js";
import { MODEL_NAME } from "../metadata.js";
import { listNames } from "../wording.js";
import { addCell } from "../yosys/cells.js";
import { buffer } from "./gate-maker.js";
import { checkHierarchy, usesOf } from "./hierarchy.js";
import type { Instance, Model } from "./model.js";
import { Net, type Netlist, netScope } from "./netlist.js";
import { chooseTop, noteUnused } from "./top.js";

type Scope = (name: string) => Net<number>;

/** What sets the models of one format apart. */
export interface Dialect {
  readonly noun: "model" | "module";
  /** The nets that may be used without being defined. */
  readonly constants: ReadonlyMap<string, boolean | "undefined">;
  /** What to do about an instance of something that the file does not define. */
  readonly advice: string;
}

const quote = JSON.stringify;

/** The circuit of the top model, with all instances expanded in place. */
export function circuitOf(
  models: ReadonlyMap<string, Model>,
  asked: string | undefined,
  netlist: Netlist<number>,
  dialect: Dialect,
): { circuit: Program<Bits, Bits>; top: Model } {
  const uses = usesOf(models);
  const top = models.get(
    chooseTop(uses, asked, dialect.noun, (reason) => netlist.fault("invalid", reason, 0)),
  ) as Model;
  checkHierarchy(top, models, netlist.fault);
  const boxes = new Expansion(models, netlist, dialect).expand(top);
  if (boxes.length > 0) {
    const names = listNames([...new Set(boxes.map(({ model }) => model))]);
    netlist.warn(
      `The black box ${names} is cut out: what it reads counts among the outputs, and what it gives among the inputs.`,
    );
  }
  const circuit = netlist.build();
  noteUnused(circuit, uses, top.name);
  if (top.name !== "") circuit.metadata.set(MODEL_NAME, top.name);
  if (boxes.length > 0) circuit.metadata.set(BLACK_BOXES, boxes);
  return { circuit, top };
}

class Expansion {
  private readonly boxes: BlackBox[] = [];
  private readonly terminals = new Set<string>();
  /** How many boxes there are of each model. */
  private readonly counts = new Map<string, number>();
  private instances = 0;

  constructor(
    private readonly models: ReadonlyMap<string, Model>,
    private readonly netlist: Netlist<number>,
    private readonly dialect: Dialect,
  ) {}

  expand(top: Model): BlackBox[] {
    const { netlist } = this;
    // The Verilog reader pads some net names with a space to keep them distinct. The circuit's names drop it.
    const outermost: Scope = netScope((name) => new Net(name.trim()));
    for (const [name, at] of top.inputs) netlist.addInput(name.trim(), outermost(name), at);
    for (const [name, at] of top.outputs) netlist.addOutput(name.trim(), outermost(name), at);
    for (const name of top.clocks.keys()) outermost(name).isClock = true;
    for (const name of [...top.inputs.keys(), ...top.outputs.keys()]) this.terminals.add(name);
    // An instance leaves the queue when its turn comes, so that its scope of names can be freed.
    const pending = new Set([{ model: top, scope: outermost }]);
    for (const instance of pending) {
      pending.delete(instance);
      const { model, scope } = instance;
      for (const part of model.parts) {
        if (part.kind === "gate")
          netlist.addGate(scope(part.net), part.sources.map(scope), part.build, part.at);
        else if (part.kind === "latch") {
          const clock = part.clock === undefined ? undefined : scope(part.clock);
          netlist.addLatch(scope(part.net), { ...part, next: scope(part.next), clock }, part.at);
        } else {
          const inner = this.models.get(part.model);
          if (inner !== undefined) this.checkPins(part, inner);
          if (inner?.isBlackBox === false)
            pending.add({ model: inner, scope: this.innerScope(part, inner, scope) });
          else if (!this.addLibraryCell(part, model, scope)) this.addBlackBox(part, inner, scope);
        }
      }
      for (const [name, value] of this.dialect.constants)
        netlist.presume(scope(name), name.trim(), value, 0);
    }
    return this.boxes;
  }

  private checkPins({ pins, at }: Instance, model: Model): void {
    for (const port of pins.keys()) {
      if ([model.inputs, model.outputs, model.clocks].some((list) => list.has(port))) continue;
      throw this.netlist.fault(
        "invalid",
        `The ${this.dialect.noun} ${quote(model.name)} has no port ${quote(port)}.`,
        at,
      );
    }
  }

  /** The nets of an instance: the outer ones at its outputs, and otherwise its own. */
  private innerScope({ pins, at }: Instance, model: Model, outer: Scope): Scope {
    const serial = ++this.instances;
    const own = (name: string): Net<number> => new Net(`${model.name}_${serial}.${name.trim()}`);
    const ports = new Map<string, Net<number>>();
    for (const [port, net] of pins) {
      if (model.outputs.has(port) && !model.inputs.has(port)) ports.set(port, outer(net));
      else {
        // A buffer keeps the model from driving the outer net through an input.
        const inner = own(port);
        this.netlist.addGate(inner, [outer(net)], buffer, at);
        ports.set(port, inner);
      }
    }
    return netScope((name) => ports.get(name) ?? own(name));
  }

  /** Adds an instance of one of Yosys's cells, which files use without defining. False if it is not one. */
  private addLibraryCell(
    { model: type, pins, parameters, at }: Instance,
    { resets }: Model,
    scope: Scope,
  ): boolean {
    const nameAt = (port: string): string => {
      const name = pins.get(port);
      if (name !== undefined) return name;
      throw this.netlist.fault("invalid", `The port ${port} of ${type} is not connected.`, at);
    };
    const bus = (port: string): Net<number>[] => {
      const names = pins.has(port) ? [nameAt(port)] : [];
      while (pins.has(`${port}[${names.length}]`)) names.push(nameAt(`${port}[${names.length}]`));
      return names.map(scope);
    };
    return addCell(this.netlist, {
      ...{ type, bus, at },
      pin: (port) => scope(nameAt(port)),
      parameter: (name) => parameters.get(name) ?? "",
      resetOf: () => resets.get(nameAt("Q")) ?? "unknown",
    });
  }

  private addBlackBox(
    { model: type, name, pins, parameters, at }: Instance,
    model: Model | undefined,
    scope: Scope,
  ): void {
    const { netlist, counts, dialect } = this;
    if (model === undefined)
      throw netlist.fault(
        "unsupported",
        `The file does not define the ${dialect.noun} ${quote(type)}. ${dialect.advice}`,
        at,
      );
    counts.set(type, (counts.get(type) ?? 0) + 1);
    const pinOf = (port: string, side: "addInput" | "addOutput"): Pin => {
      const net = pins.get(port);
      if (net === undefined) return [port];
      const terminal = claimName(this.terminals, `${type}_${counts.get(type)}.${port}`);
      netlist[side](terminal, scope(net), at);
      return [port, terminal];
    };
    this.boxes.push({
      model: type,
      ...(name && { name }),
      inputs: [...new Set([...model.inputs.keys(), ...model.clocks.keys()])].map((port) =>
        pinOf(port, "addOutput"),
      ),
      outputs: [...model.outputs.keys()].map((port) => pinOf(port, "addInput")),
      parameters: [...parameters],
    });
  }
}
