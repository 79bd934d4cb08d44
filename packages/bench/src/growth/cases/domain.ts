import { comparePrograms } from "portloom/domain";
import { neg } from "portloom/math";
import { type Case, over } from "../case.js";
import { programsOf } from "./programs.js";

export const domainCases: Case[] = over(
  programsOf((x) => neg(x)),
  { "comparePrograms: 16 rows": (program) => comparePrograms(program, program, { vectors: 16 }) },
);
