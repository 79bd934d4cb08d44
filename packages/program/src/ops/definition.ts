import { ProgramError } from "../errors.js";
import { showValue } from "../values/data.js";
import { rowByRow } from "./batch.js";
import type { Op, OpFields } from "./op.js";
import type { BodySignature } from "./signature.js";
import { accepts, isType, type Type } from "./type.js";

/** An `OpDefinition` without its inferred types. */
export interface Definition extends Omit<OpFields, "bodies"> {
  readonly bodies?: readonly BodySignature[];
  readonly outputCount?: (data: unknown) => number;
}

/** Whether a port stands for any number of ports. */
export function isMany(type: Type | undefined): boolean {
  return type?.form?.kind === "many";
}

/** Whether an input may be left out. */
export function isOptional(type: Type): boolean {
  return type.form?.kind === "optional";
}

/** Refuses a definition that could never be right. */
export function checkDefinition(definition: Definition): void {
  const fault =
    portFault(definition) ??
    traitFault(definition) ??
    behaviourFault(definition) ??
    callFault(definition);
  if (fault === undefined) return;
  const message = `Cannot define the op ${JSON.stringify(definition.name)}: ${fault}.`;
  throw new ProgramError("invalid-definition", message);
}

function portFault(definition: Definition): string | undefined {
  const { name, inputs, outputs, data, bodies = [], outputCount } = definition;
  if (typeof name !== "string" || name === "") return "it needs a name";
  if (!Array.isArray(bodies)) return "bodies must be a list, each with inputs and outputs";
  const sides = [definition, ...bodies].flatMap((ports) => [ports?.inputs, ports?.outputs]);
  if (!sides.every((ports) => Array.isArray(ports) && ports.every(isType))) {
    return "inputs and outputs must be lists of types, such as [types.number]";
  }
  if (data !== undefined && (!isType(data) || isMany(data)))
    return "data must be a type, such as types.number";
  if (sides.some((ports) => ports.filter(isMany).length > 1))
    return "a list of ports has at most one many";
  if ([definition, ...bodies].some((ports) => ports.outputs.slice(0, -1).some(isMany))) {
    return "a many comes last among outputs";
  }
  const group = inputs.findIndex(isMany);
  if (group >= 0 && inputs.slice(group).some(isOptional))
    return "an optional input cannot follow a many";
  if (outputCount !== undefined && (typeof outputCount !== "function" || !isMany(outputs.at(-1)))) {
    return "outputCount is a function, and needs a many among the outputs";
  }
  for (const [names, ports] of [
    [definition.inputNames, inputs],
    [definition.outputNames, outputs],
  ] as const) {
    const fits = (text: unknown): boolean => text === undefined || typeof text === "string";
    if (
      names === undefined ||
      (Array.isArray(names) && names.length <= ports.length && names.every(fits))
    )
      continue;
    return "inputNames and outputNames are lists with at most one string for each port";
  }
  return undefined;
}

function traitFault({ inputs, commutative, timeout, retries = 0 }: Definition): string | undefined {
  const isPair = inputs.length === 2 && inputs[0] === inputs[1] && !isOptional(inputs[0]);
  const isGroup = inputs.length === 1 && isMany(inputs[0]) && inputs[0].form?.parts.length === 1;
  if (commutative && !isPair && !isGroup)
    return "a commutative op has two inputs of one type, or one many";
  if (timeout !== undefined && !(typeof timeout === "number" && timeout > 0)) {
    return "timeout must be a number of seconds above 0";
  }
  if (!Number.isInteger(retries) || retries < 0) return "retries must be a whole number from 0";
  return undefined;
}

