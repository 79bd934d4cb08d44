// A file's qubits and bits: their declarations, and the names, indices and slices that pick among them.
import type { Type } from "portloom/program";
import { isPhysical } from "../circuit.js";
import { qubit } from "../types.js";
import { parseWhole } from "./expression.js";
import { quoted, Scanner } from "./scanner.js";
import type { Source } from "./source.js";

const MOST_LINES = 100_000;

/** Some lines of one type. A statement is repeated over a list, and not over a single line. */
export interface Operand {
  readonly type: Type;
  readonly lines: readonly number[];
  readonly isList: boolean;
}

/** The values `first`, `first + step` and so on. */
export interface Range {
  readonly first: number;
  readonly step: number;
  readonly count: number;
}

export class Operands {
  readonly lines: { name: string; type: Type }[] = [];
  readonly named = new Map<string, Operand>();
  private hasPhysical = false;

  constructor(private readonly source: Source) {}

  /** Takes a name that nothing has yet. */
  freshName(what: string): string {
    const { scanner, constants } = this.source;
    if (this.named.has(scanner.token) || constants.has(scanner.token))
      throw scanner.error("invalid", `The name ${quoted(scanner.token)} is already declared.`);
    return scanner.identifier(what);
  }

  /** Adds a register, or with no size a single line. */
  declare(name: string, type: Type, size: number | undefined, offset: number): Operand {
    const { lines, source } = this;
    const count = size ?? 1;
    if (count < 0)
      throw source.scanner.error("invalid", `A register cannot have the size ${size}.`, offset);
    if (lines.length + count > MOST_LINES)
      throw source.scanner.error(
        "too-large",
        `A file may declare at most ${MOST_LINES} qubits and bits.`,
        offset,
      );
    source.spend(count * name.length, offset);
    const added = Array.from(
      { length: count },
      (_, index) => lines.push({ name: size === undefined ? name : `${name}[${index}]`, type }) - 1,
    );
    const operand = { type, lines: added, isList: size !== undefined };
    this.named.set(name, operand);
    return operand;
  }

  /** Reads a name with any index, slice or set of indices. */
  read(type?: Type): Operand {
    const { scanner } = this.source;
    const { start, token: name } = scanner;
    if (name[0] === "$") {
      this.source.needThree();
      this.declarePhysical();
    }
    const register = this.named.get(name);
    if (register === undefined) scanner.identifier("a register");
    else scanner.take();
    if (register === undefined || (type ?? register.type) !== register.type) {
      const wrong = type === qubit ? "holds bits, not qubits" : "holds qubits, not bits";
      throw scanner.error(
        "invalid",
        `The register ${quoted(name)} ${register ? wrong : "is not declared"}.`,
        start,
      );
    }
    if (!scanner.accept("[")) return register;
    const size = register.lines.length;
    const lineAt = (index: number): number => {
      if (index >= -size && index < size) return register.lines.at(index) as number;
      throw scanner.error(
        "invalid",
        `The register ${quoted(name)} has size ${size}, so it has no index ${index}.`,
        start,
      );
    };
    const picked = this.indices(size);
    scanner.expect("]");
    if (typeof picked === "number")
      return { type: register.type, lines: [lineAt(picked)], isList: false };
    return { type: register.type, lines: picked.map(lineAt), isList: true };
  }

  allQubits(): Operand[] {
    const { lines, source } = this;
    this.declarePhysical();
    source.spend(lines.length, source.scanner.start);
    return [
      {
        type: qubit,
        lines: [...lines.keys()].filter((line) => lines[line].type === qubit),
        isList: true,
      },
    ];
  }

  /** Reads `{1, 2}`, if that comes next. */
  set<Item>(item: () => Item): Item[] | undefined {
    const { scanner } = this.source;
    if (!scanner.accept("{")) return undefined;
    const items = scanner.list(item);
    scanner.expect("}");
    return items;
  }

  /** Reads `:last` or `:step:last`. In a register, the last may be left out, and ends may count from the top. */
  range(start: number | undefined, size?: number): Range {
    const { source } = this;
    const { scanner } = source;
    const bound = (): number | undefined =>
      size !== undefined && scanner.token === "]" ? undefined : parseWhole(source);
    scanner.expect(":");
    const at = scanner.start;
    const second = bound();
    const [step = 1, end] = scanner.accept(":") ? [second, bound()] : [1, second];
    if (step === 0) throw scanner.error("invalid", "A range cannot have the step 0.", at);
    const [first, last] = [start ?? (step > 0 ? 0 : -1), end ?? (step > 0 ? -1 : 0)].map((index) =>
      size !== undefined && index < 0 && index >= -size ? index + size : index,
    );
    return { first, step, count: Math.max(0, Math.floor((last - first) / step) + 1) };
  }

  private indices(size: number): number | number[] {
    const { source } = this;
    const { scanner } = source;
    const set = this.set(() => parseWhole(source));
    if (set !== undefined) {
      if (new Set(set.map((index) => (index + size) % size)).size === set.length) return set;
      throw scanner.error("invalid", "A set of indices has one twice.");
    }
    const index = scanner.token === ":" ? undefined : parseWhole(source);
    if (scanner.token !== ":") return index as number;
    const { first, step, count } = this.range(index, size);
    // A longer range must leave the register, and this much of it is enough to report that.
    const length = Math.min(count, 2 * size + 1);
    source.spend(length, scanner.start);
    return Array.from({ length }, (_, at) => first + at * step);
  }

  /** A device's qubits are not declared. They run from `$0` to the highest in the file. */
  private declarePhysical(): void {
    const { scanner } = this.source;
    if (this.hasPhysical) return;
    this.hasPhysical = true;
    let highest = -1;
    for (const rest = new Scanner(scanner.text); rest.token !== ""; rest.take())
      if (isPhysical(rest.token)) highest = Math.max(highest, Number(rest.token.slice(1)));
    for (let index = 0; index <= highest; index++)
      this.declare(`$${index}`, qubit, undefined, scanner.start);
  }
}
