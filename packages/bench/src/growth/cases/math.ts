import { abs, add, algebraicRules, constant, exactRules, exp, mul, neg, sub } from "portloom/math";
import { program, types } from "portloom/program";
import { type Case, over } from "../case.js";
import { chainOf, combOf, programsOf } from "./programs.js";
import { throughout } from "./rewrite.js";

const allRules = [...exactRules, ...algebraicRules];

export const mathCases: Case[] = [
  ...over(
    programsOf((x, index) => sub(mul(x, constant(1)), neg(constant(index + 1)))),
    { "exactRules: identities": throughout(exactRules) },
  ),
  ...over(
    {
      chain: programsOf((x) => abs(neg(x))).chain,
      comb: combOf(
        (x) => x,
        (x) => neg(x),
      ),
    },
    { "exactRules: signs": throughout(exactRules) },
  ),
  ...over(
    programsOf((x, index) => add(add(x, constant(index + 1)), constant(0.5))),
    { "algebraicRules: gather constants": throughout(allRules) },
  ),
  ...over(
    {
      comb: (n) =>
        program({ x: types.number }, ({ x }) => ({
          y: chainOf(mul(x, x), n, (sum, index) => add(sum, mul(x, exp(constant(index / n))))),
        })),
      chain: programsOf((x, index) => mul(exp(x), exp(add(x, constant(index + 1))))).chain,
    },
    { "algebraicRules: factor": throughout(allRules) },
  ),
];
