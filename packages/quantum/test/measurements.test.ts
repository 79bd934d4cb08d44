import fc from "fast-check";
import { Budget, Random } from "portloom/core";
import { gates, measure, readQasm, reset, verifyQuantum } from "portloom/quantum";
import { describe, expect, it } from "vitest";
import { stepsOf } from "../src/simulate/steps.js";
import { compareStates, compareUnitary } from "../src/verify/dense.js";
import { Allowance } from "../src/verify/finding.js";
import { compareAmplitudes, compareTrace } from "../src/verify/symbolic.js";
import { anyGate, anyOperation, at, build, differOn, range, tangled } from "./dense-model.js";

const { h, x, t, cx, cp, rz, rzz, swap } = gates;
const GENERIC = [
  [0.9, 0.4],
  [1.21, 1.23],
  [1.52, 2.06],
];
const phases = anyGate(3, ["z", "t", "rz", "cz", "cp", "rzz", "ccz"]);

/** Idle qubits put a circuit past what can be compared branch by branch. */
const WIDE = 24;
function widened(qubits, operations) {
  const moved = (line) => (line < qubits ? line : line - qubits + WIDE);
  return build(
    WIDE,
    operations.map(({ op, lines, data }) => at(op, lines.map(moved), data)),
    2,
  );
}

/** Compares a circuit with one that has a fault planted in it, which may do no harm. */
function verdictsAgainstModel(qubits, pairs) {
  const counts = { proved: 0, tested: 0, different: 0, undecided: 0 };
  const property = fc.property(pairs, ([a, b]) => {
    const { verdict, counterexample } = verifyQuantum(widened(qubits, a), widened(qubits, b));
    const differ = range(4).some((c) =>
      differOn(qubits, a, b, [...GENERIC.slice(0, qubits), c & 1, c >> 1]),
    );
    expect(["undecided", differ ? "different" : "proved"]).toContain(verdict);
    if (counterexample) {
      const inputs = Object.values(counterexample.inputs).toSpliced(qubits, WIDE - qubits);
      expect(differOn(qubits, a, b, inputs)).toBe(true);
    }
    counts[verdict]++;
  });
  fc.assert(property, { numRuns: 200 });
  expect(Math.min(counts.proved, counts.different)).toBeGreaterThan(0);
  return counts;
}

const planted = (operation, fault, ending = fc.constant([])) =>
  fc
    .tuple(
      fc.array(operation, { maxLength: 4 }),
      fault,
      fc.array(operation, { maxLength: 2 }),
      ending,
    )
    .map(([before, fault, after, end]) => [
      [...before, ...after, ...end],
      [...before, fault, ...after, ...end],
    ]);

describe("against the model, on wide circuits", () => {
  it("final measurements are always decided", () => {
    const ending = fc
      .shuffledSubarray(range(3), { minLength: 1, maxLength: 2 })
      .map((qubits) => qubits.map((q, bit) => at(measure, [q, 3 + bit])));
    const pairs = planted(anyGate(3), fc.oneof(phases, anyGate(3)), ending);
    expect(verdictsAgainstModel(3, pairs).undecided).toBe(0);
  });

  it("measurements, resets and conditions anywhere get no wrong verdict", () => {
    // A last reset keeps a planted measurement from changing which qubit is read out.
    const pairs = planted(anyOperation(2), anyOperation(2), fc.constant([at(reset, [0])]));
    verdictsAgainstModel(2, pairs);
  });

  it("every method ignores just the phases of measured qubits", () => {
    const lists = fc.array(fc.oneof(phases, phases, anyGate(3)), { minLength: 1, maxLength: 3 });
    const property = fc.property(lists, fc.subarray(range(3), { minLength: 1 }), (list, read) => {
      const ending = read.map((q) => at(measure, [q, 3]));
      const differ = differOn(3, ending, [...list, ...ending], GENERIC);
      const miter = {
        lines: range(3),
        measured: range(3).map((q) => read.includes(q)),
        steps: list.flatMap(({ op, data, lines }) => stepsOf(op, data, lines)),
      };
      for (const method of [compareUnitary, compareTrace, compareStates, compareAmplitudes]) {
        const finding = method(miter, new Allowance(1e-8, new Random(1), new Budget({})));
        if (
          finding === undefined ||
          (finding.least === 0 && method === compareTrace && finding.most > 1)
        )
          continue;
        expect([finding.least > 1e-8, finding.likely > 1e-8], method.name).toEqual([
          differ,
          differ,
        ]);
      }
    });
    fc.assert(property, { numRuns: 150 });
  });
});

