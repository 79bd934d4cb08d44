import { readFileSync } from "node:fs";
import fc from "fast-check";
import { logicSymbols, readAiger } from "portloom/logic";
import {
  diagramOf,
  forceLayout,
  layered,
  measureDrawing,
  placeSchematic,
  routeWires,
  schematic,
} from "portloom/view";
import { describe, expect, it } from "vitest";
import { corpus, corpusFile, seeded } from "../../../test/support/environment.js";
import type { Diagram, DiagramNode, Net, PinRef } from "../src/diagram.js";
import { boxOf, type Drawing, type Placement } from "../src/drawing.js";

const SOUND = { overlaps: 0, wiresThroughNodes: 0, sharedStretches: 0, unrouted: 0 };

function node(id: number, inputs = 1, outputs = 1, width = 40): DiagramNode {
  const pins = (count: number, x: number) =>
    Array.from({ length: count }, (_, pin) => ({ x, y: 10 + 20 * pin }));
  const height = 20 * Math.max(inputs, outputs, 1);
  const sides = { inputs: pins(inputs, 0), outputs: pins(outputs, width) };
  return { id, label: `${id}`, role: "inner", width, height, ...sides };
}

function net(source: number, ...readers: number[]): Net {
  return { source: { node: source, pin: 0 }, readers: readers.map((node) => ({ node, pin: 0 })) };
}

function plain(count: number, ...nets: Net[]): Diagram {
  return { nodes: Array.from({ length: count }, (_, id) => node(id)), nets, directed: true };
}

function at(...corners: [number, number][]): Map<number, Placement> {
  return new Map(corners.map(([x, y], id) => [id, { x, y }]));
}

function chain(count: number): Diagram {
  return plain(count, ...Array.from({ length: count - 1 }, (_, id) => net(id, id + 1)));
}

/** Up to ten nodes with sparse ids, wired at random: loops, fan-out and loose pins included. */
const diagrams = fc
  .array(
    fc.record({
      feeds: fc.array(fc.option(fc.nat(50)), { maxLength: 3 }),
      outputs: fc.nat(3),
      width: fc.constantFrom(20, 40, 90),
    }),
    { minLength: 1, maxLength: 10 },
  )
  .map((specs): Diagram => {
    const nodes = specs.map((s, index) => node(3 * index, s.feeds.length, s.outputs, s.width));
    const nets = nodes.flatMap(({ id, outputs }) =>
      outputs.map((_, pin) => ({ source: { node: id, pin }, readers: [] as PinRef[] })),
    );
    for (const [index, { feeds }] of specs.entries()) {
      for (const [pin, feed] of feeds.entries()) {
        if (feed !== null) nets[feed % nets.length]?.readers.push({ node: 3 * index, pin });
      }
    }
    return { nodes, nets: nets.filter(({ readers }) => readers.length > 0), directed: true };
  });

/** Walks each route a grid step at a time, and expects a tree with a junction at every branch. */
function expectTrees({ routes }: Drawing) {
  for (const { paths, junctions } of routes) {
    const degrees = new Map<string, number>();
    const touch = (x: number, y: number) =>
      degrees.set(`${x} ${y}`, (degrees.get(`${x} ${y}`) ?? 0) + 1);
    let steps = 0;
    for (const path of paths) {
      let { x, y } = path[0];
      for (const to of path) {
        expect([to.x % 10 === 0, to.y % 10 === 0, to.x === x || to.y === y]).not.toContain(false);
        for (; x !== to.x || y !== to.y; steps++) {
          touch(x, y);
          x += 10 * Math.sign(to.x - x);
          y += 10 * Math.sign(to.y - y);
          touch(x, y);
        }
      }
    }
    expect(steps).toBe(degrees.size - 1);
    const branches = [...degrees].filter(([, degree]) => degree > 2).map(([key]) => key);
    expect(junctions.map(({ x, y }) => `${x} ${y}`).sort()).toEqual(branches.sort());
  }
}

function leastGap({ nodes }: Diagram, placements: Drawing["placements"]) {
  const boxes = nodes.map((node) => boxOf(node, placements.get(node.id) as Placement));
  const gaps = boxes.flatMap((a, index) =>
    boxes
      .slice(0, index)
      .map((b) =>
        Math.max(
          a.x - b.x - b.width,
          b.x - a.x - a.width,
          a.y - b.y - b.height,
          b.y - a.y - a.height,
        ),
      ),
  );
  return Math.min(...gaps);
}

