import { CycleError, type NodeIndex, type PortIndex } from "portloom/core";
import type { Program } from "../program.js";
import { showData } from "./text.js";

/** How many visits may be spent on telling apart the nodes that nothing needs. */
const MOST_VISITS = 2 ** 21;
const FEWEST_ROUNDS = 3;

/**
 * The inner nodes in an order that does not depend on their indices: what each effect needs and
 * then that effect, what the outputs need, and the rest. A node comes after those that it reads,
 * unless it is stateful or closes a loop. The program need not be valid.
 *
 * If more than `mostSorted` nodes are left for the rest, they are taken by index, which is quicker.
 */
export function* listingOrder(program: Program, mostSorted: number): Generator<NodeIndex> {
  const { graph } = program;
  const seen = new Uint8Array(graph.nodeBound);
  const listed: NodeIndex[] = [];

  function* upTo(root: NodeIndex | undefined): Generator<NodeIndex> {
    if (root === undefined) return;
    const [path, nextInput] = [[root], [0]];
    seen[root] = 1;
    while (path.length > 0) {
      const node = path[path.length - 1];
      const index = nextInput[path.length - 1]++;
      if (index >= graph.numInputs(node) || program.op(node).state !== undefined) {
        path.pop();
        nextInput.pop();
        listed.push(node);
        yield node;
        continue;
      }
      const source = unseen(graph.inputNeighbour(node, index));
      if (source === undefined) continue;
      seen[source] = 1;
      path.push(source);
      nextInput.push(0);
    }
  }
  const unseen = (node: NodeIndex | undefined): NodeIndex | undefined =>
    node === undefined || seen[node] || program.op(node).terminal ? undefined : node;

  // Effects count as seen from the start, so that no loop can bring one forward.
  const effects = effectsOf(program);
  for (const effect of effects) seen[effect] = 1;
  for (const effect of effects) yield* upTo(effect);
  for (const { node } of program.outputs) yield* upTo(unseen(graph.inputNeighbour(node, 0)));
  for (const node of listed) {
    if (program.op(node).state === undefined) continue;
    for (const source of graph.inputNeighbours(node)) yield* upTo(unseen(source));
  }

  const rest = graph.nodes().filter((node) => unseen(node) !== undefined);
  if (rest.length === 0) return;
  const colours = rest.length > mostSorted ? undefined : coloursOf(program, listed, rest);
  const sorted = (nodes: NodeIndex[]): NodeIndex[] =>
    colours === undefined ? nodes : nodes.sort((a, b) => colours[a] - colours[b]);
  // Each connected part is finished before the next, so equal parts may come in any order.
  for (const start of sorted(rest)) {
    listed.length = 0;
    yield* upTo(unseen(start));
    for (const node of listed) {
      const around = [...graph.inputNeighbours(node), ...sorted(graph.outputNeighbours(node))];
      for (const neighbour of around) yield* upTo(unseen(neighbour));
    }
  }
}

/** While an open transaction has a forbidden loop, its effects have no order. */
function effectsOf(program: Program): NodeIndex[] {
  try {
    return program.effects();
  } catch (error) {
    if (error instanceof CycleError) return [];
    throw error;
  }
}

/** Colour refinement: a hash of each of `rest` that takes in its neighbours', round after round. */
function coloursOf(
  program: Program,
  listed: readonly NodeIndex[],
  rest: readonly NodeIndex[],
): Int32Array {
  const { graph } = program;
  const colours = new Int32Array(graph.nodeBound);
  const placed = [...program.inputs.map(({ node }) => node), ...listed];
  for (const [place, node] of placed.entries()) colours[node] = mix(1, place);
  for (const node of rest) colours[node] = own(program, node);

  const rounds = Math.max(FEWEST_ROUNDS, MOST_VISITS / rest.length);
  for (let round = 0, classes = 0; round < rounds; round++) {
    const next = rest.map((node) => {
      let readers = 0;
      for (const [position, output] of graph.outputs(node).entries()) {
        for (const port of graph.portLinks(output)) {
          readers = (readers + mix(position, colourAt(program, colours, port))) | 0;
        }
      }
      return mix(withSources(program, colours, node, colours[node]), readers);
    });
    for (const [at, node] of rest.entries()) colours[node] = next[at];
    const before = classes;
    classes = new Set(next).size;
    if (classes === before || classes === rest.length) break;
  }
  return colours;
}

const bodyHashes = new WeakMap<Program, number>();

/** Bodies are frozen, so a hash holds for good. */
function hashOfBody(body: Program): number {
  const known = bodyHashes.get(body);
  if (known !== undefined) return known;
  const colours = new Int32Array(body.graph.nodeBound);
  const [inputs, outputs] = [body.inputs, body.outputs].map((side) => side.map(({ node }) => node));
  let hash = 0;
  for (const node of [...inputs, ...listingOrder(body, Number.POSITIVE_INFINITY), ...outputs]) {
    hash = withSources(body, colours, node, mix(hash, own(body, node)));
    colours[node] = hash;
  }
  bodyHashes.set(body, hash);
  return hash;
}

/** A hash of a node apart from its links. */
function own(program: Program, node: NodeIndex): number {
  const { name, outputs, absent, bodies } = program.op(node);
  const text = `${name} ${outputs.length} ${absent} ${showData(program.data(node))}`;
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = mix(hash, text.charCodeAt(at));
  return bodies.map(hashOfBody).reduce(mix, hash);
}

/** Mixes into `start` the colour of each output that a node reads. */
function withSources(
  program: Program,
  colours: Int32Array,
  node: NodeIndex,
  start: number,
): number {
  return program.graph
    .inputLinks(node)
    .map((port) => (port === undefined ? 0 : colourAt(program, colours, port)))
    .reduce(mix, start);
}

function colourAt({ graph }: Program, colours: Int32Array, port: PortIndex): number {
  return mix(colours[graph.portNode(port) as NodeIndex], graph.portPosition(port) as number);
}

function mix(hash: number, value: number): number {
  const mixed = Math.imul(Math.imul(hash, 0x01000193) + value + 1, 0x85ebca6b);
  return mixed ^ (mixed >>> 15);
}
