import { readFileSync } from "node:fs";
import { logicSymbols, readAiger } from "portloom/logic";
import { diagramOf, layered, measureDrawing, schematic } from "portloom/view";
import { describe, expect, it } from "vitest";
import { corpus, corpusFile } from "./support/environment.js";

describe.skipIf(!corpus).each([
  ["layered", layered],
  ["schematic", schematic],
])("%s on real circuits", (_, make) => {
  it.each(["ctrl", "int2float", "router"])("draws %s soundly", async (name) => {
    const circuit = readAiger(readFileSync(corpusFile("epfl", `${name}.aig`)));
    const drawing = await make()(diagramOf(circuit, { symbols: logicSymbols }));
    expect(drawing.placements.size).toBe(circuit.graph.nodeCount);
    expect(measureDrawing(drawing)).toMatchObject({
      overlaps: 0,
      wiresThroughNodes: 0,
      sharedStretches: 0,
      unrouted: 0,
    });
  });
});
