import type { Random } from "portloom/core";
import type { Verdict } from "portloom/program";

/** For each input and each output of one `Aig`, the position of its partner in another. */
export interface Partners {
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

/** A vector on which two circuits differ, by the positions of the first one's terminals. */
export interface Difference {
  /** 0 or 1 for each input. */
  readonly inputs: readonly number[];
  readonly output: number;
  /** That output's value in the first circuit. */
  readonly value: boolean;
}

/** What one way of comparing two circuits came to. */
export interface Finding {
  readonly verdict: Verdict;
  readonly method: "exhaustive" | "sampled" | "sat" | "induction";
  readonly difference?: Difference;
}

/** How far `verifyCircuits` has come. */
export interface VerifyCircuitsProgress {
  readonly seconds: number;
  /** How many vectors have been simulated. */
  readonly vectors: number;
  /** How many gates have been proved equal to others. */
  readonly merged: number;
}

/** What the ways of comparing share during one verification. */
export interface Inquiry {
  readonly random: Random;
  readonly proceed: () => boolean;
  readonly tally: { vectors: number; merged: number };
}
