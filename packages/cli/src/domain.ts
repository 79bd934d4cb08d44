import type { Program, Values } from "portloom/program";
import type { Effort, Report, RewriteOptions } from "portloom/rewrite";
import { CommandError } from "./failure.js";

/** What `optimize` is asked for. */
export interface OptimizeRequest extends RewriteOptions {
  readonly effort: Effort;
  readonly seed: number;
  readonly keepDepth?: boolean;
  readonly basis?: readonly string[];
  /** The path of a file of rules. */
  readonly rules?: string;
}

/** What `run` is asked for. */
export interface RunRequest {
  /** Inputs as they were typed. */
  readonly settings: ReadonlyMap<string, string>;
  readonly shots?: number;
  readonly seed: number;
}

/** What a comparison is asked for. */
export interface VerifyRequest {
  readonly seed: number;
  readonly prove?: boolean;
  /** How far apart two quantum circuits may be and still count as equal. */
  readonly tolerance?: number;
  /** Where a logic circuit's latches start if their reset is unknown. */
  readonly unknown?: 0 | 1;
  /** The most time to spend on a proof. */
  readonly seconds?: number;
  /** Whether it is the check after `optimize`, which should cost far less than the rewriting. */
  readonly brief?: boolean;
  /** Called now and then during long work. */
  readonly onProgress?: () => void;
}

/** What `run` found. */
export interface Outcome {
  readonly outputs: ReadonlyMap<string, unknown>;
  /** If present, `outputs` has the probability or count of each state of these registers. */
  readonly registers?: readonly string[];
  /** A circuit's property signals, if it has any. */
  readonly properties?: Values;
}

/** The flags that only one kind of circuit takes, by their names among a command's options. */
const SPECIAL_FLAGS = {
  basis: "quantum",
  rules: "quantum",
  shots: "quantum",
  tolerance: "quantum",
  keepDepth: "logic",
  init: "logic",
  unknown: "logic",
  latches: "logic",
  vcd: "logic",
} as const;

/** A flag that only some domains take. */
export type SpecialFlag = keyof typeof SPECIAL_FLAGS;

/** Inputs on which two programs differ. */
export interface Counterexample {
  /** What to give `run` for the first program, and for the second if its names differ. */
  readonly inputs: Values;
  readonly secondInputs?: Values;
  /** With state, the same for each step from the start. The last shows the difference. */
  readonly sequence?: readonly Values[];
  readonly secondSequence?: readonly Values[];
  /** The output that differs, and its value in each. Absent if one of the two runs failed. */
  readonly output?: string;
  /** Absent if `run` cannot show the difference, as with one of quantum phase. */
  readonly values?: readonly [a: unknown, b: unknown];
}

/** What comparing two programs found. */
export interface Comparison {
  readonly verdict: "proved" | "tested" | "different" | "undecided";
  readonly method: string;
  /** How many inputs were tried, if that is the method. */
  readonly vectors?: number;
  /** What was found, in words, if a count of vectors or a counterexample does not say it. */
  readonly reason?: string;
  /** What the verdict takes for granted or leaves out, each as a sentence. */
  readonly assumptions?: readonly string[];
  readonly pairing?: Readonly<
    Partial<Record<"inputs" | "outputs" | "latches", "name" | "position">>
  >;
  readonly counterexample?: Counterexample;
}

/** What the commands need from one kind of program. */
export interface Domain {
  readonly flags?: readonly SpecialFlag[];
  detect(program: Program): boolean;
  /** Its depth as the field counts it, and any other measures of cost. */
  stats(program: Program): { readonly depth: number; readonly [measure: string]: number };
  /** Rewrites the program in place. */
  optimize(program: Program, request: OptimizeRequest): Promise<Report>;
  run(program: Program, request: RunRequest): Outcome;
  verify(a: Program, b: Program, request: VerifyRequest): Comparison | Promise<Comparison>;
}

/** In the order they are asked. Each loads only when its turn comes. */
const SPECIAL_DOMAINS: readonly (() => Promise<Domain>)[] = [
  async () => (await import("./domains/logic.js")).logic,
  async () => (await import("./domains/quantum.js")).quantum,
];

/** The first domain that all the programs belong to. */
export async function domainOf(...programs: Program[]): Promise<Domain> {
  for (const loadDomain of SPECIAL_DOMAINS) {
    const domain = await loadDomain();
    if (programs.every((program) => domain.detect(program))) return domain;
  }
  return (await import("./domains/general.js")).general;
}

/** Refuses a flag that would have no effect in a domain. */
export function requireFlagsApply(
  { flags = [] }: Domain,
  options: Partial<Record<SpecialFlag, unknown>>,
): void {
  for (const [flag, kind] of Object.entries(SPECIAL_FLAGS) as [SpecialFlag, string][]) {
    if (options[flag] === undefined || flags.includes(flag)) continue;
    const typed = flag.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    throw new CommandError("bad-input", `--${typed} applies only to ${kind} circuits.`);
  }
}
