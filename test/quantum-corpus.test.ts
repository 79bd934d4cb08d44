import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { writeProgram } from "portloom/program";
import { readQasm, writeQasm } from "portloom/quantum";
import { describe, expect, test } from "vitest";
import { portloom } from "./support/cli.js";
import { corpus, corpusFile, scratchFolder } from "./support/environment.js";

/** The files that are faulty or have a subroutine, each with the line of the first such place. */
const INVALID = new Map([
  ["openqasm2/invalid_gate_no_found.qasm", 5],
  ["openqasm2/invalid_missing_semicolon.qasm", 3],
  ["openqasm3/qec.qasm", 9],
  ["openqasm3/rus.qasm", 12],
  ["qasmbench/vqe_uccsd_n4.qasm", 225],
  ["qasmbench/vqe_uccsd_n6.qasm", 2286],
  ["qasmbench/vqe_uccsd_n8.qasm", 10813],
]);

const valid = (corpus ? ["openqasm2", "openqasm3", "qasmbench"] : [])
  .flatMap((suite) => readdirSync(corpusFile(suite)).map((name) => `${suite}/${name}`))
  .filter((name) => name.endsWith(".qasm") && !INVALID.has(name));

describe.skipIf(!corpus)("real OpenQASM files", () => {
  const output = join(scratchFolder(), "out.qasm");

  test.each(valid)("%s round-trips and optimises", async (name) => {
    const circuit = readQasm(readFileSync(corpusFile(name)));
    expect(writeProgram(readQasm(writeQasm(circuit)))).toBe(writeProgram(circuit));

    const { status, stdout } = await portloom("optimize", corpusFile(name), "-o", output, "--json");
    expect(status).toBe(0);
    expect(JSON.parse(stdout).check.verdict).toMatch(/proved|tested/);
    expect(readQasm(readFileSync(output)).size).toBeLessThanOrEqual(circuit.size);
  });

  test("the Heisenberg circuit on 100 qubits ends with three cx for each pair, and is proved", async () => {
    const flags = ["--cost", "two-qubit", "--basis", "u3,cx", "--json"];
    const { stdout } = await portloom(
      "optimize",
      corpusFile("benchpress/square_heisenberg_N100.qasm"),
      "-o",
      output,
      ...flags,
    );
    expect(JSON.parse(stdout)).toMatchObject({
      after: { twoQubit: 540 },
      check: { verdict: "proved" },
    });
  });

  test.each([...INVALID])("%s is refused at line %i", async (name, line) => {
    const { status, stderr } = await portloom("stats", corpusFile(name));
    expect(status).toBe(2);
    expect(stderr).toContain(`${name}:${line}:`);
  });
});
