import { attempt, CycleError, messageOf, type NodeIndex, type PortIndex } from "portloom/core";
import { Plan } from "portloom/dataflow";
import { type Control, type Op, type Program, packBits, type Type } from "portloom/program";
import { type Field, fieldsByName, fieldsOf, parseField, textOf, typedText } from "./fields.js";

/** The most times that one node may run its bodies, as a loop that never ends would freeze the page. */
const MOST_BODY_RUNS = 2 ** 16;

/**
 * The value on each wire of a program, for inputs that a person sets. Stateful nodes keep their
 * state until `tick`, and nothing impure or asynchronous runs. The program must not change meanwhile.
 */
export class Probe {
  readonly inputs: readonly Field[];
  readonly outputs: readonly Field[];
  private readonly program: Program;
  private readonly named: ReadonlyMap<string, Field>;
  private readonly given = new Map<NodeIndex, unknown>();
  private states = new Map<NodeIndex, unknown>();
  private readonly plans = new Map<Program, Plan>();
  private result:
    | { values: Map<PortIndex, unknown>; reason?: string; inner?: Map<number, Probe> }
    | undefined;
  /** How often the clock has ticked. */
  ticks = 0;

  /** Inputs begin at zero or empty, or at the first value of their type. */
  constructor(program: Program) {
    this.program = program;
    const probeable = program.inputs.every(({ type }) => !type.singleUse);
    const isOffered = probeable && (program.size === 0 || hasCode(program));
    this.inputs = isOffered ? fieldsOf(program.inputs, program.metadata) : [];
    this.outputs = isOffered ? fieldsOf(program.outputs, program.metadata) : [];
    this.named = fieldsByName(this.inputs);
    for (const { node, type } of program.inputs) this.given.set(node, firstValue(type));
    if (probeable) return;
    const reason = "Its wires carry single-use values, such as qubits, which cannot be shown.";
    this.result = { values: new Map(), reason };
  }

  /** Why some wires have no value, if that is so. */
  get reason(): string | undefined {
    return this.evaluated().reason;
  }

  /** Sets one of `inputs` from text. If the text is refused, returns why and changes nothing. */
  set(name: string, text: string): string | undefined {
    const field = this.named.get(name);
    if (field === undefined) return `There is no input named ${JSON.stringify(name)}.`;
    const values = parseField(field, text);
    if (typeof values === "string") return values;
    for (const [at, { terminal }] of field.parts.entries())
      this.given.set(terminal.node, values[at]);
    this.result = undefined;
    return undefined;
  }

  /** Leaves one of `inputs` without a value. */
  unset(name: string): void {
    for (const { terminal } of this.named.get(name)?.parts ?? [])
      this.given.set(terminal.node, undefined);
    this.result = undefined;
  }

  /** Flips a boolean input, and gives its field. Any other node is left alone. */
  toggle(node: number): Field | undefined {
    const value = this.given.get(node as NodeIndex);
    if (typeof value !== "boolean") return undefined;
    this.given.set(node as NodeIndex, !value);
    this.result = undefined;
    return this.inputs.find(({ parts }) => parts.some(({ terminal }) => terminal.node === node));
  }

  get isClocked(): boolean {
    return [...this.program.opCounts().keys()].some((op) => op.state !== undefined);
  }

  /** Moves each stateful node to its next state. One that lacks an input keeps its state. */
  tick(): void {
    const { program } = this;
    const { values } = this.evaluated();
    const next = new Map(this.states);
    for (const [node, state] of this.states) {
      const { state: rules, data } = program.op(node);
      const sources = program.graph.inputLinks(node) as PortIndex[];
      const operands = [
        ...(data ? [program.data(node)] : []),
        state,
        ...sources.map((port) => values.get(port)),
      ];
      if (sources.every((port) => values.has(port)))
        next.set(node, rules?.next(...(operands as never[])));
    }
    [this.states, this.result] = [next, undefined];
    this.ticks++;
  }

  restart(): void {
    [this.states, this.ticks, this.result] = [new Map(), 0, undefined];
  }

  /** The values inside a subprogram's node, if it has one. A body that runs many times has no one value. */
  within(node: number): Probe | undefined {
    const { body } = this.program.op(node as NodeIndex);
    const result = this.evaluated();
    result.inner ??= new Map();
    if (body !== undefined && !result.inner.has(node)) {
      const probe = new Probe(body);
      for (const [at, input] of body.inputs.entries())
        probe.given.set(
          input.node,
          result.values.get(this.program.source(node as NodeIndex, at) as PortIndex),
        );
      result.inner.set(node, probe);
    }
    return result.inner.get(node);
  }

  /** The value at an output of a node, or `undefined` if there is none. */
  value(node: number, output: number): unknown {
    const port = this.program.graph.output(node as NodeIndex, output);
    return port === undefined ? undefined : this.evaluated().values.get(port);
  }

