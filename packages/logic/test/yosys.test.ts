import { evaluate } from "portloom/dataflow";
import { latchesOf, readYosysJson, tryReadYosysJson } from "portloom/logic";
import { expect, test } from "vitest";
import { namesOf } from "./circuits.js";

const file = (top, others = {}) => JSON.stringify({ modules: { top, ...others } }, null, 1);
const input = (bits, more) => ({ direction: "input", bits, ...more });
const output = (bits, more) => ({ direction: "output", bits, ...more });
const cell = (type, connections) => ({ type, connections });

test("buses keep their indices, and constants mix with nets", () => {
  const circuit = readYosysJson(
    file({
      ports: { a: input([2, 3], { offset: 4 }), y: output(["1", 3, "x", 4], { upto: 1 }) },
      cells: { g: cell("$_ORNOT_", { A: ["0"], B: [2], Y: [4] }) },
    }),
  );
  expect(namesOf(circuit.outputs)).toEqual(["y[3]", "y[2]", "y[1]", "y[0]"]);
  expect(Object.values(evaluate(circuit, { "a[4]": false, "a[5]": true }))).toEqual([
    true,
    true,
    false,
    true,
  ]);
});

test.each([
  ["x10", "unknown"],
  [2, 0],
])("the init attribute %j gives the resets", (init, last) => {
  const flop = (net) => cell("$_DFF_P_", { C: [2], D: [net], Q: [net] });
  const circuit = readYosysJson(
    file({
      ports: { clk: input([2]) },
      cells: { a: flop(3), b: flop(4), c: flop(5) },
      netnames: { $tmp: { hide_name: 1, bits: [3] }, r: { bits: [3, 4, 5], attributes: { init } } },
    }),
  );
  expect(latchesOf(circuit)).toMatchObject([
    { name: "r[0]", reset: 0, trigger: "re", clock: "clk" },
    { name: "r[1]", reset: 1 },
    { name: "r[2]", reset: last },
  ]);
});

const twoClocks = {
  ports: { c: input([2, 3]) },
  cells: {
    a: cell("$_DFF_P_", { C: [2], D: [4], Q: [4] }),
    b: cell("$_DFF_P_", { C: [3], D: [5], Q: [5] }),
  },
};

test.each([
  ["[]", "invalid", /Expected an object for the netlist/],
  ["{}", "invalid", /no "modules"/],
  [file({}, { other: {} }), "invalid", /top module/],
  [
    file({ ports: { p: { direction: "inout", bits: [2] } } }),
    "unsupported",
    /^Line 5.*"p" is inout/,
  ],
  [file({ ports: { y: output(["z"]) } }), "unsupported", /high-impedance/],
  [file({ ports: { y: output([null]) } }), "invalid", /^Line 7.*net numbers/],
  [file({ ports: { y: output([7]) } }), "invalid", /^Line 5.*Nothing drives the net "y"/],
  [file({ cells: { g: cell("$add", {}) } }), "unsupported", /^Line 6.*\$add.*synth/],
  [file({ cells: { g: cell("$_TBUF_", {}) } }), "unsupported", /\$_TBUF_/],
  [file({ cells: { g: cell("$_NOT_", { A: [2, 3], Y: [4] }) } }), "invalid", /one bit/],
  [file({ cells: { g: cell("$_NOT_", { A: [2], Y: [2] }) } }), "invalid", /loop/],
  [
    file({ attributes: { top: "01" }, cells: { g: cell("sub", {}) } }, { sub: {} }),
    "unsupported",
    /flatten/,
  ],
  [file(twoClocks), "unsupported", /differ in clock/],
])("faulty file %# is refused", (text, code, message) => {
  const { left } = tryReadYosysJson(text);
  expect([left.code, left.message]).toEqual([code, expect.stringMatching(message)]);
});
