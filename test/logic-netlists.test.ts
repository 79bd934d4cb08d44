// Verilog, PLA and the wider BLIF, beside Yosys and ABC.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import fc from "fast-check";
import {
  latchesOf,
  optimizeCircuit,
  readBench,
  readBlif,
  readPla,
  readVerilog,
  readYosysJson,
  verifyCircuits,
  writeBlif,
  writeVerilog,
} from "portloom/logic";
import { describe, expect, test } from "vitest";
import { portloom } from "./support/cli.js";
import { corpus, corpusFile, findTool, scratchFolder } from "./support/environment.js";
import { succeed } from "./support/processes.js";
import * as samples from "./support/samples.js";

const [abc, yosys] = [findTool("berkeley-abc"), findTool("yosys")];
const readers = {
  ".v": readVerilog,
  ".pla": readPla,
  ".blif": readBlif,
  ".bench": readBench,
  ".json": readYosysJson,
};
const folder = scratchFolder();
const read = (path) =>
  readers[extname(path)](readFileSync(path.startsWith("/") ? path : join(folder, path)));
const save = (name, text) => writeFileSync(join(folder, name), text);
const inYosys = (script) => succeed(folder, yosys, "-q", "-p", script);

function expectEqual(a, b, options) {
  const { verdict, reason, counterexample } = verifyCircuits(a, b, { prove: true, ...options });
  expect(verdict, reason ?? counterexample?.output).toBe("proved");
}

describe.skipIf(!yosys)("Yosys", () => {
  test("gives random expressions the same widths, signs and values", async () => {
    const leaf = fc.constantFrom(
      "a",
      "b",
      "s",
      "t",
      "c",
      "a[2]",
      "b[1:2]",
      "s[1:0]",
      "3'b101",
      "2'sb10",
      "4'hA",
      "1'b0",
    );
    const { term } = fc.letrec((tie) => ({
      term: fc.oneof(
        { maxDepth: 4, depthSize: "xlarge" },
        leaf,
        fc
          .tuple(
            fc.constantFrom("~", "!", "&", "|", "^", "~&", "~^", "$signed", "$unsigned"),
            tie("term"),
          )
          .map(([op, a]) => `(${op}(${a}))`),
        ...[1, 2].map(() =>
          fc
            .tuple(
              tie("term"),
              fc.constantFrom("&", "|", "^", "~^", "&&", "||", "==", "!=", ">>", "<<"),
              tie("term"),
            )
            .map((parts) => parts.join(" ")),
        ),
        fc.tuple(tie("term"), tie("term"), tie("term")).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
        fc.tuple(tie("term"), tie("term")).map(([a, b]) => `{${a}, {2{${b}}}}`),
      ),
    }));
    const terms = [...fc.sample(term, 250), "a & 1", "s | 5", "~0 >> a"];
    const outputs = terms.map((_, at) => `output [${at % 7}:0] y${at}`);
    save(
      "terms.v",
      `module m(input [3:0] a, input [0:2] b, input signed [2:0] s, input signed [5:4] t, input c, ${outputs});\n${terms.map((text, at) => `assign y${at} = ${text};`).join("\n")}\nendmodule`,
    );
    await inYosys("read_verilog terms.v; proc; techmap; opt_clean; write_json terms.json");
    const { verdict, counterexample } = verifyCircuits(read("terms.v"), read("terms.json"));
    expect(verdict, terms[Number.parseInt(counterexample?.output.slice(1), 10)]).toBe("proved");
  });

  test("agrees on hierarchy and flip-flops, read and written", async () => {
    save("sample.v", samples.verilog);
    save("ours.v", writeVerilog(read("sample.v")));
    for (const name of ["sample", "ours"]) {
      await inYosys(
        `read_verilog ${name}.v; hierarchy -auto-top; proc; flatten; async2sync; techmap; opt_clean; write_json ${name}.json`,
      );
      expectEqual(read("sample.v"), read(`${name}.json`), { unknown: 0 });
    }
  });

  const DESIGN = `module m(input c, rn, s, e, input [3:0] d, output reg [3:0] q, output reg p, output reg [1:0] l);
    always @(posedge c or negedge rn) if (!rn) q <= 4'b0101; else if (e) q <= q + d;
    always @(posedge c or posedge s or negedge rn) if (!rn) p <= 0; else if (s) p <= 1; else p <= ^q;
    always @(posedge c or posedge s) if (s) l <= d[1:0]; else l <= ~l;
  endmodule`;

  test.each([
    ["write_verilog", "", ".v"],
    ["write_verilog -noexpr", "", ".v"],
    ["write_verilog", "-lut 4", ".v"],
    ["write_verilog -noexpr", "-lut 4", ".v"],
    ["write_json", "-lut 4", ".json"],
    ["write_blif", "", ".blif"],
    ["write_blif -icells -gates -conn -attr -param -cname", "-lut 3", ".blif"],
  ])(
    "writes with %s after synth %s what async2sync makes of a design",
    async (write, flags, extension) => {
      save("design.v", DESIGN);
      await inYosys(
        `read_verilog design.v; synth ${flags}; ${write} out${extension}; async2sync; techmap; opt_clean; write_json synchronous.json`,
      );
      expectEqual(read(`out${extension}`), read("synchronous.json"), { unknown: 0 });
    },
  );
});

