import { type Monomial, Polynomial, type Xor, xor } from "./polynomial.js";
import { Rounding } from "./rounding.js";
import { H, type Step, X } from "./steps.js";

const TURN = 2 * Math.PI;
const MOST_ENUMERATED = 2 ** 22;

/** A qubit's value in a basis state: a bit, either bit, or whatever an earlier qubit has. */
export type Start = 0 | 1 | undefined | { readonly sameAs: number };

/** How a variable y can be summed out: its terms are y * (`own` + `partner` / 2). */
interface Reduction {
  readonly variable: Monomial;
  readonly own: number;
  readonly partner: Xor;
  /** A variable that the equation `partner` = 0 can be solved for. */
  readonly pivot: Monomial | undefined;
  /** 0 if the reduction raises no degree, and otherwise a guess at the terms that it makes. */
  readonly cost: number;
}

/**
 * A number, written as sqrt(2) ** `scale` times the sum of exp(2 pi i `phase`) over all values of
 * the variables. The reductions are Elim, HH and omega from Matthew Amy, "Towards large-scale
 * functional verification of universal quantum circuits" (2018).
 */
export class PathSum {
  /** Minus infinity when the sum is zero. */
  scale = 0;
  private readonly phase: Polynomial;
  private readonly wires: Xor[];

  /** The mean of <x|steps|x> over the basis states x that agree with the bits given. */
  constructor(
    steps: readonly Step[],
    bits: readonly Start[],
    spend: (terms: number) => void,
    rounding: Rounding = new Rounding(),
  ) {
    this.phase = new Polynomial(spend, rounding);
    const starts: Xor[] = [];
    for (const bit of bits) {
      if (typeof bit === "object") starts.push(starts[bit.sameAs]);
      else if (bit !== undefined) starts.push(bit === 1 ? [""] : []);
      else {
        this.scale -= 2;
        starts.push([this.phase.addVariable()]);
      }
    }
    this.wires = [...starts];
    for (const step of steps) this.apply(step);
    // The sum of (-1) ** (y * v) over y is 2 where v is 0, and 0 elsewhere.
    for (const [qubit, start] of starts.entries()) {
      this.phase.addWhere(0.5, xor([...start, ...this.wires[qubit]]), this.phase.addVariable());
      this.scale -= 2;
    }
    this.reduce();
  }

  /** Whether no sum is left, so that the number's length is exactly sqrt(2) ** `scale`. */
  get isClosed(): boolean {
    return this.phase.uses.size === 0 || this.scale === Number.NEGATIVE_INFINITY;
  }

  /** The lengths of all paths together, which is what the error in `value` grows with. */
  get weight(): number {
    return 2 ** (this.scale / 2 + this.phase.uses.size);
  }

  /** The real and imaginary parts, if few enough variables are left to add up every path. */
  value(): [number, number] | undefined {
    if (this.scale === Number.NEGATIVE_INFINITY) return [0, 0];
    const { uses, coefficients } = this.phase;
    const paths = 2 ** uses.size;
    if (paths * uses.size > MOST_ENUMERATED) return undefined;
    this.phase.spend(paths / 4);
    const variables = [...uses.keys()];
    const turns = new Float64Array(paths);
    for (const [monomial, coefficient] of coefficients) {
      const set = monomial.split("").reduce((sum, y) => sum | (1 << variables.indexOf(y)), 0);
      turns[set] = coefficient;
    }
    // A path's phase is the sum of the coefficients of its subsets.
    for (let bit = 1; bit < paths; bit *= 2) {
      for (let path = bit; path < paths; path = (path + 1) | bit) {
        turns[path] = (turns[path] + turns[path ^ bit]) % 1;
      }
    }
    const total = (part: (angle: number) => number): number =>
      2 ** (this.scale / 2) * sumInPairs(turns.map((turn) => part(TURN * turn)));
    return [total(Math.cos), total(Math.sin)];
  }

