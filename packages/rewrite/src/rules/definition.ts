// What TypeScript knows of a rule: the types of its guard and its right side, from its left side.
import type { NodeIndex, PortIndex } from "portloom/core";
import type { Capture, Op, Program, Wire, Wires } from "portloom/program";
import type { Match, Site } from "../matching/match.js";
import type { Edit } from "../steps/step.js";
import type { Sharing } from "./conditions.js";

/**
 * A body that a rule's left side captures: annotate a variable with it. A guard gets the frozen
 * program. A right side gets a function, which it may pass on as a body or call inside a new one.
 */
export type CapturedBody<Result = Wire<never>> = (...wires: Wire[]) => Result;

/** What a side of a rule returns. */
export type SideResult = Wire | readonly Wire[];

type Like<Result> = Result extends readonly (infer Item)[]
  ? readonly Like<Item>[]
  : Result extends Wire<infer Value>
    ? Wire<[Value] extends [never] ? unknown : Value>
    : never;

/** The type of a matched variable, with a `Port` for each wire. A guard gets a body as its program. */
type Value<Variable, Port> =
  Variable extends Capture<infer Data>
    ? Data
    : Variable extends CapturedBody<unknown>
      ? Port extends PortIndex
        ? Program
        : Variable
      : Variable extends readonly unknown[]
        ? {
            -readonly [K in keyof Variable]: undefined extends Variable[K]
              ? Port | undefined
              : Port;
          }
        : Port;

/** The outer condition is always true; it makes TypeScript infer the variables from `from` alone. */
type Matched<Variables extends readonly unknown[], Port> = Variables extends infer Same extends
  readonly unknown[]
  ? { [K in keyof Same]: Value<Same[K], Port> }
  : never;

/** The data and the bodies that some variables capture, in order. */
type Captured<Variables> = Variables extends readonly [infer First, ...infer Rest]
  ? First extends Capture<unknown> | CapturedBody<unknown>
    ? [Value<First, PortIndex>, ...Captured<Rest>]
    : Captured<Rest>
  : Variables extends readonly []
    ? []
    : unknown[];

/** The match is typed as a last parameter only where the number of variables is known. */
type RightParameters<Variables extends readonly unknown[]> = number extends Variables["length"]
  ? Matched<Variables, Wire<never>>
  : [...Matched<Variables, Wire<never>>, match: Match<Captured<Variables>>];

/** A rule whose searcher is a pattern. Give it `to` or `apply`. */
export interface PatternRuleDefinition<
  Variables extends readonly unknown[],
  Result extends SideResult,
> {
  /** The left side. A variable that is passed as an op's data captures that data. */
  readonly from: (...variables: Variables) => Result;
  /** How many variables `from` takes, if it has a rest parameter. */
  readonly variables?: number;
  /** The default is "convex". */
  readonly sharing?: Sharing;
  /** A further condition. It must not edit the program. */
  readonly when?: (
    ...values: [...Matched<Variables, PortIndex>, Match<Captured<Variables>>]
  ) => boolean;
  /**
   * The right side. If `from` captures anything, or this has one more parameter for the match, it is called
   * for each match and may decline with `undefined`. Otherwise it is called once, when the rule is defined.
   */
  readonly to?: (...variables: RightParameters<Variables>) => Like<Result> | undefined;
  /** In place of `to`, any edit. */
  readonly apply?: Edit<[match: Match<Captured<Variables>>]>;
}

/** A rule whose searcher is code. Give it `to` or `apply`. */
export interface SearchRuleDefinition<Data> {
  /**
   * Looks for a site at a node. It must not edit the program. `scratch` lasts for one run of the
   * rules, to keep an index in.
   */
  readonly search: (
    program: Program,
    node: NodeIndex,
    scratch: Map<unknown, unknown>,
  ) => Partial<Site<Data>> | undefined;
  /** The ops or families at whose nodes to search; by default all but terminals. */
  readonly ops?: readonly Op[];
  /** How many links upstream `search` looks. It is asked again after an edit that near. The default is 1. */
  readonly reach?: number;
  /** The wires that replace the site's outputs, or `undefined` to decline. */
  readonly to?: (inputs: Wire<never>[], data: Data, match: Match<Data>) => SideResult | undefined;
  /** In place of `to`, any edit. */
  readonly apply?: Edit<[match: Match<Data>]>;
}

type VariablesOf<From, Variables> = From extends (...variables: infer Own) => unknown
  ? Own
  : Variables extends readonly unknown[]
    ? Variables
    : never;

/** A type argument that is written out is a searcher's data, unless it is a list of variables. */
type IsSearch<Variables, From, Search> = unknown extends Search
  ? unknown extends From
    ? Variables extends readonly (Wire | Wires | Capture<unknown> | CapturedBody<unknown>)[]
      ? false
      : true
    : false
  : true;

/** One type for a rule that searches, and another for one with a pattern. */
type ByKind<Searches, OfSearch, OfPattern> = Searches extends true ? OfSearch : OfPattern;

/**
 * Either kind of definition as one type, so that an error is about the kind that was meant. `From`
 * and `Search` are the functions as they were written: they tell the kind and the number of variables.
 */
export interface RuleDefinition<Variables, Result extends SideResult, Data, From, Search>
  extends Pick<SearchRuleDefinition<Data>, "ops" | "reach">,
    Pick<
      PatternRuleDefinition<VariablesOf<From, Variables>, Result>,
      "variables" | "sharing" | "when"
    > {
  readonly from?: From &
    ((...variables: Variables extends readonly unknown[] ? Variables : never) => Result);
  readonly search?: Search & SearchRuleDefinition<Data>["search"];
  readonly to?: (
    ...values: ByKind<
      IsSearch<Variables, From, Search>,
      [inputs: Wire<never>[], data: NoInfer<Data>, match: Match<NoInfer<Data>>],
      RightParameters<VariablesOf<From, Variables>>
    >
  ) => ByKind<IsSearch<Variables, From, Search>, SideResult, NoInfer<Like<Result>>> | undefined;
  readonly apply?: Edit<
    [
      match: Match<
        ByKind<
          IsSearch<Variables, From, Search>,
          NoInfer<Data>,
          Captured<VariablesOf<From, Variables>>
        >
      >,
    ]
  >;
}
