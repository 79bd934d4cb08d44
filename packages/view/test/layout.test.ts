import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { seeded } from "../../../test/support/environment.js";
import { forceLayout, layered, measureDrawing, randomLayout } from "../src/layout/index.js";

function nodeOf(id, inputs, outputs, role = "inner") {
  const width = 40 + 10 * (id % 3);
  const pins = (count, x) => Array.from({ length: count }, (_, pin) => ({ x, y: 10 + 20 * pin }));
  const height = 20 * Math.max(1, inputs, outputs);
  return {
    id,
    label: "",
    role,
    width,
    height,
    inputs: pins(inputs, 0),
    outputs: pins(outputs, width),
  };
}

function chain(length) {
  const nodes = Array.from({ length }, (_, id) => nodeOf(id, 1, 1));
  const nets = nodes
    .slice(1)
    .map(({ id }) => ({ source: { node: id - 1, pin: 0 }, readers: [{ node: id, pin: 0 }] }));
  return { nodes, nets, directed: true };
}

/** A chain whose every node also reads an input of its own, so that wires grow long. */
function ladder(length) {
  const { nodes, nets } = chain(length);
  for (let id = 0; id < length; id++) {
    nodes[id] = nodeOf(id, 2, 1);
    nodes.push(nodeOf(length + id, 0, 1, "input"));
    nets.push({ source: { node: length + id, pin: 0 }, readers: [{ node: id, pin: 1 }] });
  }
  return { nodes, nets, directed: true };
}

/** Any wiring, with loops, self-loops, loose pins and gaps among the ids. */
const anyDiagram = fc
  .array(fc.tuple(fc.array(fc.nat(99), { maxLength: 3 }), fc.nat(2)), { maxLength: 10 })
  .map((shapes) => {
    const nodes = shapes.map(([{ length }, outputs], index) => {
      const role = length === 0 ? "input" : outputs === 0 ? "output" : "inner";
      return nodeOf(2 * index, length, outputs, role);
    });
    const nets = nodes.flatMap(({ id, outputs }) =>
      outputs.map((_, pin) => ({ source: { node: id, pin }, readers: [] })),
    );
    shapes.forEach(([choices], index) => {
      for (const [pin, choice] of choices.entries())
        nets[choice % (nets.length + 1)]?.readers.push({ node: 2 * index, pin });
    });
    return { nodes, nets, directed: true };
  });

const forAnyDiagram = (check) =>
  fc.assert(fc.asyncProperty(anyDiagram, check), { ...seeded, numRuns: 40 });

describe.each([
  ["layered", layered],
  ["forceLayout", forceLayout],
  ["randomLayout", randomLayout],
])("%s", (_, make) => {
  it("keeps nodes apart and joins every net, the same way each time", () =>
    forAnyDiagram(async (diagram) => {
      const layout = make();
      const drawing = await layout(diagram);
      expect(measureDrawing(drawing)).toMatchObject({ overlaps: 0, unrouted: 0 });
      expect(await layout(diagram)).toEqual(drawing);
    }));

  it("draws an empty diagram", async () => {
    expect((await make()(chain(0))).placements.size).toBe(0);
  });

  it("names a pin that is missing and an id that repeats", async () => {
    const { nodes, nets } = chain(2);
    const draw = async (some) => make()({ nodes: some, nets, directed: true });
    await expect(draw([nodes[0]])).rejects.toThrow("Net 0 ends at input 0 of node 1");
    await expect(draw([...nodes, nodes[1]])).rejects.toThrow("Two nodes have the id 1");
  });
});

