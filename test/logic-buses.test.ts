import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import {
  readAiger,
  readBench,
  readBlif,
  readYosysJson,
  Simulator,
  verifyCircuits,
  writeAiger,
  writeBench,
  writeBlif,
} from "portloom/logic";
import { program, types } from "portloom/program";
import { describe, expect, test } from "vitest";
import { portloom, portloomJson } from "./support/cli.js";
import { findTool, scratchFolder, seeded } from "./support/environment.js";

const folder = scratchFolder();
const at = (name) => join(folder, name);
const yosys = findTool("yosys");

/** A netlist whose output `y` is the least significant bit of a four-bit `a`, declared as given. */
const lowestBit = (declaration) =>
  readYosysJson(
    JSON.stringify({
      modules: {
        m: {
          ports: {
            a: { direction: "input", bits: [2, 3, 4, 5], ...declaration },
            y: { direction: "output", bits: [2] },
          },
        },
      },
    }),
  );

describe.skipIf(!yosys)("beside Yosys", () => {
  function synthesise(name, verilog, ...commands) {
    writeFileSync(at(`${name}.v`), verilog);
    const script = `read_verilog ${name}.v; synth -noabc; write_json ${name}.json; write_blif ${name}.blif`;
    return execFileSync(yosys, ["-p", [script, ...commands].join("; ")], {
      cwd: folder,
      encoding: "utf8",
    });
  }

  test("every kind of range gives Yosys's numbers, in every format", async () => {
    const unsigned = fc.integer({ min: 0, max: 15 });
    const rows = fc.sample(
      fc.tuple(unsigned, unsigned, unsigned, fc.integer({ min: -8, max: 7 })),
      20,
    );
    const log = synthesise(
      "sums",
      `module sums(input [0:3] a, input [7:4] b, input [1:-2] c, input signed [2:5] s,
                   output [1:6] y, output signed [8:3] z);
         assign y = a + b + c; assign z = s * 3;
       endmodule`,
      ...rows.map(([a, b, c, s]) => {
        return `eval -set a ${a} -set b ${b} -set c ${c} -set s ${s & 15} -show y -show z`;
      }),
    );
    const results = (name) =>
      [...log.matchAll(new RegExp(`result: \\\\${name} = 6'([01]+)`, "g"))].map(([, bits]) =>
        BigInt(`0b${bits}`),
      );
    const expected = results("y").map((y, row) => `${y},${BigInt.asIntN(6, results("z")[row])}\n`);
    expect(expected).toHaveLength(rows.length);
    writeFileSync(at("rows.csv"), `a,b,c,s\n${rows.join("\n")}`);

    let from = at("sums.json");
    for (const next of [
      "1.loom.json",
      "2.blif",
      "3.aig",
      "4.bench",
      "5.aag",
      "6.loom.json",
      "7.blif",
    ]) {
      expect(await portloom("run", from, "--inputs", at("rows.csv")), from).toEqual({
        status: 0,
        stdout: `y,z\n${expected.join("")}`,
        stderr: "",
      });
      await portloom("optimize", from, "-o", at(next), "--effort", "fast");
      from = at(next);
    }

    // Yosys's BLIF shows a range by the order of its bits, and has no signs.
    const settings = ["a=1", "b=2", "c=4", "s=1"].flatMap((setting) => ["--set", setting]);
    expect(await portloom("run", at("sums.blif"), ...settings)).toMatchObject({
      stdout: "y = 7\nz = 3\n",
      stderr: expect.stringMatching(/"a", "s" and "y" from the highest index down/),
    });
    expect((await portloomJson("verify", at("sums.json"), at("sums.blif"))).verdict).toBe("proved");
  });

  test("registers are set, shown and drawn by their declarations", async () => {
    synthesise(
      "down",
      `module down(input clk, output last); reg signed [2:4] r = 0;
         always @(posedge clk) r <= r - 1; assign last = &r;
       endmodule`,
    );
    const flags = ["--steps", "3", "--init", "r=-3", "--latches", "--vcd", at("down.vcd")];
    const { rows } = await portloomJson("run", at("down.json"), ...flags);
    expect(rows.map((row) => row["latch:r"])).toEqual(["-3", "-4", "3"]);
    const waveform = readFileSync(at("down.vcd"), "utf8");
    expect(waveform).toMatch(/\$var reg 3 \S+ r \[2:4\] \$end/);
    expect(waveform.match(/^b\d+/gm)).toEqual(["b101", "b100", "b011"]);
  });
});

