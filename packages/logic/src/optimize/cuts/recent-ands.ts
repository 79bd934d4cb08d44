import { ABSENT, isAbsent, type Literal } from "../../network/literal.js";
import type { Network } from "../../network/network.js";

const SLOTS = 1024;
const SLOT_FIELDS = 4;

/** The latest answers of `Network.find`, since neighbouring cuts ask for the same gates. */
export class RecentAnds {
  /** Two literals, the era in which they were looked up, and their AND. */
  private readonly slots = new Int32Array(SLOT_FIELDS * SLOTS);
  private era = 1;

  constructor(private readonly network: Network) {}

  /** Call it after any edit of the network. */
  forget(): void {
    this.era++;
  }

  find(a: Literal, b: Literal): Literal {
    const low = Math.min(a, b);
    if (isAbsent(low)) return ABSENT;
    const high = Math.max(a, b);
    const { slots, era } = this;
    const at = SLOT_FIELDS * ((Math.imul(low, 97) + high) & (SLOTS - 1));
    if (slots[at] !== low || slots[at + 1] !== high || slots[at + 2] !== era) {
      slots[at] = low;
      slots[at + 1] = high;
      slots[at + 2] = era;
      slots[at + 3] = this.network.find(a, b);
    }
    return slots[at + 3];
  }
}