describe("routeWires", () => {
  it("joins facing pins with one straight line", () => {
    const { routes } = routeWires(chain(2), at([0, 0], [100, 0]));
    const line = [40, 100].map((x) => ({ x, y: 10 }));
    expect(routes).toEqual([{ paths: [line], junctions: [] }]);
  });

  it("goes around a node in the way", () => {
    const drawing = routeWires(plain(3, net(0, 1)), at([0, 0], [200, 0], [100, 0]));
    expect(measureDrawing(drawing)).toMatchObject({ ...SOUND, length: 200, bends: 4 });
  });

  it("draws many readers as one tree", () => {
    const drawing = routeWires(
      plain(4, net(0, 1, 2, 3)),
      at([0, 0], [300, 0], [300, 50], [300, 100]),
    );
    expect(measureDrawing(drawing)).toMatchObject({ ...SOUND, length: 380 });
    expect(drawing.routes[0].junctions).toHaveLength(2);
  });

  it("makes a detour when a crossing costs more", () => {
    const diagram = plain(4, net(0, 1), net(2, 3));
    const placements = at([0, 0], [400, 0], [200, -60], [200, 60]);
    for (const id of [2, 3]) placements.set(id, { ...(placements.get(id) as Placement), turns: 1 });
    const crossings = (crossingPenalty: number) =>
      measureDrawing(routeWires(diagram, placements, { crossingPenalty })).crossings;
    expect([crossings(0), crossings(1000)]).toEqual([1, 0]);
  });

  it("rips up a wire that bars the only way to a pin", () => {
    // Two wide nodes leave one track in front of node 1, and an earlier wire lies along it.
    const nodes = [node(0), node(1), node(2), node(3), node(4, 0, 0, 120), node(5, 0, 0, 120)];
    const placements = at([0, 0], [300, 0], [0, 100], [100, 100], [180, -20], [180, 20]);
    const previous = routeWires({ nodes, nets: [net(2, 3)], directed: true }, placements);
    const corners = [40, 110, 60, 110, 60, 10, 170, 10, 170, 70, 80, 70, 80, 110, 100, 110];
    const path = corners.flatMap((x, i) => (i % 2 === 0 ? [{ x, y: corners[i + 1] }] : []));
    const drawing = routeWires(
      { nodes, nets: [net(2, 3), net(0, 1)], directed: true },
      placements,
      {
        previous: { ...previous, routes: [{ paths: [path], junctions: [] }] },
      },
    );
    expect(measureDrawing(drawing)).toMatchObject(SOUND);
    expect(drawing.routes[0]).toEqual(previous.routes[0]);
  });

  it("marks a net whose pin is covered, and routes it once the pin is free", () => {
    const diagram = plain(4, net(0, 1), net(1, 3));
    const previous = routeWires(diagram, at([0, 0], [200, 0], [160, 0], [300, 0]));
    expect(previous.routes.map(({ failed }) => failed)).toEqual([true, undefined]);
    const freed = routeWires(diagram, at([0, 0], [200, 0], [160, 90], [300, 0]), { previous });
    expect(measureDrawing(freed)).toMatchObject(SOUND);
  });

  it("reroutes only the wires of a dragged node and those that it lands on", () => {
    const diagram = plain(6, net(0, 1), net(2, 3), net(4, 5));
    const placements = at([0, 0], [300, 0], [0, 100], [300, 100], [0, 200], [300, 200]);
    const previous = routeWires(diagram, placements);
    const dragged = new Map(placements).set(1, { x: 153.5, y: 97 });
    const drawing = routeWires(diagram, dragged, { previous });
    expect(measureDrawing(drawing)).toMatchObject(SOUND);
    const kept = drawing.routes.map((route, net) => route === previous.routes[net]);
    expect(kept).toEqual([false, false, true]);
  });

  it("leaves other slanted wires alone", async () => {
    const previous = await forceLayout()(chain(6));
    const dragged = new Map(previous.placements).set(0, { x: -203, y: -101 });
    const { routes } = routeWires(previous.diagram, dragged, { previous });
    expect(routes[0].paths[0][0]).toEqual({ x: -163, y: -91 });
    expect(routes.slice(1)).toEqual(previous.routes.slice(1));
  });

  it("marks what a limit leaves undone", () => {
    const { routes } = routeWires(chain(2), at([0, 0], [100, 0]), { signal: { aborted: true } });
    expect(routes[0].failed).toBe(true);
  });

  it("refuses what it cannot route", () => {
    expect(() => routeWires(chain(2), at([0, 0]))).toThrow("Node 1 needs a placement");
    expect(() => routeWires(chain(2), at([0, 0], [Number.NaN, 0]))).toThrow("Node 1");
    expect(() => routeWires(chain(2), at([0, 0], [1e6, 1e6]))).toThrow("Move them closer");
    expect(() => routeWires(plain(1, net(0, 7)), at([0, 0]))).toThrow("node 7");
    expect(() => routeWires(plain(0), at(), { bendPenalty: -1 })).toThrow("bendPenalty");
  });
});

