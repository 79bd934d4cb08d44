import { MOST_PORTS } from "portloom/core";
import { frozenBody } from "../bodies/frozen.js";
import { ProgramError } from "../errors.js";
import { type Definition, fieldsOf, isMany, selectorFault } from "../ops/definition.js";
import { createOp, holdsDistinct, type MemberPorts, type Op, portName } from "../ops/op.js";
import type { Type } from "../ops/type.js";
import { BUILT_IN_TYPES } from "../ops/types.js";
import { call } from "../ops/wire.js";
import type { Program } from "../program.js";
import { showValue } from "../values/data.js";
import { Interner } from "../values/interner.js";
import { adapted } from "./adapt.js";
import { Binding } from "./binding.js";

const PRIMITIVES = new Map<string, Type>(Object.entries(BUILT_IN_TYPES));

/** Stands for data that a pattern captures, and so for a number of outputs that is not known. */
export const CAPTURED: unique symbol = Symbol("captured");

/** The members of one family. Each is an ordinary op, and equal ports give the very same one. */
export class Members {
  private readonly known = new Interner<Op>();

  constructor(
    private readonly definition: Definition,
    private readonly family: () => Op,
  ) {}

  get({ inputs: given, outputs: wanted, data, bodies: programs = [] }: MemberPorts): Op {
    const { definition } = this;
    const signatures = definition.bodies ?? [];
    if (programs.length !== signatures.length) {
      throw this.refusal(`holds ${signatures.length} program(s), not ${programs.length}`);
    }
    const binding = new Binding(definition, given);
    const bodies = programs.map((program) => frozenBody(definition.name, program));
    binding.undecided ||= data === CAPTURED;
    binding.suggest(definition.data, PRIMITIVES.get(typeof data));
    for (const [at, { outputs }] of signatures.entries())
      binding.bindAll(outputs, typesOf(bodies[at].outputs));
    if (wanted !== undefined) binding.bindAll(definition.outputs, wanted);

    const declared = binding.resolveAll(definition.inputs, binding.count);
    const absent = [...declared.keys()].filter((at) => given[at] === undefined);
    const outputCount = this.outputCount(binding, wanted, data);
    const outputs = binding.resolveAll(definition.outputs, outputCount);
    const captured = bodies.map((body, at) => this.checkBody(binding, body, at));
    const captures = captured.map(({ length }) => length);
    const inputs = [...declared.filter((_, at) => given[at] !== undefined), ...captured.flat()];
    const dataType = definition.data && binding.resolve(definition.data);

    const ports = [...inputs, ...outputs, ...(dataType ? [dataType] : [])];
    const distinct = [...new Set(ports)];
    const spelling =
      distinct.length === 1 ? "" : ports.map((type) => distinct.indexOf(type)).join();
    const key = `${inputs.length} ${outputs.length} ${absent} ${spelling}`;
    const member = this.known.get(key, [...bodies, ...distinct], () =>
      this.create({ inputs, outputs, data: dataType, absent, bodies, captures }, binding.count),
    );
    for (const [at, type] of given.filter((type) => type !== undefined).entries()) {
      if (type !== inputs[at]) binding.require(inputs[at], type, portName(member, "input", at));
    }
    if (
      wanted !== undefined &&
      (wanted.length !== outputs.length || wanted.some((type, at) => type !== outputs[at]))
    ) {
      throw this.refusal(`gives (${outputs.map(({ name }) => name).join(", ")}) for these inputs`);
    }
    return member;
  }

  /** How many outputs the `many` among them stands for, if that can be known. */
  private outputCount(
    binding: Binding,
    wanted: readonly Type[] | undefined,
    data: unknown,
  ): number | undefined {
    const { outputs, outputCount, data: dataType } = this.definition;
    const group = outputs.at(-1);
    if (!isMany(group)) return 0;
    if (wanted !== undefined) return Math.max(0, wanted.length - outputs.length + 1);
    if (outputCount === undefined) {
      if (binding.count !== undefined || group?.form?.parts.length === 0) return binding.count;
      throw this.refusal(
        "does not say how many outputs it has. Give it outputCount, or call a member",
      );
    }
    if (data === CAPTURED) return undefined;
    if (dataType?.is(data) === false) {
      throw new ProgramError(
        "invalid-data",
        `${this.definition.name} takes data of type ${dataType.name}, not ${showValue(data)}.`,
      );
    }
    const count = outputCount(data);
    if (count >>> 0 === count && count <= MOST_PORTS) return count;
    throw this.refusal(`cannot have ${showValue(count)} outputs`);
  }

