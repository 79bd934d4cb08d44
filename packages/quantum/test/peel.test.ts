import { gates, qubit, readQasm } from "portloom/quantum";
import { rewrite } from "portloom/rewrite";
import { expect, test } from "vitest";
import { repeated } from "../src/optimize/peel.js";
import { replace } from "../src/optimize/wires.js";

/** Forty layers of T and H, and then as many that should undo them. */
const mirror = (back) =>
  readQasm(`include "qelib1.inc"; qreg q[2];
    ${"t q; h q; cx q[0], q[1];".repeat(40)} ${`cx q[0], q[1]; ${back}`.repeat(40)}`);

/** Repeats a pass that needs a round for each of ten spare gates, and does nothing for the mirror. */
function peel(circuit) {
  const spares = circuit.transact((tx) =>
    Array.from({ length: 10 }, (_, at) => {
      const wire = tx.addInput(`spare${at}`, qubit);
      const node = tx.add(gates.sx, [wire]);
      tx.addOutput(`spare${at}`, circuit.graph.output(node, 0));
      return node;
    }),
  );
  const pass = (run) => {
    const node = spares.pop();
    if (node !== undefined) run.step("spare", [node], (tx) => void replace(tx, node, []));
  };
  rewrite(circuit, repeated(pass));
  return circuit.size;
}

test("a circuit followed by its inverse goes in a few rounds, however deep it is", () => {
  expect(peel(mirror("u3(pi / 2, -pi / 4, pi) q;"))).toBe(0);
});

test.each([
  ["the inverse of those gates in the other order", "u3(pi / 2, 0, 3 * pi / 4) q;"],
  ["nearly the inverse", "u3(pi / 2, -pi / 4, pi + 1e-9) q;"],
])("peeling stops at %s", (_, back) => {
  const circuit = mirror(back);
  const { size } = circuit;
  expect(peel(circuit)).toBe(size - 2);
});
