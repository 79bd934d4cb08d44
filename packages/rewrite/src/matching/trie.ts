import { type Op, sameValue } from "portloom/program";
import type { LeftSide } from "../rules/left-side.js";
import { admitsFamily, type Form } from "./form.js";
import type { Hop, Move, Test } from "./route.js";

/** The hops that leave by one port. The graph is asked once, and the answer picks the branch. */
export interface Fork {
  readonly move: Move;
  readonly from: number;
  readonly port: number;
  readonly branches: Branch[];
}

/** An edge of the trie, taken by the nodes of one op or of the ops that a form admits. */
export interface Entrance {
  readonly op: Op;
  readonly form: Form | undefined;
  readonly next: State;
  /** The lowest id of a rule whose route takes this edge. */
  readonly firstId: number;
}

/** Where one hop leads. */
export interface Branch extends Entrance {
  readonly hop: Hop;
  readonly arrival: number;
}

/** A left side, and the ids of the rules that have it. They differ at most in their guards. */
export interface Shape {
  readonly searcher: LeftSide;
  readonly ids: number[];
}

/** A point that some routes have in common. */
export class State {
  /** The shapes whose routes end here. */
  readonly ends: Shape[] = [];
  readonly tests: { readonly test: Test; readonly next: State }[] = [];
  /** The tests of a node's data against plain values, which one look-up decides. */
  readonly choices: { readonly node: number; readonly byData: Map<unknown, State> }[] = [];
  readonly forks: Fork[] = [];

  afterHop(hop: Hop, id: number): State {
    const { move, from, port, op, form, arrival } = hop;
    const fork = findOrAdd(
      this.forks,
      (known) => known.move === move && known.from === from && known.port === port,
      () => ({ move, from, port, branches: [] }),
    );
    return findOrAdd(
      fork.branches,
      (known) =>
        known.op === op &&
        known.arrival === arrival &&
        sameValue([known.form, known.hop.detours], [form, hop.detours]),
      () => ({ hop, op, form, arrival, next: new State(), firstId: id }),
    ).next;
  }

  afterTest(test: Test): State {
    const { kind, node, data } = test;
    if (kind === "data" && isKey(data)) {
      const { byData } = findOrAdd(
        this.choices,
        (known) => known.node === node,
        () => ({ node, byData: new Map() }),
      );
      if (!byData.has(data)) byData.set(data, new State());
      return byData.get(data) as State;
    }
    return findOrAdd(
      this.tests,
      (known) => sameValue(known.test, test),
      () => ({ test, next: new State() }),
    ).next;
  }
}

/** Whether a value can be a `Map` key here: the map's equality must agree with `sameValue` on it. */
export function isKey(value: unknown): boolean {
  return typeof value !== "object" && !Object.is(value, -0);
}

export function findOrAdd<Item>(
  items: Item[],
  fits: (item: Item) => boolean,
  make: () => Item,
): Item {
  return items.find(fits) ?? items[items.push(make()) - 1];
}

/**
 * Many routes merged on their common beginnings, so that a step which thousands of patterns share
 * is taken once, and a step that fails rules out all of them.
 */
export class Trie {
  readonly roots = new Map<Op, State>();
  readonly formRoots: Entrance[] = [];
  private readonly formRootsByFamily = new WeakMap<Op, Entrance[]>();

  add(searcher: LeftSide, id: number): void {
    const { route } = searcher;
    const {
      anchor: op,
      forms: [form],
    } = route;
    let state = this.roots.get(op) ?? new State();
    if (form === undefined) this.roots.set(op, state);
    else {
      const make = (): Entrance => ({ op, form, next: new State(), firstId: id });
      state = findOrAdd(this.formRoots, (known) => sameValue(known.form, form), make).next;
    }
    for (const step of route.steps)
      state = "move" in step ? state.afterHop(step, id) : state.afterTest(step);
    const fits = (known: Shape): boolean => known.searcher.hasShapeOf(searcher);
    findOrAdd(state.ends, fits, () => ({ searcher, ids: [] })).ids.push(id);
  }

  /** The routes that begin with a form which a family may fit. */
  formRootsFor(family: Op): readonly Entrance[] {
    let entrances = this.formRootsByFamily.get(family);
    if (entrances === undefined) {
      entrances = this.formRoots.filter(({ form }) => admitsFamily(form as Form, family));
      this.formRootsByFamily.set(family, entrances);
    }
    return entrances;
  }
}