  /** Checks a body against its signature, and returns the types of what it reads from outside. */
  private checkBody(binding: Binding, body: Program, index: number): Type[] {
    const signature = (this.definition.bodies ?? [])[index];
    const passed = binding.resolveAll(signature.inputs, binding.count ?? 0);
    const spare = body.outputs.length - signature.outputs.length + 1;
    const results = binding.resolveAll(signature.outputs, Math.max(0, spare));
    if (body.inputs.length < passed.length || body.outputs.length !== results.length) {
      const counts = `${passed.length} input(s) and ${results.length} output(s)`;
      throw this.refusal(
        `needs ${counts} in body ${index}, not ${body.inputs.length} and ${body.outputs.length}`,
      );
    }
    for (const [at, type] of passed.entries())
      binding.require(body.inputs[at].type, type, `input ${at} of body ${index}`);
    for (const [at, type] of results.entries())
      binding.require(type, body.outputs[at].type, `result ${at} of body ${index}`);
    const captured = typesOf(body.inputs.slice(passed.length));
    const scarce = captured.find((type) => type.singleUse);
    if (scarce === undefined) return captured;
    throw this.refusal(
      `may run a body any number of times, so it cannot read a ${scarce.name} from outside`,
    );
  }

  private create(
    ports: Pick<Op, "inputs" | "outputs" | "data" | "absent" | "bodies" | "captures">,
    count: number | undefined,
  ): Op {
    const { definition } = this;
    const { inputs, outputs, data, absent, bodies } = ports;
    const fault = definition.choose && selectorFault(ports);
    if (fault) throw this.refusal(`cannot have these inputs: ${fault}`);
    const fields = fieldsOf(definition);
    const family = this.family();
    const hasMany = isMany(definition.outputs.at(-1));
    const lacks = new Set(absent);
    return createOp(
      {
        ...fields,
        ...ports,
        ...adapted(definition, fields, ports),
        inputNames: namesOf(definition.inputs, definition.inputNames, count ?? 0).filter(
          (_, at) => !lacks.has(at),
        ),
        outputNames: namesOf(
          definition.outputs,
          definition.outputNames,
          outputs.length - definition.outputs.length + 1,
        ),
        impure: fields.impure || bodies.some((body) => body.effects().length > 0),
        distinct: fields.distinct || bodies.some(holdsDistinct),
        async: family.async,
        family,
        generic: [...inputs, ...outputs, data].some((type) => type?.form?.open),
        member: family.member,
      },
      (op, operands) => {
        const first = Number(data !== undefined);
        const wires = call(
          op,
          operands.filter((item, at) => at < first || item !== undefined),
        );
        // A typed `many` always gives a list, even of one wire or none.
        return hasMany && definition.outputs.at(-1)?.form?.parts.length
          ? [wires ?? []].flat()
          : wires;
      },
    );
  }

  private refusal(fault: string): ProgramError {
    return new ProgramError("wrong-arguments", `${this.definition.name} ${fault}.`);
  }
}

function typesOf(terminals: readonly { readonly type: Type }[]): Type[] {
  return terminals.map(({ type }) => type);
}

/** The ports of a `many` share its name, and are numbered. */
function namesOf(
  declared: readonly Type[],
  names: Op["inputNames"] | undefined,
  count: number,
): (string | undefined)[] {
  return (names ?? []).flatMap((name, at) =>
    isMany(declared[at])
      ? Array.from({ length: count }, (_, index) => name && `${name}[${index}]`)
      : name,
  );
}
