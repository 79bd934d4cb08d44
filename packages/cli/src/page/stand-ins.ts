// A page shows most ops without their code: it gets their signatures alone.
import {
  defineOp,
  defineType,
  type MemberPorts,
  type Op,
  type ReadProgramOptions,
  type Type,
  type TypeForm,
  types,
} from "portloom/program";
import { RUNNABLE_OPS } from "./runnable-ops.js";

/** A type is given by its position in the list of types, and comes after its parts. */
interface TypeSignature extends Pick<Type, "name" | "singleUse" | "cyclic"> {
  readonly builtIn: boolean;
  readonly form?: Pick<TypeForm, "kind" | "keys"> & { readonly parts: number[] };
}

interface OpSignature extends Pick<Op, "name" | "impure"> {
  readonly inputs: number[];
  readonly outputs: number[];
  readonly inputNames: (string | null)[];
  readonly outputNames: (string | null)[];
  readonly data: boolean;
  readonly stateful: boolean;
  readonly hasCode: boolean;
  /** For a member of a family, the `memberKey` by which a file asks for it. */
  readonly member?: string;
}

/** What a page needs to read a program whose ops and types it does not have. */
export interface Signatures {
  readonly types: readonly TypeSignature[];
  readonly ops: readonly OpSignature[];
}

const BUILT_IN_TYPES: readonly Type[] = Object.values(types);

/** The signatures of the ops in `used` and their bodies that `isGiven` selects and the page has no code for. */
export function signaturesOf(used: Iterable<Op>, isGiven: (op: Op) => boolean): Signatures {
  const all = new Set(used);
  for (const { bodies } of all)
    for (const body of bodies) for (const node of body.graph.nodes()) all.add(body.op(node));

  const positions = new Map<Type, number>();
  const signatures: TypeSignature[] = [];
  const positionOf = (type: Type): number => {
    if (!positions.has(type)) {
      const { name, singleUse, cyclic } = type;
      const form = type.form && { ...type.form, parts: type.form.parts.map(positionOf) };
      positions.set(type, signatures.length);
      signatures.push({ name, singleUse, cyclic, builtIn: BUILT_IN_TYPES.includes(type), form });
    }
    return positions.get(type) as number;
  };
  for (const op of all) [...op.inputs, ...op.outputs].forEach(positionOf);

  const absent = [...all].filter((op) => !op.body && !RUNNABLE_OPS.includes(op) && isGiven(op));
  return {
    types: signatures,
    ops: absent.map((op) => ({
      name: op.name,
      inputs: op.inputs.map(positionOf),
      outputs: op.outputs.map(positionOf),
      inputNames: op.inputs.map((_, at) => op.inputNames[at] ?? null),
      outputNames: op.outputs.map((_, at) => op.outputNames[at] ?? null),
      data: op.data !== undefined,
      impure: op.impure,
      stateful: op.state !== undefined,
      hasCode: Boolean(op.run ?? op.control ?? op.batch),
      member: op.family === op ? undefined : memberKey(op.name, portsOf(op)),
    })),
  };
}

/** The page's own ops, and stand-ins for the rest that can be drawn but not run. */
export function vocabularyFor(signatures: Signatures): ReadProgramOptions {
  const ports: Type[] = [];
  for (const signature of signatures.types) ports.push(typeFor(signature, ports));
  const ops = new Map(RUNNABLE_OPS.map((op) => [op.name, op]));
  const members = new Map<string, Op>();
  for (const signature of signatures.ops) {
    const { name, member } = signature;
    const op = standInFor(signature, ports);
    if (member === undefined) ops.set(name, op);
    else {
      members.set(member, op);
      // A reader asks a family for nothing but its members.
      const pick = (wanted: MemberPorts): Op => members.get(memberKey(name, wanted)) as Op;
      ops.set(name, { ...op, name, generic: true, member: pick });
    }
  }
  return { ops: [...ops.values()], types: ports };
}

/** What a file says of a member: its operands without the values that its bodies read from outside. */
function portsOf({ inputs, outputs, bodies, captures, absent }: Op): MemberPorts {
  const captured = captures.reduce((sum, count) => sum + count, 0);
  const operands: (Type | undefined)[] = inputs.slice(0, inputs.length - captured);
  for (const place of absent) operands.splice(place, 0, undefined);
  return { inputs: operands, outputs, bodies };
}

function memberKey(family: string, { inputs, outputs = [], bodies = [] }: MemberPorts): string {
  const inside = bodies.map((body) => body.inputs.map(({ type }) => type));
  const names = [inputs, outputs, ...inside].map((list) => list.map((type) => type?.name));
  return JSON.stringify([family, names, bodies.some((body) => body.effects().length > 0)]);
}

function typeFor({ name, singleUse, cyclic, builtIn, form }: TypeSignature, earlier: Type[]): Type {
  if (builtIn) return BUILT_IN_TYPES.find((type) => type.name === name) as Type;
  if (form === undefined) return defineType({ name, singleUse, cyclic });
  const parts = form.parts.map((at) => earlier[at]);
  if (form.kind === "list") return types.list(parts[0]);
  if (form.kind === "optional") return types.optional(parts[0]);
  return types.record(Object.fromEntries(form.keys.map((key, at) => [key, parts[at]])));
}

function standInFor(signature: OpSignature, ports: readonly Type[]): Op {
  const { name, data, impure, stateful, hasCode } = signature;
  const [inputs, outputs] = [signature.inputs, signature.outputs].map((positions) =>
    positions.map((at) => ports[at]),
  );
  const [inputNames, outputNames] = [signature.inputNames, signature.outputNames].map((names) =>
    names.map((port) => port ?? undefined),
  );
  const absent = (): never => {
    throw new Error("the code of your own ops is not in this page.");
  };
  const op: Op = defineOp({
    ...{ name, inputs, outputs, inputNames, outputNames, impure },
    data: data ? types.unknown : undefined,
    ...(stateful
      ? { state: { initial: absent, read: absent, next: absent } }
      : hasCode && { run: absent }),
  });
  // An optional input makes it a family.
  return op.member({ inputs, outputs });
}
