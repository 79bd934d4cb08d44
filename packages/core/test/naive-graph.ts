/** A node as plain objects, which move with no rekeying. Only `index` follows the real graph. */
function naiveNode(index, inputs, outputs) {
  const node = { index, label: undefined, input: [], output: [] };
  fill(node, "input", inputs);
  fill(node, "output", outputs);
  return node;
}

function fill(node, direction, count) {
  while (node[direction].length < count) {
    node[direction].push({ node, direction, position: node[direction].length, label: undefined });
  }
}

export const portsOf = (node) => [...node.input, ...node.output];

/** The oracle: a list of nodes and a list of `[output, input]` links, oldest first. */
export class NaiveGraph {
  nodes = [];
  links = [];

  constructor(readonly fanOut: boolean) {}

  addNode(index, inputs, outputs) {
    const node = naiveNode(index, inputs, outputs);
    this.nodes = [...this.nodes, node].sort((a, b) => a.index - b.index);
    return node;
  }

  removeNode(node) {
    this.resize(node, 0, 0);
    this.nodes = this.nodes.filter((other) => other !== node);
  }

  resize(node, inputs, outputs) {
    for (const port of [...node.input.splice(inputs), ...node.output.splice(outputs)]) {
      this.unlink(port);
    }
    fill(node, "input", inputs);
    fill(node, "output", outputs);
  }

  splice(node, direction, ...change) {
    for (const port of node[direction].splice(...change)) this.unlink(port);
    for (const [position, port] of node[direction].entries()) port.position = position;
  }

  linked(port) {
    return this.links.filter((link) => link.includes(port)).map(([a, b]) => (a === port ? b : a));
  }

  canLink(output, input) {
    return this.linked(input).length === 0 && (this.fanOut || this.linked(output).length === 0);
  }

  unlink(port) {
    this.links = this.links.filter((link) => !link.includes(port));
  }

  /** Returns a function that goes back to the present state. */
  save() {
    const saved = structuredClone({ nodes: this.nodes, links: this.links });
    return () => Object.assign(this, saved);
  }
}
