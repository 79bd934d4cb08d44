import { spawnSync } from "node:child_process";
import { chromium } from "playwright-core";
import { EdgeGraph } from "portloom/algo";
import { PortGraph } from "portloom/core";
import { and, latch, logicOps, logicSymbols, mux, not } from "portloom/logic";
import { program, types as t } from "portloom/program";
import { circuitOf, gates, opaque, quantumSymbols, qubit, readQasm } from "portloom/quantum";
import {
  type Diagram,
  type Drawing,
  diagramOf,
  lineLayout,
  toDot,
  toMermaid,
  toSvg,
} from "portloom/view";
import { describe, expect, it } from "vitest";
import { findTool } from "./support/environment.js";

/** Each text, with the lines that a reader should see if they differ from it. */
const TEXTS = [
  ["</script><img src=x onerror=alert(1)>"],
  ['"]; a -> b [label="it\'s'],
  ["{a|<b> c}  {op}"],
  ["\\N \\G \\n \\l end\\"],
  ["&lt; &#65; #quot; ]]> %% `**a**` $$x$$"],
  ["one\r\ntwo\nthree", "one", "two", "three"],
  ["\0\t\x1b\x7f\ud800\uffff\u202e", "␀␉␛␡\ufffd\ufffd\ufffd"],
  ["größe 日本 🙂"],
].map(([text, ...lines]) => ({ text, lines: lines.length > 0 ? lines : [text] }));

/** A box wired to a record, with the text on both and on the wire. */
function saying(text: string): Diagram {
  const graph = new PortGraph();
  graph.linkNodes(graph.addNode(0, 1), 0, graph.addNode(2, 1), 1);
  return diagramOf(graph, { label: () => text, edgeLabel: () => text });
}

function inARow(diagram: Diagram): Drawing {
  const placements = new Map(diagram.nodes.map(({ id }) => [id, { x: 500 * id, y: 0 }]));
  const route = { paths: [[0, 500].map((x) => ({ x, y: 0 }))], junctions: [] };
  return { diagram, placements, routes: diagram.nets.map(() => route) };
}

const circuit = program({ a: t.boolean, b: t.boolean }, ({ a, b }) => ({
  q: latch({ name: "state", reset: 0 }, mux(a, not(b), and(a, b))),
}));

const bell = readQasm(`OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[2];
  h q[0]; cx q[2],q[0]; crz(pi/4) q[1],q[2]; barrier q; measure q[0] -> c[1]; if(c==2) x q[1];`);

describe.skipIf(!findTool("dot"))("Graphviz", () => {
  function render(diagram: Diagram) {
    const options = { input: toDot(diagram), encoding: "utf8" } as const;
    const { status, stdout, stderr } = spawnSync("dot", ["-Tjson"], options);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    return JSON.parse(stdout);
  }
  const textsOf = (item) => item._ldraw_.filter(({ op }) => op === "T").map(({ text }) => text);

  it.each(TEXTS)("shows $lines as text", ({ text, lines }) => {
    const { objects, edges } = render(saying(text));
    expect([...objects, ...edges].map(textsOf)).toEqual([lines, ["0", "1", ...lines], lines]);
  });

  it("takes a very long label", () => {
    const lines = new Array(400).fill('\\"é'.repeat(20));
    const diagram = { ...saying(lines.join("\n")), nets: [] };
    expect(textsOf(render(diagram).objects[0])).toEqual(lines);
  });

  it("keeps ports in order", () => {
    const graph = new PortGraph();
    const [from, to] = [graph.addNode(0, 3), graph.addNode(3, 0)];
    for (const pin of [0, 1, 2]) graph.linkNodes(from, pin, to, (pin + 1) % 3);
    const ports = render(diagramOf(graph)).edges.map((edge) => `${edge.tailport} ${edge.headport}`);
    expect(ports.sort()).toEqual(["o0:e i1:w", "o1:e i2:w", "o2:e i0:w"]);
  });

  it("takes circuits, and undirected graphs with loops and parallel edges", () => {
    const logic = diagramOf(circuit, { symbols: logicSymbols, color: "{op}" });
    expect(render(logic).edges).toHaveLength(circuit.graph.linkCount);
    const quantum = diagramOf(bell, { symbols: quantumSymbols });
    expect(render(quantum).edges).toHaveLength(bell.graph.linkCount);
    const graph = new EdgeGraph({ directed: false });
    const [a, b] = [graph.addNode(), graph.addNode()];
    for (const source of [a, a, b]) graph.addEdge(source, b);
    expect(render(diagramOf(graph))).toMatchObject({ directed: false, edges: { length: 3 } });
  });
});

