import { Simulator } from "portloom/logic";
import { program, types } from "portloom/program";
import { expect, test } from "vitest";
import { Probe } from "../packages/view/src/models/probe.js";

test.each([
  ["[6:4]", "signed [0:2]", "1", "-4"],
  ["[4:6]", "[2:0]", "1", "4"],
  ["signed [6:4]", "[2:0]", "-2", "6"],
])("the viewer and the simulator read %s into %s alike", (input, output, given, shown) => {
  const indices = [0, 1, 2];
  const circuit = program(
    Object.fromEntries(indices.map((index) => [`a[${index + 4}]`, types.boolean])),
    (bits) => Object.fromEntries(indices.map((index) => [`y[${index}]`, bits[`a[${index + 4}]`]])),
  );
  circuit.metadata.set("bus:a", input).set("bus:y", output);
  const probe = new Probe(circuit);
  expect(probe.set("a", given)).toBeUndefined();
  expect([probe.text(probe.inputs[0]), probe.text(probe.outputs[0])]).toEqual([given, shown]);
  expect(new Simulator(circuit).run({ a: BigInt(given) })).toEqual({ y: BigInt(shown) });
  expect(probe.set("a", "8")).toMatch(/fits its 3 bit/);
});
