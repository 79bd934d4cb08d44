// Mistakes that a newcomer is likely to make, and that could pass in silence.
import { defineOp, many, rule, types as t } from "portloom";
import { readBlif, tryReadVerilog, writeVerilog } from "portloom/logic";
import { readCsv } from "portloom/tables";
import { expect, test } from "vitest";

test("a rest parameter is not taken for any number of wires", () => {
  const sum = defineOp({ name: "sum", inputs: [many(t.number)], outputs: [t.number] });
  const flatten = { from: (...xs) => sum(sum(...xs)), to: (...xs) => sum(...xs) };
  expect(() => rule("flatten", flatten)).toThrow(/rest parameter.*Wires/);
  expect(rule("flatten", { ...flatten, variables: 2 }).name).toBe("flatten");
});

test("a file's name is not taken for a table, and a number may be hexadecimal", async () => {
  await expect(readCsv("orders.csv").next()).rejects.toThrow(/createReadStream/);
  expect((await readCsv("mask\n0x1a2\n", { mask: t.number }).next()).value).toEqual({ mask: 418 });
});

test("a vector is not taken for the one bit of it that resets", () => {
  const text =
    "module m(input c, d, input [1:0] r, output reg q); always @(posedge c or posedge r[0]) if (r) q <= 0; else q <= d; endmodule";
  expect(tryReadVerilog(text).left.message).toMatch(/must first test each/);
});

test("half of a black box's port is not left open in Verilog", () => {
  const box = ".model box\n.inputs d[0] d[1]\n.outputs q\n.blackbox\n.end";
  const circuit = readBlif(
    `.model top\n.inputs a\n.outputs y\n.subckt box d[0]=a q=y\n.end\n${box}`,
  );
  expect(() => writeVerilog(circuit)).toThrow(/only d\[1\]/);
});
