import { toBinary } from "@bufbuild/protobuf";
import {
  type GraphProto,
  GraphProtoSchema,
  type NodeProto,
  NodeProtoSchema,
  SparseTensorProtoSchema,
  type TensorProto,
  TensorProtoSchema,
} from "onnx-buf";
import { type NodeIndex, type PortIndex, PortloomError } from "portloom/core";
import { type Op, ParseError, Program, ProgramError, type Transaction } from "portloom/program";
import { GRAPH, type GraphNote, type NodeNote } from "../model.js";
import { initialValue, onnx, opaqueInitializer, opaqueValue } from "../ops/builders.js";
import { type Attribute, tensor } from "../ops/data.js";
import { builderOf, generalOp, type Kind, kindOf } from "../ops/kinds.js";
import { shapes } from "../shapes/analysis.js";
import { decodeAttribute } from "./attributes.js";
import { constantIn } from "./constants.js";
import { decodeDeclaration } from "./declarations.js";
import type { Fault, Path } from "./protobuf.js";
import { decodeTensor, dropElements, isRaw } from "./tensors.js";

/** What all the graphs of one file share. */
interface Context {
  readonly fault: Fault;
  readonly irVersion: number;
  /** How many graphs have been met. */
  graphs: number;
}

/** A graph in an attribute, read. */
interface Body {
  readonly attribute: string;
  readonly reader: GraphReader;
}

const quote = JSON.stringify;

/** Makes a program of one graph. It empties the graph's message as it goes, and keeps the rest as notes. */
export class GraphReader {
  readonly program = new Program();
  /** The names that it reads from the graphs around it, which are its program's last inputs. */
  readonly outer: string[] = [];
  private readonly values = new Map<string, PortIndex>();
  private readonly serial: number;

  constructor(
    private readonly context: Context,
    private readonly graph: GraphProto,
    private readonly path: Path,
    private readonly isMain: boolean,
  ) {
    this.serial = context.graphs++;
    this.program.transact((tx) => {
      this.readInputs(tx);
      this.readInitializers(tx);
      this.readNodes(tx);
      const listed = new Set<string>();
      for (const [at, { name }] of graph.output.entries()) {
        const port = this.source(tx, name, [...path, ["output", at]]);
        if (!isMain) tx.addOutput(`out${at}`, port);
        else if (!listed.has(name)) tx.addOutput(name, port);
        listed.add(name);
      }
    });
    const strays = graph.valueInfo.map(({ name }) => name).filter((name) => !this.values.has(name));
    Object.assign(graph, { node: [], initializer: [], sparseInitializer: [] });
    const note: GraphNote = {
      proto: toBinary(GraphProtoSchema, graph),
      serial: this.serial,
      strays,
    };
    this.program.metadata.set(GRAPH, note);
  }

  private readInputs(tx: Transaction): void {
    // Before version 4 every initializer had to be listed as an input, which did not make it one.
    const constants = new Set(
      this.context.irVersion < 4 ? this.graph.initializer.map(({ name }) => name) : [],
    );
    for (const [at, input] of this.graph.input.entries()) {
      if (constants.has(input.name)) continue;
      this.refuseTwice(input.name, [...this.path, ["input", at]]);
      const port = tx.addInput(input.name, tensor);
      const info = decodeDeclaration(input);
      // The values that a loop carries may change their shapes from one turn to the next.
      tx.assume(port, shapes, this.isMain ? info : { type: info.type });
      this.values.set(input.name, port);
    }
  }

