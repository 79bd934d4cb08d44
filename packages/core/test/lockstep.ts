import assert from "node:assert/strict";
import fc from "fast-check";
import { LinkError, PortGraph } from "portloom/core";
import { NaiveGraph, portsOf } from "./naive-graph.js";

const pick = (items, choice) => items[choice % items.length];

/** Makes each edit on a real graph and on the naive one. The arguments are arbitrary numbers. */
export class Lockstep {
  constructor(fanOut) {
    this.graph = new PortGraph({ fanOut });
    this.model = new NaiveGraph(fanOut);
    this.watched = new Map();
    this.nodeLabels = this.graph.nodeTable((node, before, after) => {
      assert.equal(this.watched.get(node), before);
      if (after === undefined) this.watched.delete(node);
      else this.watched.set(node, after);
    });
    this.portLabels = this.graph.portTable();
  }

  real = (port) =>
    this.graph.portIndex(port.node.index, { direction: port.direction, index: port.position });

  play(steps) {
    for (const [edit, ...choices] of steps) {
      this[this.model.nodes.length === 0 && edit !== "transaction" ? "add" : edit](...choices);
      this.check();
    }
  }

  add(a = 1, b = 1) {
    this.model.addNode(this.graph.addNode(a % 4, b % 3), a % 4, b % 3);
  }

  remove(a) {
    const node = pick(this.model.nodes, a);
    this.graph.removeNode(node.index);
    this.model.removeNode(node);
  }

  link(a, b) {
    const side = (direction) => this.model.nodes.flatMap((node) => node[direction]);
    // Few outputs are chosen, so that lists of readers grow long.
    const output = pick(side("output"), this.model.fanOut ? a % 3 : a);
    const input = pick(side("input"), b);
    if (!output || !input) return;
    const link = () => this.graph.linkPorts(this.real(output), this.real(input));
    if (!this.model.canLink(output, input)) return assert.throws(link, LinkError);
    link();
    this.model.links.push([output, input]);
  }

  unlink(a) {
    const port = pick(this.model.nodes.flatMap(portsOf), a);
    if (!port) return;
    const [first] = this.model.linked(port).map(this.real);
    assert.equal(this.graph.unlinkPort(this.real(port)), first);
    this.model.unlink(port);
  }

  label(a, b) {
    const node = pick(this.model.nodes, a);
    node.label = b % 5 || undefined;
    this.nodeLabels.set(node.index, node.label);
    for (const port of portsOf(node)) {
      port.label = b + port.position;
      this.portLabels.set(this.real(port), port.label);
    }
  }

  /** Checks that a map which is updated in place by the callback ends up right. */
  movePorts(edit) {
    const byIndex = () => new Map(this.model.nodes.flatMap(portsOf).map((p) => [this.real(p), p]));
    const tracked = byIndex();
    const old = new Set(tracked.values());
    edit((from, to) => {
      assert.ok(tracked.has(from) && !tracked.has(to));
      if (to !== undefined) tracked.set(to, tracked.get(from));
      tracked.delete(from);
    });
    const kept = [...byIndex()].filter(([, port]) => old.has(port));
    assert.equal(tracked.size, kept.length);
    for (const [index, port] of kept) assert.ok(tracked.get(index) === port);
  }

  resize(a, b, c) {
    const node = pick(this.model.nodes, a);
    this.movePorts((rekey) => {
      this.graph.setNumPorts(node.index, b % 5, c % 4, rekey);
      this.model.resize(node, b % 5, c % 4);
    });
  }

  insertPort(a, b, c) {
    const node = pick(this.model.nodes, a);
    const direction = pick(["input", "output"], b);
    const index = c % (node[direction].length + 1);
    this.movePorts((rekey) => {
      const port = this.graph.insertPort(node.index, { direction, index }, rekey);
      this.model.splice(node, direction, index, 0, { node, direction, label: undefined });
      assert.equal(port, this.real(node[direction][index]));
    });
  }

  removePort(a, b) {
    const port = pick(portsOf(pick(this.model.nodes, a)), b);
    if (port === undefined) return;
    this.movePorts((rekey) => {
      this.graph.removePort(this.real(port), rekey);
      this.model.splice(port.node, port.direction, port.position, 1);
    });
  }

  compactPorts() {
    this.movePorts((rekey) => this.graph.compactPorts(rekey));
    assert.equal(this.graph.portBound, this.graph.portCount);
  }

  compactNodes() {
    const moves = [];
    this.graph.compactNodes((from, to) => moves.push([from, to]));
    const places = this.model.nodes.map((node, place) => [node.index, place]);
    assert.deepEqual(
      moves,
      places.filter(([from, to]) => from !== to),
    );
    for (const [place, node] of this.model.nodes.entries()) node.index = place;
  }

  shrink() {
    this.graph.shrinkToFit();
  }

