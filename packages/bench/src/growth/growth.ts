import { median } from "../measure.js";

/** The most that time and memory may grow with ten times the size. */
export const TARGET = 15;

/** Some subjects of one size, to be worked on one after another. */
export interface Batch {
  readonly size: number;
  readonly copies: number;
}

/** A batch of one of the cases. */
export interface Request extends Batch {
  readonly group: string;
  readonly index: number;
}

/** Gives the mean cost of a batch. */
type Runner = (batch: Batch) => Promise<Usage>;

/** CPU time, and all bytes allocated, whether they were kept or not. */
export interface Usage {
  readonly milliseconds: number;
  readonly bytes: number;
}

/** How many times more a subject of `size` costs than one of a tenth of it, and what it costs. */
export interface Growth {
  readonly time: number;
  readonly memory: number;
  readonly size: number;
  readonly large: Usage;
}

/** Below these, a figure is the noise of measuring, and counts as this much. */
const LEAST: Usage = { milliseconds: 0.05, bytes: 8192 };
/** Growth up to this is taken as it is. More may be noise, so it is measured again. */
const CLEAR = 13;
/** Growth past this is no noise if it shows twice. */
const RUNAWAY = 40;
/** A trial that costs less than this can run at full size even if it is a square. */
const COSTLY: Usage = { milliseconds: 30, bytes: 10e6 };
/** A narrow miss is judged at sizes this many times larger. */
const FURTHER = 4;
/**
 * An array that doubles is 8 or 16 times as long at ten times the size. At most one of these sizes
 * meets the 16, so their median leaves it out.
 */
const SPREAD = [0.8, 1, 1.25];

/** Compares the cost at `size` with that at ten times as much. A rough figure is not checked. */
export async function growthOf(run: Runner, size: number, isRough = false): Promise<Growth> {
  // A trial at a tenth warms the code up, and keeps a plain square from running at full size.
  const trial = await quickly(run, Math.ceil(size / 10));
  const isCostly =
    trial.large.milliseconds > COSTLY.milliseconds || trial.large.bytes > COSTLY.bytes;
  if (worstOf(trial) > RUNAWAY && isCostly) return trial;
  const first = await quickly(run, size);
  if (isRough || !isBetween(first, CLEAR, RUNAWAY)) return first;
  const second = await carefully(run, size);
  // A cost that steps up once, as when a table outgrows its first block, fades further on.
  // A square only gets plainer.
  return isBetween(second, TARGET, RUNAWAY) ? carefully(run, FURTHER * size) : second;
}

function isBetween(growth: Growth, least: number, most: number): boolean {
  return worstOf(growth) > least && worstOf(growth) <= most;
}

async function quickly(run: Runner, size: number): Promise<Growth> {
  const compare = comparison(run, size, 1);
  const growth = await compare();
  return worstOf(growth) > RUNAWAY ? compare() : growth;
}

/** One small subject has caches and the collector on its side. Ten take the room of a large one. */
async function carefully(run: Runner, size: number): Promise<Growth> {
  const comparisons = SPREAD.map((share) => comparison(run, Math.round(share * size), 10));
  const round = async (): Promise<Growth> => {
    const spread: Growth[] = [];
    for (const compare of comparisons) spread.push(await compare());
    const middle = (measure: "time" | "memory"): number => median(spread.map((at) => at[measure]));
    return { ...spread[1], time: middle("time"), memory: middle("memory") };
  };
  const growth = await round();
  // Only time is worth a second round, as memory hardly varies from run to run.
  return growth.time > CLEAR && growth.time <= RUNAWAY ? round() : growth;
}

/** Each call runs both sizes again, and compares the least that they have cost so far. */
function comparison(run: Runner, size: number, copies: number): () => Promise<Growth> {
  let small: Usage | undefined;
  let large: Usage | undefined;
  return async () => {
    // A disturbed small run would hide growth, and a single one is cheap enough to repeat.
    if (copies === 1) small = lesser(await run({ size, copies }), small);
    large = lesser(await run({ size: 10 * size, copies: 1 }), large);
    small = lesser(await run({ size, copies }), small);
    const [time, memory] = [large.milliseconds / small.milliseconds, large.bytes / small.bytes];
    return { time, memory, size: 10 * size, large };
  };
}

export function worstOf({ time, memory }: Pick<Growth, "time" | "memory">): number {
  return Math.max(time, memory);
}

function lesser(a: Usage, b: Usage = a): Usage {
  const least = (measure: keyof Usage): number =>
    Math.max(LEAST[measure], Math.min(a[measure], b[measure]));
  return { milliseconds: least("milliseconds"), bytes: least("bytes") };
}
