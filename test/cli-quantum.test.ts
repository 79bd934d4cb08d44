import * as fs from "node:fs";
import { join } from "node:path";
import { readTrace, replay, writeProgram } from "portloom/program";
import { readQasm, resolveQuantumOp } from "portloom/quantum";
import { describe, expect, test } from "vitest";
import { portloom, portloomJson } from "./support/cli.js";
import { scratchFolder } from "./support/environment.js";

const folder = scratchFolder();
const at = (name) => join(folder, name);

function file(name, content) {
  fs.writeFileSync(at(name), content);
  return at(name);
}

const qasm = (name, body) =>
  file(name, `// ${name}\nOPENQASM 2.0;\ninclude "qelib1.inc";\n${body}`);
const bell = qasm(
  "bell.txt",
  "qreg q[2]; creg c[2]; h q[0]; cx q[0],q[1]; barrier q; measure q->c;",
);
const toffoli = qasm("toffoli.qasm", "qreg q[3]; h q[0]; h q[0]; ccx q[0],q[1],q[2];");
const out = at("out.qasm");

test("stats knows OpenQASM by its content", async () => {
  expect(await portloomJson("stats", bell)).toMatchObject({
    format: "qasm",
    qubits: 2,
    nodes: 5,
    depth: 3,
    ops: { h: 1, cx: 1, measure: 2 },
  });
});

test("a circuit goes through a saved program and back", async () => {
  const source = qasm(
    "all.qasm",
    "qreg q[2]; creg c[1]; creg idle[1]; opaque o a; o q; if(c==1) rzz(1) q[0],q[1];",
  );
  await portloomJson("convert", source, at("all.loom.json"));
  await portloomJson("convert", at("all.loom.json"), out);
  expect(await portloomJson("verify", source, out, "--prove")).toMatchObject({ verdict: "proved" });
});

describe("run", () => {
  test("prints probabilities, from any basis state", async () => {
    expect((await portloom("run", bell)).stdout).toBe("c   probability\n00  0.5\n11  0.5\n");
    expect(await portloomJson("run", toffoli, "--set", "q=3")).toEqual({
      registers: ["q"],
      outputs: { 111: expect.closeTo(1) },
    });
  });

  test("draws shots by the seed", async () => {
    const draw = async (seed) =>
      (await portloomJson("run", bell, "--shots", "1000", "--seed", seed)).outputs;
    const counts = await draw("1");
    expect(counts["00"] + counts["11"]).toBe(1000);
    expect(await draw("1")).toEqual(counts);
    expect(await draw("2")).not.toEqual(counts);
  });
});

describe("optimize", () => {
  test("cancels gates, and lowers only when asked", async () => {
    expect(await portloomJson("optimize", toffoli, "-o", out)).toMatchObject({
      after: { nodes: 1 },
      check: { verdict: "proved" },
    });
    await portloomJson("optimize", toffoli, "-o", out, "--basis", "H, x,rz,cx");
    expect(Object.keys((await portloomJson("stats", out)).ops)).toEqual(["cx", "h", "rz"]);
  });

  test("saves a trace that replays to the result", async () => {
    const path = at("trace.json");
    await portloomJson("optimize", toffoli, "-o", out, "--basis", "h,x,rz,cx", "--trace", path);
    const trace = readTrace(fs.readFileSync(path), { ops: [], resolveOp: resolveQuantumOp });
    expect(writeProgram(replay(trace))).toBe(writeProgram(readQasm(fs.readFileSync(out))));
  });

  test("says when it joins new qubits, and writes the version that a name asks for", async () => {
    const source = qasm(
      "line.qasm",
      "qreg q[3]; cx q[0],q[1]; cx q[1],q[2]; cx q[0],q[1]; cx q[1],q[2];",
    );
    expect((await portloom("optimize", source, "-o", at("line.qasm3"))).stderr).toMatch(
      /new pair of qubits: q\[0\] and q\[2\].*--keep-connectivity/,
    );
    expect(fs.readFileSync(at("line.qasm3"), "utf8")).toContain("qubit[3] q;\ncx q[0],q[2];");
    expect((await portloom("optimize", source, "-o", out, "--keep-connectivity")).stderr).toBe("");
  });

  test("keeps an X and a conditional X apart", async () => {
    const source = qasm("if.qasm", "qreg q[1]; creg c[1]; x q; if(c==1) x q;");
    expect((await portloomJson("optimize", source, "-o", out)).after.nodes).toBe(2);
  });
});

