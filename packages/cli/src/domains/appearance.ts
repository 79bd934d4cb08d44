import type { Domain, Symbols } from "portloom/domain";
import type { Op } from "portloom/program";
import { type Domains, hasOp } from "./domains.js";

/**
 * The symbols of a program's domain, and of the others whose ops it uses. Symbols go by name, so
 * each op is traced to its own domain: a user's "and" must not get the gate's shape.
 */
export async function symbolsFor(
  ops: readonly Op[],
  domain: Domain,
  domains: Domains,
): Promise<Symbols> {
  const strangers = ops.filter((op) => !op.terminal && !hasOp(domain, op));
  const others = strangers.length > 0 ? await domains.all() : [];
  const borrowed = new Map(
    strangers.map((op) => [op.name, others.find((other) => hasOp(other, op))?.symbols]),
  );
  return {
    get: (name, data) => domain.symbols?.get(name, data) ?? borrowed.get(name)?.get(name, data),
    doubled: domain.symbols?.doubled,
  };
}
