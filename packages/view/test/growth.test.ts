import fc from "fast-check";
import { MinHeap } from "portloom/core";
import { neg } from "portloom/math";
import { program, Trace, types } from "portloom/program";
import { diagramOf, measureDrawing, randomLayout, routeWires, toSvg } from "portloom/view";
import RBush from "rbush";
import { afterEach, expect, test, vi } from "vitest";
import { Replay } from "../src/models/replay.js";
import { Skyline } from "../src/pictures/skyline.js";

afterEach(() => vi.restoreAllMocks());

const times = (n, make) => Array.from({ length: n }, (_, index) => make(index));
const pinsAt = (x) => [{ x, y: 10 }];
const nodeOf = (id) => ({
  ...{ id, label: "", role: "inner", width: 40, height: 20 },
  ...{ inputs: pinsAt(0), outputs: pinsAt(40) },
});

/** Node 0 is read by a column of n nodes. */
function hub(n) {
  const readers = times(n, (at) => ({ node: at + 1, pin: 0 }));
  const nets = [{ source: { node: 0, pin: 0 }, readers }];
  const places = times(n + 1, (id) => [id, { x: id === 0 ? 0 : 200, y: 40 * id }]);
  return [{ nodes: times(n + 1, nodeOf), nets, directed: true }, new Map(places)] as const;
}

/** How many times more work is counted at ten times the size. */
const growth = (count) => count(1000) / count(100);

test("routing a hub queues slots in proportion to its readers", () => {
  const push = vi.spyOn(MinHeap.prototype, "push");
  const queued = (n) => {
    push.mockClear();
    const drawing = routeWires(...hub(n));
    expect(measureDrawing(drawing)).toMatchObject({ unrouted: 0, crossings: 0, bends: 2 });
    return push.mock.calls.length;
  };
  expect(growth(queued)).toBeLessThan(15);
});

test("the arrowheads of a hub do not each search its paths", () => {
  const reads = (n) => {
    let count = 0;
    const drawing = routeWires(...hub(n));
    const counting = {
      get(path, key) {
        count++;
        return path[key];
      },
    };
    const paths = drawing.routes[0].paths.map((path) => new Proxy(path, counting));
    const svg = toSvg({ ...drawing, routes: [{ paths, junctions: [] }] });
    expect(svg.match(/class="pl-arrow"/g)).toHaveLength(n);
    return count;
  };
  expect(growth(reads)).toBeLessThan(15);
});

test("measuring a column of nodes looks at few boxes for each", () => {
  const looks = (n) => {
    const drawing = routeWires(...hub(n));
    let count = 0;
    vi.spyOn(RBush.prototype, "toBBox").mockImplementation((box) => {
      count++;
      return box;
    });
    measureDrawing(drawing);
    vi.restoreAllMocks();
    return count;
  };
  expect(growth(looks)).toBeLessThan(15);
});

test("a frame of a trace looks at few of a hub's readers", async () => {
  const subject = program({ x: types.number }, ({ x }) =>
    Object.fromEntries(times(1000, (at) => [`y${at}`, neg(x)])),
  );
  const trace = new Trace(subject);
  subject.transact((tx) => tx.addOutput("z", subject.input("x").port));
  const seen = new Set();
  const start = trace.start.map((node) => ({
    ...node,
    get from() {
      seen.add(node.id);
      return node.from;
    },
  }));
  const replay = new Replay({ start, steps: trace.steps, metadata: trace.metadata }, diagramOf);
  await replay.survey;
  seen.clear();
  const { nodes } = await replay.frame(1, randomLayout());
  expect(nodes.size).toBeGreaterThan(3);
  expect(seen.size).toBeLessThan(30);
});

test("a skyline stacks blocks as a plain row of heights does", () => {
  const blocks = fc.array(fc.tuple(fc.nat(), fc.nat()), { size: "medium" });
  const property = fc.property(fc.integer({ min: 1, max: 40 }), blocks, (length, ends) => {
    const [skyline, heights] = [new Skyline(length), times(length, () => 0)];
    for (const pair of ends) {
      const [first, last] = pair.map((end) => end % length).sort((a, b) => a - b);
      const height = Math.max(...heights.slice(first, last + 1)) + 1;
      heights.fill(height, first, last + 1);
      expect(skyline.stack(first, last)).toBe(height);
    }
  });
  fc.assert(property);
});
