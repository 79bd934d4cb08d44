import fc from "fast-check";
import { evaluate } from "portloom/dataflow";
import {
  latchesOf,
  measureCircuit,
  not,
  readBench,
  readBlif,
  tryReadBench,
  tryReadBlif,
  writeAiger,
  writeBench,
  writeBlif,
} from "portloom/logic";
import { program, types } from "portloom/program";
import { describe, expect, test } from "vitest";
import { seeded } from "../../../test/support/environment.js";
import { circuits, namesOf, rowsOf, truthTable } from "./circuits.js";

const column = (circuit, name = "y") =>
  truthTable(circuit)
    .map((row) => Number(row[name]))
    .join("");
const code = (code) => expect.objectContaining({ code });

const blif = `# A register.
.model top
.inputs a \\
  größe clk # trailing
.outputs y q
.default_input_arrival 0 0
.latch y q re clk 1
.subckt both x=a z = größe out=y
.end

.model both
.inputs x z
.outputs out
.names z x out
11 1
.end
`;
const bench = "# A register.\nINPUT(a)\nOUTPUT(y)\nq = DFF(y)\ny = NAND(a, t)\nt = NOT(q)\n";

describe.each([
  ["BLIF", readBlif, tryReadBlif, writeBlif, blif],
  ["bench", readBench, tryReadBench, writeBench, bench],
])("%s", (_, read, tryRead, write, sample) => {
  test("any circuit keeps its names, order and function, and grows no larger", () => {
    const property = fc.property(circuits, (circuit) => {
      const copy = read(write(circuit));
      expect(namesOf(copy.inputs)).toEqual(namesOf(circuit.inputs));
      expect(namesOf(copy.outputs)).toEqual(namesOf(circuit.outputs));
      expect(truthTable(copy)).toEqual(truthTable(circuit));
      expect(measureCircuit(copy).ands).toBeLessThanOrEqual(measureCircuit(circuit).ands);
    });
    fc.assert(property, { ...seeded, numRuns: 60 });
  });

  test.each([
    ["a byte-order mark", Buffer.from(`\uFEFF${sample}`)],
    ["UTF-16", Buffer.from(`\uFEFF${sample}`, "utf16le")],
    ["CRLF", sample.replaceAll("\n", "\r\n")],
    ["odd spacing", sample.replaceAll("\n", " \t\n ").trimEnd()],
  ])("%s changes nothing", (_, source) => {
    expect(write(read(source))).toBe(write(read(sample)));
  });

  test("names like those of inner nets, or of an object's members, are only names", () => {
    const circuit = program({ n8: types.boolean, constructor: types.boolean }, (inputs) => ({
      n8: inputs.n8,
      n_8: not(inputs.constructor),
    }));
    expect(truthTable(read(write(circuit)))).toEqual(truthTable(circuit));
  });

  test.each(["", "a b", "a#b", "x"])("the output name %j is refused, not mangled", (name) => {
    const circuit = program({ x: types.boolean }, ({ x }) => ({ [name]: not(x) }));
    expect(() => write(circuit)).toThrow(code("unwritable-name"));
  });

  test("a damaged file never crashes the reader", () => {
    const damage = fc.constantFrom(..."\n \\#.=(),01-ay");
    const property = fc.property(fc.nat(sample.length), fc.nat(4), damage, (at, cut, put) => {
      const result = tryRead(sample.slice(0, at) + put + sample.slice(at + cut));
      if (result._tag === "Left") expect(result.left.message).toMatch(/^Line \d/);
    });
    fc.assert(property, { ...seeded, numRuns: 1000 });
  });
});