const files = corpus
  ? readdirSync(corpusFile("netlists")).filter((name) => extname(name) in readers)
  : [];

describe.skipIf(!corpus || !abc)("the corpus", () => {
  test.each(files.filter((name) => !/^(s298|s27|c432|c1908|iccad.*2)\./.test(name)))(
    "%s is to ABC what we read and write",
    async (name) => {
      const path = corpusFile("netlists", name);
      save("ours.v", writeVerilog(read(path)));
      // ABC would use don't-cares in a comparison, so it first writes the plain network.
      const plain = /^(alu3|dk17)\./.test(name) ? "exdc_free;" : "";
      await succeed(
        folder,
        abc,
        "-c",
        `read ${path}; ${plain} strash; zero; write_blif theirs-${name}.blif; read ours.v; strash; zero; write_blif back-${name}.blif`,
      );
      const [theirs, back] = ["theirs", "back"].map((side) => read(`${side}-${name}.blif`));
      expectEqual(read(path), theirs);
      if (latchesOf(theirs).length === 0) expectEqual(back, theirs);
      else expect(latchesOf(back)).toHaveLength(latchesOf(theirs).length);
    },
  );

  // ABC cannot read these, as their gates have names.
  test.skipIf(!yosys).each(["c432", "c1908", "s27"])(
    "%s.v is to Yosys what we read and write",
    async (name) => {
      const path = corpusFile("netlists", `${name}.v`);
      save("ours.v", writeVerilog(read(path)));
      for (const [side, file] of [path, "ours.v"].entries()) {
        await inYosys(
          `read_verilog ${file}; synth -flatten -auto-top -noabc; write_json ${name}-${side}.json`,
        );
        expectEqual(read(path), read(`${name}-${side}.json`), { unknown: 0 });
      }
    },
  );

  test("two netlists of one design are proved equal, and transistors are refused", () => {
    expectEqual(...[1, 2].map((side) => read(corpusFile("netlists", `iccad_unit01_in_${side}.v`))));
    expect(latchesOf(read(corpusFile("netlists", "s27.v")))).toHaveLength(3);
    expect(() => read(corpusFile("netlists", "s298.v"))).toThrow(/Line 12.*transistors/);
  });

  test.each(["scorr", "retime -M 1; strash", "&get; &scorr; &put; dretime"])(
    "s400 is proved equal after %s",
    async (script) => {
      const circuit = read(corpusFile("netlists", "s400.bench"));
      await optimizeCircuit(circuit, { effort: "fast" });
      save("before.blif", writeBlif(circuit));
      await succeed(
        folder,
        abc,
        "-c",
        `read before.blif; strash; ${script}; write_blif after.blif`,
      );
      expectEqual(circuit, read("after.blif"));
    },
  );
});

test("optimize says when it has made a circuit much deeper", async () => {
  // Each prefix as a tree of its own, which sharing makes into one chain.
  const names = Array.from({ length: 12 }, (_, at) => `x${at}`);
  const prefixes = names
    .slice(1)
    .map((_, at) => `OUTPUT(y${at})\ny${at} = XOR(${names.slice(0, at + 2)})`);
  save("prefixes.bench", [...names.map((name) => `INPUT(${name})`), ...prefixes].join("\n"));
  const run = (...flags) =>
    portloom(
      "optimize",
      join(folder, "prefixes.bench"),
      "-o",
      join(folder, "prefixes.v"),
      ...flags,
    );
  expect((await run()).stderr).toMatch(/The depth grew from 8 to \d+ levels.*--keep-depth/);
  expect((await run("--keep-depth")).stderr).toBe("");
});