function behaviourFault(definition: Definition): string | undefined {
  const {
    inputs,
    outputs,
    data,
    commutative,
    run,
    choose,
    state,
    control,
    bodies = [],
  } = definition;
  if ([run, choose, state, control].filter((way) => way !== undefined).length > 1) {
    return "give only one of run, choose and state, or control";
  }
  if (run !== undefined && typeof run !== "function") return "run must be a function";
  if (
    control !== undefined &&
    (control.constructor?.name !== "GeneratorFunction" || bodies.length === 0)
  ) {
    return "control must be a generator function, as in *control() {}, and needs bodies";
  }
  if (
    bodies.length > 0 &&
    (run ?? choose ?? state ?? definition.timeout ?? (commutative || definition.retries))
  ) {
    return "an op with bodies is run by control alone, is not commutative and has no timeout or retries";
  }
  if (state !== undefined) {
    const rules = [state?.initial, state?.read, state?.next];
    if (rules.some((rule) => typeof rule !== "function")) {
      return "state needs the functions initial, read and next";
    }
  }
  if (choose === undefined) return undefined;
  if (typeof choose !== "function") return "choose must be a function";
  const isFixed =
    !commutative && !inputs.some(isOptional) && !isMany(inputs[0]) && !isMany(outputs[0]);
  if (inputs.length < 2 || outputs.length !== 1 || data !== undefined || !isFixed) {
    return "a selector has two or more inputs in a fixed order, one output and no data";
  }
  return selectorFault(definition);
}

/** What is wrong with the traits that say how an op is called. */
function callFault(definition: Definition): string | undefined {
  const { cache, batch, concurrency, rate, backoff, impure, distinct } = definition;
  if ((cache ?? batch ?? concurrency ?? rate ?? backoff) === undefined) return undefined;
  const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) > 0;
  const isSeconds = (value: unknown = 0): boolean =>
    Number.isFinite(value) && (value as number) >= 0;
  if (definition.choose ?? definition.state ?? definition.bodies?.[0])
    return "cache, batch, concurrency, rate and backoff are for an op without choose, state or bodies";
  if (cache !== undefined && (typeof cache !== "string" || cache === ""))
    return 'cache must be a version, such as "1"';
  if (cache !== undefined && (impure || distinct))
    return "an impure or distinct op must run each time, so it cannot have a cache";
  if (concurrency !== undefined && !isCount(concurrency))
    return "concurrency must be a whole number from 1";
  if (rate !== undefined && !(isSeconds(rate) && rate > 0))
    return "rate must be a number of calls a second above 0";
  if (!isSeconds(backoff)) return "backoff must be a number of seconds from 0";
  if (batch === undefined) return undefined;
  if (definition.run !== undefined) return "give run or batch, and not both";
  const isSound = isCount(batch?.size) && isSeconds(batch.wait) && typeof batch.run === "function";
  return isSound
    ? undefined
    : "batch needs a whole size from 1, a function run, and perhaps the seconds to wait";
}

/** What is wrong with the types of a selector, or of a member of a family of selectors. */
export function selectorFault({
  inputs,
  outputs,
}: Pick<Op, "inputs" | "outputs">): string | undefined {
  if (inputs.some((type) => type.singleUse)) return "a selector cannot drop a single-use value";
  const fits = inputs.slice(1).every((type) => accepts(outputs[0], type));
  return fits ? undefined : "each branch of a selector must have the type of its output";
}

/** The fields that an op, or every member of a family, has from its definition. */
export function fieldsOf(definition: Definition): OpFields {
  const { name, inputs, outputs, inputNames, outputNames, data, commutative, impure } = definition;
  const { distinct, groups, timeout, retries, backoff, concurrency, rate, cache } = definition;
  const { batch, choose, state } = definition;
  return {
    ...{ name, inputs, outputs, inputNames, outputNames, data, commutative, impure, distinct },
    ...{ groups, timeout, retries, backoff, concurrency, rate, cache, choose, state },
    batch: batch && Object.freeze({ size: batch.size, wait: batch.wait, run: batch.run }),
    run: choose ? selecting(choose) : batch ? rowByRow(batch) : definition.run,
    async: batch ? batch.run.constructor.name === "AsyncFunction" : definition.async,
  };
}

/** What a selector computes once all its inputs are known. */
function selecting(choose: (selector: never) => number): (...values: never[]) => unknown {
  return (...values) => {
    const chosen = choose(values[0]);
    if (Number.isInteger(chosen) && chosen >= 0 && chosen < values.length) return values[chosen];
    throw new RangeError(`it chose ${showValue(chosen)}, and has inputs 0 to ${values.length - 1}`);
  };
}
