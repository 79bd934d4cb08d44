import type { Arbitrary } from "fast-check";
import type { Op, Program, Type } from "portloom/program";
import type { Pattern, Rule } from "portloom/rewrite";
import { checkCount, TestingError } from "../errors.js";
import { fc } from "../fast-check.js";
import { type Arbitraries, domainOf } from "./domains.js";
import { Draft, ownInputs, RECENT, typesOf } from "./draft.js";
import { isOpen } from "./instance.js";
import { type Materials, nodeOf, Vocabulary } from "./vocabulary.js";

/** The shape of random programs. */
export interface ProgramOptions {
  /** Rules whose left sides are planted in the programs, whole or with one op changed. */
  readonly rules?: readonly Rule[];
  /** The most steps in a program, each a node or a planted left side. The default is 16. */
  readonly size?: number;
  /** How many inputs of each type to draw on, unless an op needs more. The default is 3. */
  readonly inputs?: number;
  /** The values of node data, by type. */
  readonly arbitraries?: Arbitraries;
}

/** Any list of steps makes a valid program, so fast-check may drop or shrink each by itself. */
type Step = (draft: Draft) => void;

const SURROUNDING_STEPS = 6;
/**
 * An open pattern's number of wires is not known in advance, so this many picks are made and used in
 * rotation.
 */
const OPEN_PICKS = 6;

class Steps {
  private readonly pick: Arbitrary<number>;

  constructor(
    private readonly vocabulary: Vocabulary,
    inputs = 3,
  ) {
    checkCount("inputs", inputs);
    const input = fc.integer({ min: -inputs, max: -1 });
    this.pick = fc.oneof({ withCrossShrink: true }, input, fc.nat(RECENT));
  }

  /** A node of any op, or a twin of an earlier one. */
  node(): Arbitrary<Step> {
    const fresh = fc.oneof(
      { withCrossShrink: true },
      ...this.vocabulary.ops.map((op) => this.nodeOf(op)),
    );
    return fc.oneof({ withCrossShrink: true }, { arbitrary: fresh, weight: 4 }, this.twin());
  }

  /** A left side, whose variables are often distinct inputs and otherwise any values. */
  whole(pattern: Pattern): Arbitrary<Step> {
    return this.plantings(pattern).map((planting) => (draft) => draft.plant(...planting));
  }

  /** A left side with the op of one node changed for another of the same signature. */
  nearMatch(pattern: Pattern): Arbitrary<Step> {
    const parts = fc.tuple(this.plantings(pattern), fc.nat(pattern.nodes.length - 1), fc.nat());
    return parts.map(([[plain, picks, captured], index, choice]) => (draft) => {
      const node = plain.nodes[index];
      const alike = this.vocabulary.ops.filter(
        (op) => op !== node.op && sameSignature(op, node.op),
      );
      const op = alike[choice % alike.length] ?? node.op;
      draft.plant({ ...plain, nodes: plain.nodes.with(index, { ...node, op }) }, picks, captured);
    });
  }

  private plantings(pattern: Pattern): Arbitrary<Parameters<Draft["plant"]>> {
    if (isOpen(pattern)) {
      const picks = fc.option(this.picks(OPEN_PICKS), { freq: 2 });
      return fc
        .tuple(this.vocabulary.instances(pattern), picks)
        .map(([plain, some]) => [
          plain,
          ownInputs(plain).map((own, at) => some?.[at % OPEN_PICKS] ?? own),
          [],
        ]);
    }
    const own = ownInputs(pattern);
    const picks = fc.oneof({ withCrossShrink: true }, fc.constant(own), this.picks(own.length));
    const data = typesOf(pattern, "data").map((type) => this.values(type));
    return fc.tuple(picks, fc.tuple(...data)).map((bindings) => [pattern, ...bindings]);
  }

  private values(type: Type): Arbitrary<unknown> {
    return domainOf(type, this.vocabulary.arbitraries).arbitrary;
  }

