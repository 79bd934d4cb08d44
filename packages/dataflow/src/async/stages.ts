// A stream cuts its program at each `keepIf` and `unnest`. The parts are ordinary programs with one result for
// each row, so each can run in chunks, on SIMD or on an executor.
import type { NodeIndex, PortIndex } from "portloom/core";
import { keepIf, Program, showValue, unnest, type Values } from "portloom/program";
import { EvaluationError, opFailed } from "../errors.js";
import { sourceOf } from "../layout.js";
import { Part } from "./part.js";

/** One part of a stream's program. */
export interface Stage {
  readonly program: Program;
  readonly outputs: readonly string[] | undefined;
  /** Whether it takes the rows of the source. */
  readonly isFirst: boolean;
  /** Makes an error of `program` name a node of the stream's whole program. */
  readonly retell: (error: unknown) => unknown;
  /** The rows that one of its results gives the next stage. The last has none. */
  readonly rowsAfter?: (result: Values) => Iterable<Values>;
}

/** The nodes that a stage may run, and those among them that it runs for every row. */
interface Reach {
  readonly all: Set<NodeIndex>;
  readonly certain: Set<NodeIndex>;
}

/** The name under which a stage gives the operand of the node that ends it. */
const OPERAND = "operand";

export function stagesOf(program: Program, outputs: readonly string[] | undefined): Stage[] {
  if (program.count(keepIf) + program.count(unnest) === 0)
    return [{ program, outputs, isFirst: true, retell: (error) => error }];
  return new Cutter(new Program(program), outputs).stages();
}

class Cutter {
  private readonly cuts: NodeIndex[] = [];
  /** For each stage, the nodes that it must run. They end with its cut or, in the last stage, the outputs. */
  private readonly roots: NodeIndex[][] = [[]];
  /** For each node that has been computed, the first stage that receives its values as inputs. */
  private readonly since = new Map<NodeIndex, number>();
  /** For each effect, the stage in which it has its turn. */
  private readonly turns = new Map<NodeIndex, number>();
  /** By node: its place in an order of all that are needed, each after those it reads. */
  private readonly places: Int32Array;

  constructor(
    private readonly program: Program,
    private readonly outputs: readonly string[] | undefined,
  ) {
    const { roots, cuts } = this;
    for (const node of program.effects()) {
      roots[cuts.length].push(node);
      this.turns.set(node, cuts.length);
      if (program.op(node) !== keepIf && program.op(node).family !== unnest) continue;
      cuts.push(node);
      roots.push([]);
    }
    const terminals = outputs?.map((name) => program.output(name)) ?? program.outputs;
    for (const { node } of terminals) roots[cuts.length].push(node);
    this.places = new Int32Array(program.graph.nodeBound);
    for (const [place, node] of program.order(roots.flat()).entries()) this.places[node] = place;
  }

  stages(): Stage[] {
    const { program, cuts, roots, since } = this;
    for (const { node } of program.inputs) since.set(node, 0);
    const reaches = roots.map((own, stage) => {
      const reach = this.reach(own);
      if (stage < cuts.length && program.op(cuts[stage]) !== keepIf) this.hoist(stage, reach);
      for (const node of reach.all) {
        this.refuseIfLater(node, stage, reach);
        // What only a branch needs may not have been computed, so a later stage does that again.
        if (reach.certain.has(node)) since.set(node, stage + 1);
      }
      return reach;
    });
    // From the last stage back: what each reads of earlier ones, and passes on.
    const taken: Set<PortIndex>[] = [...reaches.map(() => new Set<PortIndex>()), new Set()];
    for (let stage = cuts.length; stage > 0; stage--) {
      const read = [...reaches[stage].all].flatMap((node) => this.sourcesOf(node));
      for (const port of [...read, ...taken[stage + 1]])
        if ((since.get(this.nodeOf(port)) ?? Number.POSITIVE_INFINITY) <= stage)
          taken[stage].add(port);
    }
    return reaches.map(({ all }, stage) =>
      this.stageOf(stage, all, taken[stage], taken[stage + 1]),
    );
  }