describe("placeSchematic", () => {
  it("lays a chain out from left to right", async () => {
    const placements = await placeSchematic(chain(4));
    expect([...placements.values()].map(({ x }) => x)).toEqual([0, 80, 160, 240]);
  });

  it("shortens the wires of the placement that it starts from", async () => {
    const diagram = plain(
      30,
      ...Array.from({ length: 14 }, (_, i) => net(i, 2 * i + 1, 2 * i + 2)),
    );
    const length = async (steps: number) =>
      measureDrawing(await schematic({ steps })(diagram)).length;
    expect(await length(600)).toBeLessThan(0.8 * (await length(0)));
  });

  it("turns nodes only if it may", async () => {
    const ring = plain(40, ...Array.from({ length: 40 }, (_, id) => net(id, (id + 1) % 40)));
    const turned = async (turn: boolean) =>
      [...(await placeSchematic(ring, { turn })).values()].some((p) => p.turns || p.mirrored);
    expect([await turned(true), await turned(false)]).toEqual([true, false]);
  });

  it("keeps nodes apart when it has no time", async () => {
    const placements = await placeSchematic(chain(50), { seconds: 0, gap: 40 });
    expect(leastGap(chain(50), placements)).toBeGreaterThanOrEqual(40);
  });

  it("refuses a large diagram and a bad option", async () => {
    await expect(placeSchematic(plain(2001))).rejects.toMatchObject({ code: "too-large" });
    await expect(placeSchematic(plain(1), { gap: 5 })).rejects.toThrow("gap");
  });
});

describe("schematic", () => {
  it("draws nothing of nothing", async () => {
    expect(await schematic()(plain(0))).toMatchObject({ placements: new Map(), routes: [] });
  });

  it("gives the same drawing for the same seed", async () => {
    const draw = (seed: number) => schematic({ seed, steps: 50 })(chain(20));
    expect(await draw(1)).toEqual(await draw(1));
    expect(await draw(1)).not.toEqual(await draw(2));
  });

  it("spreads the nodes out when the wires do not fit", async () => {
    const ids = Array.from({ length: 7 }, (_, id) => id);
    const nets = ids.flatMap((from) =>
      ids.map((to) => ({ source: { node: from, pin: to }, readers: [{ node: to, pin: from }] })),
    );
    const diagram = { nodes: ids.map((id) => node(id, 7, 7)), nets, directed: true };
    const options = { gap: 30, steps: 200 };
    const tight = routeWires(diagram, await placeSchematic(diagram, options));
    expect(measureDrawing(tight).unrouted).toBeGreaterThan(0);
    expect(measureDrawing(await schematic(options)(diagram))).toMatchObject(SOUND);
  });

  it("draws any small diagram soundly, and again after a drag off the grid", async () => {
    const offset = fc.integer({ min: 0, max: 999 }).map((tenths) => tenths / 10);
    const property = fc.asyncProperty(diagrams, fc.nat(), offset, async (diagram, seed, shift) => {
      const previous = await schematic({ seed, steps: 60 })(diagram);
      expect(measureDrawing(previous)).toMatchObject(SOUND);
      expect(leastGap(diagram, previous.placements)).toBeGreaterThanOrEqual(40);
      expectTrees(previous);

      const place = { x: -200 - shift, y: shift, turns: (seed % 4) as 0 | 1 | 2 | 3 };
      const dragged = new Map(previous.placements).set(0, place);
      expect(measureDrawing(routeWires(diagram, dragged, { previous }))).toMatchObject(SOUND);
    });
    await fc.assert(property, { ...seeded, numRuns: 100 });
  });
});

describe.skipIf(!corpus)("real circuits", () => {
  const load = (name: string) =>
    diagramOf(readAiger(readFileSync(corpusFile("epfl", `${name}.aig`))), {
      symbols: logicSymbols,
    });

  it.each(["ctrl", "int2float", "router"])("draws %s soundly", async (name) => {
    expect(measureDrawing(await schematic()(load(name)))).toMatchObject(SOUND);
  });

  it("reroutes a layered drawing after a drag", async () => {
    const previous = await layered()(load("ctrl"));
    const { diagram, placements } = previous;
    const dragged = new Map(placements).set(diagram.nodes[100].id, { x: 303.3, y: -207 });
    const drawing = routeWires(diagram, dragged, { previous });
    expect(measureDrawing(drawing)).toMatchObject(SOUND);
    const kept = drawing.routes.filter((route, net) => route === previous.routes[net]);
    expect(kept.length).toBeGreaterThan(0.9 * diagram.nets.length);
  });
});