it("writes a chain of 200,000 nodes as DOT", () => {
  const graph = new PortGraph();
  let last = graph.addNode(0, 1);
  for (let count = 1; count < 200_000; count++) {
    const next = graph.addNode(1, 1);
    graph.linkNodes(last, 0, next, 0);
    last = next;
  }
  expect(toDot(diagramOf(graph)).match(/->/g)).toHaveLength(199_999);
});

it.each(TEXTS)("leaves Mermaid only letters, digits and entity codes of $lines", (example) => {
  const mermaid = toMermaid(saying(example.text));
  const label = /"((?:[\p{L}\p{N} ]|#\d+;|<br>)*)"/gu;
  expect(mermaid.replace(label, "L")).toBe("flowchart LR\n  n0[L]\n  n1[L]\n  n0 -->|L| n1\n");
  const decode = (line) => line.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code));
  for (const [, coded] of mermaid.matchAll(label)) {
    expect(coded.split("<br>").map(decode)).toEqual(example.lines);
  }
});

it("keeps Mermaid from reading a label as a direction", () => {
  expect(toMermaid(saying("direction TB"))).toContain('n0["direction#32;TB"]');
});

describe("Mermaid's limits", () => {
  const commentOn = (diagram) => /^%% (.*)$/m.exec(toMermaid(diagram))?.[1];

  it("counts an edge for each reader of a wire", () => {
    const hub = (readers) => {
      const graph = new PortGraph({ fanOut: true });
      const source = graph.addNode(0, 1);
      for (let count = 0; count < readers; count++)
        graph.linkNodes(source, 0, graph.addNode(1, 0), 0);
      return diagramOf(graph);
    };
    expect(commentOn(hub(500))).toBeUndefined();
    expect(commentOn(hub(501))).toMatch(/501 edges .* Raise maxEdges to 501 in mermaid.initialize/);
    expect(commentOn(hub(3000))).toMatch(/maxEdges to 3000 and maxTextSize to \d+ /);
  });

  it("counts every character but the comment's", () => {
    const [node] = saying("a").nodes;
    const labelled = (length) => ({
      ...saying("a"),
      nets: [],
      nodes: [{ ...node, label: "a".repeat(length) }],
    });
    const room = 50_001 - toMermaid(labelled(1)).length;
    expect(toMermaid(labelled(room))).toHaveLength(50_000);
    expect(commentOn(labelled(room + 1))).toMatch(/Raise maxTextSize to 50001 in/);
  });
});

it.each(['red" onload="x', "red;stroke:url(x)", "url(#x)", "red\nclick n0", "#12"])(
  "ignores the colour %j",
  (color) => {
    const plain = saying("a");
    const colored = { ...plain, nodes: plain.nodes.map((node) => ({ ...node, color })) };
    for (const write of [toDot, toMermaid, (diagram) => toSvg(inARow(diagram))]) {
      expect(write(colored)).toBe(write(plain));
    }
  },
);

describe("SVG", () => {
  it.skipIf(!findTool("chromium"))(
    "shows any text as text, inside its box",
    async () => {
      const browser = await chromium.launch({ executablePath: findTool("chromium") });
      try {
        const page = await browser.newPage();
        for (const { text, lines } of TEXTS) {
          const seen = await page.evaluate(
            (svg) => {
              const root = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
              document.body.replaceChildren(root);
              const widthOf = (selector) => root.querySelector(selector).getBBox().width;
              return {
                tags: [...new Set([...root.querySelectorAll("*")].map((each) => each.tagName))],
                texts: [...root.querySelectorAll("text")].map((each) => each.textContent),
                fits: widthOf(".pl-label") < widthOf(".pl-body"),
              };
            },
            toSvg(inARow(saying(text))),
          );
          const tags = ["style", "rect", "g", "path", "text"];
          expect(seen).toEqual({ tags, texts: [lines.join(" "), ...lines, ...lines], fits: true });
        }
      } finally {
        await browser.close();
      }
    },
    60_000,
  );

  it("mirrors and turns an outline, and marks junctions and failed routes", () => {
    const diagram = diagramOf(circuit, { symbols: logicSymbols, nodes: circuit.nodesOf(and) });
    const { id } = diagram.nodes[0];
    const svg = toSvg({
      diagram: { ...diagram, nets: [{ source: { node: id, pin: 0 }, readers: [] }] },
      placements: new Map([[id, { x: 0, y: 0, mirrored: true, turns: 1 }]]),
      routes: [{ paths: [], junctions: [{ x: 7, y: 9 }], failed: true }],
    });
    expect(svg).toContain('transform="matrix(0 -1 -1 0 40 50)"');
    expect(svg).toContain('class="pl-net pl-failed"');
    expect(svg).toContain('class="pl-junction" cx="7" cy="9"');
  });

  it("draws an empty graph, and refuses an unknown theme", () => {
    const drawing = lineLayout()(diagramOf(new PortGraph()));
    expect(toSvg(drawing)).toContain('viewBox="-20 -20 40 40"');
    expect(() => toSvg(drawing, { theme: "sepia" as never })).toThrow(/no theme "sepia"/);
  });
});