describe("BLIF's own", () => {
  test("a cover means what its rows say", () => {
    const rows = fc.array(fc.stringMatching(/^[01-]{3}$/), { maxLength: 5 });
    const property = fc.property(rows, fc.constantFrom(0, 1), (rows, value) => {
      const cover = rows.map((row) => `${row} ${value}\n`).join("");
      const circuit = readBlif(`.inputs a b c\n.outputs y\n.names a b c y\n${cover}`);
      const expected = rowsOf(circuit).map(({ a, b, c }) => {
        const isListed = rows.some((row) => [a, b, c].every((x, i) => row[i] !== (x ? "0" : "1")));
        return rows.length === 0 ? 0 : isListed ? value : 1 - value;
      });
      expect(column(circuit)).toBe(expected.join(""));
    });
    fc.assert(property, seeded);
  });

  test.each([
    [".names y", "0"],
    [".names y\n1", "1"],
    [".names y\n0", "0"],
    [".names $true y\n1 1", "1"],
    [".names $undef $false y\n00 1", "1"],
    [".names $true y\n1 1\n.names $true", "0"],
  ])("the constant %j is %s", (body, value) => {
    expect(column(readBlif(`.outputs y\n${body}`))).toBe(value);
  });

  test("the model's name, comments, timing and clocks survive", () => {
    expect(writeBlif(readBlif(blif))).toContain(
      "# A register.\n\n.model top\n.inputs a größe clk\n.outputs y q\n.default_input_arrival 0 0\n.latch n10 q re clk 1\n",
    );
  });

  const latches =
    ".inputs d\n.clock c\n.latch d p\n.latch d q 0\n.latch d r ah NIL 1\n.latch d s fe c\n.latch d t 2";

  test("every form of latch survives", () => {
    for (const circuit of [readBlif(latches), readBlif(writeBlif(readBlif(latches)))]) {
      expect(
        latchesOf(circuit).map(({ name, reset, trigger, clock }) =>
          [name, reset, trigger, clock].join(),
        ),
      ).toEqual(["p,unknown,,", "q,0,,", "r,1,ah,", "s,unknown,fe,c", "t,unknown,,"]);
    }
  });

  test("other formats refuse the latches that they cannot hold", () => {
    expect(() => writeAiger(readBlif(latches))).toThrow(/"r": it is of type "ah"/);
    expect(() => writeAiger(readBlif(".inputs a b\n.latch a p re a\n.latch a q re b"))).toThrow(
      /"q": its clock/,
    );
    expect(() => writeBench(readBlif(".latch p p"))).toThrow(/unknown reset of the latch "p"/);
  });

  test("a model of the file's own keeps its body under the name of a Yosys cell", () => {
    const top = ".model top\n.inputs a b\n.outputs y\n.subckt $_AND_ A=a B=b Y=y\n";
    expect(column(readBlif(top))).toBe("0001");
    expect(
      column(readBlif(`${top}.model $_AND_\n.inputs A B\n.outputs Y\n.names A B Y\n00 0`)),
    ).toBe("0111");
  });

  const nested = (depth, uses) =>
    Array.from(
      { length: depth },
      (_, i) => `.model m${i}\n.inputs a\n.outputs y\n${uses(`.subckt m${i + 1}`)}\n`,
    )
      .concat(`.model m${depth}\n.inputs a\n.outputs y\n.names a y\n0 1\n`)
      .join("");

  test("models nest 20,000 deep", () => {
    expect(column(readBlif(nested(20_000, (use) => `${use} a=a y=y`)))).toBe("10");
  });

  test("each instance has nets of its own, and doubling 60 times is refused", () => {
    const twice = (use) => `${use} a=a y=t\n${use} a=t y=y`;
    expect(column(readBlif(nested(3, twice)))).toBe("01");
    expect(() => readBlif(nested(60, twice))).toThrow(code("too-large"));
  });

  test.each([
    ["# nothing\n", "syntax", /^Line 1, column 1: The file is empty/],
    ["aag 0 0 0 0 0", "syntax", /^Line 1, column 1: Expected a statement/],
    [".outputs x y\n.names x", "invalid", /^Line 1, column 12: Nothing drives the net "y"/],
    [
      ".inputs a\n.outputs y\n.names a b y\n11 1",
      "invalid",
      /^Line 3, column 1: Nothing drives the net "b"/,
    ],
    [".inputs a\n.names a", "invalid", /^Line 2, column 1: .*two drivers/],
    [".inputs a a", "invalid", /^Line 1, column 11: .*twice/],
    [".names x y\n0 1\n.names y x\n0 1", "invalid", /^Line 3, column 1: .*loop.*"y", "x"/],
    [".inputs a\n.names a y\n11 1", "syntax", /^Line 3, column 1: A row/],
    [".inputs a\n.names a y\n1 1\n0 0", "invalid", /^Line 4, column 3: .*all end in/],
    [".model m\n.gate nand2 a=x", "unsupported", /^Line 2, column 1: .*"nand2".*read_library/],
    [".model m\n.search x", "unsupported", /^Line 2, column 1: .*\.search/],
    [".model m\n.end\n.names y", "syntax", /^Line 3, column 1: Expected \.model/],
    [".model m\n.model m", "invalid", /^Line 2, column 1: .*defined twice/],
    [".latch a a 4", "syntax", /^Line 1, column 12: .*reset/],
    [".latch a a up c", "syntax", /^Line 1, column 12: .*type/],
    [".latch a a re c", "invalid", /^Line 1, column 1: Nothing drives the net "c"/],
    [".latch a a re a", "unsupported", /^Line 1, column 1: The clock "a" is made inside/],
    [".subckt absent a=b", "unsupported", /^Line 1, column 1: .*"absent"/],
    [".model m\n.subckt m", "invalid", /^Line 2, column 1: .*contains itself/],
    [".model m\n.subckt n p=q\n.model n", "invalid", /^Line 2, column 1: .*no port "p"/],
    [
      ".model m\n.outputs y\n.subckt n p=y\n.model n\n.inputs p\n.names p",
      "invalid",
      /^Line 6, column 1: .*"n_1.p" has two drivers/,
    ],
  ])("%j is refused as %s", (file, code, message) => {
    const { left } = tryReadBlif(file);
    expect([left.code, left.message]).toEqual([code, expect.stringMatching(message)]);
  });
});