describe("final measurements", () => {
  const N = 30;
  const readOut = (order = range(N)) => order.map((q, bit) => at(measure, [q, N + bit]));
  const compare = (a, b) => verifyQuantum(build(N, a, N), build(N, b, N));
  const ghz = [at(h, [0]), ...range(N - 1).map((q) => at(cx, [q, q + 1]))];
  const [knotted] = tangled(N);

  it.each([1, 15, N - 1])("show a cx that is turned round at gate %i, from all zeros", (index) => {
    const faulty = ghz.with(index, at(cx, ghz[index].lines.toReversed()));
    const { verdict, counterexample } = compare([...ghz, ...readOut()], [...faulty, ...readOut()]);
    expect(verdict).toBe("different");
    expect(new Set(Object.values(counterexample.inputs))).toEqual(new Set([0]));
  });

  it("show a wrong gate at either end of a circuit that no path sum reduces", () => {
    for (const faulty of [
      [at(x, [0]), ...knotted],
      [...knotted, at(x, [N - 1])],
    ]) {
      expect(compare([...knotted, ...readOut()], [...faulty, ...readOut()]).verdict).toBe(
        "different",
      );
    }
  });

  it("hide phases on the qubits that they measure, and no others", () => {
    const turns = range(N - 1).flatMap((q) => [
      at(t, [q]),
      at(cp, [q, q + 1], 0.4),
      at(rzz, [q, q + 1], q),
    ]);
    const hidden = compare([...knotted, ...readOut()], [...knotted, ...turns, ...readOut()]);
    expect(hidden.verdict).toBe("proved");
    expect(hidden.assumptions.join(" ")).toMatch(/phases just before them are ignored/);
    const most = readOut().slice(1);
    expect(compare([...ghz, ...most], [...ghz, at(t, [0]), ...most]).verdict).toBe("different");
  });

  it("and those in the middle hide phases too", () => {
    const around = (...middle) => [...ghz, ...middle, ...readOut(), at(reset, [4]), ...ghz];
    expect(compare(around(), around(at(rz, [7], 0.3))).verdict).toBe("proved");
  });

  it("may follow the qubits through a router's swaps", () => {
    const swaps = fc.array(fc.tuple(fc.nat(knotted.length - 1), fc.nat(N - 2), fc.boolean()), {
      minLength: 1,
    });
    const property = fc.property(swaps, fc.constantFrom(0, 10), (list, unread) => {
      const places = range(N);
      const routed = knotted.flatMap(({ op, lines, data }, index) => {
        const inserted = list
          .filter(([when]) => when === index)
          .flatMap(([, q, isLowered]) => {
            const pair = [places[q], places[N - 1]];
            [places[N - 1], places[q]] = pair;
            return isLowered
              ? [pair, pair.toReversed(), pair].map((both) => at(cx, both))
              : at(swap, pair);
          });
        return [
          ...inserted,
          at(
            op,
            lines.map((q) => places[q]),
            data,
          ),
        ];
      });
      fc.pre(places.some((place, q) => q >= unread && place !== q));
      const result = compare(
        [...knotted, ...readOut().slice(unread)],
        [...routed, ...readOut(places).slice(unread)],
      );
      expect(result.verdict).toBe("proved");
      expect(result.assumptions.join(" ")).toMatch(/where a qubit ends was not compared/);
    });
    fc.assert(property, { numRuns: 15 });
  });

  it("differ if they are crossed, repeated or left out", () => {
    const crossed = readOut([1, 0, ...range(N).slice(2)]);
    for (const ending of [crossed, readOut(range(N).with(1, 0)), readOut().slice(0, -1)]) {
      expect(compare([...ghz, ...readOut()], [...ghz, ...ending]).verdict).toBe("different");
    }
  });

  it("need not be final in both circuits", () => {
    const a = [...ghz, ...readOut()];
    expect(compare(a, [...a, at(x, [3]), at(x, [3])]).verdict).toBe("proved");
    expect(compare(a, [...a, at(x, [3])]).verdict).toBe("different");
  });
});

describe("assumptions", () => {
  const compare = (...texts) =>
    verifyQuantum(...texts.map((text) => readQasm(`include "qelib1.inc"; ${text}`)));

  it("a register that both have pairs by name, whatever the others are called", () => {
    const a = "qreg a[1]; qreg b[1]; creg c[1]; x a;";
    expect(compare(a, "qreg b[1]; qreg a[1]; creg meas[1]; x b;").verdict).toBe("different");
    const { verdict, assumptions } = compare(a, "qreg b[1]; qreg z[1]; creg c[1]; x z;");
    expect(verdict).toBe("proved");
    expect(assumptions.at(-1)).toMatch(/paired in order: a\[0\] with z\[0\]\.$/);
  });

  it("registers that were joined into one pair in order", () => {
    expect(compare("qreg anc[1]; qreg q[2]; x anc;", "qreg q[3]; x q[0];").verdict).toBe("proved");
  });

  it.each([
    ["barrier q;", /Barriers .* ignored/],
    ["id q;", /idle gates are ignored/],
    ["opaque magic a; if(c==1) magic q;", /opaque gate .* same in both .*: magic\./],
    ["reset q;", /resets are taken as ideal/],
  ])("%s is mentioned only where it is used", (statement, sentence) => {
    const said = (body) =>
      compare(...[0, 1].map(() => `qreg q[1]; creg c[1]; ${body}`)).assumptions.join(" ");
    expect(said(statement)).toMatch(sentence);
    expect(said("h q;")).not.toMatch(sentence);
  });
});
