// What `console.log` prints for the parts of a program.
import type { PortIndex } from "portloom/core";
import type { Op } from "../ops/op.js";
import type { Type } from "../ops/type.js";
import type { Wire } from "../ops/wire.js";
import { showValue } from "../values/data.js";
import { cut, oneLine, showName } from "./text.js";

const LONGEST = 200;

function line(text: string, traits: Record<string, unknown> = {}): string {
  const held = Object.keys(traits).filter((trait) => traits[trait]);
  return `[${oneLine(cut([text, ...held].join(", "), LONGEST))}]`;
}

/** `[Type qubit, single-use]` */
export function logType(this: Pick<Type, "name" | "singleUse">): string {
  return line(`Type ${this.name}`, { "single-use": this.singleUse });
}

/** `[Op take(data number, items: list<T>) -> list<T>]` */
export function logOp(this: Op): string {
  const { name, data, commutative, impure, state, body, captures } = this;
  const ports = (types: readonly Type[], names: Op["inputNames"]): string[] =>
    types.map((type, at) => (names[at] === undefined ? type.name : `${names[at]}: ${type.name}`));
  const operands = [
    ...(data === undefined ? [] : [`data ${data.name}`]),
    ...ports(this.inputs, this.inputNames),
    ...captures.map(() => "body"),
  ];
  const results = ports(this.outputs, this.outputNames).join(", ");
  const gives = this.outputs.length === 1 ? results : `(${results})`;
  const traits = { commutative, impure, stateful: state, subprogram: body };
  return line(`Op ${showName(name)}(${operands.join(", ")}) -> ${gives}`, traits);
}

/** `[Wire number from output 0 of add (node 4)]` */
export function logWire({ origin, output, generation, position }: Wire): string {
  if ("op" in origin) {
    const { op, data } = origin;
    const call = op.data === undefined ? op.name : `${op.name}(${showValue(data)})`;
    return line(`Wire ${op.outputs[output].name} from output ${output} of ${call}, in no program`);
  }
  const { program } = origin;
  const node = program.graph.portNode(output as PortIndex);
  const port = node === undefined ? undefined : program.graph.output(node, position);
  if (node === undefined || port !== output || program.graph.generation(node) !== generation) {
    return line("Wire whose node was removed or moved");
  }
  return line(`Wire ${program.portType(port)?.name} from ${program.describePort(port)}`);
}
