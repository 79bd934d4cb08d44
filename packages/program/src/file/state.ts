import type { NodeIndex, PortIndex } from "portloom/core";
import { ProgramError } from "../errors.js";
import { isDelay } from "../ops/feedback.js";
import type { Program } from "../program.js";
import { showValue } from "../values/data.js";
import { isRecord, VERSION } from "./format.js";
import { fileOrder } from "./order.js";
import { readValue, ValueFault, writeValue } from "./values.js";
import { saved } from "./write.js";

const STATE_FORMAT = "loom-state";

/** The state of a program's nodes as plain JSON. It fits that program, also once saved and read. */
export interface SavedState {
  readonly format: typeof STATE_FORMAT;
  readonly version: number;
  /** A fingerprint of the program's ops, data, links and names. */
  readonly program: string;
  /** A value for each stateful node, in the order and the notation of a saved program. */
  readonly values: readonly unknown[];
}

/** Saves what `stateOf` gives for each stateful node. For those who write an evaluator. */
export function writeState(program: Program, stateOf: (node: NodeIndex) => unknown): SavedState {
  const order = fileOrder(program);
  const values = order
    .filter((node) => program.op(node).state !== undefined)
    .map((node) => saved(stateOf(node), () => `the state of ${program.describe(node)}`, node))
    .map((text): unknown => JSON.parse(text));
  return { format: STATE_FORMAT, version: VERSION, program: fingerprint(program, order), values };
}

/** The inverse of `writeState`. Throws a `ProgramError` if the state is not this program's. */
export function readState(program: Program, state: SavedState): Map<NodeIndex, unknown> {
  if (!isRecord(state) || state.format !== STATE_FORMAT || !Array.isArray(state.values)) {
    throw refusal(`${showValue(state)} is not a saved state`);
  }
  if (state.version !== VERSION) {
    throw refusal(`it has version ${showValue(state.version)}, and this portloom reads ${VERSION}`);
  }
  const order = fileOrder(program);
  if (state.program !== fingerprint(program, order)) {
    throw refusal("it was saved from another program, or before an edit of this one");
  }
  const nodes = order.filter((node) => program.op(node).state !== undefined);
  if (state.values.length !== nodes.length) {
    throw refusal(`it has ${state.values.length} value(s) for ${nodes.length} stateful node(s)`);
  }
  return new Map(nodes.map((node, at) => [node, stateFrom(state.values[at], program, node)]));
}

function stateFrom(json: unknown, program: Program, node: NodeIndex): unknown {
  const op = program.op(node);
  try {
    const value = readValue(json, []);
    if (!isDelay(op) || op.outputs[0].is(value)) return value;
    throw refusal(`${program.describe(node)} cannot hold ${showValue(value)}`, node);
  } catch (error) {
    if (!(error instanceof ValueFault)) throw error;
    throw refusal(`for ${program.describe(node)}, ${error.message}`, node);
  }
}

function refusal(reason: string, node?: NodeIndex): ProgramError {
  return new ProgramError("invalid-state", `Cannot restore the state: ${reason}.`, node);
}

/** Two 32-bit hashes of the program, with nodes numbered as in its file. It catches mistakes, not forgery. */
function fingerprint(program: Program, order: readonly NodeIndex[]): string {
  const { graph, inputs, outputs } = program;
  const nodes = [...inputs.map(({ node }) => node), ...order, ...outputs.map(({ node }) => node)];
  const numbers = new Int32Array(graph.nodeBound);
  for (const [at, node] of nodes.entries()) numbers[node] = at;
  const reference = (port: PortIndex | undefined): string =>
    port === undefined
      ? ""
      : `${numbers[graph.portNode(port) as NodeIndex]}.${graph.portPosition(port)}`;
  let low = 1;
  let high = 2;
  for (const node of nodes) {
    const label = program.terminal(node)?.name ?? notationOf(program.data(node));
    const line = `${program.op(node).name} ${label} ${graph.inputLinks(node).map(reference)}\n`;
    for (let at = 0; at < line.length; at++) {
      low = Math.imul(low ^ line.charCodeAt(at), 0x01000193);
      high = Math.imul(high ^ (high >>> 15) ^ line.charCodeAt(at), 0x9e3779b1);
    }
  }
  return [high, low].map((word) => (word >>> 0).toString(16).padStart(8, "0")).join("");
}

/** Data in a file's notation, which is stable across releases. Data that cannot be saved gives no text. */
function notationOf(data: unknown): string {
  try {
    return writeValue(data);
  } catch (error) {
    if (error instanceof ValueFault) return "";
    throw error;
  }
}
