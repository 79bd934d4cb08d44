import fc from "fast-check";
import { add, neg } from "portloom/math";
import { defineOp, defineType, delay, feedback, types } from "portloom/program";
import { findMatches, rule } from "portloom/rewrite";
import { arbitraryProgram, checkRule } from "portloom/testing";
import { expect, test } from "vitest";
import { agents, app, erase, identity, interactions } from "../../rewrite/test/combinators.js";

const selfLoop = rule("self loop", { from: (a) => app(identity(), a), to: (a) => a });
const signal = defineType({ name: "signal", values: [false, true], cyclic: true });
const both = defineOp({
  name: "both",
  inputs: [signal, signal],
  outputs: [signal],
  run: (a, b) => a && b,
});

function loop(type, through) {
  const [back, close] = feedback(type);
  const result = through(back);
  close(result);
  return result;
}

test("left sides with loops and sinks are planted in random programs", () => {
  const rules = [selfLoop, ...interactions];
  const seen = new Set();
  const note = (subject) => {
    for (const match of findMatches(subject, rules)) seen.add(match.rule);
  };
  fc.assert(fc.property(arbitraryProgram(agents, { rules }), note), { numRuns: 200 });
  expect(seen.size).toBe(rules.length);
});

test("a rule of a net is undecided without a judge, and is judged with one", () => {
  const judge = (before, after) => ({
    verdict: before.count(erase) === after.count(erase) ? "proved" : "different",
  });
  const eraseNil = interactions.find(({ name }) => name === "erase nil");
  for (const [subject, verdict] of [
    [selfLoop, "proved"],
    [eraseNil, "different"],
  ]) {
    expect(checkRule(subject, { runs: 10 }).message).toMatch(/could not be checked.*judge/);
    expect(checkRule(subject, { runs: 10, judge }).verdict).toBe(verdict);
  }
});

test("a loop that cannot be run decides nothing, unless the rule made it", () => {
  const latch = (a) => loop(signal, (back) => both(back, a));
  expect(checkRule(rule("open", { from: latch, to: (a) => a }), { runs: 10 })).toMatchObject({
    verdict: "undecided",
    message: expect.stringMatching(/form a loop: both.*judge/),
  });
  expect(checkRule(rule("tie", { from: (a) => both(a, a), to: latch }))).toMatchObject({
    verdict: "different",
    message: expect.stringMatching(/fails after, but not before.*form a loop/),
  });
});

test("a loop through a delay is run for some steps", () => {
  const total = (plus) => (a) => loop(types.number, (sum) => plus(delay(types.number)(0, sum), a));
  const verdictOf = (to) => checkRule(rule("sum", { from: total(add), to }), { runs: 10 }).verdict;
  expect(verdictOf(total((a, b) => add(b, a)))).toBe("tested");
  expect(verdictOf(total((a, b) => add(neg(a), b)))).toBe("different");
});

test("a rule that rewrites a bare effect is not passed for want of anything to compare", () => {
  const print = defineOp({
    name: "print",
    impure: true,
    inputs: [types.number],
    outputs: [],
    run: () => {},
  });
  const wrong = rule("drop the sign", {
    from: (a) => print(neg(a)) ?? [],
    to: (a) => print(a) ?? [],
  });
  for (const subject of [wrong, [wrong]]) {
    expect(checkRule(subject, { runs: 10 })).toMatchObject({
      verdict: "undecided",
      message: expect.stringMatching(/print has an effect and no output/),
    });
  }
});
