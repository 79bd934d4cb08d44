import { basename } from "node:path";
import type { NodeIndex } from "portloom/core";
import type { Domain } from "portloom/domain";
import {
  abridge,
  type Op,
  Program,
  type ReadProgramOptions,
  readTrace,
  TraceCursor,
  type TraceData,
  writeProgram,
} from "portloom/program";
import { diagramOf } from "portloom/view";
import { symbolsFor } from "../domains/appearance.js";
import { CommandError } from "../failure.js";
import { readInput } from "../files.js";
import { type LoadOptions, load, parsing } from "../load.js";
import type { Look } from "../look.js";
import type { PageData } from "./data.js";
import { type Page, pageOf } from "./html.js";
import { answersFor, type Kind, weightsOf } from "./looks.js";
import { packTrace } from "./packed-trace.js";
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
  // A body can be opened, so its nodes need their symbols too.
  const bodies = new Set(ops.flatMap((op) => op.bodies));
  for (const body of bodies) {
    for (const node of body.graph.nodes()) {
      used.push({ op: body.op(node), data: abridge(body.op(node), body.data(node)) });
      for (const inner of body.op(node).bodies) bodies.add(inner);
    }
  }
  const kinds = used.filter(({ op }) => !op.terminal);
  const symbols = await symbolsFor([...new Set(kinds.map(({ op }) => op))], domain, domains);
  // A faulty template is refused here, rather than in the browser.
  const samples = [...program.opCounts().keys()].map((op) => program.nodesOf(op)[0]);
  diagramOf(program, { label, symbols, nodes: samples });
  const packed = trace && packTrace(trace);
  const noted =
    picture ?? (trace || label?.includes("{note}") ? undefined : withFacts(whole, domain));
  const data: PageData = {
    program: trace ? undefined : writeProgram(noted ?? whole, { abridged: noted === undefined }),
    edgeLabel: noted && "{note}",
    trace: packed?.kinds,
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
  };
  return pageOf(basename(path), data, packed?.pieces);
}

/** A page has no analyses, so it gets a copy whose notes say what those of the domain know of each wire. */
function withFacts(program: Program, { analyses = [] }: Domain): Program | undefined {
  // Notes are saved only with all the data, of which some may be too large for a page.
  const isCut = (node: NodeIndex): boolean =>
    !Object.is(abridge(program.op(node), program.data(node)), program.data(node));
  if (analyses.length === 0 || program.graph.nodes().some(isCut)) return undefined;
  const copy = new Program(program);
  const { nodes, nets } = diagramOf(copy, { facts: analyses });
  const notes = new Map(nodes.map(({ id, outputs }) => [id, outputs.map(() => "")]));
  for (const { source, label = "" } of nets)
    (notes.get(source.node) as string[])[source.pin] = label;
  copy.transact((tx) => {
    for (const [node, note] of notes) tx.note(node as NodeIndex, note);
  });
  return copy;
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
