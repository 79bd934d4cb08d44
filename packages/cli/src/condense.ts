// Most moves of a search keep the program's size and undo each other. Its trace is easier to follow with only
// their net effect.
import {
  TraceCursor,
  type TraceData,
  type TraceNode,
  type TraceSource,
  type TraceStep,
} from "portloom/program";

/** Steps that change no node's data, and leave as many nodes as they found. */
const isSideways = ({ added, removed, updated }: TraceStep): boolean =>
  added.length === removed.length && updated.length === 0;

const sizeOf = ({ added, relinked }: TraceStep): number => added.length + relinked.length;

/** A trace with the same end, in which each group of sideways steps that mostly cancel is one step, or none. */
export function condensed(trace: TraceData): TraceData {
  const cursor = new TraceCursor(trace);
  const steps: TraceStep[] = [];
  for (let at = 0; at < trace.steps.length; ) {
    let end = at;
    while (end < trace.steps.length && isSideways(trace.steps[end])) end++;
    cursor.seek(at);
    const run = trace.steps.slice(at, Math.max(end, at + 1));
    for (const step of run.length > 1 ? condenseRun(run, cursor.nodes) : run) steps.push(step);
    at += run.length;
  }
  return { start: trace.start, steps, metadata: trace.metadata };
}

function condenseRun(
  run: readonly TraceStep[],
  before: ReadonlyMap<number, TraceNode>,
): TraceStep[] {
  const replacements = new Map<TraceStep, TraceStep[]>();
  for (const group of groupsOf(run, before)) {
    const whole = netEffectOf(group, before);
    if (2 * sizeOf(whole) >= group.reduce((sum, step) => sum + sizeOf(step), 0)) continue;
    for (const step of group)
      replacements.set(step, step === group.at(-1) && sizeOf(whole) > 0 ? [whole] : []);
  }
  return run.flatMap((step) => replacements.get(step) ?? [step]);
}

/**
 * Steps are in one group if they change the same node, or if one links or unlinks a node that the other adds
 * or removes.
 */
function groupsOf(
  run: readonly TraceStep[],
  before: ReadonlyMap<number, TraceNode>,
): Iterable<TraceStep[]> {
  const transient = new Set(
    run.flatMap(({ added, removed }) => [...added.map(({ id }) => id), ...removed]),
  );
  const parents = run.map((_, at) => at);
  const rootOf = (start: number): number => {
    let at = start;
    while (parents[at] !== at) at = parents[at] = parents[parents[at]];
    return at;
  };
  const owners = new Map<number, number>();
  for (const [at, { matched, removed, added, relinked }] of run.entries()) {
    const changed = [...matched, ...removed, ...[...added, ...relinked].map(({ id }) => id)];
    const sources = [
      ...added.flatMap(({ from }) => from),
      ...relinked.map(({ from }) => from),
      ...changed.flatMap((id) => before.get(id)?.from ?? []),
    ];
    for (const id of [
      ...changed,
      ...sources.flatMap((source) => (source && transient.has(source[0]) ? source[0] : [])),
    ]) {
      parents[rootOf(owners.get(id) ?? at)] = rootOf(at);
      owners.set(id, at);
    }
  }
  const groups = new Map<number, TraceStep[]>();
  for (const [at, step] of run.entries()) {
    if (!groups.has(rootOf(at))) groups.set(rootOf(at), []);
    groups.get(rootOf(at))?.push(step);
  }
  return groups.values();
}

function netEffectOf(
  group: readonly TraceStep[],
  before: ReadonlyMap<number, TraceNode>,
): TraceStep {
  const now = new Map<number, TraceNode & { from: (TraceSource | null)[] }>();
  const removed: number[] = [];
  const touch = (node: TraceNode): (TraceSource | null)[] => {
    if (!now.has(node.id)) now.set(node.id, { ...node, from: [...node.from] });
    return now.get(node.id)?.from ?? [];
  };
  for (const step of group) {
    for (const id of step.removed) {
      now.delete(id);
      if (before.has(id)) removed.push(id);
    }
    step.added.forEach(touch);
    for (const { id, input, from } of step.relinked)
      touch((now.get(id) ?? before.get(id)) as TraceNode)[input] = from;
  }
  const relinked = [...now.values()].flatMap(({ id, from }) =>
    from.flatMap((source, input) =>
      before.has(id) && String(source) !== String(before.get(id)?.from[input])
        ? { id, input, from: source }
        : [],
    ),
  );
  const names = [...new Set(group.map(({ name }) => name))];
  const matched = new Set(group.flatMap((step) => step.matched));
  return {
    name: names.length === 1 ? names[0] : `${names[0]}, and ${names.length - 1} more`,
    matched: [...new Set([...removed, ...relinked.map(({ id }) => id)])].filter((id) =>
      matched.has(id),
    ),
    removed,
    added: [...now.values()].filter(({ id }) => !before.has(id)),
    relinked,
    updated: [],
  };
}
