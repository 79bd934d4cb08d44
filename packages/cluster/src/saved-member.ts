// The members of a family share its name, so a member is sent as a saved program with it as the only node.
import { type Op, Program, writeProgram } from "portloom/program";
import { ClusterError, reasonOf } from "./errors.js";

/** The longest text with node data that is reused for other calls, which should not carry large data. */
const LONGEST_SHARED = 4096;

const saved = new WeakMap<Op, string>();

/** The text that stands for a member. Its node needs some data, and `data` is known to suit it. */
export function writeMember(op: Op, data: unknown): string {
  const known = saved.get(op);
  if (known !== undefined) return known;
  const program = new Program();
  const carriesData = op.data !== undefined && !op.data.is(undefined);
  program.transact((tx) => {
    const sources = op.inputs.map((type, at) => tx.addInput(`i${at}`, type));
    const node = tx.add(op, sources, carriesData ? data : undefined);
    for (const [at, port] of program.graph.outputs(node).entries()) tx.addOutput(`o${at}`, port);
  });
  try {
    const text = writeProgram(program);
    if (!carriesData || text.length <= LONGEST_SHARED) saved.set(op, text);
    return text;
  } catch (cause) {
    throw new ClusterError("unsendable", `Cannot send ${op.name}: ${reasonOf(cause)}`, { cause });
  }
}

/** The member in a program that `writeMember` saved. */
export function memberIn(program: Program): Op | undefined {
  return [...program.opCounts().keys()].find((op) => op.terminal === undefined);
}
