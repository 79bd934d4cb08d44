import { BENCH_GATES, type BenchGate } from "../bench/gates.js";
import { buffer } from "../netlist/gate-maker.js";
import { emptyModel, type Model } from "../netlist/model.js";
import type { Netlist } from "../netlist/netlist.js";
import { SAMPLED_RESETS } from "../yosys/cells.js";
import { Bits, bitNames, ONE, UNDEFINED, ZERO } from "./bits.js";
import type { Expression } from "./expression.js";
import type { Clocked, Module, Statement, Use } from "./parse.js";
import { SYNTHESIS } from "./scanner.js";

/** The output of each of Yosys's cells has one of these names. */
const CELL_OUTPUTS = ["Y", "Q"];
/** The attribute that marks a black box, unless it is set to 0. */
const BLACK_BOX = /\bblack_?box\b(?!\s*=\s*(\d*'[bodh])?0+\s*,)/;
const quote = JSON.stringify;

/** What the modules of one file share. */
export interface Design {
  readonly modules: ReadonlyMap<string, Module>;
  readonly netlist: Netlist<number>;
  /** The input that stands for the clock of latches that name none. */
  readonly implicitClock: string | undefined;
  spend(bits: number, at: number): void;
}

/** Spells a module out bit by bit. */
export class Lowering {
  readonly model: Model;
  private readonly bits: Bits;

  constructor(
    private readonly module: Module,
    private readonly design: Design,
  ) {
    const model = emptyModel(module.name);
    this.model = model;
    this.bits = new Bits(module, model, design.netlist.fault, design.spend);
    this.addPorts();
    // Yosys too takes a module with nothing in it for a black box.
    model.isBlackBox = module.items.length === 0 || BLACK_BOX.test(module.attributes);
    if (model.isBlackBox) return;
    for (const net of [ZERO, ONE])
      model.parts.push({
        kind: "gate",
        at: 0,
        sources: [],
        net,
        build: (maker) => maker.constant(net === ONE),
      });
    for (const { target, value } of module.starts) {
      const nets = this.bits.target(target);
      for (const [at, bit] of this.bits.value(value, nets.length).entries()) {
        if (bit === ZERO || bit === ONE) model.resets.set(nets[at], bit === ONE ? 1 : 0);
        else if (bit !== UNDEFINED)
          throw this.fault("A start value must be a constant.", target.at);
      }
    }
    for (const item of module.items) {
      if (item.kind === "assign") {
        const nets = this.bits.target(item.target);
        for (const [at, bit] of this.bits.value(item.value, nets.length).entries())
          this.connect(bit, nets[at], item.target.at);
      } else if (item.kind === "always") this.addRegisters(item);
      else if (item.kind === "primitive") this.addPrimitive(item);
      else this.addInstance(item);
    }
  }

  private addPorts(): void {
    const { module, model } = this;
    const listed = new Set(module.ports);
    for (const [name, { direction, at }] of module.nets)
      if (direction !== undefined && !listed.has(name))
        throw this.fault(`The ${direction} ${quote(name)} is not among the module's ports.`, at);
    for (const name of listed) {
      const { direction, at = module.at } = module.nets.get(name) ?? {};
      if (direction === undefined)
        throw this.fault(`The port ${quote(name)} is not declared as an input or an output.`, at);
      for (const net of this.bits.all({ kind: "net", at, name }))
        model[`${direction}s`].set(net, at);
    }
  }

  private connect(source: string, net: string, at: number): void {
    this.model.parts.push({ kind: "gate", at, sources: [source], net, build: buffer });
  }

  private addPrimitive({ type, connections, at }: Use): void {
    const outputs = type === "buf" || type === "not" ? connections.length - 1 : 1;
    const nets = connections.map(([port, value], place) => {
      const bits =
        value && port === undefined
          ? place < outputs
            ? this.bits.target(value)
            : value.kind === "constant"
              ? this.bits.value(value, 1)
              : this.bits.all(value)
          : [];
      if (bits.length === 1) return bits[0];
      throw this.fault(
        `Each terminal of ${quote(type)} is one bit, without a port's name.`,
        value?.at ?? at,
      );
    });
    if (nets.length < 2) throw this.fault(`${quote(type)} needs an output and an input.`, at);
    const sources = nets.slice(outputs);
    const { build } = BENCH_GATES.get(type.toUpperCase()) as BenchGate;
    for (const net of nets.slice(0, outputs))
      this.model.parts.push({ kind: "gate", at, sources, net, build });
  }

  private addInstance({ type, name, connections, parameters, at }: Use): void {
    const { bits } = this;
    const inner = this.design.modules.get(type);
    const pins = new Map<string, string>();
    const connected = new Set<string>();
    if (parameters.size > 0 && inner?.items.length)
      throw this.design.netlist.fault("unsupported", `${quote(type)} has no parameters.`, at);
    for (const [place, [given, value]] of connections.entries()) {
      const port = given ?? (inner ? inner.ports.at(place) : String(place));
      const direction = inner
        ? inner.nets.get(port ?? "")?.direction
        : CELL_OUTPUTS.includes(port ?? "")
          ? "output"
          : "input";
      if (port === undefined || direction === undefined)
        throw this.fault(
          `The module ${quote(type)} has ${port === undefined ? `only ${place} ports` : `no port ${quote(port)}`}.`,
          value?.at ?? at,
        );
      if (connected.has(port))
        throw this.fault(`The port ${quote(port)} is connected twice.`, value?.at ?? at);
      connected.add(port);
      if (value === undefined) continue;
      const own = inner && bitNames(inner, port);
      const nets =
        direction === "output"
          ? bits.target(value)
          : own
            ? bits.value(value, own.length)
            : bits.all(value);
      const ports = own ?? nets.map((_, bit) => (nets.length === 1 ? port : `${port}[${bit}]`));
      for (const [bit, net] of nets.entries()) {
        if (bit < ports.length) pins.set(ports[bit], net);
        else this.connect(inner?.nets.get(port)?.signed ? nets[ports.length - 1] : ZERO, net, at);
      }
    }
    this.model.parts.push({ kind: "instance", at, model: type, name, pins, parameters });
  }

  /** An asynchronous control overrides what a register shows as well as what it takes, as in Yosys's `async2sync`. */
  private addRegisters({ edges, body, at }: Clocked): void {
    const nets = edges.map(({ signal }) => this.bits.value(signal, 1)[0]);
    const signals = new Map(edges.map(({ rises }, edge) => [nets[edge], rises]));
    if (edges.some(({ rises }, edge) => signals.get(nets[edge]) !== rises)) {
      const reason = "A block that waits for both edges of one signal is not supported.";
      throw this.design.netlist.fault("unsupported", reason, at);
    }
    const controls = this.asynchronousPart(body, signals, at);
    const [[clock, rises]] = signals;
    const held = (net: string): string => `${net.trimEnd()}_held `;
    const shown = this.perform(controls, new Map(), held, at);
    if (shown.size > 0) this.design.netlist.assume(SAMPLED_RESETS);
    const timing =
      rises && clock === this.design.implicitClock
        ? {}
        : ({ trigger: rises ? "re" : "fe", clock } as const);
    for (const [net, next] of this.perform(body, new Map(), (own) => own, at)) {
      const visible = shown.get(net);
      if (visible !== undefined) this.connect(visible, net, at);
      this.model.parts.push({
        kind: "latch",
        at,
        next,
        net: visible ? held(net) : net,
        reset: this.model.resets.get(net) ?? "unknown",
        ...timing,
      });
    }
  }

  /**
   * The asynchronous part of a block: its leading `if`s, which test each edge but the clock, without the last
   * `else`. Removes the tested signals from `signals`, which leaves the clock.
   */
  private asynchronousPart(
    body: readonly Statement[],
    signals: Map<string, boolean>,
    at: number,
  ): Statement[] {
    if (signals.size === 1) return [];
    const [first] = body;
    const [net, level] = (body.length === 1 &&
      first.kind === "if" &&
      this.levelTested(first.condition)) || [""];
    if (first?.kind !== "if" || level === undefined || signals.get(net) !== level) {
      const reason = `A block with several edges must first test each but its clock, as in if (!reset). ${SYNTHESIS}`;
      throw this.design.netlist.fault("unsupported", reason, at);
    }
    signals.delete(net);
    return [
      {
        ...first,
        branches: [first.branches[0], this.asynchronousPart(first.branches[1], signals, at)],
      },
    ];
  }

  /** The net that a condition such as `!a` or `a == 1` tests, and the level at which it holds. */
  private levelTested(condition: Expression): [net: string, level?: boolean] | undefined {
    // A vector is not one of the block's signals, so it gets no name.
    const nameOf = (net: Expression): string => {
      const bits = this.bits.all(net);
      return bits.length === 1 ? bits[0] : "";
    };
    if (condition.kind === "net") return [nameOf(condition), true];
    const [net, other] =
      condition.kind === "unary"
        ? [condition.operand]
        : condition.kind === "binary"
          ? condition.operands
          : [];
    if (net?.kind !== "net" || !("operator" in condition)) return undefined;
    const name = nameOf(net);
    if (other === undefined) return /^[!~]$/.test(condition.operator) ? [name, false] : undefined;
    return other.kind === "constant" && condition.operator === "=="
      ? [name, other.digits.endsWith("1")]
      : undefined;
  }

  /**
   * Runs statements symbolically: maps each register they assign, in `values`, to the net of its new value.
   * `kept` gives a register's value on a path that does not assign it.
   */
  private perform(
    body: readonly Statement[],
    values: Map<string, string>,
    kept: (net: string) => string,
    at: number,
  ): Map<string, string> {
    const current = (net: string): string => values.get(net) ?? kept(net);
    for (const statement of body) {
      if (statement.kind === "assign") {
        const nets = this.bits.target(statement.target);
        for (const [bit, value] of this.bits.value(statement.value, nets.length).entries())
          values.set(nets[bit], value);
        continue;
      }
      const condition = this.bits.truth(statement.condition);
      const [then, otherwise] = statement.branches.map((branch) =>
        this.perform(branch, new Map(), current, at),
      );
      for (const net of new Set([...then.keys(), ...otherwise.keys()]))
        values.set(
          net,
          this.bits.mux(
            condition,
            then.get(net) ?? current(net),
            otherwise.get(net) ?? current(net),
            at,
          ),
        );
    }
    return values;
  }

  private fault(reason: string, at: number): Error {
    return this.design.netlist.fault("invalid", reason, at);
  }
}
