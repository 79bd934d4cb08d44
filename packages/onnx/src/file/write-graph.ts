import { create, fromBinary } from "@bufbuild/protobuf";
import {
  AttributeProto_AttributeType,
  AttributeProtoSchema,
  type GraphProto,
  GraphProtoSchema,
  type NodeProto,
  NodeProtoSchema,
  SparseTensorProtoSchema,
  TensorProtoSchema,
  type ValueInfoProto,
} from "onnx-buf";
import type { NodeIndex, PortIndex } from "portloom/core";
import { type Op, type Program, sameValue } from "portloom/program";
import { OnnxError } from "../errors.js";
import { GRAPH, type GraphNote, noteOf } from "../model.js";
import { initialValue, onnx, opaqueInitializer, opaqueValue } from "../ops/builders.js";
import type { Attributes } from "../ops/data.js";
import { type Kind, kindOf } from "../ops/kinds.js";
import { shapes } from "../shapes/analysis.js";
import type { TensorInfo } from "../shapes/info.js";
import type { Tensor } from "../tensors/tensor.js";
import { decodeAttribute, encodeAttribute } from "./attributes.js";
import { constantIn } from "./constants.js";
import { decodeDeclaration, encodeDeclaration } from "./declarations.js";
import { Names } from "./names.js";
import { encodeTensor } from "./tensors.js";

/** What all the graphs of one file share. */
interface Context {
  readonly irVersion: number;
  /** The domains other than the standard's that new nodes use. */
  readonly domains: Set<string>;
}

/** Where a body stands: the names around it, and those of the values that it reads from there. */
interface Surroundings {
  readonly names: Names;
  readonly outer: readonly string[];
}

const unwritable = (reason: string): OnnxError => new OnnxError("unwritable", reason);

/** How many outputs of a model or a body need an `Identity` in a file, since their values have other names. */
export function renamedOutputs(program: Program, isBody: boolean): number {
  const note = program.metadata.get(GRAPH) as GraphNote | undefined;
  const former = isBody && note ? fromBinary(GraphProtoSchema, note.proto).output : [];
  const names = new Map<PortIndex | undefined, string>(
    program.inputs.map(({ port, name }) => [port, name]),
  );
  return program.outputs.filter(({ name: own, node }, at) => {
    const [name, source] = [former.at(at)?.name ?? own, program.source(node, 0)];
    if (!names.has(source)) names.set(source, name);
    return names.get(source) !== name;
  }).length;
}

/** Makes the message of one graph. Values keep their names, and only a new one or a clash gets another. */
export class GraphWriter {
  private readonly graph: GraphProto;
  private readonly note: GraphNote | undefined;
  private readonly names: Names;
  private readonly nodeNames = new Names();
  private readonly values = new Map<PortIndex, string>();
  private readonly nodes: NodeIndex[];
  /** The message that each node had in its file. */
  private readonly originals = new Map<NodeIndex, NodeProto>();

  constructor(
    private readonly context: Context,
    private readonly program: Program,
    private readonly around?: Surroundings,
  ) {
    this.note = program.metadata.get(GRAPH) as GraphNote | undefined;
    this.graph = this.note
      ? fromBinary(GraphProtoSchema, this.note.proto)
      : create(GraphProtoSchema, { name: "graph" });
    this.names = new Names(around?.names);
    const all = program.order(program.graph.nodes());
    this.nodes = all.filter((node) => !program.op(node).terminal && program.op(node) !== onnx.None);
    for (const node of this.nodes) {
      const note = noteOf(program, node);
      if (note?.kind !== "node") continue;
      const original = fromBinary(NodeProtoSchema, note.proto);
      this.originals.set(node, original);
      if (note.graph === this.note?.serial) this.nodeNames.claim(original.name);
    }
  }

  write(): GraphProto {
    const { graph, note } = this;
    const inputs = this.nameInputs();
    const copies = this.nameOutputs();
    this.nameTheRest();
    const listed = new Set(graph.input.map(({ name }) => name));
    const given = (node: NodeIndex): string[] =>
      this.originals.has(node)
        ? this.program.graph.outputs(node).map((port) => this.values.get(port) as string)
        : [];
    for (const name of this.nodes.flatMap(given)) this.names.later.add(name);
    for (const node of this.nodes) {
      this.writeNode(node, listed);
      for (const name of given(node)) this.names.later.delete(name);
    }
    for (const copy of copies) graph.node.push(copy);

    const initializers = new Set(
      this.context.irVersion < 4 ? graph.initializer.map(({ name }) => name) : [],
    );
    const kept = graph.input.flatMap(
      (input) => inputs.get(input.name) ?? (initializers.has(input.name) ? input : []),
    );
    graph.input = [...new Set([...kept, ...inputs.values()])];
    const present = new Set([
      ...this.values.values(),
      ...graph.output.map(({ name }) => name),
      ...(note?.strays ?? []),
    ]);
    graph.valueInfo = graph.valueInfo.filter(({ name }) => present.has(name));
    return graph;
  }