test("a signed bus takes its range or its bit patterns, and nothing else", () => {
  const simulator = new Simulator(lowestBit({ signed: 1 }));
  expect([-8, -1, 7, 15].map((a) => simulator.run({ a }).y)).toEqual([false, true, true, true]);
  for (const a of [-9, 16]) expect(() => simulator.run({ a })).toThrow(/4 signed bit/);
});

test("a port in a file counts from its lowest index", () => {
  const circuit = readBlif(".inputs b[4] b[5]\n.outputs y\n.names b[4] y\n1 1\n");
  expect(new Simulator(circuit).run({ b: 1 })).toEqual({ y: true });
});

test("a comment declares a bus however it is spaced, and one that fits none is reported", () => {
  const read = (comment) => readBlif(`# ${comment}\n.inputs a[1] a[0]\n`);
  const spaced = read("portloom  bus signed[ 0 : 1 ]\ta ");
  expect(new Simulator(spaced).inputs).toMatchObject([{ range: [0, 1], signed: true }]);
  expect(spaced.metadata.has("logic.warnings")).toBe(false);
  for (const faulty of ["[0:1] b", "[1:2] a", "a [0:1]"]) {
    expect(read(`portloom bus ${faulty}`).metadata.get("logic.warnings")[0]).toMatch(/No bus fits/);
  }
});

test("no format changes what a bus means, declared or not", () => {
  const indices = fc.shuffledSubarray([-2, -1, 0, 1, 2, 3], { minLength: 1 });
  const declarations = fc.constantFrom(undefined, "[3:-2]", "[-2:3]", "signed [0:3]", "[2:1]");
  const meaning = (circuit) =>
    new Simulator(circuit).inputs.map(({ name, bits, signed = false }) => ({ name, bits, signed }));
  const check = fc.property(indices, declarations, (chosen, declaration) => {
    const inputs = Object.fromEntries(chosen.map((index) => [`a[${index}]`, types.boolean]));
    const circuit = program(inputs, () => ({}));
    if (declaration !== undefined) circuit.metadata.set("bus:a", declaration);
    for (const copy of [
      readAiger(writeAiger(circuit)),
      readBlif(writeBlif(circuit)),
      readBench(writeBench(circuit)),
    ]) {
      expect(meaning(copy)).toEqual(meaning(circuit));
    }
  });
  fc.assert(check, seeded);
});

test("buses are compared by significance, and a counterexample has each circuit's numbers", () => {
  const plain = lowestBit({});
  for (const declaration of [{ upto: 1 }, { offset: 2 }]) {
    expect(verifyCircuits(plain, lowestBit(declaration))).toMatchObject({
      verdict: "proved",
      assumptions: [expect.stringMatching(/"a" .* paired by significance/)],
    });
  }
  // Both read `a[0]`, which is the most significant bit of an ascending bus.
  const ascending = lowestBit({ upto: 1, bits: [5, 4, 3, 2] });
  expect(verifyCircuits(plain, ascending).counterexample.inputs).toEqual({ a: 1n });
  expect(
    verifyCircuits(lowestBit({ bits: [5, 4, 3, 2] }), lowestBit({ signed: 1, bits: [2, 4, 3, 5] }))
      .assumptions,
  ).toEqual([expect.stringMatching(/range or sign of "a"/)]);
  const never = readBlif(".inputs a[0] a[1] a[2] a[3]\n.outputs y\n.names y\n");
  expect(
    verifyCircuits(lowestBit({ signed: 1, bits: [5, 4, 3, 2] }), never).counterexample,
  ).toMatchObject({
    inputs: { a: -8n },
    secondInputs: { a: 8n },
  });
});
