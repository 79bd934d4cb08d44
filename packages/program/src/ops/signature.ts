// What TypeScript knows of an op: the types of its calls and of its functions, from its ports.
import type { Batching, Control, Op, RunContext, StateRules } from "./op.js";
import type { Type, ValueOf } from "./type.js";
import type { BuiltType, Many, Parameter } from "./types.js";
import type { Wire } from "./wire.js";

declare const captured: unique symbol;

/** Node data that a rule's left side captures: annotate a variable with it. */
export interface Capture<Data> {
  readonly [captured]: Data;
}

/** The ports of one of an op's bodies. */
export interface BodySignature {
  readonly inputs: readonly Type[];
  readonly outputs: readonly Type[];
}

type Ports = readonly Type[];
type Built<Kind, Parts> = BuiltType<unknown, Kind, Parts>;

/** What the type parameters and the list of types stand for in one call. */
interface Bindings {
  readonly T: unknown;
  readonly U: unknown;
  readonly V: unknown;
  readonly list: unknown[];
}

/** Inside an op's own functions the parameters stand for themselves. */
type Unbound = { [Name in "T" | "U" | "V"]: ValueOf<Parameter<Name>> } & {
  list: unknown[];
};

type Bound<Port, To extends Bindings> =
  Port extends Built<"parameter", infer Name extends keyof Bindings>
    ? To[Name]
    : Port extends Built<"list", infer Item>
      ? Bound<Item, To>[]
      : Port extends Built<"optional", infer Item>
        ? Bound<Item, To> | undefined
        : Port extends Built<"record", infer Fields>
          ? { -readonly [K in keyof Fields]: Bound<Fields[K], To> }
          : ValueOf<Port>;

type WireEach<Values> = { -readonly [K in keyof Values]: Wire<Values[K]> };
type IsNever<Item> = [Item] extends [never] ? true : false;
type HasMany<List extends Ports> =
  IsNever<Extract<List[number], Many<unknown>>> extends true ? false : true;

/** A value for each port. */
type ValuesOf<List extends Ports, To extends Bindings = Unbound> =
  HasMany<List> extends false
    ? { -readonly [K in keyof List]: Bound<List[K], To> }
    : List extends readonly [infer First, ...infer Rest extends Ports]
      ? First extends Many<infer Item>
        ? [...(IsNever<Item> extends true ? To["list"] : Bound<Item, To>[]), ...ValuesOf<Rest, To>]
        : [Bound<First, To>, ...ValuesOf<Rest, To>]
      : [];

/** A wire for each port. */
export type WiresOf<List extends Ports, To extends Bindings = Unbound> =
  HasMany<List> extends false
    ? { -readonly [K in keyof List]: Wire<Bound<List[K], To>> }
    : List extends readonly [infer First, ...infer Rest extends Ports]
      ? First extends Many<infer Item>
        ? [
            ...(IsNever<Item> extends true ? WireEach<To["list"]> : Wire<Bound<Item, To>>[]),
            ...WiresOf<Rest, To>,
          ]
        : [Wire<Bound<First, To>>, ...WiresOf<Rest, To>]
      : [];

type Optional = Built<"optional", unknown>;

/** As `WiresOf`, but an optional input takes `undefined`, and those at the end may be left out. */
type Operands<List extends Ports, To extends Bindings> =
  IsNever<Extract<List[number], Optional>> extends true
    ? WiresOf<List, To>
    : List extends readonly [infer First, ...infer Rest extends Ports]
      ? First extends Optional
        ? Rest[number] extends Optional
          ? [Wire<Bound<First, To>>?, ...Operands<Rest, To>]
          : [Wire<Bound<First, To>> | undefined, ...Operands<Rest, To>]
        : [Wire<Bound<First, To>>, ...Operands<Rest, To>]
      : [];

/** The leading parameter for an op's data, or none if it has no data. */
export type DataParameter<Data, Form = Data> = [Data] extends [never] ? [] : [data: Form];

/** One output stands alone, and several make a tuple. */
export type Packed<Items, None> = Items extends readonly []
  ? None
  : Items extends readonly [infer Only]
    ? Only
    : Items;

type Result<Outputs extends Ports> = Packed<Readonly<ValuesOf<Outputs>>, unknown>;

/** Whether only the results of its bodies can tell what an op's `many()` stands for. */
type BodiesDecide<Inputs extends Ports, Outputs extends Ports> = Outputs extends readonly [
  Many<never>,
]
  ? IsNever<Extract<Inputs[number], Many<never>>>
  : false;

/** What the function of a body returns. The `[]` has TypeScript read a list of wires as a tuple. */
type Returned<Outputs extends Ports, To extends Bindings> = Outputs extends readonly [infer Only]
  ? Only extends Many<unknown>
    ? Packed<Readonly<WiresOf<Outputs, To>>, unknown> | (To["list"] extends [] ? [] : never)
    : Wire<Bound<Only, To>>
  : Packed<Readonly<WiresOf<Outputs, To>>, unknown>;

/** A separate alias: written inline, typing the parameters would fix the result type before it is inferred. */
type BodyFunction<Wires, Returns> = Wires extends readonly unknown[]
  ? (...wires: Wires) => Returns
  : never;

type BodyArguments<
  Inputs extends Ports,
  Bodies extends readonly BodySignature[],
  To extends Bindings,
  Given,
> = {
  -readonly [K in keyof Bodies]: BodyFunction<
    WiresOf<Bodies[K]["inputs"], To>,
    BodiesDecide<Inputs, Bodies[K]["outputs"]> extends true
      ? Given
      : Returned<Bodies[K]["outputs"], To>
  >;
};