  /** `value` as a short text for a wire's label. */
  label(node: number, output: number): string | undefined {
    const value = this.value(node, output);
    return value === undefined ? undefined : textOf(value);
  }

  /** The value of one of `inputs` or `outputs`, in the form that `set` takes. */
  text(field: Field): string | undefined {
    const values = field.parts.map(({ terminal: { node } }) =>
      this.given.has(node)
        ? this.given.get(node)
        : this.evaluated().values.get(this.program.source(node, 0) as PortIndex),
    );
    if (values.includes(undefined)) return undefined;
    if (field.kind !== "bus") return typedText(values[0]);
    const byPosition = new Map(field.bits.map(({ position }, at) => [position, values[at]]));
    return String(packBits(field, (position) => byPosition.get(position) === true));
  }

  private evaluated(): NonNullable<Probe["result"]> {
    if (this.result !== undefined) return this.result;
    const { program } = this;
    const values = new Map<PortIndex, unknown>();
    const order = attempt(CycleError, () => program.order());
    let reason = order._tag === "Left" ? order.left.message : undefined;
    for (const node of order._tag === "Left"
      ? program.order(undefined, { loops: true })
      : order.right) {
      try {
        const results = this.run(node, values) ?? [];
        for (const [at, port] of program.graph.outputs(node).entries()) {
          if (at < results.length) values.set(port, results[at]);
        }
      } catch (error) {
        reason ??= `${program.describe(node)} gives no value: ${messageOf(error)}`;
      }
    }
    this.result = { values, reason };
    return this.result;
  }

  /** A node's results, or `undefined` if it lacks an operand. Throws if it cannot run. */
  private run(node: NodeIndex, values: Map<PortIndex, unknown>): unknown[] | undefined {
    const { program } = this;
    const op = program.op(node);
    if (op.outputs.length === 0) return [];
    if (op.terminal === "input") {
      const isOptional = op.outputs[0].form?.kind === "optional";
      if (this.given.get(node) === undefined && !isOptional)
        throw new Error("it has not been set.");
      return [this.given.get(node)];
    }
    const data = (op.data === undefined ? [] : [program.data(node)]) as never[];
    if (op.state !== undefined) {
      if (!this.states.has(node)) this.states.set(node, op.state.initial(...data));
      return unpack(op, op.state.read(...data, this.states.get(node) as never));
    }
    const sources = op.inputs.map((_, at) => program.source(node, at) as PortIndex);
    const operands = sources.map((port) => values.get(port)) as never[];
    if (op.choose !== undefined && values.has(sources[0])) {
      const chosen = op.choose(operands[0]);
      if (values.has(sources[chosen])) return [operands[chosen]];
    }
    if (!sources.every((port) => values.has(port))) return undefined;
    if (op.impure) throw new Error("it is impure, so the viewer does not run it.");
    if (op.async) throw new Error("it is asynchronous, so the viewer does not run it.");
    if (op.body !== undefined) return this.planOf(op.body).run(operands);
    if (op.control !== undefined)
      return unpack(op, this.drive(op, op.control(...data, ...operands)));
    if (op.run === undefined) throw new Error("the viewer has no code for its op.");
    return unpack(op, op.run(...data, ...operands));
  }

  /** Runs the bodies that an op's `control` asks for, and gives its result. */
  private drive({ bodies }: Op, control: Control<unknown>): unknown {
    let step = control.next();
    for (let runs = 0; !step.done; ) {
      const { body, rows } = step.value;
      runs += Math.max(1, rows.length);
      if (runs > MOST_BODY_RUNS)
        throw new Error(`the viewer runs a node's bodies at most ${MOST_BODY_RUNS} times.`);
      step = control.next(rows.map((row) => [...this.planOf(bodies[body]).run(row)]));
    }
    return step.value;
  }

  private planOf(body: Program): Plan {
    const plan = this.plans.get(body) ?? new Plan(body);
    this.plans.set(body, plan);
    return plan;
  }
}

/** Whether any of a program's ops can be run. */
function hasCode(program: Program): boolean {
  const bodies = new Set([program]);
  for (const body of bodies) {
    for (const op of body.opCounts().keys()) {
      if (op.run ?? op.control ?? op.state ?? op.batch) return true;
      if (op.body) bodies.add(op.body);
    }
  }
  return false;
}

function unpack(op: Op, result: unknown): unknown[] {
  if (result instanceof Promise) {
    result.catch(() => {});
    throw new Error("it is asynchronous, so the viewer does not wait for it.");
  }
  return op.outputs.length === 1 ? [result] : (result as unknown[]);
}

function firstValue(type: Type): unknown {
  const { kind, keys = [], parts = [] } = type.form ?? {};
  if (kind === "optional") return undefined;
  if (kind !== "record") return type.values?.[0] ?? [0, 0n, "", []].find((value) => type.is(value));
  const record = Object.fromEntries(keys.map((key, at) => [key, firstValue(parts[at])]));
  return type.is(record) ? record : undefined;
}