  private readInitializers(tx: Transaction): void {
    const inputs = new Map(this.values);
    for (const [at, proto] of this.graph.initializer.entries()) {
      const path: Path = [...this.path, ["initializer", at]];
      const value = decodeTensor(proto, (reason) => this.context.fault(path, reason));
      const input = inputs.get(proto.name);
      inputs.delete(proto.name);
      if (value === undefined) {
        this.addOpaque(
          tx,
          proto.name,
          { dense: { raw: toBinary(TensorProtoSchema, proto) } },
          path,
          input,
        );
        continue;
      }
      const node =
        input === undefined
          ? tx.add(onnx.Constant, [], value)
          : tx.add(initialValue, [input], value);
      if (input === undefined) this.define(node, [proto.name], path);
      const asList = takeElements(proto);
      tx.note(node, {
        kind: "initializer",
        proto: toBinary(TensorProtoSchema, proto),
        graph: this.serial,
        asList,
      } satisfies NodeNote);
    }
    for (const [at, proto] of this.graph.sparseInitializer.entries()) {
      const name = proto.values?.name ?? "";
      const data = { sparse: { raw: toBinary(SparseTensorProtoSchema, proto) } };
      this.addOpaque(tx, name, data, [...this.path, ["sparse_initializer", at]], inputs.get(name));
    }
  }

  private addOpaque(
    tx: Transaction,
    name: string,
    data: Record<string, Attribute>,
    path: Path,
    input: PortIndex | undefined,
  ): void {
    if (input !== undefined) tx.add(opaqueValue, [input], data);
    else this.define(tx.add(opaqueInitializer, [], { name, ...data }), [name], path);
  }

  /** Adds the nodes in their order, except that each comes after those it reads. */
  private readNodes(tx: Transaction): void {
    const { node: nodes } = this.graph;
    const pathOf = (at: number): Path => [...this.path, ["node", at]];
    const bodies = nodes.map((node, at) => this.bodiesOf(node, pathOf(at)));
    const givers = new Map(
      nodes.flatMap(({ output }, at) => output.map((name) => [name, at] as const)),
    );
    const states = new Array<"open" | "done" | undefined>(nodes.length);
    const pending = [...nodes.keys()].reverse();
    for (let at = pending.at(-1); at !== undefined; at = pending.at(-1)) {
      if (states[at] === undefined) {
        states[at] = "open";
        for (const name of [
          ...nodes[at].input,
          ...bodies[at].flatMap(({ reader }) => reader.outer),
        ]) {
          const giver = name === "" || this.values.has(name) ? undefined : givers.get(name);
          if (giver === undefined) continue;
          if (states[giver] === "open")
            throw this.context.fault(pathOf(at), `The value ${quote(name)} depends on itself.`);
          pending.push(giver);
        }
        continue;
      }
      if (states[at] === "open") this.addNode(tx, nodes[at], bodies[at], pathOf(at));
      states[at] = "done";
      pending.pop();
    }
  }

  /** A node's subgraphs in reverse order of attribute name, which puts `then_branch` before `else_branch`. */
  private bodiesOf({ attribute }: NodeProto, path: Path): Body[] {
    const bodies = attribute.flatMap(({ name, g, graphs }, at) => {
      if (graphs.length > 0)
        throw this.context.fault(
          path,
          `The attribute ${quote(name)} is a list of graphs, which no op is known to take.`,
          "unsupported",
        );
      return g
        ? {
            attribute: name,
            reader: new GraphReader(this.context, g, [...path, ["attribute", at], ["g", 0]], false),
          }
        : [];
    });
    return bodies.sort((a, b) => (a.attribute < b.attribute ? 1 : -1));
  }

  private addNode(tx: Transaction, proto: NodeProto, bodies: readonly Body[], path: Path): void {
    const fail = (reason: string): ParseError => this.context.fault(path, reason);
    if (proto.opType === "") throw fail(`The node ${quote(proto.name)} has no op type.`);
    const constant = constantIn(proto, fail);
    let node: NodeIndex;
    try {
      node = constant ? tx.add(onnx.Constant, [], constant) : this.addCall(tx, proto, bodies, path);
    } catch (error) {
      if (!(error instanceof PortloomError) || error instanceof ParseError) throw error;
      throw fail(`Cannot read this ${proto.opType} node: ${error.message}`);
    }
    this.define(node, proto.output, path);
    const held = constant && proto.attribute[0].t;
    const asList = held && takeElements(held);
    for (const attribute of proto.attribute) attribute.g = undefined;
    tx.note(node, {
      kind: "node",
      proto: toBinary(NodeProtoSchema, proto),
      graph: this.serial,
      asList,
    } satisfies NodeNote);
  }

