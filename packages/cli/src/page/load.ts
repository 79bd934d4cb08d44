import { basename } from "node:path";
import {
  abridge,
  type Op,
  Program,
  type ReadProgramOptions,
  readTrace,
  TraceCursor,
  type TraceData,
  writeProgram,
  writeTrace,
} from "portloom/program";
import { diagramOf } from "portloom/view";
import { symbolsFor } from "../domains/appearance.js";
import { CommandError } from "../failure.js";
import { readInput } from "../files.js";
import { type LoadOptions, load, parsing } from "../load.js";
import type { Look } from "../look.js";
import { type Page, pageOf } from "./html.js";
import { answersFor, type Kind, weightsOf } from "./looks.js";
import { signaturesOf } from "./stand-ins.js";

/** The flags that shape a page. */
export interface PageOptions extends LoadOptions, Look {
  readonly trace?: string;
}

/** The page for a file, and for its trace if one is named. */
export async function loadPage(path: string, options: PageOptions): Promise<Page> {
  const { layout, theme, label } = options;
  if (options.trace !== undefined && label?.includes("{id}")) {
    throw new CommandError("bad-input", "--label cannot use {id} together with --trace.");
  }
  const { program: whole, domains } = await load(path, options);
  const [domain, vocabulary] = await Promise.all([domains.of(whole), domains.vocabulary()]);
  const trace =
    options.trace === undefined ? undefined : await loadTrace(options.trace, vocabulary);
  if (trace !== undefined && structureOf(new TraceCursor(trace).program()) !== structureOf(whole)) {
    const message = `${options.trace} is a trace of another program: it does not start from ${path}. Name the file as it was before the rewriting.`;
    throw new CommandError("bad-input", message);
  }

  // The steps of a trace are about the program's own nodes.
  const picture = trace === undefined ? domain.picture?.(whole) : undefined;
  const program = picture ?? whole;
  const nodes = program.graph.nodes();
  const used: Kind[] = nodes.map((node) => ({
    op: program.op(node),
    data: abridge(program.op(node), program.data(node)),
  }));
  const opById = new Map(trace?.start.map(({ id, op }) => [id, op]));
  for (const { added, updated } of trace?.steps ?? []) {
    for (const { id, op } of added) opById.set(id, op);
    for (const { id, data } of [...added, ...updated])
      used.push({ op: opById.get(id) as Op, data });
  }
  const ops = [...new Set(used.map(({ op }) => op))];
  const kinds = used.filter(({ op }) => !op.terminal);
  const symbols = await symbolsFor(ops, domain, domains);
  // A faulty template is refused here, rather than in the browser.
  const samples = [...program.opCounts().keys()].map((op) => program.nodesOf(op)[0]);
  diagramOf(program, { label, symbols, nodes: samples });
  return pageOf(basename(path), {
    program: writeProgram(program, { abridged: picture === undefined }),
    edgeLabel: picture && "{note}",
    trace: trace && writeTrace(trace),
    signatures: signaturesOf(
      ops,
      (op) =>
        !op.terminal &&
        (isNamed(vocabulary, op) || (picture !== undefined && op.bodies.length === 0)),
    ),
    symbols: {
      symbols: answersFor(kinds, ({ op, data }) => symbols.get(op.name, data)),
      doubled: symbols.doubled,
    },
    weights: trace && domain.cost && weightsOf(domain.cost, kinds),
    usualLayout: domain.layout ?? "layered",
    look: { layout, theme, label },
  });
}

/** Whether an op comes from the vocabulary, unlike those that every reader knows. */
function isNamed({ ops, resolveOp }: ReadProgramOptions, op: Op): boolean {
  return ops.includes(op.family) || resolveOp?.(op.name) !== undefined;
}

async function loadTrace(path: string, vocabulary: ReadProgramOptions): Promise<TraceData> {
  const bytes = await readInput(path);
  return parsing(path, () => readTrace(bytes, vocabulary));
}

/** A program as it is saved, but for its notes. */
function structureOf(program: Program): string {
  const copy = new Program(program);
  copy.metadata.clear();
  return writeProgram(copy, { abridged: true });
}
