// Finds types for a pattern's wires that suit every op which reads them.
import { type Type, type TypeForm, types } from "portloom/program";

/** A type that is being worked out. With nothing known, it is free. */
export class Unknown {
  /** A whole type, another unknown that this one equals, or a built type with unknown parts. */
  known?: Type | Unknown | Built;
}

interface Built extends Pick<TypeForm, "kind" | "keys"> {
  readonly parts: readonly Unknown[];
}

/** A declared type, with its parameters standing for what `parameters` has, or else for new unknowns. */
export function unknownOf(type: Type, parameters = new Map<Type, Unknown>()): Unknown {
  const { form } = type;
  const unknown = parameters.get(type) ?? new Unknown();
  if (!form?.open) unknown.known = type;
  else if (form.kind === "parameter") parameters.set(type, unknown);
  else unknown.known = { ...form, parts: form.parts.map((part) => unknownOf(part, parameters)) };
  return unknown;
}

/**
 * Unifies an input's type with that of the wire it reads. A clash is ignored, for the op to refuse or accept.
 */
export function unify(wanted: Unknown, given: Unknown): void {
  const [a, b] = [rootOf(wanted), rootOf(given)];
  if (a === b) return;
  const [reader, wire] = [builtOf(a), builtOf(b)];
  if (reader?.kind === "optional" && wire?.kind !== "optional") unify(reader.parts[0], b);
  else if (a.known === undefined) a.known = occurs(a, b) ? undefined : b;
  else if (b.known === undefined) b.known = occurs(b, a) ? undefined : a;
  else if (reader !== undefined && reader.kind === wire?.kind) {
    for (const [at, part] of reader.parts.entries()) {
      const other = wire.parts[reader.kind === "record" ? wire.keys.indexOf(reader.keys[at]) : at];
      if (other !== undefined) unify(part, other);
    }
  }
}

/** The type that has been worked out. Each free unknown is settled by `choose`. */
export function settle(unknown: Unknown, choose: () => Type): Type {
  const root = rootOf(unknown);
  const known = (root.known ?? choose()) as Type | Built;
  root.known = known;
  if ("is" in known) return known;
  const parts = known.parts.map((part) => settle(part, choose));
  if (known.kind !== "record")
    return known.kind === "list" ? types.list(parts[0]) : types.optional(parts[0]);
  return types.record(Object.fromEntries(known.keys.map((key, at) => [key, parts[at]])));
}

function rootOf(unknown: Unknown): Unknown {
  let root = unknown;
  while (root.known instanceof Unknown) root = root.known;
  return root;
}

function builtOf(root: Unknown): Built | undefined {
  const known = root.known as Type | Built | undefined;
  if (known === undefined || !("is" in known)) return known;
  return known.form && { ...known.form, parts: known.form.parts.map((part) => unknownOf(part)) };
}

function occurs(free: Unknown, within: Unknown): boolean {
  const root = rootOf(within);
  return root === free || (builtOf(root)?.parts.some((part) => occurs(free, part)) ?? false);
}
