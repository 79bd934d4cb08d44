import type { PortIndex } from "portloom/core";
import { type ParseError, Program, types } from "portloom/program";
import type { Bits } from "../aig.js";
import { claimName, type LatchData, latch } from "../latches.js";
import { ASSUMPTIONS, addNote, noteRepeated, WARNINGS } from "../metadata.js";
import { listNames } from "../wording.js";
import { type Build, buffer, GateMaker } from "./gate-maker.js";

/** A wire of a netlist. `At` is how its format marks a place in a file. */
export class Net<At> {
  driver: Gate<At> | "input" | "latch" | undefined;
  /** Whether it is declared as a clock, which needs no driver to time latches. */
  isClock = false;
  /** Its signal in the circuit, once that is built. */
  port: PortIndex | undefined;
  /** Whether what it depends on is being built, so that meeting it again closes a loop. */
  isOpen = false;
  /** A net without a driver that it depends on, once one is found, and where that is read. */
  lacks: Omit<Use<At>, "name"> | undefined;

  constructor(readonly name: string) {}
}

interface Gate<At> {
  readonly sources: readonly Net<At>[];
  readonly build: Build;
  readonly at: At;
}

interface Use<At> {
  readonly name: string;
  readonly net: Net<At>;
  readonly at: At;
}

/** What a file says of a latch, besides the net that it drives. */
export interface LatchWiring<At> extends Pick<LatchData, "reset" | "trigger"> {
  readonly next: Net<At>;
  readonly clock?: Net<At> | undefined;
}

/** Makes the error for a place in a file. */
export type Fault<At> = (code: ParseError["code"], reason: string, at: At) => ParseError;

const MOST_NETS = 10_000_000;
const LOOP_NETS_SHOWN = 8;
const quote = JSON.stringify;

/** Gives the one net of each name, which `create` makes at its first mention. */
export function netScope<At, Key = string>(create: (key: Key) => Net<At>): (key: Key) => Net<At> {
  const nets = new Map<Key, Net<At>>();
  return (key) => {
    const known = nets.get(key);
    if (known !== undefined) return known;
    const net = create(key);
    nets.set(key, net);
    return net;
  };
}

/**
 * Collects definitions in any order and builds their circuit. A needed net with no driver, a net with
 * two, and a loop without a latch, are errors at the definition that shows them.
 */
export class Netlist<At> {
  private readonly terminals = {
    input: new Map<string, Use<At>>(),
    output: new Map<string, Use<At>>(),
  };
  private readonly latches: (LatchWiring<At> & Omit<Use<At>, "name">)[] = [];
  private readonly gates: Omit<Use<At>, "name">[] = [];
  private driven = 0;
  /** The nets without a driver that the circuit reads, by name, and the value taken for each. */
  private readonly presumed = new Map<string, boolean | "undefined">();

  private readonly warnings = new Set<string>();
  private readonly assumptions = new Set<string>();
  private readonly repeated = new Set<string>();

  constructor(readonly fault: Fault<At>) {}

  addInput(name: string, net: Net<At>, at: At): void {
    this.declare("input", { name, net, at });
    this.drive(net, "input", at);
  }

  addOutput(name: string, net: Net<At>, at: At): void {
    if (this.terminals.output.get(name)?.net === net) this.repeated.add(name);
    else this.declare("output", { name, net, at });
  }

  /** Tells the user of something that the circuit leaves out. */
  warn(sentence: string): void {
    this.warnings.add(sentence);
  }

  /** Records an assumption, which every verdict on the circuit will list. */
  assume(clause: string): void {
    this.assumptions.add(clause);
  }

  /** Constants and buffers are built only if they are read: tools leave many unused ones behind. */
  addGate(net: Net<At>, sources: readonly Net<At>[], build: Build, at: At): void {
    this.drive(net, { sources, build, at }, at);
    if (sources.length > 0 && build !== buffer) this.gates.push({ net, at });
  }

  /**
   * Drives a net that files may use without defining, such as `$true`, with a constant, unless it has a
   * driver. An undefined value is 0. The circuit notes each such net that it reads.
   */
  presume(net: Net<At>, name: string, value: boolean | "undefined", at: At): void {
    if (net.driver !== undefined) return;
    const build: Build = (maker) => {
      this.presumed.set(name, value);
      return maker.constant(value === true);
    };
    this.addGate(net, [], build, at);
  }

  /** Adds a latch that is named after the net it drives. */
  addLatch(net: Net<At>, wiring: LatchWiring<At>, at: At): void {
    this.drive(net, "latch", at);
    this.latches.push({ ...wiring, net, at });
  }