  /** Returns the declarations of its own inputs, by their names in the program. */
  private nameInputs(): Map<string, ValueInfoProto> {
    const { program, around, names, values } = this;
    const former = new Map(this.graph.input.map((input) => [input.name, input]));
    const own = program.inputs.length - (around?.outer.length ?? 0);
    const declarations = new Map<string, ValueInfoProto>();
    for (const [at, { name, port }] of program.inputs.entries()) {
      values.set(port, around?.outer[at - own] ?? names.like(name));
      if (at >= own) continue;
      const [known, info] = [former.get(name), program.fact(shapes, port)];
      const isAsDeclared =
        known && (around !== undefined || sameValue(decodeDeclaration(known), info));
      const declaration = known ?? encodeDeclaration(name, info);
      if (!isAsDeclared) declaration.type = encodeDeclaration(name, info).type;
      declarations.set(name, Object.assign(declaration, { name: values.get(port) }));
    }
    return declarations;
  }

  /** Returns the `Identity` nodes for the outputs whose values have other names already. */
  private nameOutputs(): NodeProto[] {
    const { program, graph, around, names, values } = this;
    const former = new Map(graph.output.map((output) => [output.name, output]));
    const copies: NodeProto[] = [];
    const outputs = program.outputs.map(({ name: own, node }, at) => {
      const source = program.source(node, 0) as PortIndex;
      const known = around ? graph.output.at(at) : former.get(own);
      const wanted = around ? (known?.name ?? own) : own;
      const current = values.get(source);
      const name = current === wanted ? wanted : names.like(wanted);
      if (!around && name !== own)
        throw unwritable(
          `The output ${JSON.stringify(own)} has the name of an input, and another value.`,
        );
      if (current === undefined) values.set(source, name);
      else if (current !== name)
        copies.push(
          create(NodeProtoSchema, { opType: "Identity", input: [current], output: [name] }),
        );
      return known
        ? Object.assign(known, { name })
        : encodeDeclaration(name, program.fact<TensorInfo>(shapes, source));
    });
    // A file may list an output twice.
    if (
      around ||
      former.size !== outputs.length ||
      outputs.some((output) => !former.has(output.name))
    )
      graph.output = outputs;
    return copies;
  }

  private nameTheRest(): void {
    const { program, names, values } = this;
    const unnamed: [port: PortIndex, stem: string][] = [];
    for (const node of this.nodes) {
      const former = this.formerNames(node);
      for (const [at, port] of program.graph.outputs(node).entries()) {
        if (values.has(port)) continue;
        const name = former.at(at);
        const isLeftOut = name === "" && program.graph.numLinks(port) === 0;
        if (name !== undefined && (isLeftOut || names.claim(name))) values.set(port, name);
        else unnamed.push([port, name || (kindOf(program.op(node))?.type ?? "value")]);
      }
    }
    for (const [port, stem] of unnamed) values.set(port, names.like(stem));
  }

  private formerNames(node: NodeIndex): readonly string[] {
    const note = noteOf(this.program, node);
    if (note?.kind === "initializer") return [fromBinary(TensorProtoSchema, note.proto).name];
    const name = this.program.data(node, opaqueInitializer)?.name;
    return this.originals.get(node)?.output ?? (typeof name === "string" ? [name] : []);
  }

