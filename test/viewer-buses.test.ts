import fc from "fast-check";
import { Simulator } from "portloom/logic";
import { program, types } from "portloom/program";
import { expect, test } from "vitest";
import { fieldsOf } from "../packages/view/src/models/fields.js";

// The viewer may import no domain, so it groups bits by a rule of its own.
test("the viewer and the simulator see the same buses", () => {
  const endings = ["", "[0]", "[1]", "[01]", "[-1]", "[99999]", "[100000]", "[0][1]"];
  const names = ["a", "b", "", "a\n"].flatMap((stem) => endings.map((ending) => stem + ending));
  fc.assert(
    fc.property(fc.shuffledSubarray(names.filter(Boolean)), (chosen) => {
      const inputs = Object.fromEntries(chosen.map((name) => [name, types.boolean]));
      const circuit = program(inputs, () => ({}));
      expect(fieldsOf(circuit.inputs).map(({ name }) => name)).toEqual(
        new Simulator(circuit).inputs.map(({ name }) => name),
      );
    }),
  );
});