  /** Call it once, after the last definition. */
  build(): Program<Bits, Bits> {
    const circuit = new Program<Bits, Bits>();
    const { graph } = circuit;
    circuit.transact((tx) => {
      const maker = new GateMaker(tx);
      for (const { name, net } of this.terminals.input.values()) {
        net.port = tx.addInput(name, types.boolean);
      }
      const nodes = this.latchData().map((data) => tx.add(latch, [], data));
      for (const [index, { net }] of this.latches.entries())
        net.port = graph.output(nodes[index], 0);
      const undriven = new Set<string>();
      for (const { net } of this.gates) {
        this.buildNet(maker, net);
        if (net.lacks !== undefined) undriven.add(net.lacks.net.name);
      }
      if (undriven.size > 0)
        this.warn(
          `Nothing drives ${listNames([...undriven])}. No output or latch needs that, so the gates that read it are dropped.`,
        );
      for (const { name, net, at } of this.terminals.output.values()) {
        tx.addOutput(name, this.resolve(maker, net, at));
      }
      for (const [index, { next, at }] of this.latches.entries()) {
        tx.link(this.resolve(maker, next, at), graph.input(nodes[index], 0) as PortIndex);
      }
    });
    noteRepeated(circuit, [...this.repeated]);
    for (const sentence of this.warnings) addNote(circuit, WARNINGS, sentence);
    for (const clause of this.assumptions) addNote(circuit, ASSUMPTIONS, clause);
    for (const [name, value] of this.presumed) {
      const what = value === "undefined" ? "undefined value" : "undriven net";
      const reading = `${what} ${quote(name)} was taken as ${Number(value === true)}`;
      addNote(circuit, ASSUMPTIONS, `the ${reading}`);
      if (value === "undefined") addNote(circuit, WARNINGS, `The ${reading}.`);
    }
    return circuit;
  }

  private declare(side: "input" | "output", use: Use<At>): void {
    if (this.terminals[side].has(use.name)) {
      throw this.fault("invalid", `The ${side} ${quote(use.name)} is declared twice.`, use.at);
    }
    this.terminals[side].set(use.name, use);
  }

  private drive(net: Net<At>, driver: Net<At>["driver"], at: At): void {
    if (net.driver !== undefined) {
      const first =
        net.driver === "input" ? "an input" : net.driver === "latch" ? "a latch" : "a gate";
      const reason = `The net ${quote(net.name)} has two drivers: ${first} drives it already.`;
      throw this.fault("invalid", reason, at);
    }
    if (++this.driven > MOST_NETS) {
      throw this.fault("too-large", `A circuit may have at most ${MOST_NETS} nets.`, at);
    }
    net.driver = driver;
  }

  private latchData(): LatchData[] {
    const taken = new Set<string>();
    const clockNames = new Map<Net<At>, string>();
    for (const { name, net } of this.terminals.input.values()) clockNames.set(net, name);
    return this.latches.map(({ net, reset, trigger, clock, at }, position) => ({
      name: claimName(taken, net.name),
      reset,
      position,
      ...(trigger && { trigger }),
      ...(clock && { clock: this.clockName(clock, clockNames, at) }),
    }));
  }

  /** Follows buffers back to an input or a declared clock, and notes the nets passed in `names`. */
  private clockName(clock: Net<At>, names: Map<Net<At>, string>, at: At): string {
    const passed = new Set<Net<At>>();
    let net = clock;
    while (!names.has(net) && !passed.has(net)) {
      passed.add(net);
      if (typeof net.driver === "object" && net.driver.build === buffer)
        net = net.driver.sources[0];
    }
    const name = names.get(net) ?? (net.isClock && !net.driver ? net.name : undefined);
    if (name === undefined) {
      if (net.driver === undefined) throw this.undriven(net, at);
      const reason = `The clock ${quote(clock.name)} is made inside the circuit, and must be an input.`;
      throw this.fault("unsupported", reason, at);
    }
    for (const alias of passed) names.set(alias, name);
    return name;
  }

  /** The signal of a net that is needed. */
  private resolve(maker: GateMaker, net: Net<At>, at: At): PortIndex {
    if (net.driver === undefined) throw this.undriven(net, at);
    this.buildNet(maker, net);
    if (net.lacks !== undefined) throw this.undriven(net.lacks.net, net.lacks.at);
    return net.port as PortIndex;
  }

  /** Builds a net after all that it depends on. If one of those has no driver, sets `lacks` instead. */
  private buildNet(maker: GateMaker, root: Net<At>): void {
    if (root.port !== undefined || root.lacks !== undefined) return;
    const path = [root];
    const visited = [0];
    while (path.length > 0) {
      const net = path[path.length - 1];
      const gate = net.driver as Gate<At>;
      net.isOpen = true;
      const source: Net<At> | undefined = gate.sources[visited[visited.length - 1]++];
      if (source === undefined) {
        net.port = gate.build(
          maker,
          gate.sources.map(({ port }) => port as PortIndex),
        );
        net.isOpen = false;
        path.pop();
        visited.pop();
      } else if (source.port === undefined) {
        const lacks = source.driver === undefined ? { net: source, at: gate.at } : source.lacks;
        if (lacks !== undefined) {
          for (const reader of path) Object.assign(reader, { lacks, isOpen: false });
          return;
        }
        if (source.isOpen) throw this.loop(path.slice(path.indexOf(source)), gate.at);
        path.push(source);
        visited.push(0);
      }
    }
  }

  private undriven({ name }: Net<At>, at: At): ParseError {
    return this.fault("invalid", `Nothing drives the net ${quote(name)}.`, at);
  }

  private loop(nets: readonly Net<At>[], at: At): ParseError {
    const names = nets.slice(0, LOOP_NETS_SHOWN).map(({ name }) => quote(name));
    if (nets.length > names.length) names.push(`and ${nets.length - names.length} more`);
    return this.fault("invalid", `A loop without a latch runs through ${names.join(", ")}.`, at);
  }
}
