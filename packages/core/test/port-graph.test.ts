import { PortGraph } from "portloom/core";
import { describe, expect, test } from "vitest";
import { chain, withCode } from "./helpers.js";

const input = (index) => ({ direction: "input", index });
const output = (index) => ({ direction: "output", index });

/** `a` has ports 0 to 2 and `b` has 3 to 6; a's first two outputs feed b's inputs crosswise. */
function crossed() {
  const g = new PortGraph();
  const [a, b] = [g.addNode(0, 3), g.addNode(3, 1)];
  g.linkNodes(a, 0, b, 1);
  g.linkNodes(a, 1, b, 0);
  return { g, a, b };
}

describe("queries", () => {
  const { g, a, b } = crossed();

  test("ports are ordered, inputs first", () => {
    expect([g.nodeCount, g.portCount, g.linkCount]).toEqual([2, 7, 2]);
    expect([g.inputs(b), g.outputs(b), g.allPorts(b)]).toEqual([[3, 4, 5], [6], [3, 4, 5, 6]]);
    expect(g.ports(a, "output")).toEqual([0, 1, 2]);
    expect([g.numInputs(b), g.numOutputs(b), g.numPorts(a, "output")]).toEqual([3, 1, 3]);
    expect([g.input(b, 2), g.output(b, 0), g.portIndex(a, output(1))]).toEqual([5, 6, 1]);
    expect([g.portNode(6), g.portDirection(6), g.portOffset(6)]).toEqual([b, "output", output(0)]);
    expect(g.allPortOffsets(b)).toEqual([input(0), input(1), input(2), output(0)]);
  });

  test("links and neighbours follow port order", () => {
    expect(g.outputLinks(a)).toEqual([4, 3, undefined]);
    expect(g.allLinks(b)).toEqual([1, 0, undefined, undefined]);
    expect([g.outputNeighbours(a), g.allNeighbours(b)]).toEqual([
      [b, b],
      [a, a],
    ]);
    expect(g.getConnections(a, b)).toEqual([
      [0, 4],
      [1, 3],
    ]);
    expect([g.getConnection(a, b), g.getConnection(b, a)]).toEqual([[0, 4], undefined]);
    expect([g.connected(a, b), g.connected(b, a)]).toEqual([true, false]);
  });

  test.each([-1, 0.5, 99, Number.NaN, "0", undefined])("%o is no node, port or offset", (bad) => {
    expect([g.containsNode(bad), g.containsPort(bad)]).toEqual([false, false]);
    expect(
      [g.allPorts(bad), g.ports(bad, "input"), g.allNeighbours(bad), g.portLinks(bad)].flat(),
    ).toEqual([]);
    const answers = [g.input(b, bad), g.output(bad, 0), g.portNode(bad), g.portOffset(bad)];
    expect(new Set([...answers, g.portLink(bad), g.unlinkPort(bad)])).toEqual(new Set([undefined]));
  });
});

describe("linking", () => {
  test("takes its two ends in either order", () => {
    const { g, a, b } = crossed();
    expect(g.linkOffsets(b, input(2), a, output(2))).toEqual([5, 2]);
    expect([g.unlinkPort(2), g.unlinkPort(2), g.portLink(5)]).toEqual([5, undefined, undefined]);
    expect(g.tryLinkNodes(a, 2, b, 2)).toEqual({ _tag: "Right", right: [2, 5] });
  });

  test.each([
    [2, 99, "unknown-port", [99]],
    [2, 6, "same-direction", [2, 6]],
    [2, 3, "already-linked", [3]],
    [0, 5, "already-linked", [0]],
  ])("ports %i and %i is refused as %s, and changes nothing", (from, to, code, ports) => {
    const { g } = crossed();
    expect(() => g.linkPorts(from, to)).toThrow(withCode(code, { name: "LinkError", ports }));
    expect(g.tryLinkPorts(from, to)).toMatchObject({ _tag: "Left", left: { code } });
    expect(g.equals(crossed().g)).toBe(true);
  });

  test("names a missing offset or node", () => {
    const { g, a, b } = crossed();
    expect(() => g.linkNodes(a, 3, b, 2)).toThrow("node 0 has no output 3 (it has 3)");
    expect(() => g.linkOffsets(a, output(2), 9, input(0))).toThrow("there is no node 9");
  });

  test("unlinking while looping over an output's six links removes all six", () => {
    const g = new PortGraph({ fanOut: true });
    const [source, sink] = [g.output(g.addNode(0, 1), 0), g.addNode(6, 0)];
    for (const reader of g.inputs(sink)) g.linkPorts(source, reader);
    expect([g.numLinks(source), g.nextReader(g.input(sink, 0))]).toEqual([6, g.input(sink, 1)]);
    for (const reader of g.portLinks(source)) g.unlinkPort(reader);
    expect([g.linkCount, g.numLinks(source)]).toEqual([0, 0]);
  });

  test("a node with two self-loops has two links, and so has its copy", () => {
    const g = new PortGraph();
    const node = g.addNode(2, 2);
    g.linkNodes(node, 0, node, 1);
    g.linkNodes(node, 1, node, 0);
    const host = new PortGraph();
    host.insertGraph(g);
    expect([g.linkCount, g.clone().linkCount, host.linkCount]).toEqual([2, 2, 2]);
  });
});