  private picks(length: number): Arbitrary<number[]> {
    return fc.array(this.pick, { minLength: length, maxLength: length });
  }

  private nodeOf(op: Op): Arbitrary<Step> {
    if (op.generic) return this.whole(nodeOf(op));
    const data = op.data ? this.values(op.data) : fc.constant(undefined);
    return fc.tuple(this.picks(op.inputs.length), data).map(([picks, value]) => (draft) => {
      draft.add(op, value, draft.choose(op.inputs, picks));
    });
  }

  /** A recent node again: the same, with its operands reversed, or with one of them changed. */
  private twin(): Arbitrary<Step> {
    const change = fc.constantFrom("none", "reverse", "operand");
    const parts = fc.tuple(fc.nat(RECENT), change, fc.nat(RECENT), this.pick);
    return parts.map(([back, change, offset, pick]) => (draft) => {
      const original = draft.placed.at(-1 - (back % draft.placed.length));
      if (original === undefined) return;
      const { op, data, operands } = original;
      const reverses = change === "reverse" && op.inputs.every((type) => type === op.inputs[0]);
      const changed = change === "operand" ? offset % operands.length : -1;
      const picks = (reverses ? operands.toReversed() : operands).map((slot, index) =>
        index === changed ? pick : slot,
      );
      draft.add(op, data, draft.choose(op.inputs, picks));
    });
  }
}

function sameSignature(a: Op, b: Op): boolean {
  const same = (x: readonly unknown[], y: readonly unknown[]): boolean =>
    x.length === y.length && x.every((type, index) => type === y[index]);
  return a.data === b.data && same(a.inputs, b.inputs) && same(a.outputs, b.outputs);
}

function build(steps: readonly Step[]): Program {
  return Draft.build((draft) => {
    for (const step of steps) step(draft);
  });
}

/**
 * Random valid programs over some ops, rich in shared values and repeated nodes. Every value that
 * no node reads is an output. They shrink towards few nodes, early ops and simple data.
 */
export function arbitraryProgram(
  ops: readonly Op[],
  options: ProgramOptions = {},
): Arbitrary<Program> {
  return programsOver(ops, options, { arbitraries: options.arbitraries });
}

/** `arbitraryProgram`, with `materials` to control how bodies are made. */
export function programsOver(
  ops: readonly Op[],
  options: ProgramOptions,
  materials: Materials,
): Arbitrary<Program> {
  const { rules = [], size = 16, inputs } = options;
  checkCount("size", size);
  const patterns = rules.flatMap(({ pattern }) => pattern ?? []);
  const vocabulary = new Vocabulary(ops, patterns, materials);
  if (vocabulary.ops.length === 0) {
    const message = "Programs cannot be generated without ops. Pass `ops`, the ops to build from.";
    throw new TestingError("invalid-option", message);
  }
  const steps = new Steps(vocabulary, inputs);
  const kinds = [{ arbitrary: steps.node(), weight: 6 }];
  if (patterns.length > 0) {
    kinds.push(
      { arbitrary: fc.oneof(...patterns.map((pattern) => steps.whole(pattern))), weight: 2 },
      { arbitrary: fc.oneof(...patterns.map((pattern) => steps.nearMatch(pattern))), weight: 1 },
    );
  }
  const step = fc.oneof({ withCrossShrink: true }, ...kinds);
  return fc
    .array(step, { maxLength: size, size: "max" })
    .map(build)
    .filter((program) => program.size > 0);
}

/** Programs that hold a left side among other nodes, which feed it and read from it. */
export function surrounded(pattern: Pattern, vocabulary: Vocabulary): Arbitrary<Program> {
  const steps = new Steps(vocabulary);
  const planted = steps.whole(pattern);
  const around = fc.array(steps.node(), { maxLength: SURROUNDING_STEPS, size: "max" });
  return fc.tuple(around, planted, around).map((parts) => build(parts.flat()));
}
