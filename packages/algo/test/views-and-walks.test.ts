import { MultiDirectedGraph } from "graphology";
import { bfsFromNode } from "graphology-traversal";
import {
  allOf,
  anyOf,
  breadthFirst,
  depthFirst,
  edgeEnds,
  edges,
  edgeWalk,
  filtered,
  findEdges,
  findNodes,
  follow,
  type Graph,
  hops,
  isProperSubwalk,
  lazy,
  mapped,
  neighbours,
  nodes,
  noneOf,
  postOrder,
  reversed,
  Step,
  trivialHeart,
  undirected,
  univocalExtension,
} from "portloom/algo";
import { type NodeIndex, PortGraph, Random } from "portloom/core";
import { describe, expect, expectTypeOf, it } from "vitest";

/** A port graph, and beside it a plain model of the same graph. */
function build(size: number, pairs: number[][]) {
  const ports = new PortGraph({ fanOut: true });
  const into = (node: number) => pairs.filter(([, to]) => to === node);
  const ids = Array.from({ length: size }, (_, node) => ports.addNode(into(node).length, 1));
  const links = pairs.map((pair) => {
    const [from, to] = pair;
    const offset = into(to).indexOf(pair);
    ports.linkNodes(ids[from], 0, ids[to], offset);
    return { from, to, edge: ports.input(ids[to], offset) as number };
  });
  return {
    ports,
    ids,
    graph: ports as Graph,
    model: { nodes: ids as number[], links, directed: true },
  };
}

const graphOf = (size: number, text: string) =>
  build(
    size,
    text.split(" ").map((pair) => [...pair].map(Number)),
  ).graph;
const sorted = (list: Iterable<number>) => [...list].sort((a, b) => a - b);

/** A random multigraph with a removed node, under up to three random views. */
function randomCase(seed: number) {
  const random = new Random(seed);
  const below = (bound: number) => random.below(bound);
  const size = 3 + below(9);
  const built = build(
    size,
    Array.from({ length: below(30) }, () => [below(size), below(size)]),
  );
  let { graph, model } = built;
  const hide = (gone: number) => ({
    ...model,
    nodes: model.nodes.filter((node) => node !== gone),
    links: model.links.filter(({ from, to }) => from !== gone && to !== gone),
  });
  built.ports.removeNode(built.ids[1]);
  model = hide(1);
  for (let views = below(4); views > 0; views--) {
    const kind = below(4);
    if (kind === 0) {
      graph = reversed(graph);
      model.links = model.links.map(({ from, to, edge }) => ({ from: to, to: from, edge }));
    } else if (kind === 1) {
      graph = undirected(graph);
      model.directed = false;
    } else if (kind === 2) {
      const gone = 1 + below(size - 1);
      graph = filtered(graph, { node: (node) => node !== gone, edge: (edge) => edge % 5 !== 0 });
      model = hide(gone);
      model.links = model.links.filter(({ edge }) => edge % 5 !== 0);
    } else graph = mapped(graph, { node: String });
  }
  const moves = model.links.flatMap(({ from, to }) =>
    model.directed
      ? [[from, to]]
      : [
          [from, to],
          [to, from],
        ],
  );
  return { graph, model, moves };
}

const cases = Array.from({ length: 200 }, (_, seed) => randomCase(seed));

describe("views", () => {
  it("stack, and agree with an edge list", () => {
    for (const { graph, model, moves } of cases) {
      expect([graph.directed, nodes(graph)]).toEqual([model.directed, model.nodes]);
      expect(sorted(edges(graph))).toEqual(sorted(model.links.map(({ edge }) => edge)));
      for (const { from, to, edge } of model.links)
        expect(edgeEnds(graph, edge)).toEqual([from, to]);
      for (const node of model.nodes) {
        const far = (near: number) =>
          sorted(moves.filter((move) => move[near] === node).map((move) => move[1 - near]));
        expect(sorted(neighbours(graph, node))).toEqual(far(0));
        expect(sorted(neighbours(reversed(graph), node))).toEqual(far(1));
      }
    }
  });

  it("pass data through with its types, and follow changes", () => {
    const { ports, ids } = build(2, [[0, 1]]);
    const names = ["a", "b", "c"];
    const named = mapped(ports, { node: (node) => names[node] });
    const view = undirected(reversed(filtered(mapped(named, { edge: (edge) => edge + 0.5 }), {})));
    expectTypeOf(view.nodeData(ids[0])).toEqualTypeOf<string>();
    expectTypeOf(view.edgeData(0)).toEqualTypeOf<number>();
    expectTypeOf([...depthFirst(view, ids[0])]).toEqualTypeOf<NodeIndex[]>();
    names[0] = "z";
    ports.addNode(0, 0);
    expect(nodes(view).map((node) => view.nodeData(node))).toEqual(["z", "b", "c"]);
    expect(view.edgeData(3)).toBe(3.5);
  });

  it("find by data with predicates that compose", () => {
    const graph = mapped(graphOf(6, "01 12 23"), {
      node: (node) => 10 * node,
      edge: (edge) => -edge,
    });
    const over = (limit: number) => (value: number) => value > limit;
    expect(findNodes(graph, allOf(over(10), noneOf(over(30))))).toEqual([2, 3]);
    expect(findNodes(graph, anyOf(over(40), noneOf(over(0))))).toEqual([0, 5]);
    const [, second] = edges(graph);
    expect(findEdges(graph, (data) => data === -second)).toEqual([second]);
  });
});