describe("layered", () => {
  it("runs wires level or upright, around nodes and apart from each other", () =>
    forAnyDiagram(async (diagram) => {
      const drawing = await layered()(diagram);
      expect(measureDrawing(drawing)).toMatchObject({ wiresThroughNodes: 0, sharedStretches: 0 });
      for (const path of drawing.routes.flatMap(({ paths }) => paths))
        for (const [index, { x, y }] of path.slice(1).entries())
          expect(x === path[index].x || y === path[index].y).toBe(true);
    }));

  it("puts no node before the inputs or after the outputs", () =>
    forAnyDiagram(async (diagram) => {
      const { placements } = await layered()(diagram);
      const isBefore = (a, b) => placements.get(a.id).x + a.width < placements.get(b.id).x;
      for (const a of diagram.nodes)
        for (const b of diagram.nodes)
          if (b.role === "input" || a.role === "output") expect(isBefore(a, b)).toBe(false);
    }));

  it("marks a junction just where three or more arms of a net meet", () =>
    forAnyDiagram(async (diagram) => {
      for (const { paths, junctions } of (await layered()(diagram)).routes) {
        const pieces = paths.flatMap((path) => path.slice(1).map((to, at) => [path[at], to]));
        const between = (value, a, b) => Math.min(a, b) <= value && value <= Math.max(a, b);
        const inked = (x, y) =>
          pieces.some(([a, b]) => between(x, a.x, b.x) && between(y, a.y, b.y));
        const arms = ({ x, y }) =>
          [-0.01, 0.01].flatMap((step) => [inked(x + step, y), inked(x, y + step)]).filter(Boolean);
        const forks = paths.flat().filter((point) => arms(point).length > 2);
        const names = (points) => points.map(({ x, y }) => `${x},${y}`).sort();
        expect(names(junctions)).toEqual([...new Set(names(forks))]);
      }
    }));

  it("keeps the gap between layers that it is given", async () => {
    const { placements } = await layered({ layerGap: 100 })(chain(2));
    expect(placements.get(1).x - placements.get(0).x).toBe(140);
    expect(() => layered({ nodeGap: Number.NaN })).toThrow("`nodeGap` must be 10 or more");
    expect(() => layered({ nodeGap: Infinity })).toThrow("`nodeGap` must be finite");
  });

  it("reorders pins to save a crossing only in a graph without ports", async () => {
    const nets = [0, 1].map((pin) => ({
      source: { node: 0, pin },
      readers: [{ node: 1, pin: 1 - pin }],
    }));
    const twisted = { nodes: [nodeOf(0, 0, 2), nodeOf(1, 2, 0)], nets, directed: true };
    expect(measureDrawing(await layered()(twisted)).crossings).toBe(1);
    const free = await layered()({ ...twisted, portless: true });
    expect(measureDrawing(free)).toMatchObject({ crossings: 0, unrouted: 0 });
    expect(free.diagram.nodes[1].inputs.map(({ y }) => y).sort()).toEqual([10, 30]);
  });

  it("draws long wires", async () => {
    expect(measureDrawing(await layered()(ladder(60))).unrouted).toBe(0);
    expect(measureDrawing(await layered()(ladder(500))).unrouted).toBe(0);
  });

  it("draws the longest chain that it takes, and refuses a longer one", async () => {
    expect(measureDrawing(await layered()(chain(10_000)))).toMatchObject({ bends: 0, unrouted: 0 });
    await expect(layered()(chain(10_001))).rejects.toMatchObject({ code: "too-large" });
  });
});

describe("forceLayout", () => {
  const lengthWith = async (options) =>
    measureDrawing(await forceLayout(options)(chain(30))).length;

  it("makes wires shorter than chance does, and longer on request", async () => {
    const usual = await lengthWith({});
    expect(usual).toBeLessThan(measureDrawing(await randomLayout()(chain(30))).length / 2);
    expect(await lengthWith({ wireLength: 200 })).toBeGreaterThan(usual);
    expect(await lengthWith({ repulsion: 3000 })).toBeGreaterThan(usual);
  });

  it("lets a directed chain flow to the right", async () => {
    const { placements } = await forceLayout()(chain(6));
    const across = [...placements.values()].map(({ x }) => x);
    expect(across).toEqual(across.toSorted((a, b) => a - b));
  });

  it("applies added forces", async () => {
    const sink = (particles, heat) => {
      for (const particle of particles) if (particle.node.id === 2) particle.vy += 100 * heat;
    };
    const { placements } = await forceLayout({ forces: [sink] })(chain(5));
    for (const id of [0, 1, 3, 4])
      expect(placements.get(2).y).toBeGreaterThan(placements.get(id).y);
  });

  it("parts nodes that the forces pile up", async () => {
    const drawing = await forceLayout({ gravity: 1, repulsion: 0, steps: 2 })(chain(60));
    expect(measureDrawing(drawing).overlaps).toBe(0);
  });

  it("refuses bad options, runaway forces and too many nodes", async () => {
    await expect(lengthWith({ damping: 2 })).rejects.toThrow("`damping` must be from 0 to 1");
    const broken = ([first]) => {
      first.vx = Number.NaN;
    };
    await expect(lengthWith({ forces: [broken] })).rejects.toThrow("threw node 0 out");
    await expect(forceLayout()(chain(10_001))).rejects.toMatchObject({ code: "too-large" });
  });
});

it.each([forceLayout, randomLayout])("draws differently with another seed (%#)", async (make) => {
  const [one, two] = await Promise.all([1, 2].map((seed) => make({ seed })(chain(8))));
  expect(one.placements).not.toEqual(two.placements);
});