  /** Inserts the graph into itself. */
  double() {
    const { model, nodeLabels, portLabels } = this;
    if (model.nodes.length > 5) return;
    const indices = this.graph.insertGraph(this.graph, {
      nodeTables: [[nodeLabels, nodeLabels]],
      portTables: [[portLabels, portLabels]],
    });
    const copy = structuredClone({ nodes: model.nodes, links: model.links });
    for (const node of copy.nodes) node.index = indices.get(node.index);
    model.nodes = [...model.nodes, ...copy.nodes].sort((a, b) => a.index - b.index);
    model.links.push(...copy.links);
  }

  /** Replaces a node by a fresh one of its shape, or by bare wires. */
  replace(a, b) {
    const { graph, model } = this;
    const old = pick(model.nodes, a);
    const sources = old.input.map((port) => model.linked(port)[0]);
    const readers = old.output.map((port) => model.linked(port));
    const hole = {
      nodes: [old.index],
      inputs: old.input.map(this.real),
      outputs: old.output.map(this.real),
    };
    const part = new PortGraph();
    const fresh = part.addNode(sources.length, readers.length);
    const isWire = (position) =>
      b % 2 === 0 && position < sources.length && position < readers.length;
    const rewrite = () =>
      graph.applyRewrite(hole, {
        graph: part,
        inputs: part.inputs(fresh).map((port, at) => (isWire(at) ? [] : port)),
        outputs: part.outputs(fresh).map((port, at) => (isWire(at) ? { input: at } : port)),
      });
    if (sources.some((source) => source?.node === old)) {
      return assert.throws(rewrite, { code: "invalid-boundary" });
    }
    model.removeNode(old);
    const node = model.addNode(rewrite().get(fresh), sources.length, readers.length);
    for (const [at, source] of sources.entries()) {
      if (source && !isWire(at)) model.links.push([source, node.input[at]]);
    }
    for (const [at, inputs] of readers.entries()) {
      const source = isWire(at) ? sources[at] : node.output[at];
      if (source) model.links.push(...inputs.map((input) => [source, input]));
    }
  }

  transaction(steps, aborts) {
    if (!aborts) return this.graph.transact(() => this.play(steps));
    const before = this.snapshot();
    const restoreModel = this.model.save();
    const abort = new Error("abort");
    try {
      this.graph.transact(() => {
        this.play(steps);
        throw abort;
      });
    } catch (error) {
      if (error !== abort) throw error;
    }
    restoreModel();
    assert.deepEqual(this.snapshot(), before);
  }

  /** All that a caller can observe, including the indices that later nodes and ports would get. */
  snapshot() {
    const { graph } = this;
    const future = graph.clone();
    return JSON.stringify({
      nodes: graph
        .nodes()
        .map((n) => [
          n,
          graph.generation(n),
          graph.nodePortCapacity(n),
          graph.inputs(n),
          graph.outputs(n),
        ]),
      links: graph.ports().map((port) => graph.portLinks(port)),
      labels: [this.nodeLabels.entries(), this.portLabels.entries()],
      counters: [graph.nodeBound, graph.portBound, graph.journal.revision],
      next: Array.from({ length: 21 }, (_, n) => future.addNode((n % 7) + 1, 0)).map((n) => [
        n,
        future.input(n, 0),
      ]),
    });
  }

  check() {
    const { graph, model } = this;
    graph.checkIntegrity();
    const ports = model.nodes.flatMap(portsOf).sort((a, b) => this.real(a) - this.real(b));
    const labelled = (items, key) =>
      items.filter((item) => item.label !== undefined).map((item) => [key(item), item.label]);
    const nodeLabels = labelled(model.nodes, (node) => node.index);
    assert.deepEqual(
      graph.nodes(),
      model.nodes.map((node) => node.index),
    );
    assert.deepEqual(graph.ports(), ports.map(this.real));
    assert.equal(graph.linkCount, model.links.length);
    assert.deepEqual(
      graph.ports().map((port) => graph.portLinks(port)),
      ports.map((port) => model.linked(port).map(this.real)),
    );
    assert.deepEqual(this.nodeLabels.entries(), nodeLabels);
    assert.deepEqual(this.watched, new Map(nodeLabels));
    assert.deepEqual(this.portLabels.entries(), labelled(ports, this.real));
  }
}

const step = (...edits) => fc.tuple(fc.constantFrom(...edits), fc.nat(99), fc.nat(99), fc.nat(99));
const many = (item, maxLength) => fc.array(item, { maxLength, size: "max" });
const edit = fc.oneof(
  step("add", "link", "link", "link", "label"),
  step("add", "link", "remove", "unlink", "resize", "resize", "double", "replace", "shrink"),
  step("insertPort", "removePort"),
);
const transaction = (inner) => fc.tuple(fc.constant("transaction"), many(inner, 6), fc.boolean());
const editOrTransaction = fc.oneof(
  { arbitrary: edit, weight: 8 },
  { arbitrary: transaction(fc.oneof(edit, edit, transaction(edit))), weight: 1 },
);

/** Steps that may stand inside a transaction. */
export const edits = many(editOrTransaction, 15);

/** Steps of every kind. */
export const histories = many(
  fc.oneof({ arbitrary: editOrTransaction, weight: 10 }, step("compactNodes", "compactPorts")),
  50,
);