describe("walks", () => {
  const orders = [depthFirst, breadthFirst, postOrder];

  it("go depth first as recursion does", () => {
    for (const { graph } of cases) {
      const [entered, left]: number[][] = [[], []];
      const visit = (node: number) => {
        if (entered.includes(node)) return;
        entered.push(node);
        neighbours(graph, node).forEach(visit);
        left.push(node);
      };
      nodes(graph).forEach(visit);
      expect([...depthFirst(graph, nodes(graph))]).toEqual(entered);
      expect([...postOrder(graph, nodes(graph))]).toEqual(left);
    }
  });

  it("go breadth first to graphology's depths, and tell the edge taken", () => {
    for (const { graph, model, moves } of cases) {
      const peer = new MultiDirectedGraph();
      for (const node of model.nodes) peer.addNode(node);
      for (const [from, to] of moves) peer.addEdge(from, to);
      const expected = new Map();
      bfsFromNode(peer, 0, (node, _, depth) => void expected.set(Number(node), depth));
      const depths = new Map();
      const walk = breadthFirst(graph, 0);
      for (const node of walk) {
        const parent =
          walk.edge === undefined
            ? undefined
            : edgeEnds(graph, walk.edge).find((end) => end !== node);
        depths.set(node, (depths.get(parent) ?? -1) + 1);
      }
      expect(depths).toEqual(expected);
      expect([...depths.values()]).toEqual(sorted(depths.values()));
    }
  });

  it.each(orders)("pause, clone, move and reset: %o", (order) => {
    for (const { graph, model } of cases) {
      const whole = [...order(graph, 0)];
      const walk = order(graph, 0);
      const [first, second] = walk;
      expect([...walk.clone()]).toEqual(whole.slice(2));
      expect(model.nodes.filter((node) => walk.hasVisited(node))).toEqual(
        sorted(whole.slice(0, 2)),
      );
      const others = model.nodes.filter((node) => node !== first && node !== second);
      expect(sorted(walk.moveTo(model.nodes))).toEqual(others);
      expect([...walk.reset(0)]).toEqual(whole);
    }
  });

  it.each(orders)("survive edits between steps: %o", (order) => {
    const { ports, ids } = build(4, [
      [0, 1],
      [0, 2],
      [0, 3],
    ]);
    const walk = order(ports, ids[0]);
    const [one, two] = walk;
    const waiting = ids.filter((node) => node !== 0 && node !== one && node !== two);
    const [kept, removed] = order === postOrder ? [undefined, waiting[0]] : waiting;
    const added = ports.addNode(1, 0);
    ports.removeNode(removed);
    ports.linkNodes(kept ?? ids[0], 0, added, 0);
    expect([...walk, ...walk.moveTo(added)]).toEqual([kept ?? 0, added]);
    expect(() => walk.moveTo(removed)).toThrow(/no node/);
  });

  it.each([depthFirst, breadthFirst])("prune: %o", (order) => {
    const walk = order(graphOf(5, "01 02 13 14 24"), 0);
    const seen = lazy(walk).inspect((node) => node === 1 && walk.prune());
    expect(sorted(seen)).toEqual([0, 1, 2, 4]);
  });

  it("run along a million nodes", () => {
    const size = 1_000_000;
    const chain = new PortGraph({ nodes: size, ports: 2 * size });
    const first = chain.addNode(1, 1);
    for (let last = first, count = 1; count < size; count++) {
      const node = chain.addNode(1, 1);
      chain.linkNodes(last, 0, node, 0);
      last = node;
    }
    for (const order of orders) expect(lazy(order(chain, first)).count()).toBe(size);
    const whole = univocalExtension(chain, [first]).nodes;
    expect(trivialHeart(chain, whole)).toEqual([0, size - 1]);
    expect(Step.along(chain, whole, 0, ({ state }) => state + 2).state).toBe(2 * size - 2);
  });
});