type BoundData<Data, To extends Bindings> = [Data] extends [Unbound["T"]]
  ? To["T"]
  : [Data] extends [Unbound["U"]]
    ? To["U"]
    : Data;

type Call<
  Inputs extends Ports,
  Data,
  Bodies extends readonly BodySignature[],
  To extends Bindings,
  Given,
> = [
  ...DataParameter<Data, BoundData<Data, To> | Capture<BoundData<Data, To>>>,
  ...Operands<Inputs, To>,
  ...BodyArguments<Inputs, Bodies, To, Given>,
];

/**
 * An op that is called on wires to build programs and both sides of rules. Its data comes first,
 * and a function for each of its bodies last.
 */
export interface CallableOp<
  Inputs extends Ports,
  Outputs extends Ports,
  Data = never,
  Bodies extends readonly BodySignature[] = [],
> extends Op<Data> {
  <T, U, V, List extends unknown[], Given extends Wire | Wire[] | [] | undefined>(
    ...operands: Call<Inputs, Data, Bodies, { T: T; U: U; V: V; list: List }, Given>
  ): BodiesDecide<Inputs, Outputs> extends true
    ? Given
    : Packed<WiresOf<Outputs, { T: T; U: U; V: V; list: List }>, undefined>;
}

/** One of an op's bodies, inside its `control`: `const result = yield* body(value)`. */
export interface RunningBody<Values extends readonly unknown[], Returns> {
  (...values: Values): Control<Returns>;
  /** Runs it on each of some rows, which may be at once if it is pure and the run is asynchronous. */
  each(rows: readonly Readonly<Values>[]): Control<Returns[]>;
}

type RunningBodies<Bodies extends readonly BodySignature[]> = {
  -readonly [K in keyof Bodies]: RunningBody<
    ValuesOf<Bodies[K]["inputs"]>,
    Packed<ValuesOf<Bodies[K]["outputs"]>, undefined>
  >;
};

/** What `defineOp` takes. */
export interface OpDefinition<
  Inputs extends Ports,
  Outputs extends Ports,
  Data,
  State = unknown,
  Bodies extends readonly BodySignature[] = [],
> {
  readonly name: string;
  /** With a `many`, an optional type or a type parameter among its ports, the op is a family. */
  readonly inputs: Inputs;
  readonly outputs: Outputs;
  /** Names for the ports, in order, which messages and pictures use. */
  readonly inputNames?: readonly (string | undefined)[];
  readonly outputNames?: readonly (string | undefined)[];
  /** How many outputs a `many` stands for. By default, as many as the `many` among the inputs. */
  readonly outputCount?: NoInfer<(data: Data) => number>;
  /** Gives each node a frozen value of this type: a constant's value, a gate's angle. */
  readonly data?: Type<Data>;
  /** Its inputs, which are two of one type or one `many`, may come in any order. */
  readonly commutative?: boolean;
  /** It has an effect or reads the world, so it always runs and is never merged or dropped. */
  readonly impure?: boolean;
  /**
   * Two of its nodes may give different values for the same inputs, as a random draw does, so they are never
   * merged or folded. Unlike an impure node, one has no place in the order of effects, and is dropped when
   * nothing reads it.
   */
  readonly distinct?: boolean;
  /** Names under which `Program.nodesOf` and `anyOf` find it together with other ops. */
  readonly groups?: readonly string[];
  /** Computes the outputs from the node's data, if any, and its inputs. It may return a promise. */
  readonly run?: NoInfer<
    (
      this: RunContext,
      ...values: [...DataParameter<Data>, ...ValuesOf<Inputs>]
    ) => Result<Outputs> | Promise<Result<Outputs>>
  >;
  /** The seconds that one asynchronous attempt may take. */
  readonly timeout?: number;
  /** How often an asynchronous run tries again after a failure or a time-out. */
  readonly retries?: number;
  /** The seconds before the first retry, which double with each further one. The default is 0.05. */
  readonly backoff?: number;
  /** The most calls of it in flight, over all the runs of this process. */
  readonly concurrency?: number;
  /** The most calls of it that start in a second, over all the runs of this process. They are spread evenly. */
  readonly rate?: number;
  /** Lets a run that has a cache keep its results. It is a version: change it when the op's meaning changes. */
  readonly cache?: string;
  /**
   * In place of `run`, works on many rows in one call. Where rows are run one by one, it gets batches of one.
   */
  readonly batch?: NoInfer<
    Batching<[...DataParameter<Data>, ...ValuesOf<Inputs>], Result<Outputs>>
  >;
  /**
   * In place of `run`, makes a selector: from the value of input 0 it gives the number of the input
   * that becomes its one output. What only the other inputs need does not run.
   */
  readonly choose?: NoInfer<(selector: ValueOf<Inputs[0]>) => number>;
  /** In place of `run`, gives each node a state that lasts from one step to the next. */
  readonly state?: StateRules<
    DataParameter<NoInfer<Data>>,
    ValuesOf<NoInfer<Inputs>>,
    Result<NoInfer<Outputs>>,
    State
  >;
  /** The ports of the programs that each of its nodes holds. It then needs `control`. */
  readonly bodies?: Bodies;
  /** In place of `run`, a generator that gets the same values and then each body, and runs those. */
  readonly control?: NoInfer<
    (
      ...values: [...DataParameter<Data>, ...ValuesOf<Inputs>, ...RunningBodies<Bodies>]
    ) => Control<Result<Outputs>>
  >;
}
