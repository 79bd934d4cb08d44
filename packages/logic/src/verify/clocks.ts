import type { Program } from "portloom/program";
import type { Latch } from "../latches.js";
import { listNames } from "../wording.js";
import { type Both, ORDINALS } from "./match.js";

/**
 * A latch and its clock. A clock that is an input is given as the position of that input (or its partner) in
 * the second circuit, so that paired clocks compare equal.
 */
interface Timing {
  readonly latch: Latch;
  readonly clock: number | string | undefined;
}

const TRIGGER_WORDS = {
  re: "clocked by the rising edge of",
  fe: "clocked by the falling edge of",
  ah: "transparent at the high level of",
  al: "transparent at the low level of",
  as: "asynchronous, under",
} as const;

/**
 * How the latches of two circuits are clocked. A latch that states no trigger, as in AIGER and
 * bench, is a flip-flop on the rising edge of the one clock.
 */
export class Clocking {
  private readonly timings: Both<Timing[]>;
  /** If all latches of both circuits share one clock edge, the latch that describes it best. */
  private readonly common: Latch | undefined;

  constructor(
    private readonly circuits: Both<Program>,
    latches: Both<readonly Latch[]>,
    inputPartners: readonly number[],
  ) {
    const timingsOf = (which: number): Timing[] => {
      const positions = new Map<string | undefined, number>(
        circuits[which].inputs.map(({ name }, at) => [name, which === 0 ? inputPartners[at] : at]),
      );
      return latches[which].map((latch) => ({
        latch,
        clock: positions.get(latch.clock) ?? latch.clock,
      }));
    };
    this.timings = [timingsOf(0), timingsOf(1)];
    const all = this.timings.flat();
    const model = all.find(({ clock }) => clock !== undefined) ?? all.find(isStated) ?? all[0];
    const hasOneClock = all.every(({ clock }) => clock === undefined || clock === model.clock);
    this.common = hasOneClock && oddLatch(all) === undefined ? model.latch : undefined;
  }

  /** Whether one edge of one clock drives every latch of both circuits. */
  get hasOneClock(): boolean {
    return this.common !== undefined;
  }

  /** What any verdict on these circuits takes for granted about their clocks. */
  get assumptions(): string[] {
    const sentences: string[] = [];
    const all = this.timings.flat();
    if (this.common === undefined) {
      sentences.push(
        "The latches do not share one clock edge. Each was clocked once a step, so races and glitches were not checked.",
      );
    } else if (all.some((timing) => !areAlike(timing, all[0]))) {
      sentences.push(
        `A latch that names no clock was taken to be like the others: ${describe(this.common)}.`,
      );
    }
    const read = this.circuits.flatMap((circuit, which) => {
      const clocks = new Set(this.timings[which].map(({ latch }) => latch.clock));
      return circuit.inputs
        .filter(({ name, port }) => clocks.has(name) && circuit.graph.portLink(port) !== undefined)
        .map(({ name }) => name);
    });
    if (read.length > 0) {
      sentences.push(
        `The clock ${listNames([...new Set(read)])} is also read as data, and there it was taken for an input like any other.`,
      );
    }
    return sentences;
  }

  /** Why paired latches may not take their inputs at the same moments, if that is so. */
  mismatch(partners: readonly number[]): string | undefined {
    if (this.common !== undefined) return undefined;
    const [ours, theirs] = this.timings;
    const pairs = ours
      .map((timing, at) => [timing, theirs[partners[at]]])
      .filter(([a, b]) => !areAlike(a, b));
    const worst = pairs.find(([a, b]) => triggerOf(a) !== triggerOf(b)) ?? pairs.at(0);
    if (worst === undefined) return undefined;
    const [a, b] = worst.map(({ latch }) => latch);
    const clocks = this.timings.map((list) => new Set(list.map(({ clock }) => clock)).size);
    const several = clocks.findIndex((count) => count > 1);
    const aside = several < 0 ? "" : `, and the ${ORDINALS[several]} has ${clocks[several]} clocks`;
    return `the latches are not clocked alike: ${JSON.stringify(a.name)} is ${describe(a)} in the first, ${JSON.stringify(b.name)} is ${describe(b)} in the second${aside}`;
  }

  /** The reason, if any, why a circuit cannot be simulated by clocking every latch once a step. */
  get irregularity(): string | undefined {
    for (const [which, timings] of this.timings.entries()) {
      const odd = oddLatch(timings);
      if (odd === undefined) continue;
      return `in the ${ORDINALS[which]}, ${JSON.stringify(odd.name)} is ${describe(odd)}, which runs of whole cycles cannot show`;
    }
    return undefined;
  }
}

function triggerOf({ latch }: Timing): keyof typeof TRIGGER_WORDS {
  return latch.trigger ?? "re";
}

function isStated({ latch }: Timing): boolean {
  return latch.trigger !== undefined;
}

function areAlike(a: Timing, b: Timing): boolean {
  return a.latch.trigger === b.latch.trigger && a.clock === b.clock;
}

/** The first latch that is not a flip-flop on the same edge as the first. */
function oddLatch(timings: readonly Timing[]): Latch | undefined {
  const edge = timings.length > 0 && triggerOf(timings[0]) === "fe" ? "fe" : "re";
  return timings.find((timing) => triggerOf(timing) !== edge)?.latch;
}

function describe({ trigger, clock }: Latch): string {
  if (trigger === undefined) return "a flip-flop on an implicit clock";
  return `${TRIGGER_WORDS[trigger]} ${clock === undefined ? "an unnamed clock" : JSON.stringify(clock)}`;
}