describe("lazy", () => {
  const digits = () => lazy([3, 1, 4, 1, 5]);
  const small = (digit: number) => digit < 4;

  it("combines", () => {
    expect([...digits().filter(small).map(String).concat([0])]).toEqual(["3", "1", "1", 0]);
    expect([...digits().dropWhile(small).cycle().drop(1).take(5)]).toEqual([1, 5, 4, 1, 5]);
    expect([...lazy([]).cycle(), ...digits().take(0)]).toEqual([]);
    expect([digits().nth(2), digits().nth(5), digits().last()]).toEqual([4, undefined, 5]);
    expect([digits().some(small), digits().every(small)]).toEqual([true, false]);
    expect(() => digits().take(-1)).toThrow(/whole number/);
  });

  it("reads no more than it must and loses nothing", () => {
    const rest = digits();
    expect([rest.peek(), ...rest.takeWhile(small)]).toEqual([3, 3, 1]);
    expect([...rest.take(1), rest.find(small), ...rest]).toEqual([4, 1, 5]);
  });

  it("follows a choice without end", () => {
    const round = follow(graphOf(3, "01 12 20"), 0, (ways) => ways.peek());
    expect([...round.take(4)].map(({ node }) => node)).toEqual([1, 2, 0, 1]);
  });
});

describe("given walks", () => {
  // 0 and 1 join at 2, which leads through 3 to a split at 4.
  const bowTie = graphOf(7, "02 12 23 34 45 46");

  it("gather state in chains that share their beginnings", () => {
    const step = Step.along(bowTie, [0, 2, 3, 4], "0", ({ state }, { node }) => state + node);
    expect([step.nodes(), step.length]).toEqual([[0, 2, 3, 4], 4]);
    expect([...step].map(({ state }) => state)).toEqual(["0234", "023", "02", "0"]);
    expect(step.edges().map((edge) => edgeEnds(bowTie, edge).join(""))).toEqual(["02", "23", "34"]);
    const branches = [...hops(bowTie, 4)].map((hop) => step.to(hop, ""));
    expect(branches.map(({ previous }) => previous === step)).toEqual([true, true]);
    expect(Step.start(3, 0).edges()).toEqual([]);
  });

  it("extend while there is no choice", () => {
    expect(univocalExtension(bowTie, [3])).toEqual({ nodes: [2, 3, 4], offset: 1 });
    expect(univocalExtension(bowTie, [0])).toEqual({ nodes: [0, 2, 3, 4], offset: 0 });
    expect(univocalExtension(graphOf(3, "01 12 21"), [0]).nodes).toEqual([0, 1, 2]);
    expect(univocalExtension(graphOf(2, "01 10"), [0]).nodes).toEqual([1, 0, 1]);
    expect(() => univocalExtension(undirected(bowTie), [0])).toThrow(/directed/);
  });

  it("have a heart unless a join comes at or before a split", () => {
    expect(trivialHeart(bowTie, [0, 2, 3, 4, 5])).toBeUndefined();
    expect(trivialHeart(bowTie, [0, 2, 3, 4])).toEqual([0, 1]);
    expect(trivialHeart(graphOf(5, "02 12 23 24"), [0, 2, 3])).toBeUndefined();
    expect(trivialHeart(graphOf(6, "01 12 15 23 53 34"), [0, 1, 2, 3, 4])).toEqual([1, 3]);
  });

  it("turn into edges when those are certain", () => {
    const graph = graphOf(3, "00 01 12 12");
    for (const view of [graph, undirected(graph)]) {
      expect(edgeWalk(view, [0, 0, 1])?.map((edge) => edgeEnds(view, edge).join(""))).toEqual([
        "00",
        "01",
      ]);
      expect([edgeWalk(view, [1, 2]), edgeWalk(view, [1])]).toEqual([undefined, undefined]);
      expect(() => edgeWalk(view, [1, 0, 2])).toThrow(/not a walk/);
    }
    expect(() => edgeWalk(graph, [])).toThrow(/at least one/);
  });

  it("are found in one another as text is", () => {
    const random = new Random(1);
    const bits = (most: number) =>
      Array.from({ length: random.below(most) }, () => random.below(2));
    for (let round = 0; round < 2000; round++) {
      const [part, whole] = [bits(7), bits(16)];
      const expected = part.length < whole.length && whole.join("").includes(part.join(""));
      expect(isProperSubwalk(part, whole)).toBe(expected);
    }
  });
});