describe("bench's own", () => {
  const over = (gate) => readBench(`output(y)\ny=${gate}\ninput ( a )\nINPUT(b)\nINPUT(c)`);

  test.each([
    ["AND(a, b, c)", "00000001"],
    ["nand(a,b,c)", "11111110"],
    ["Or(a, b, c)", "01111111"],
    ["NOR(a, b, c)", "10000000"],
    ["XOR(a, b, c)", "01101001"],
    ["XNOR(a, b, c)", "10010110"],
    ["NAND(a)", "10101010"],
    ["NOT(b)", "11001100"],
    ["BUF(c)", "00001111"],
    ["BUFF(c)", "00001111"],
    ["vdd", "11111111"],
    ["OR(gnd, a)", "01010101"],
  ])("%s", (gate, table) => {
    expect(column(over(gate))).toBe(table);
  });

  test("every LUT of three inputs", () => {
    for (let table = 0; table < 256; table++) {
      const expected = [...table.toString(2).padStart(8, "0")].reverse().join("");
      expect(column(over(`LUT 0x${table.toString(16)} ( a, b, c )`))).toBe(expected);
    }
  });

  test("flip-flops keep their resets", () => {
    const circuit = readBench("p = dff(q)\nq = DFF1(r)\nr = DFFRSE( p, gnd, gnd, gnd, gnd )");
    expect(writeBench(circuit)).toBe("p = DFF(q)\nq = DFF1(r)\nr = DFF(p)\n");
  });

  test("a chain of 200,000 gates, defined last to first", () => {
    const size = 200_000;
    const gates = Array.from({ length: size }, (_, i) => `g${i} = AND(g${i + 1}, g${size})`);
    const circuit = readBench(`INPUT(g${size})\nOUTPUT(g0)\n${gates.join("\n")}`);
    expect(measureCircuit(circuit)).toEqual({ ands: size, depth: size });
    expect(evaluate(circuit, { [`g${size}`]: true })).toEqual({ g0: true });
  });

  test.each([
    ["", "syntax", /^Line 1, column 1: The file is empty/],
    ["INPUT(a)\n y = AND(a,", "syntax", /^Line 2, column 2: Expected INPUT/],
    ["INPUT(a)\ny = AND(a,,a)", "syntax", /^Line 2, column 1: Expected INPUT/],
    ["INPUT(a)\ny = NOT(a, a)", "invalid", /^Line 2, column 1: NOT takes 1/],
    ["y = AND()", "invalid", /AND takes 1 or more/],
    ["INPUT(a)\ny = TRI(a)", "unsupported", /^Line 2, column 1: .*TRI/],
    ["INPUT(a)\ny = LUT 0x8 (a)", "invalid", /too long/],
    [`y = LUT 0x1 (${new Array(17).fill("a")})`, "too-large", /the limit is 16/],
    ["q = DFFRSE(q, q, gnd, gnd, gnd)", "unsupported", /DFFRSE/],
    ["OUTPUT(y)", "invalid", /Nothing drives the net "y"/],
    ["y = vdd\ny = gnd", "invalid", /^Line 2, column 1: .*two drivers/],
    ["y = NOT(y)", "invalid", /loop/],
  ])("%j is refused as %s", (file, code, message) => {
    const { left } = tryReadBench(file);
    expect([left.code, left.message]).toEqual([code, expect.stringMatching(message)]);
  });
});
