import type { PortIndex } from "portloom/core";
import { ProgramError } from "../errors.js";
import type { Op } from "../ops/op.js";
import { OpenEnd } from "../ops/terms.js";
import type { Type } from "../ops/type.js";
import { currentScope, inScope, notAWire, type Scope, typeOfWire, Wire } from "../ops/wire.js";
import { Program } from "../program.js";
import type { Transaction } from "../transactions/transaction.js";
import { showValue } from "../values/data.js";
import { freeze } from "./frozen.js";

/** A frozen program, and the wires from outside that feed its last inputs. */
export interface Closure {
  readonly program: Program;
  readonly captured: readonly Wire[];
}

const closures = new WeakMap<object, Closure>();

/** While a body's function runs, every call adds to the body, and outside wires become its inputs. */
class BodyScope implements Scope {
  readonly captured: Wire[] = [];
  private readonly ports = new Map<object, Map<number, PortIndex>>();

  constructor(readonly tx: Transaction) {}

  port(wire: Wire): PortIndex {
    const { origin, output } = wire;
    const owner = "op" in origin ? origin : origin.program;
    if (owner === this.tx.program || owner instanceof OpenEnd) return this.tx.port(wire);
    const known = this.ports.get(owner) ?? new Map<number, PortIndex>();
    this.ports.set(owner, known);
    if (!known.has(output)) {
      const type = typeOfWire(wire);
      if (type.form?.open)
        throw new ProgramError(
          "undecided-type",
          "A body cannot read a pattern's variable before it is matched.",
        );
      known.set(output, this.tx.addInput(`outer${this.captured.push(wire) - 1}`, type));
    }
    return known.get(output) as PortIndex;
  }
}

/**
 * Builds a body by calling `maker` on wires of some types. If `maker` is a subprogram, or comes from
 * `callableBody`, its existing body is used.
 */
export function bodyOf(
  name: string,
  index: number,
  maker: unknown,
  types: readonly Type[],
): Closure {
  const subject = `Body ${index} of ${name}`;
  if (typeof maker !== "function") {
    throw new ProgramError(
      "wrong-arguments",
      `${subject} must be a function of wires, not ${showValue(maker)}.`,
    );
  }
  const { body } = maker as Partial<Op>;
  const ready = body === undefined ? closures.get(maker) : { program: body, captured: [] };
  if (ready !== undefined) {
    const { length } = ready.program.inputs;
    if (length === types.length + ready.captured.length) return ready;
    throw new ProgramError(
      "wrong-arguments",
      `${subject} must take ${types.length} wire(s), not ${length - ready.captured.length}.`,
    );
  }
  const program = new Program();
  const captured = program.transact((tx) => {
    const scope = new BodyScope(tx);
    const wires = types.map((type, at) => tx.wire(tx.addInput(`in${at}`, type)));
    const results: unknown[] = [inScope(scope, () => maker(...wires)) ?? []].flat();
    for (const [at, result] of results.entries()) {
      if (!(result instanceof Wire))
        throw notAWire(`Result ${at} of body ${index} of ${name}`, result);
      tx.addOutput(`out${at}`, scope.port(result));
    }
    return scope.captured;
  });
  return { program: freeze(name, program), captured };
}

/**
 * A body that a rule has matched, as a function that copies it in wherever it is called.
 * @internal
 */
export function callableBody(closure: Closure, home: Transaction): (...wires: Wire[]) => unknown {
  const { program, captured } = closure;
  const copyIn = (...wires: Wire[]): unknown => {
    const scope = currentScope();
    const tx = scope?.tx ?? home;
    const port = (wire: Wire): PortIndex => (scope ?? home).port(wire);
    const outputs = tx
      .insert(program, [...wires, ...captured].map(port))
      .map((output) => tx.wire(output));
    return outputs.length > 1 ? outputs : outputs[0];
  };
  closures.set(copyIn, closure);
  return copyIn;
}