  /** The nodes that `roots` need, except those computed in earlier stages. Stateful nodes always run. */
  private reach(roots: readonly NodeIndex[]): Reach {
    const walk = (starts: readonly NodeIndex[], isSure: boolean): Set<NodeIndex> => {
      const found = new Set(starts);
      for (const node of found) {
        const sources = this.sourcesOf(node);
        for (const port of isSure && this.program.op(node).choose ? sources.slice(0, 1) : sources)
          if (!this.since.has(this.nodeOf(port))) found.add(this.nodeOf(port));
      }
      return found;
    };
    const all = walk(roots, false);
    return {
      all,
      certain: walk([...roots, ...[...all].filter((node) => this.program.op(node).state)], true),
    };
  }

  /**
   * Before an `unnest`, takes over the nodes that the next stage is sure to need and that do not depend on
   * the item, so that they run once for all items.
   */
  private hoist(stage: number, reach: Reach): void {
    const { program } = this;
    const next = this.reach(this.roots[stage + 1]);
    const varies = new Set([this.cuts[stage]]);
    const steady: NodeIndex[] = [];
    for (const node of this.inOrder(next.all)) {
      const { impure, state, terminal } = program.op(node);
      if (reach.all.has(node) && (impure || state)) continue;
      if (
        impure ||
        state ||
        terminal ||
        this.sourcesOf(node).some((port) => varies.has(this.nodeOf(port)))
      )
        varies.add(node);
      else if (next.certain.has(node)) steady.push(node);
    }
    const more = this.reach(steady);
    for (const node of more.all) reach.all.add(node);
    for (const node of more.certain) reach.certain.add(node);
  }

  /** Refuses a stage that needs a later stage's effect, which can happen only through the update of a state. */
  private refuseIfLater(node: NodeIndex, stage: number, { all }: Reach): void {
    const { program, cuts } = this;
    const isAfterCut = (): boolean =>
      [...all].some((reader) => program.graph.inputNeighbours(reader).includes(node));
    if (
      !program.op(node).impure ||
      (node === cuts[stage] ? !isAfterCut() : (this.turns.get(node) as number) <= stage)
    )
      return;
    const message = `A state is read before ${program.describe(cuts[stage])} and updated from ${program.describe(node)}, which a row may pass any number of times.`;
    throw new EvaluationError("not-runnable", message, node);
  }

  private inOrder(nodes: Iterable<NodeIndex>): NodeIndex[] {
    return [...nodes].sort((a, b) => this.places[a] - this.places[b]);
  }

  private stageOf(
    stage: number,
    nodes: ReadonlySet<NodeIndex>,
    taken: ReadonlySet<PortIndex>,
    passed: ReadonlySet<PortIndex>,
  ): Stage {
    const { program } = this;
    const cut = this.cuts.at(stage);
    const item = cut === undefined ? undefined : program.graph.output(cut, 0);
    const isFirst = stage === 0;
    const numbered = (ports: Iterable<PortIndex>): [string, PortIndex][] =>
      [...ports].filter((port) => port !== item).map((port) => [`${port}`, port]);
    const given = (node: NodeIndex): [string, PortIndex] => [
      program.terminal(node)?.name ?? OPERAND,
      sourceOf(program, node, 0),
    ];
    const part = new Part(
      program,
      isFirst ? program.inputs.map(({ name, port }) => [name, port]) : numbered(taken),
      this.inOrder(nodes).filter((node) => node !== cut && !program.op(node).terminal),
      cut === undefined
        ? [...nodes].filter((node) => program.op(node).terminal).map(given)
        : [given(cut), ...numbered(passed)],
    );
    const retell = (error: unknown): unknown => part.retell(error);
    if (cut === undefined) return { program: part.program, outputs: this.outputs, isFirst, retell };
    const subject = program.describe(cut);
    const rowsAfter = (result: Values): Iterable<Values> => {
      const operand = result[OPERAND];
      if (item === undefined) return operand ? [result] : [];
      if (Array.isArray(operand)) return withEach(result, `${item}`, operand);
      throw opFailed(subject, cut, new TypeError(`it takes a list, not ${showValue(operand)}`));
    };
    return { program: part.program, outputs: undefined, isFirst, retell, rowsAfter };
  }

  private sourcesOf(node: NodeIndex): PortIndex[] {
    return this.program.graph.inputLinks(node) as PortIndex[];
  }

  private nodeOf(port: PortIndex): NodeIndex {
    return this.program.graph.portNode(port) as NodeIndex;
  }
}

function* withEach(row: Values, name: string, items: readonly unknown[]): Generator<Values> {
  for (const item of items) yield { ...row, [name]: item };
}