describe("symbols", () => {
  it("fit every logic gate", () => {
    for (const op of logicOps.filter(({ groups }) => groups.includes("gate"))) {
      expect(logicSymbols.has(op.name)).toBe(true);
      const shape = logicSymbols.get(op.name)?.shape;
      if (shape) expect(shape.inputs).toHaveLength(op.inputs.length);
    }
  });

  it("mark each line of a controlled gate", () => {
    for (const op of Object.values(gates).filter(({ name }) => name.startsWith("c"))) {
      const marks = quantumSymbols.get(op.name)?.marks;
      expect(marks).toHaveLength(op.inputs.length);
      expect(marks?.[0]).toBe("dot");
    }
    expect(quantumSymbols.get("cswap")?.marks).toEqual(["dot", "cross", "cross"]);
    expect(quantumSymbols.get("if/1/x", { equals: 2n })).toEqual({ label: "if(2) X" });
  });

  it("show an opaque gate's name as text", () => {
    const operations = [{ op: opaque("{id}", 1), lines: [0] }];
    const named = circuitOf([{ name: "q", type: qubit }], operations);
    expect(diagramOf(named, { symbols: quantumSymbols }).nodes[1].label).toBe("{id}");
  });
});

describe("lineLayout", () => {
  const { diagram, placements, routes } = lineLayout()(
    diagramOf(bell, { symbols: quantumSymbols }),
  );

  it("puts each mark on its line", () => {
    const heightOf = (node, pin) => (placements.get(node.id)?.y ?? 0) + pin.y;
    const inputs = diagram.nodes.filter(({ role }) => role === "input");
    const names = new Map(inputs.map((node) => [heightOf(node, node.outputs[0]), node.label]));
    const marked = (node) =>
      node.inputs.map(
        (pin, at) => `${node.marks?.[at] ?? "box"} ${names.get(heightOf(node, pin))}`,
      );
    const inner = diagram.nodes.filter(({ role }) => role === "inner");
    expect(inner.map((node) => [node.label, ...marked(node)])).toEqual([
      ["H", "box q[0]"],
      ["CX", "dot q[2]", "plus q[0]"],
      ["CRz(π/4)", "dot q[1]", "box q[2]"],
      ["barrier", "fence q[0]", "fence q[1]", "fence q[2]"],
      ["measure", "meter q[0]", "arrow c[1]"],
      ["if(2) X", "ring c[0]", "dot c[1]", "box q[1]"],
    ]);
    expect(diagram.nets.filter(({ doubled }) => doubled)).toHaveLength(5);
  });

  it("runs wires straight to the right, and lets no nodes overlap", () => {
    for (const [from, to] of routes.flatMap(({ paths }) => paths)) {
      expect(to.y).toBe(from.y);
      expect(to.x).toBeGreaterThan(from.x);
    }
    const boxes = diagram.nodes.map((node) => ({ ...node, ...placements.get(node.id) }));
    const meet = (a, b) =>
      a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
    for (const box of boxes) expect(boxes.filter((other) => meet(box, other))).toEqual([box]);
  });

  it("refuses fan-out, ending lines and loops", () => {
    expect(() => lineLayout()(diagramOf(circuit))).toThrow(/several readers/);
    expect(() => lineLayout()(saying("a"))).toThrow(/do not continue/);
    const loop = new PortGraph();
    const node = loop.addNode(1, 1);
    loop.linkNodes(node, 0, node, 0);
    expect(() => lineLayout()(diagramOf(loop))).toThrow(/a loop/);
  });
});
