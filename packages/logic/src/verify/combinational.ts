import { groupBits, type Program } from "portloom/program";
import { lower, raise } from "../aig.js";
import { claimName, latchesOf } from "../latches.js";
import { propertiesOf } from "../properties.js";
import type { Finding, Inquiry, Partners } from "../prove/finding.js";
import { Miter } from "../prove/miter.js";
import { planTrial, simulateBoth } from "../prove/simulation.js";
import type { Both } from "./match.js";

/** Sweeps to try before long simulation. They settle most pairs that share some structure. */
const QUICK_ROUNDS = 2;
/** For a proof, trying every vector is worth this many times the work of sampling. */
const PROOF_PATIENCE = 64;

/** Compares the gates of two circuits, with their latches cut open into inputs and outputs. */
export function compareLogic(
  circuits: Both<Program>,
  partners: Partners,
  { prove, vectors }: { readonly prove?: boolean; readonly vectors?: number },
  inquiry: Inquiry,
): Finding {
  const [a, b] = circuits.map(logicOf);
  const usual = planTrial(a, b, vectors);
  if (!prove || usual.method === "exhaustive") return simulateBoth(a, b, partners, usual, inquiry);
  const miter = Miter.of(lower(a), lower(b), partners, inquiry);
  const attempts = [
    () => miter.sample(groupBits(a.inputs)),
    () => miter.prove(QUICK_ROUNDS),
    () => simulateBoth(a, b, partners, planTrial(a, b, vectors, PROOF_PATIENCE), inquiry),
  ];
  for (const attempt of attempts) {
    const found = attempt();
    if (found.verdict === "proved" || found.verdict === "different") return found;
  }
  return miter.prove(Number.POSITIVE_INFINITY);
}

/** A circuit of gates alone, in which latches and properties have become terminals. */
function logicOf(circuit: Program): Program {
  const latches = latchesOf(circuit);
  if (latches.length === 0 && propertiesOf(circuit).length === 0) return circuit;
  const aig = lower(circuit);
  const taken = new Set<string>();
  return raise(aig, {
    input: [...circuit.inputs, ...latches].map(({ name }, position) =>
      claimName(taken, taken.has(name) ? `${name}_${position}` : name),
    ),
    output: Array.from(aig.outputs, (_, position) => String(position)),
  });
}
