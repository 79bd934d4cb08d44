import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { program } from "portloom/program";
import {
  barrier,
  conditional,
  gates,
  measure,
  opaque,
  qubit,
  readQasm,
  reset,
  verifyQuantum,
} from "portloom/quantum";
import { describe, expect, it } from "vitest";
import { corpus, corpusFile, seeded } from "../../../test/support/environment.js";
import { listingOf } from "../src/circuit.js";
import { PathSum } from "../src/simulate/path-sum.js";
import { stepsOf } from "../src/simulate/steps.js";
import {
  anyGate,
  anyOperation,
  at,
  build,
  differOn,
  model,
  plus,
  range,
  tangled,
  times,
} from "./dense-model.js";

const { h, x, z, t, s, cx, cz, ccx, ccz, rz } = gates;

/** Compares a circuit with the same one with two neighbours exchanged, which often changes nothing. */
function checkAgainstModel(qubits, clbits, operation, numRuns) {
  const verdicts = new Set();
  const some = fc.array(operation, { maxLength: 3 });
  const property = fc.property(some, operation, operation, some, (before, one, other, after) => {
    const [a, b] = [
      [...before, one, other, ...after],
      [...before, other, one, ...after],
    ];
    const result = verifyQuantum(build(qubits, a, clbits), build(qubits, b, clbits));
    const generic = range(qubits).map((q) => [0.9 + 0.31 * q, 0.4 + 0.83 * q]);
    const differ = range(2 ** clbits).some((c) =>
      differOn(qubits, a, b, [...generic, c & 1, c >> 1]),
    );
    expect(result.verdict).toBe(differ ? "different" : "proved");
    if (result.counterexample) {
      expect(differOn(qubits, a, b, Object.values(result.counterexample.inputs))).toBe(true);
    }
    verdicts.add(result.verdict);
  });
  fc.assert(property, { ...seeded, numRuns });
  expect(verdicts.size).toBe(2);
}

const ladder = (qubits) => range(qubits - 2).map((q) => at(ccx, [q, q + 1, q + 2]));
const lowered = (qubits) =>
  range(qubits - 2).flatMap((q) => [at(h, [q + 2]), at(ccz, [q, q + 1, q + 2]), at(h, [q + 2])]);
const compare = (qubits, a, b, clbits = 0, options = {}) =>
  verifyQuantum(build(qubits, a, clbits), build(qubits, b, clbits), options);

