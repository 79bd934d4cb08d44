import { MinHeap, type NodeIndex, PortGraph, type PortIndex, Random } from "portloom/core";
import { after, building, type Case, over, times } from "../case.js";

function graphOf(fill: (graph: PortGraph, n: number) => void): (n: number) => PortGraph {
  return (n) => {
    const graph = new PortGraph({ fanOut: true });
    fill(graph, n);
    return graph;
  };
}

/** Node 0 of each is a source. */
export const portGraphs = {
  hub: graphOf((graph, n) => {
    const hub = graph.addNode(0, 1);
    times(n, () => graph.linkNodes(hub, 0, graph.addNode(1, 1), 0));
  }),
  ports: graphOf((graph, n) => {
    const [first, last] = [graph.addNode(0, n), graph.addNode(n, 0)];
    for (let index = 0; index < n; index++) {
      const middle = graph.addNode(1, 1);
      graph.linkNodes(first, index, middle, 0);
      graph.linkNodes(middle, 0, last, index);
    }
  }),
  chain: graphOf((graph, n) => {
    graph.addNode(0, 1);
    times(n, (last) => graph.linkNodes(last as NodeIndex, 0, graph.addNode(1, 1), 0));
  }),
  wide: graphOf((graph, n) => {
    times(n, () => graph.linkNodes(graph.addNode(0, 1), 0, graph.addNode(1, 1), 0));
  }),
};

/** The nodes with one input and one output. */
function cellsOf(graph: PortGraph): NodeIndex[] {
  return graph.nodes().filter((node) => graph.numInputs(node) * graph.numOutputs(node) === 1);
}

function removeAll(graph: PortGraph): void {
  for (const node of graph.nodes().reverse()) graph.removeNode(node);
}

function relinkAll(graph: PortGraph): void {
  for (const input of graph.ports().filter((port) => graph.portDirection(port) === "input"))
    graph.linkPorts(graph.unlinkPort(input) as PortIndex, input);
}

function replace(graph: PortGraph, node: NodeIndex): void {
  const boundary = (of: PortGraph, at: NodeIndex) => ({
    inputs: of.inputs(at),
    outputs: of.outputs(at),
  });
  const other = new PortGraph();
  const twin = other.addNode(graph.numInputs(node), graph.numOutputs(node));
  const hole = { nodes: [node], ...boundary(graph, node) };
  graph.applyRewrite(hole, { graph: other, ...boundary(other, twin) });
}

const withHoles = after(portGraphs, (graph) => {
  const [nodes, ports] = [graph.nodeTable<number>(), graph.portTable<number>()];
  for (const node of graph.nodes()) nodes.set(node, node);
  for (const port of graph.ports()) ports.set(port, port);
  for (const node of cellsOf(graph)) if (node % 3 === 0) graph.removeNode(node);
  return graph;
});

export const coreCases: Case[] = [
  ...building("PortGraph.addNode, PortGraph.linkNodes", portGraphs),
  ...over(portGraphs, {
    "PortGraph.removeNode": removeAll,
    "PortGraph.unlinkPort, PortGraph.linkPorts": relinkAll,
    "PortGraph.allNeighbours, PortGraph.allLinks, PortGraph.portLinks": (graph) => [
      graph.nodes().map((node) => [graph.allNeighbours(node), graph.allLinks(node)]),
      graph.ports().map((port) => [graph.portLinks(port), graph.numLinks(port)]),
    ],
    "PortGraph.connected, PortGraph.getConnections: each link": (graph) =>
      cellsOf(graph).map((node) => [
        graph.getConnections(graph.inputNeighbours(node)[0], node),
        graph.outputNeighbours(node).map((reader) => graph.connected(node, reader)),
      ]),
    "PortGraph.topologicalOrder": (graph) => graph.topologicalOrder(),
    "PortGraph.topologicalOrder: n times from one root": (graph, n) =>
      times(n, () => graph.topologicalOrder({ roots: [0 as NodeIndex] })),
    "PortGraph.clone, PortGraph.equals, PortGraph.checkIntegrity": (graph) => [
      graph.clone().equals(graph),
      graph.checkIntegrity(),
    ],
    "PortGraph.insertGraph": (graph) => new PortGraph({ fanOut: true }).insertGraph(graph),
    "PortGraph.applyRewrite: each node": (graph) =>
      graph.nodes().map((node) => replace(graph, node)),
    "PortGraph.setNumPorts: each node": (graph) =>
      graph
        .nodes()
        .map((at) => graph.setNumPorts(at, graph.numInputs(at) + 1, graph.numOutputs(at))),
    "PortGraph.insertPort, PortGraph.removePort: each node": (graph) =>
      graph
        .nodes()
        .map((at) => graph.removePort(graph.insertPort(at, { direction: "input", index: 0 }))),
    "PortGraph.journal: n rollbacks": (graph) => {
      for (const node of cellsOf(graph)) {
        graph.journal.begin();
        graph.removeNode(node);
        graph.journal.rollback();
      }
    },
    "PortGraph.transact: a patch, undone and redone": (graph) => {
      const patch = graph.transact(() => {
        removeAll(graph);
        return graph.journal.patch();
      });
      for (const step of [patch.invert(), patch]) graph.journal.apply(step);
    },
  }),
  ...over(withHoles, {
    "PortGraph.compactNodes, PortGraph.compactPorts, PortGraph.shrinkToFit: with tables": (
      graph,
    ) => [graph.compactNodes(), graph.compactPorts(), graph.shrinkToFit()],
  }),
  ...over(
    { ports: () => new PortGraph({ fanOut: true }) },
    {
      "PortGraph.setNumPorts: an output at a time": (graph, n) => {
        const node = graph.addNode(1, 0);
        times(n, (count) => graph.setNumPorts(node, 1, count + 1));
      },
      "PortGraph.setNumPorts: a linked input at a time": (graph, n) => {
        const node = graph.addNode(0, 1);
        for (let count = 0; count < n; count++) {
          graph.setNumPorts(node, count + 1, 1);
          graph.linkNodes(graph.addNode(0, 1), 0, node, count);
        }
      },
      "PortGraph.reserve: a node at a time": (graph, n) =>
        times(n, () => [graph.reserve(1, 2), graph.addNode(1, 1)]),
    },
  ),
  ...over(
    { list: (n) => times(n, (index) => index) },
    {
      "MinHeap, Random.shuffle": (items) => {
        const heap = new MinHeap();
        for (const item of new Random(1).shuffle(items)) heap.push(item, item);
        return items.map(() => heap.pop());
      },
    },
  ),
];
