import { ProgramError } from "../errors.js";
import { type Op, operandsOf } from "../ops/op.js";
import type { Type } from "../ops/type.js";
import type { Program } from "../program.js";
import { fileOrder } from "./order.js";

const quote = JSON.stringify;

/** A body, with the name of the subprogram that it belongs to or a name made up for it. */
interface BodyDefinition {
  readonly id: string;
  readonly name: string;
  readonly body: Program;
}

/** What a file must define before its nodes, and the id by which it refers to each op. */
export class Definitions {
  /** A line for each built type, after those that it is made of. */
  readonly types: string[] = [];
  /** The bodies, and a line for each member of a family, each after those that it uses. */
  readonly entries: (BodyDefinition | string)[] = [];
  private readonly ids = new Map<Op | Program, string>();
  private readonly namedOps = new Map<string, Op>();
  private readonly namedTypes = new Map<string, Type>();
  private readonly taken = new Set<string>();
  private readonly serials = new Map<string, number>();

  /** Throws a `ProgramError` if two ops or two types that the reader must supply share a name. */
  constructor(used: Iterable<Op>) {
    const ops = new Set<Op>();
    const bodies = new Set<Program>();
    const visit = (op: Op): void => {
      if (ops.has(op)) return;
      for (const body of op.bodies) {
        if (bodies.has(body)) continue;
        bodies.add(body);
        opsOf(body).forEach(visit);
      }
      ops.add(op);
    };
    for (const op of used) visit(op);
    for (const op of ops) {
      if (op.terminal === undefined && op.body === undefined)
        claim(this.namedOps, op.family, "ops");
      for (const type of [...op.inputs, ...op.outputs]) this.addType(type);
    }
    for (const name of this.namedOps.keys()) this.taken.add(name);
    for (const op of ops) this.addOp(op);
  }

  idOf(op: Op): string {
    return this.ids.get(op) ?? op.name;
  }

  private addOp(op: Op): void {
    if (op.body !== undefined) {
      const id = this.addBody(op.name, op.body);
      this.ids.set(op, id);
      if (!this.ids.has(op.body)) this.ids.set(op.body, id);
    } else if (op.family !== op) {
      for (const body of op.bodies) {
        if (!this.ids.has(body)) this.ids.set(body, this.addBody(`${op.name} body`, body));
      }
      this.ids.set(op, this.freshId(op.name));
      const names = (types: readonly (Type | undefined)[]): string =>
        `[${types.map((type) => quote(type?.name ?? null)).join(", ")}]`;
      const own = op.inputs.slice(0, op.inputs.length - op.captures.reduce((a, b) => a + b, 0));
      const ports = `"inputs": ${names(operandsOf(op, own))}, "outputs": ${names(op.outputs)}`;
      const bodies = op.bodies.map((body) => quote(this.ids.get(body))).join(", ");
      const head = `"id": ${quote(this.idOf(op))}, "family": ${quote(op.name)}`;
      this.entries.push(`{${head}, ${ports}${bodies && `, "bodies": [${bodies}]`}}`);
    }
  }

  private addBody(name: string, body: Program): string {
    const id = this.freshId(name);
    this.entries.push({ id, name, body });
    return id;
  }

  private freshId(name: string): string {
    let [id, serial] = [name, this.serials.get(name) ?? 0];
    while (this.taken.has(id)) id = `${name}#${++serial}`;
    this.serials.set(name, serial);
    this.taken.add(id);
    return id;
  }

  private addType(type: Type): void {
    const { name, form } = type;
    if (!claim(this.namedTypes, type, "types") || form === undefined) return;
    for (const part of form.parts) this.addType(part);
    const parts = form.parts.map((part) => quote(part.name)).join(", ");
    const keys =
      form.kind === "record" ? `, "keys": [${form.keys.map((key) => quote(key)).join(", ")}]` : "";
    this.types.push(`{"name": ${quote(name)}, "kind": "${form.kind}", "parts": [${parts}]${keys}}`);
  }
}

/** The ops of a program's nodes, terminals included, in an order that does not depend on node indices. */
export function opsOf(program: Program): Op[] {
  const terminals = [...program.inputs, ...program.outputs].map(({ node }) => program.op(node));
  const ops = [...program.opCounts().keys()];
  if (ops.every((op, at) => op.name !== ops[at - 1]?.name)) return [...ops, ...terminals];
  return [...new Set(fileOrder(program).map((node) => program.op(node))), ...terminals];
}

/** Enters an item under its name, and returns whether it is new. */
function claim<Item extends Op | Type>(
  byName: Map<string, Item>,
  item: Item,
  kind: string,
): boolean {
  const known = byName.get(item.name);
  if (known === undefined) byName.set(item.name, item);
  if (known === undefined || known === item) return known === undefined;
  const message = `Cannot save the program: two different ${kind} are named ${quote(item.name)}. Define it once, or rename one.`;
  throw new ProgramError("unsavable", message);
}
