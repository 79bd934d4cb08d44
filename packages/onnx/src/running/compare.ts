import { checkOption, PortloomError, Random } from "portloom/core";
import type { Comparison } from "portloom/domain";
import { Program, sameValue } from "portloom/program";
import { OnnxError } from "../errors.js";
import { isRandom, kindOf } from "../ops/kinds.js";
import { fixShapes, type InputShapes } from "../optimize.js";
import { shapes } from "../shapes/analysis.js";
import { areNumbers, showInfo } from "../shapes/info.js";
import { isFloat } from "../tensors/elements.js";
import { elementsOf, isNumeric, type Tensor } from "../tensors/tensor.js";
import { inputsFor, type Recipe, requiredInputs, SIZES } from "./samples.js";
import { Session, type Tensors } from "./session.js";

/** What `compareModels` takes. */
export interface CompareModelsOptions {
  /** The default is 0. */
  readonly seed?: number;
  /**
   * How far two elements may differ, as a share of the largest in their output. The default is 1e-4, or 1e-2
   * if 16-bit floats are used.
   */
  readonly tolerance?: number;
  /** The shapes of some inputs, in place of made-up ones. */
  readonly inputShapes?: InputShapes;
  /** Whether one set of inputs will do for a model whose shapes are fixed. Otherwise there are two. */
  readonly brief?: boolean;
  readonly onProgress?: () => void;
}

const METHOD = "onnxruntime";
/** An output whose elements are all below this is judged as if one were this large. */
const SMALLEST_SCALE = 1e-2;

/**
 * Runs two models in onnxruntime-web on seeded inputs. Agreement is "tested". Where the first cannot be run,
 * or the runtime is not installed, the verdict is "undecided" and says why.
 */
export async function compareModels(
  a: Program,
  b: Program,
  options: CompareModelsOptions = {},
): Promise<Comparison> {
  checkOption("tolerance", options.tolerance);
  const model = narrowed(a, b, options.inputShapes ?? {});
  const sessions: Session[] = [];
  try {
    sessions.push(await Session.of(a));
    const second = await Session.of(b).catch(failureOf);
    if (second instanceof Session) sessions.push(second);
    return await compareIn(model, sessions[0], second, options);
  } catch (error) {
    const { code, message } = failureOf(error);
    return {
      verdict: "undecided",
      method: "none",
      reason: code === "unrunnable" ? `the first model was not run. ${message}` : message,
    };
  } finally {
    for (const session of sessions) await session.release();
  }
}

function failureOf(error: unknown): OnnxError {
  if (error instanceof OnnxError && error.code !== "unwritable") return error;
  throw error;
}

/** The first model, with the input shapes that either model or the caller has fixed. */
function narrowed(a: Program, b: Program, given: InputShapes): Program {
  const [ours, theirs] = [a, b].map(requiredInputs);
  const mismatch = (side: string, names: Iterable<string>[]): void => {
    const [first, second] = names.map((list) => new Set(list));
    const lone = [...first, ...second].find((name) => !first.has(name) || !second.has(name));
    if (lone !== undefined)
      throw new PortloomError(
        "interface-mismatch",
        `The models cannot be compared: only one has an ${side} ${JSON.stringify(lone)}.`,
      );
  };
  mismatch("input", [ours.keys(), theirs.keys()]);
  mismatch(
    "output",
    [a, b].map(({ outputs }) => outputs.map(({ name }) => name)),
  );
  const fixed = [...theirs].flatMap(([name, { shape }]) =>
    areNumbers(shape) && !areNumbers(ours.get(name)?.shape) ? [[name, shape]] : [],
  );
  const model = new Program(a);
  fixShapes(model, { ...Object.fromEntries(fixed), ...given });
  return model;
}