  private apply({ matrix: m, target, controls }: Step): void {
    const { wires, phase } = this;
    if (m === H && controls.length === 0) {
      this.hadamard(target);
      return;
    }
    const enabled = controls.reduce<Xor>((all, control) => phase.and(all, wires[control]), [""]);
    if (m === X && controls.length <= 1) {
      phase.spend(wires[target].length);
      wires[target] = xor([...wires[target], ...enabled]);
      return;
    }
    const rotate = (turns: number): void =>
      phase.addWhere(turns, phase.and(enabled, wires[target]));
    const argument = (at: number): number => Math.atan2(m[at + 1], m[at]) / TURN;
    const [cosine, sine] = [Math.hypot(m[0], m[1]), Math.hypot(m[2], m[3])];
    // An entry this small is taken for zero.
    if (Math.min(sine, cosine) < 1e-14) phase.rounding.drift += 2 * Math.min(sine, cosine);
    if (sine < 1e-14) {
      phase.addWhere(argument(0), enabled);
      rotate(argument(6) - argument(0));
      return;
    }
    // Euler angles: any matrix is a phase times rotate, H, rotate, H, rotate.
    const tilt = (2 * Math.atan2(sine, cosine)) / TURN;
    const common = cosine < 1e-14 ? argument(2) + 0.25 : argument(0);
    phase.addWhere(common - tilt / 2, enabled);
    rotate(argument(2) - common + 0.25);
    this.hadamard(target);
    rotate(tilt);
    this.hadamard(target);
    rotate(argument(4) - common + 0.25);
  }

  private hadamard(qubit: number): void {
    const variable = this.phase.addVariable();
    this.phase.addWhere(0.5, this.wires[qubit], variable);
    this.wires[qubit] = [variable];
    this.scale--;
  }

  /** Makes every linear reduction before the cheapest other one, which keeps the degree low. */
  private reduce(): void {
    const { changed, uses } = this.phase;
    const costly = new Map<Monomial, number>();
    while (!this.isClosed) {
      for (const variable of changed) {
        changed.delete(variable);
        costly.delete(variable);
        const reduction = this.reductionOf(variable);
        if (reduction?.cost === 0) this.sumOut(reduction);
        else if (reduction !== undefined) costly.set(variable, reduction.cost);
      }
      this.phase.spend(costly.size / 8);
      let [cheapest, least] = ["", Number.POSITIVE_INFINITY];
      for (const [variable, cost] of costly) {
        if (!uses.has(variable)) costly.delete(variable);
        else if (cost < least) [cheapest, least] = [variable, cost];
      }
      if (cheapest === "") return;
      this.sumOut(this.reductionOf(cheapest) as Reduction);
    }
  }

  private reductionOf(variable: Monomial): Reduction | undefined {
    const { uses, coefficients } = this.phase;
    const own = coefficients.get(variable) ?? 0;
    if (!Number.isInteger(4 * own)) return undefined;
    const partner: Monomial[] = [];
    for (const monomial of uses.get(variable) ?? []) {
      if (monomial === variable) continue;
      this.phase.spend(0.25);
      if (coefficients.get(monomial) !== 0.5) return undefined;
      partner.push(monomial.replace(variable, ""));
    }
    const entangled = new Set(partner.flatMap((term) => (term.length > 1 ? term.split("") : [])));
    const weight = entangled.size === 0 ? 0 : partner.length;
    if (partner.length === 0 || !Number.isInteger(2 * own)) {
      return { variable, own, partner, pivot: undefined, cost: weight ** 3 };
    }
    const count = (term: Monomial): number => uses.get(term)?.size ?? 0;
    const pivots = partner.filter((term) => term.length === 1 && !entangled.has(term));
    if (pivots.length === 0) return undefined;
    const pivot = pivots.reduce((best, term) => (count(term) < count(best) ? term : best));
    return { variable, own, partner, pivot, cost: weight * count(pivot) };
  }

  private sumOut({ variable, own, partner, pivot }: Reduction): void {
    const { phase } = this;
    phase.removeVariable(variable);
    if (!Number.isInteger(2 * own)) {
      const sign = own === 0.25 ? 1 : -1;
      phase.add(sign / 8, "");
      phase.addWhere(-sign / 4, partner);
      this.scale++;
      return;
    }
    this.scale += 2;
    if (pivot !== undefined) {
      const rest = partner.filter((term) => term !== pivot);
      phase.substitute(pivot, own === 0 ? rest : [...rest, ""]);
    } else if (own !== 0) this.scale = Number.NEGATIVE_INFINITY;
  }
}

/** Adds up a power of two of numbers by halves, which keeps the rounding small. */
function sumInPairs(values: Float64Array): number {
  for (let half = values.length / 2; half >= 1; half /= 2) {
    for (let at = 0; at < half; at++) values[at] += values[at + half];
  }
  return values[0];
}