describe("verifyQuantum", () => {
  it("agrees with the model on gates", () => checkAgainstModel(3, 0, anyGate(3), 200));

  it("agrees with the model on channels", () => checkAgainstModel(2, 2, anyOperation(2), 200));

  it("reduces path sums to the model's amplitudes and traces", () => {
    const cliffordT = anyGate(3, ["h", "h", "s", "t", "x", "cx", "cz", "ccx"]);
    const circuits = fc.oneof(
      fc.array(anyGate(3), { maxLength: 5 }),
      fc.array(cliffordT, { minLength: 8, maxLength: 20 }),
    );
    const property = fc.property(circuits, fc.nat(7), (operations, index) => {
      const steps = operations.flatMap(({ op, data, lines }) => stepsOf(op, data, lines));
      const bitsOf = (i) => range(3).map((q) => (i >> q) & 1);
      const entries = range(8).map((i) => model(3, operations, bitsOf(i))[0].state[i]);
      const cases = [
        [bitsOf(index), entries[index]],
        [[undefined, undefined, undefined], times([1 / 8, 0], entries.reduce(plus))],
      ];
      for (const [bits, [re, im]] of cases) {
        const value = new PathSum(steps, bits, () => {}).value();
        fc.pre(value !== undefined);
        expect(Math.hypot(value[0] - re, value[1] - im)).toBeLessThan(1e-9);
      }
    });
    fc.assert(property, seeded);
  });

  it("proves wide circuits, and finds a bit or a phase that is wrong", () => {
    expect(compare(40, ladder(40), lowered(40))).toMatchObject({
      verdict: "proved",
      method: "path-sum",
    });
    for (const fault of [at(x, [20]), at(t, [20]), at(rz, [20], 1e-5), at(h, [20])]) {
      const result = compare(40, ladder(40), lowered(40).toSpliced(60, 0, fault));
      expect(result).toMatchObject({ verdict: "different", method: "amplitudes" });
      expect(result.counterexample).toBeDefined();
    }
    const phased = compare(40, ladder(40), [at(t, [7]), ...lowered(40)]);
    expect(phased.counterexample?.inputs["q[7]"]).toEqual([Math.PI / 2, 0]);
  });

  it("calls sampled amplitudes a test", () => {
    // The rotation is on a parity of 40 inputs: too many terms in general, but one on any input.
    const gather = range(39).map((q) => at(cx, [q, 39]));
    const around = (...middle) => [...gather, ...middle, ...gather];
    const a = around(at(rz, [39], 0.3), at(rz, [39], 0.4));
    const tested = compare(40, a, around(at(rz, [39], 0.7)));
    expect(tested).toMatchObject({ verdict: "tested", method: "amplitudes" });
    expect(compare(40, a, around(at(rz, [39], 0.71))).verdict).toBe("different");
  });

  it("compares a few qubits by their matrix, however many gates there are", () => {
    const repeated = (...last) =>
      range(1500).flatMap((round) => {
        const [a, b] = [round % 5, (round + 1) % 5];
        return [at(h, [a]), at(t, [a]), ...last.map((gate) => gate(a, b))];
      });
    const plain = repeated((a, b) => at(cz, [a, b]));
    const hadamard = (_, b) => at(h, [b]);
    const spelt = repeated(hadamard, (a, b) => at(cx, [a, b]), hadamard);
    expect(compare(5, plain, spelt)).toMatchObject({ verdict: "proved", method: "unitary" });
  });

  it("calls random states a test, and finds a fault with them", () => {
    const [a, b] = tangled(13);
    expect(compare(13, a, b)).toMatchObject({ verdict: "tested", method: "states" });
    const faulty = compare(13, a, [...b, at(rz, [3], 1e-5)]);
    expect(faulty).toMatchObject({ verdict: "different", method: "states" });
  });

  it("is undecided when no method reaches, or when it is stopped", () => {
    const [a, b] = tangled(30);
    expect(compare(30, a, b)).toMatchObject({
      verdict: "undecided",
      reason: expect.stringMatching(/30 qubits/),
    });
    const stopped = compare(40, ladder(40), lowered(40), 0, { signal: { aborted: true } });
    expect(stopped).toMatchObject({
      verdict: "undecided",
      reason: "it was interrupted",
      stop: "aborted",
    });
  });

  it("compares wide circuits between their measurements", () => {
    const middle = [
      at(measure, [5, 30]),
      at(conditional(x, 1), [30, 6], { equals: 1n }),
      at(reset, [5]),
    ];
    const a = [...ladder(30), ...middle, ...ladder(30)];
    expect(compare(30, a, [...lowered(30), ...middle, ...lowered(30)], 1).verdict).toBe("proved");
    expect(compare(30, a, [...middle, ...ladder(30), ...ladder(30)], 1).verdict).toBe("different");
  });

  it("samples channels that are too large to prove", () => {
    const before = [...ladder(7), at(h, [0])];
    const a = [...before, at(measure, [0, 7])];
    const withGate = (op) => compare(7, a, [...a, at(op, [0])], 1);
    expect(withGate(z)).toMatchObject({ verdict: "tested", method: "channel" });
    expect(withGate(x)).toMatchObject({ verdict: "different", method: "channel" });
    expect(compare(7, a, before, 1).verdict).toBe("different");
  });

  it("assumes nothing of an opaque gate, and ignores barriers", () => {
    const magic = (angle) => at(opaque("magic", 1, 1), [0], angle);
    const a = [at(t, [0]), at(t, [0]), magic(1), at(cz, [0, 1])];
    const b = [at(s, [0]), at(barrier(2), [0, 1]), magic(1), at(cz, [1, 0])];
    expect(compare(2, a, b).verdict).toBe("proved");
    expect(compare(2, a, b.with(2, magic(2))).verdict).toBe("undecided");
    expect(compare(2, a, [magic(1), at(s, [0]), at(cz, [0, 1])]).reason).toMatch(/"magic"/);
  });

  it("pairs lines by name or position, and follows crossed outputs", () => {
    const crossed = program({ a: qubit, b: qubit }, ({ a, b }) => ({ a: b, b: a }));
    const reordered = program({ b: qubit, a: qubit }, ({ a, b }) => ({ a, b }));
    const straight = program({ a: qubit, b: qubit }, ({ a, b }) => ({ a, b }));
    expect(verifyQuantum(crossed, build(2, [at(gates.swap, [0, 1])])).verdict).toBe("proved");
    expect(verifyQuantum(straight, reordered).verdict).toBe("proved");
    expect(verifyQuantum(straight, crossed).verdict).toBe("different");
    expect(() => verifyQuantum(straight, build(3, []))).toThrow(/has 2 qubits.*second 3/);
  });

  it.skipIf(!corpus)(
    "proves each Toffoli circuit against its Clifford+T form",
    () => {
      const read = (...parts) => readQasm(readFileSync(corpusFile("nam", ...parts), "utf8"));
      for (const file of readdirSync(corpusFile("nam", "toffoli"))) {
        const [a, b] = [read("toffoli", file), read("clifford-t", file)];
        expect(verifyQuantum(a, b).verdict, file).toBe("proved");
        const { operations } = listingOf(b);
        const faulty = build(b.inputs.length, operations.toSpliced(operations.length >> 1, 1));
        expect(verifyQuantum(a, faulty).verdict, file).toBe("different");
      }
    },
    60_000,
  );
});