  private addCall(
    tx: Transaction,
    proto: NodeProto,
    bodies: readonly Body[],
    path: Path,
  ): NodeIndex {
    const { opType: type, input, output } = proto;
    const domain = proto.domain === "ai.onnx" ? "" : proto.domain;
    const fail = (reason: string): ParseError => this.context.fault(path, reason);
    const attributes = Object.fromEntries(
      proto.attribute.flatMap((attribute) =>
        attribute.g ? [] : [[attribute.name, decodeAttribute(attribute, domain === "", fail)]],
      ),
    );
    const given = input.map((name) => (name === "" ? undefined : this.source(tx, name, path)));
    const outer = bodies.flatMap(({ reader }) =>
      reader.outer.map((name) => this.source(tx, name, path)),
    );
    const programs = bodies.map(({ reader }) => reader.program);
    const outputs = output.map(() => tensor);
    const add = (member: Op, sources: readonly (PortIndex | undefined)[]): NodeIndex => {
      const counted =
        member.family.outputs[0].form === undefined
          ? attributes
          : { ...attributes, $outputs: output.length };
      return tx.add(
        member,
        [...sources.filter((port) => port !== undefined), ...outer],
        member.data && counted,
      );
    };

    const graphs = bodies.map(
      ({ attribute, reader }) =>
        [attribute, reader.program.inputs.length - reader.outer.length] as const,
    );
    const kind: Kind = { domain, type, graphs };
    const builder = domain === "" ? builderOf(type) : undefined;
    const hasFittingData =
      builder !== onnx.Constant &&
      (builder?.data !== undefined || Object.keys(attributes).length === 0);
    const typed =
      builder && hasFittingData
        ? memberFor(builder, kind, given, outputs.length, programs)
        : undefined;
    if (typed !== undefined) return add(typed, given);
    const member = generalOp(kind, output.length !== 1).member({
      inputs: given.map(() => tensor),
      outputs,
      bodies: programs,
    });
    return add(
      member,
      given.map((port) => port ?? (this.program.graph.output(tx.add(onnx.None), 0) as PortIndex)),
    );
  }

  private source(tx: Transaction, name: string, path: Path): PortIndex {
    let port = this.values.get(name);
    if (port !== undefined) return port;
    if (this.isMain) throw this.context.fault(path, `Nothing gives the value ${quote(name)}.`);
    port = tx.addInput(name, tensor);
    this.outer.push(name);
    this.values.set(name, port);
    return port;
  }

  private define(node: NodeIndex, names: readonly string[], path: Path): void {
    for (const [at, name] of names.entries()) {
      if (name === "") continue;
      this.refuseTwice(name, path);
      this.values.set(name, this.program.graph.output(node, at) as PortIndex);
    }
  }

  private refuseTwice(name: string, path: Path): void {
    if (this.values.has(name))
      throw this.context.fault(path, `The value ${quote(name)} is defined twice.`);
  }
}

/** Empties a tensor's message, and says whether its elements were in a list. */
function takeElements(proto: TensorProto): boolean {
  const asList = !isRaw(proto);
  dropElements(proto);
  return asList;
}

/** The member of a typed builder for a node, unless the node has other ports or graphs than that. */
function memberFor(
  builder: Op,
  { graphs }: Kind,
  given: readonly unknown[],
  outputs: number,
  bodies: readonly Program[],
): Op | undefined {
  const wanted = (kindOf(builder) as Kind).graphs;
  if (wanted.length !== graphs.length || wanted.some(([name], at) => name !== graphs[at][0]))
    return undefined;
  const inputs = given.map((port) => (port === undefined ? undefined : tensor));
  try {
    const member = builder.member({ inputs, outputs: new Array(outputs).fill(tensor), bodies });
    const passed = (at: number): number => bodies[at].inputs.length - member.captures[at];
    const own = member.inputs.length - member.captures.reduce((sum, count) => sum + count, 0);
    const fits = builder.generic
      ? graphs.every(([, count], at) => count === passed(at))
      : own === given.length && !given.includes(undefined);
    return fits && member.outputs.length === outputs ? member : undefined;
  } catch (error) {
    if (error instanceof ProgramError && error.code === "wrong-arguments") return undefined;
    throw error;
  }
}
