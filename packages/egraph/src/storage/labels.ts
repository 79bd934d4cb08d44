import { type Op, sameValue, showData, type Type } from "portloom/program";
import { DataHasher } from "portloom/rewrite";

/**
 * What an e-node is, apart from its operands. A class holds values of one type, or else one tuple: all
 * the outputs of a node that is fixed, or that has several.
 */
export class Label {
  /** Whether the order of its operands does not count. */
  readonly commutative: boolean;

  constructor(
    readonly kind:
      | "op" // a pure node
      | "input" // an input of the program, with its `name`
      | "fixed" // a node that stays, such as an impure one
      | "output" // output number `index` of its operand, a tuple
      | "widen", // its operand, as a value of a wider type
    /** The type of its value. A tuple has none. */
    readonly type: Type | undefined,
    /** Only the first three kinds have an op and data. */
    readonly op?: Op,
    readonly data?: unknown,
    readonly index = 0,
    readonly name?: string,
  ) {
    this.commutative = kind === "op" && (op as Op).commutative;
  }

  /** Its text in a file or a picture. */
  toString(): string {
    const { kind, op, data, index, name, type } = this;
    if (op === undefined) return kind === "output" ? `output ${index}` : `as ${type?.name}`;
    return name ?? (op.data === undefined ? op.name : `${op.name}(${showData(data)})`);
  }
}

/**
 * Whether an e-graph must keep an op's nodes as they are, since they are not pure functions of copyable
 * values.
 */
export function isFixed(op: Op): boolean {
  const { prunable, looping, distinct, outputs } = op;
  return (
    !prunable ||
    looping ||
    distinct ||
    outputs.length === 0 ||
    outputs.some((type) => type.singleUse)
  );
}

/** Numbers the labels, so that equal ops with equal data share a number. */
export class Labels {
  readonly all: Label[] = [];
  /** By op and then by the hash of the data, or by type and then by the number of the output. */
  private readonly known = new Map<Op | Type, Map<number, number[]>>();
  private readonly hasher = new DataHasher();

  /** Gives a label a new number, without looking for an equal one. */
  unique(label: Label): number {
    return this.all.push(label) - 1;
  }

  ofOp(op: Op, data: unknown): number {
    const bucket = this.bucket(op, this.hasher.hash(data));
    const known = bucket.find((label) => sameValue(this.all[label].data, data));
    if (known !== undefined) return known;
    const type = op.outputs.length === 1 ? op.outputs[0] : undefined;
    bucket.push(this.unique(new Label("op", type, op, data)));
    return this.all.length - 1;
  }

  ofOutput(type: Type, index: number): number {
    const bucket = this.bucket(type, index);
    bucket[0] ??= this.unique(new Label("output", type, undefined, undefined, index));
    return bucket[0];
  }

  ofWidening(type: Type): number {
    const bucket = this.bucket(type, -1);
    bucket[0] ??= this.unique(new Label("widen", type));
    return bucket[0];
  }

  private bucket(owner: Op | Type, key: number): number[] {
    const buckets = this.known.get(owner) ?? new Map<number, number[]>();
    const bucket = buckets.get(key) ?? [];
    this.known.set(owner, buckets.set(key, bucket));
    return bucket;
  }
}
