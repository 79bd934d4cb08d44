import type { Random } from "portloom/core";
import type { Strategy } from "portloom/rewrite";
import type { PassOptions } from "../network/sweep.js";
import { mergeEquivalent } from "../prove/merge.js";
import { balance } from "./balance.js";
import { rewriteCuts } from "./cuts/rewrite-cuts.js";
import { refactor } from "./refactor/refactor.js";
import { resubstitute } from "./resub/resubstitute.js";

/** How an effort starts, and how long it repeats its rounds. A round costs one credit for each AND. */
export interface Persistence {
  /** Whether the opening reshapes too, since a large circuit may get no round. */
  readonly reshapesAtOnce: boolean;
  /** The rounds that run whatever they cost. */
  readonly fewestRounds: number;
  /** The credit at the start, which buys a small circuit many rounds. */
  readonly allowance: number;
  /** The credit that a round earns, times the share of the ANDs that it removed. */
  readonly reward: number;
  /** The share of the ANDs that a round must remove to be of use. */
  readonly leastGain: number;
  /** How many rounds in a row may be of no use. The opening counts as one. */
  readonly patience: number;
}

/** The passes that run first. Unless it `reshapes`, they make only moves that gain at once. */
export function opening(options: PassOptions, reshapes: boolean): Strategy[] {
  const reshaping = { ...options, zeroGain: true };
  return [
    balance(options),
    mergeEquivalent(options),
    resubstitute(reshapes ? { ...reshaping, cutSize: 10 } : options),
    rewriteCuts(reshapes ? reshaping : options),
    refactor({ ...options, cutSize: 8 }),
  ];
}

/** Reshapes the circuit at no cost in size, and then looks for gains with don't-cares. */
export function round(options: PassOptions, index: number, random: Random): Strategy[] {
  const reshaping = { ...options, zeroGain: true };
  const cutSize = [10, 8, 12][index % 3];
  return [
    balance(options),
    resubstitute({
      ...reshaping,
      cutSize,
      fanoutSize: index % 2 === 0 ? 0 : 4,
      seed: random.bits(),
    }),
    rewriteCuts(reshaping),
    refactor(reshaping),
    resubstitute({ ...options, cutSize: Math.min(cutSize + 2, 12), maxNewNodes: 3, fanoutSize: 8 }),
  ];
}

/** The efforts that run passes. "fast" runs none. */
export const EFFORTS: ReadonlyMap<string, Persistence> = new Map([
  [
    "default",
    {
      reshapesAtOnce: true,
      fewestRounds: 0,
      allowance: 4000,
      reward: 30_000,
      leastGain: 0.02,
      patience: 1,
    },
  ],
  [
    "max",
    {
      reshapesAtOnce: false,
      fewestRounds: 2,
      allowance: 30_000,
      reward: 600_000,
      leastGain: 0,
      patience: 12,
    },
  ],
]);