  private writeNode(node: NodeIndex, listed: ReadonlySet<string>): void {
    const { program, graph } = this;
    const op = program.op(node);
    const note = noteOf(program, node);
    const [port] =
      op.outputs.length === 0 ? program.graph.inputLinks(node) : program.graph.outputs(node);
    const name = this.values.get(port as PortIndex) as string;
    if (op === opaqueInitializer || op === opaqueValue) {
      this.writeOpaque(name, program.data(node) as Record<string, { raw: Uint8Array }>);
      return;
    }
    // Before version 4, an initializer that was not listed as an input was not allowed.
    const mayBeInitializer =
      this.context.irVersion >= 4
        ? note?.kind !== "node"
        : note?.kind === "initializer" && (listed.has(name) || this.formerNames(node)[0] === name);
    if (op === initialValue || (op === onnx.Constant && mayBeInitializer)) {
      const proto = note && fromBinary(TensorProtoSchema, note.proto);
      graph.initializer.push(
        Object.assign(encodeTensor(program.data(node) as Tensor, proto, note?.asList), { name }),
      );
    } else graph.node.push(this.messageOf(node, op));
  }

  private writeOpaque(
    name: string,
    { dense, sparse }: Record<string, { raw: Uint8Array } | undefined>,
  ): void {
    if (!(dense ?? sparse)?.raw.length)
      throw unwritable(
        `The initializer ${JSON.stringify(name)} lacks its elements, as in a saved trace.`,
      );
    if (dense)
      this.graph.initializer.push(
        Object.assign(fromBinary(TensorProtoSchema, dense.raw), { name }),
      );
    if (!sparse) return;
    const proto = fromBinary(SparseTensorProtoSchema, sparse.raw);
    if (proto.values) proto.values.name = name;
    this.graph.sparseInitializer.push(proto);
  }

  private messageOf(node: NodeIndex, op: Op): NodeProto {
    const { program, values } = this;
    const kind = kindOf(op);
    if (kind === undefined)
      throw unwritable(`${program.describe(node)} is not an op of ONNX. Name it with onnxOp.`);
    const original = this.originals.get(node);
    const proto =
      original ??
      create(NodeProtoSchema, { opType: kind.type, ...(kind.domain && { domain: kind.domain }) });
    if (!original && kind.domain !== "") this.context.domains.add(kind.domain);
    // A node that was inlined from a branch may have the name of a node in this graph.
    if (proto.name !== "" && noteOf(program, node)?.graph !== this.note?.serial)
      proto.name = this.nodeNames.like(proto.name);

    const sources = program.graph
      .inputLinks(node)
      .map((port) => values.get(port as PortIndex) ?? "");
    const outer = op.captures
      .toReversed()
      .map((count) => sources.splice(sources.length - count))
      .reverse();
    for (const place of op.absent) sources.splice(place, 0, "");
    while (sources.at(-1) === "" && sources.length > proto.input.length) sources.pop();
    proto.input = sources;
    proto.output = program.graph.outputs(node).map((port) => values.get(port) as string);
    if (op === onnx.Constant)
      this.fillConstant(proto, program.data(node) as Tensor, noteOf(program, node)?.asList);
    else this.fillAttributes(proto, kind, (program.data(node) ?? {}) as Attributes);
    for (const [at, [name]] of kind.graphs.entries()) {
      let attribute = proto.attribute.find((known) => known.name === name);
      if (attribute === undefined) {
        attribute = create(AttributeProtoSchema, {
          name,
          type: AttributeProto_AttributeType.GRAPH,
        });
        proto.attribute.push(attribute);
      }
      attribute.g = new GraphWriter(this.context, op.bodies[at], {
        names: this.names,
        outer: outer[at],
      }).write();
    }
    return proto;
  }

  private fillConstant(proto: NodeProto, value: Tensor, asList: boolean | undefined): void {
    const held = proto.attribute.at(0)?.t;
    if (held !== undefined) encodeTensor(value, held, asList);
    else if (!sameValue(constantIn(proto, unwritable), value))
      proto.attribute = [encodeAttribute("value", value, true)];
  }

  /** An attribute that has not changed keeps its message, with whatever else that held. */
  private fillAttributes(proto: NodeProto, { domain, graphs }: Kind, attributes: Attributes): void {
    const isStandard = domain === "";
    const wanted = new Map(Object.entries(attributes));
    wanted.delete("$outputs");
    const kept = proto.attribute.flatMap((known) => {
      if (graphs.some(([name]) => name === known.name)) return known;
      const value = wanted.get(known.name);
      wanted.delete(known.name);
      if (value === undefined) return [];
      return sameValue(decodeAttribute(known, isStandard, unwritable), value)
        ? known
        : encodeAttribute(known.name, value, isStandard);
    });
    const added = [...wanted].flatMap(([name, value]) =>
      value === undefined ? [] : encodeAttribute(name, value, isStandard),
    );
    proto.attribute = [...kept, ...added];
  }
}
