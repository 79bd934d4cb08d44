/** A match as text, so that matchers can be compared. */
export const keyOf = ({ nodes, inputs, outputs, data }) =>
  JSON.stringify([nodes, inputs, outputs, data]);

/** Every match, by trying each injective assignment of nodes with each choice of swaps. */
export function bruteForce(p, pattern, sharing) {
  let partial = [[]];
  for (const { op } of pattern.nodes) {
    const choices = p
      .nodesOf(op)
      .flatMap((node) => (op.commutative ? [0, 1] : [0]).map((swap) => ({ node, swap })));
    partial = partial.flatMap((chosen) =>
      choices
        .filter(({ node }) => chosen.every((other) => other.node !== node))
        .map((choice) => [...chosen, choice]),
    );
  }
  const sites = partial.map((chosen) => siteOf(p, pattern, chosen)).filter(Boolean);
  const admitted = sites.filter(
    (site) => isPrivate(p, pattern, site, sharing) && isConvex(p, site, sharing),
  );
  return [...new Map(admitted.map((site) => [keyOf(site), site])).values()];
}

function siteOf(p, pattern, chosen) {
  const nodes = chosen.map(({ node }) => node);
  const portOf = ({ node, output }) => p.graph.output(nodes[node], output);
  const bound = new Map();
  const binds = (variable, value) =>
    (bound.has(variable) ? bound : bound.set(variable, value)).get(variable) === value;
  const innerReads = [];
  for (const [at, { inputs, capture, data }] of pattern.nodes.entries()) {
    const actual = p.data(nodes[at]);
    if (capture === undefined ? actual !== data : !binds(capture, actual)) return undefined;
    const ports = [...p.graph.inputs(nodes[at])];
    if (chosen[at].swap) ports.reverse();
    for (const [index, source] of inputs.entries()) {
      const read = p.graph.portLink(ports[index]);
      if (source.variable === undefined ? read !== portOf(source) : !binds(source.variable, read))
        return undefined;
      if (source.variable === undefined) innerReads.push(ports[index]);
    }
  }
  const valuesOf = (wanted) =>
    pattern.variables.flatMap(({ kind }, index) => (kind === wanted ? [bound.get(index)] : []));
  return {
    nodes,
    inputs: valuesOf("wire"),
    outputs: pattern.outputs.map(portOf),
    data: valuesOf("data"),
    innerReads,
  };
}

/** No value that is read from outside may depend, within the match, on a node that has to go. */
function isPrivate(p, pattern, { nodes, outputs, innerReads }, sharing) {
  const escapes = (start) => {
    const reached = new Set([start]);
    for (const node of reached) {
      const inner = p.graph.outputs(node).filter((port) => !outputs.includes(port));
      for (const reader of inner.flatMap((port) => p.graph.portLinks(port))) {
        if (!innerReads.includes(reader)) return true;
        reached.add(p.graph.portNode(reader));
      }
    }
    return false;
  };
  return pattern.nodes.every(({ op }, at) => {
    const goes =
      op.impure ||
      op.inputs.some((type) => type.singleUse) ||
      (sharing === "never" && op.inputs.length > 0);
    return !goes || !escapes(nodes[at]);
  });
}

function isConvex(p, { nodes, inputs, outputs }, sharing) {
  const below = (starts) => {
    const reached = new Set(starts.flatMap((node) => p.graph.outputNeighbours(node)));
    for (const node of reached)
      for (const next of p.graph.outputNeighbours(node)) reached.add(next);
    return reached;
  };
  const results = outputs.map((port) => p.graph.portNode(port));
  const inner = sharing === "always" ? [] : nodes.filter((node) => p.graph.numInputs(node) > 0);
  return inputs.every((port) => {
    if (p.portType(port).cyclic) return true;
    const feeder = p.graph.portNode(port);
    const origins = nodes.includes(feeder) ? results : [...results, ...inner];
    return !outputs.includes(port) && !below(origins).has(feeder);
  });
}