describe("verify", () => {
  test("finds a difference of phase", async () => {
    const [s, t] = ["s", "t"].map((gate) => qasm(`${gate}.qasm`, `qreg q[1]; ${gate} q;`));
    const { status, stdout } = await portloom("verify", s, t, "--prove");
    expect(status).toBe(1);
    expect(stdout).toMatch(/^different .* started with q\[0\]=\[.*\n$/);
  });

  test("says what it cannot decide, and fails only if a proof was asked for", async () => {
    const [a, b] = ["o q; x q;", "x q; o q;"].map((body, i) =>
      qasm(`opaque${i}.qasm`, `qreg q[1]; opaque o a; ${body}`),
    );
    expect(await portloom("verify", a, b)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^undecided .*opaque/),
    });
    expect((await portloom("verify", a, b, "--prove")).status).toBe(3);
  });
});

const wire = file("wire.aag", "aag 1 1 0 1 0\n2\n2\n");
const never = at("never.qasm");

test.each([
  [["stats", qasm("bad.qasm", "qreg q[1];\nh q[1];")], /bad\.qasm:5:3: /],
  [["stats", file("four.qasm", "OPENQASM 4;\n")], /OpenQASM 4/],
  [["convert", wire, never], /not a quantum circuit/],
  [["run", qasm("wide.qasm", "qreg q[40]; h q;")], /40 qubits/],
  [["run", bell, "--set", "q=4"], /from 0 to 3/],
  [["run", bell, "--shots", "0"], /above zero/],
  [["run", wire, "--shots", "5"], /--shots applies only to quantum/],
  [["optimize", wire, "-o", at("never.aag"), "--basis", "h"], /--basis applies only/],
  [["optimize", toffoli, "-o", never, "--basis", "h,nope"], /nope/],
  [["optimize", toffoli, "-o", never, "--rules", file("rules.json", "[1,")], /rules\.json:1:/],
  [["optimize", toffoli, "-o", never, "--trace", toffoli], /a file of its own/],
  [["optimize", toffoli, "-o", never, "--trace", never], /a file of its own/],
  [["verify", bell, toffoli], /qubit/],
])("refusal %#", async (args, message) => {
  expect(await portloom(...args)).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
  expect(fs.existsSync(never)).toBe(false);
});

test("optimize searches with the rules of a file", async () => {
  const gate = (name) => [name, ["Q0"], ["Q0"]];
  const identity = {
    a: [
      [[], []],
      [[], ["s", "h", "s", "h", "s", "h"].map(gate)],
    ],
  };
  const rules = file("identity.json", JSON.stringify([[], identity]));
  const input = qasm("six.qasm", "qreg q[1]; s q; h q; s q; h q; s q; h q;");
  const report = await portloomJson(
    "optimize",
    input,
    "-o",
    out,
    "--effort",
    "fast",
    "--rules",
    rules,
  );
  expect(report).toMatchObject({ after: { nodes: 0 }, check: { verdict: "proved" } });
});

test("draw says when Mermaid will refuse the file, and what to do", async () => {
  const draw = (qubits) => ["draw", qasm("row.qasm", `qreg q[${qubits}];`), "-o", at("row.mmd")];
  expect(await portloom(...draw(500))).toEqual({ status: 0, stdout: "", stderr: "" });
  const remedy = expect.stringMatching(/501 edges.* maxEdges .* SVG/);
  expect(await portloom(...draw(501))).toMatchObject({ status: 0, stdout: remedy });
  expect(await portloomJson(...draw(501))).toMatchObject({ warnings: [remedy] });
});

describe("verify states its tolerance", () => {
  const [exact, close, rounded] = ["pi/7", "0.4487989505", "0.4488"].map((angle, index) =>
    qasm(`angle${index}.qasm`, `qreg q[2]; h q; cp(${angle}) q[0],q[1]; barrier q;`),
  );

  test("with what else it assumed", async () => {
    const { stdout } = await portloom("verify", exact, close, "--prove");
    expect(stdout).toMatch(/^proved .* within 1e-8\n.*global phase.*\n.*at most .*\nBarriers/);
  });

  test("and the one that would be enough", async () => {
    expect(await portloom("verify", exact, rounded)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^different .* within a --tolerance of 1e-6\n$/),
    });
    expect(await portloomJson("verify", exact, rounded, "--tolerance", "1e-6")).toMatchObject({
      verdict: "proved",
      tolerance: 1e-6,
    });
  });

  test("after optimize too", async () => {
    expect((await portloom("optimize", exact, "-o", out)).stdout).toMatch(
      /global phase and within 1e-8/,
    );
  });
});