async function compareIn(
  model: Program,
  first: Session,
  second: Session | OnnxError,
  options: CompareModelsOptions,
): Promise<Comparison> {
  const { seed = 0, brief, onProgress } = options;
  const parts = partsOf(model);
  const { tolerance = parts.some(usesHalves) ? 1e-2 : 1e-4 } = options;
  const random = new Random(seed);
  const inputs = [...requiredInputs(model).values()];
  const isFixed = inputs.every(({ shape }) => areNumbers(shape));
  const tried: string[] = [];
  let obstacle = new OnnxError(
    "unrunnable",
    "Its outputs were all NaN or empty on every input that was tried.",
  );
  for (const [size, others] of isFixed ? SIZES.slice(0, brief ? 1 : 2) : SIZES) {
    for (const isTame of [false, true]) {
      onProgress?.();
      const feeds = inputsFor(
        model,
        { first: size, others, isTame } satisfies Recipe,
        tried.length,
        random,
      );
      const expected = await first.run(feeds).catch(failureOf);
      if (expected instanceof OnnxError) obstacle = expected;
      if (expected instanceof OnnxError || !Object.values(expected).some(hasNumbers)) continue;
      tried.push(
        Object.entries(feeds)
          .slice(0, 4)
          .map(([name, { shape }]) => `${name} ${showInfo({ shape })}`)
          .join(", "),
      );
      const actual = second instanceof Session ? await second.run(feeds).catch(failureOf) : second;
      const found =
        actual instanceof OnnxError
          ? `the second model fails. ${actual.message.replace(/\.$/, "")}`
          : difference(expected, actual, tolerance);
      if (found === undefined) break;
      const isChance = !(actual instanceof OnnxError) && parts.some(drawsLots);
      const reason = `${found}${isChance ? ", but the models draw random numbers" : ""} (seed ${seed}; ${tried.at(-1) || "no inputs"})`;
      return {
        verdict: isChance ? "undecided" : "different",
        method: METHOD,
        vectors: tried.length,
        reason,
      };
    }
    if (tried.length === 2) break;
  }
  if (tried.length === 0) throw obstacle;
  const assumptions = [
    `Elements could differ by ${tolerance} of the largest in their output.`,
    ...(isFixed ? [] : [`Sizes that may vary were tried only as ${tried.join(" and as ")}.`]),
    ...(inputs.length < model.inputs.length
      ? ["Inputs that have an initializer kept that value."]
      : []),
  ];
  return { verdict: "tested", method: METHOD, vectors: tried.length, assumptions };
}

/** A model and all its subgraphs. */
function partsOf(model: Program): Program[] {
  const parts = new Set([model]);
  for (const part of parts)
    for (const op of part.opCounts().keys()) for (const body of op.bodies) parts.add(body);
  return [...parts];
}

function usesHalves(part: Program): boolean {
  const isHalf = (type: string | undefined): boolean => type === "float16" || type === "bfloat16";
  return part.graph
    .nodes()
    .some((node) => part.graph.outputs(node).some((port) => isHalf(part.fact(shapes, port).type)));
}

/** A `Dropout` draws only in training, which takes a third input. */
function drawsLots(part: Program): boolean {
  return [...part.opCounts().keys()].some((op) => {
    const kind = kindOf(op);
    return (
      kind !== undefined && isRandom(kind) && (kind.type !== "Dropout" || op.inputs.length > 2)
    );
  });
}

function hasNumbers(value: Tensor): boolean {
  if (!isFloat(value.type)) return !value.shape.includes(0);
  for (const element of elementsOf(value)) if (!Number.isNaN(element)) return true;
  return false;
}

function difference(expected: Tensors, actual: Tensors, tolerance: number): string | undefined {
  for (const [name, ours] of Object.entries(expected)) {
    const theirs = actual[name];
    if (showInfo(ours) !== showInfo(theirs))
      return `${name} is ${showInfo(ours)} in the first and ${showInfo(theirs)} in the second`;
    if (sameValue(ours, theirs)) continue;
    if (!isNumeric(ours.type)) return `${name} differs`;
    const [a, b] = [elementsOf(ours), elementsOf(theirs)];
    let scale = SMALLEST_SCALE;
    for (const element of a)
      if (Number.isFinite(element)) scale = Math.max(scale, Math.abs(element as number));
    const slack = isFloat(ours.type) ? tolerance * scale : -1;
    for (let at = 0; at < a.length; at++) {
      if (Object.is(a[at], b[at]) || Math.abs(Number(a[at]) - Number(b[at])) <= slack) continue;
      return `element ${at} of ${name} is ${a[at]} in the first and ${b[at]} in the second`;
    }
  }
  return undefined;
}