describe("nodes", () => {
  test("removal drops links, frees indices for reuse and makes references stale", () => {
    const { g, a, b } = crossed();
    const ref = g.ref(a);
    g.removeNode(a);
    g.removeNode(a);
    expect([g.nodes(), g.linkCount]).toEqual([[b], 0]);
    expect(() => g.ref(a)).toThrow(withCode("unknown-node"));
    expect([g.addNode(1, 2), g.allPorts(a)]).toEqual([a, [0, 1, 2]]);
    expect(() => g.deref(ref)).toThrow(withCode("stale"));
    expect(() => g.clone().deref(g.ref(b))).toThrow("another graph");
  });

  test("a node has up to 65,535 ports", () => {
    const g = new PortGraph();
    expect(g.numInputs(g.addNode(65_535, 0))).toBe(65_535);
    expect(g.numOutputs(g.addNode(0, 65_535))).toBe(65_535);
    for (const count of [65_535, -1, 1.5, Number.NaN]) {
      expect(() => g.addNode(count, 1)).toThrow(withCode("invalid-count"));
      expect(() => g.setNumPorts(0, 1, count)).toThrow(withCode("invalid-count"));
    }
    expect(() => g.setNumPorts(2, 1, 1)).toThrow(withCode("unknown-node"));
  });

  test("shrinking and then growing keeps two of three links", () => {
    const { g, a, b } = crossed();
    g.linkNodes(a, 2, b, 2);
    g.setNumPorts(b, 2, 1);
    expect(g.nodePortCapacity(b)).toBe(4);
    g.setNumPorts(b, 5, 1);
    expect(g.inputLinks(b)).toEqual([1, 0, undefined, undefined, undefined]);
    expect(g.outputLinks(a)).toEqual([g.input(b, 1), g.input(b, 0), undefined]);
  });
});

describe("storage", () => {
  test("labels and links follow compaction, and each move is reported once", () => {
    const g = new PortGraph();
    const [labels, names] = [g.nodeTable(), g.portTable()];
    for (const node of chain(g, 5)) labels.set(node, "abcde"[node]);
    names.set(g.output(4, 0), "result");
    g.removeNode(1);
    const moves = [];
    g.compactNodes((from, to) => moves.push([from, to]));
    g.compactPorts();
    expect(moves).toEqual([
      [2, 1],
      [3, 2],
      [4, 3],
    ]);
    expect(g.nodes().map((node) => labels.get(node))).toEqual([..."acde"]);
    expect(g.nodes().map((node) => g.outputNeighbours(node))).toEqual([[], [2], [3], []]);
    expect(names.entries()).toEqual([[g.output(3, 0), "result"]]);
  });

  test("a table takes only keys that exist, until it is disposed", () => {
    const { g, b } = crossed();
    const heard = [];
    const table = g.nodeTable((...write) => heard.push(write));
    expect(() => table.set(2, "x")).toThrow(withCode("unknown-node"));
    expect(() => g.portTable().set(7, "x")).toThrow(withCode("unknown-port"));
    table.set(b, "x");
    table.dispose();
    g.removeNode(b);
    expect(heard).toEqual([[b, undefined, "x"]]);
  });

  test("capacity is reserved and given back", () => {
    const g = new PortGraph({ nodes: 10, ports: 20 });
    const capacities = () => [g.nodeCapacity, g.portCapacity];
    chain(g, 10);
    expect(capacities()).toEqual([10, 20]);
    g.reserve(5, 7);
    expect(capacities()).toEqual([15, 27]);
    g.shrinkToFit();
    expect(capacities()).toEqual([10, 20]);
    const sizes = new Set();
    for (let count = 0; count < 2000; count++) {
      g.reserve(1, 2);
      g.addNode(1, 1);
      sizes.add(g.nodeCapacity);
    }
    expect(sizes.size).toBeLessThan(100);
    expect(() => g.reserve(2 ** 30, 0)).toThrow(withCode("invalid-count"));
  });

  test("a clone is equal until either changes, however its ports are stored", () => {
    const { g, a, b } = crossed();
    const copy = g.clone();
    copy.setNumPorts(a, 4, 4);
    expect(g.equals(copy)).toBe(false);
    copy.setNumPorts(a, 0, 3);
    expect(g.equals(copy)).toBe(true);
    copy.unlinkPort(copy.input(b, 0));
    copy.linkNodes(a, 2, b, 0);
    expect([g.equals(copy), g.equals(crossed().g)]).toEqual([false, true]);
  });
});

describe("topological order", () => {
  test("a chain of 200,000 nodes does not overflow the stack", () => {
    const g = new PortGraph();
    const nodes = chain(g, 200_000);
    const order = g.topologicalOrder({ roots: [nodes.at(-1)] });
    expect(order.join()).toBe(nodes.join());
  });

  test("roots narrow it", () => {
    const g = new PortGraph();
    chain(g, 5);
    expect(g.topologicalOrder({ roots: [2, 1, 2] })).toEqual([0, 1, 2]);
    expect(() => g.topologicalOrder({ roots: [5] })).toThrow(withCode("unknown-node"));
  });

  test("a loop is reported without its tail, and is legal through a source", () => {
    const g = new PortGraph({ fanOut: true });
    chain(g, 50);
    g.linkNodes(1, 0, 0, 0);
    expect(() => g.topologicalOrder({ roots: [49] })).toThrow(withCode("cycle", { cycle: [1, 0] }));
    expect(g.topologicalOrder({ isSource: (node) => node === 0 })).toEqual(g.nodes());
  });
});

test("growing a node port by port takes room and edits in proportion to its ports", () => {
  const g = new PortGraph({ fanOut: true });
  const [source, hub] = [g.addNode(0, 1), g.addNode(0, 1)];
  const edits = g.transact(() => {
    for (let input = 0; input < 2000; input++) {
      g.setNumPorts(hub, input + 1, 1);
      g.linkNodes(source, 0, hub, input);
    }
    return g.journal.length;
  });
  expect(g.portLinks(g.output(source, 0))).toEqual(g.inputs(hub));
  expect(g.portBound).toBeLessThan(4 * g.portCount);
  expect(edits).toBeLessThan(10 * g.portCount);
  g.checkIntegrity();
});
