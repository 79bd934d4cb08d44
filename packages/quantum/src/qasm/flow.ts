// `if` and `for`. A loop is unrolled by reading its body again, and a branch that is never taken is skipped.
import { ALWAYS, Conditions, type Guard } from "./conditions.js";
import { isType, parseConstant, parseType, parseWhole } from "./expression.js";
import type { Operands } from "./operands.js";
import type { Source } from "./source.js";

/** An `if` that is being read. */
interface Branch {
  readonly tested: readonly (readonly number[])[];
  /** Whether a measurement in it has changed what it tests. */
  isStale: boolean;
}

const STALE =
  "This would run after a measurement has changed the condition that it is under. Measure one qubit at a time, and last.";

export class Flow {
  private guards = ALWAYS;
  private readonly branches: Branch[] = [];
  /** The names declared in each open block. */
  private readonly blocks: string[][] = [];
  private readonly conditions: Conditions;

  constructor(
    private readonly source: Source,
    private readonly operands: Operands,
    private readonly statement: () => void,
  ) {
    this.conditions = new Conditions(source, operands);
  }

  /** The guards of an operation at the present place. */
  guardsAt(offset: number): readonly Guard[] {
    if (this.branches.some(({ isStale }) => isStale))
      throw this.source.scanner.error("unsupported", STALE, offset);
    return this.guards;
  }

  /** Notes that a measurement writes some bits, one after another. */
  write(bits: readonly number[], offset: number): void {
    for (const branch of this.branches) {
      const tested = new Set(branch.tested.flat());
      this.source.spend(tested.size, offset);
      const first = bits.findIndex((bit) => tested.has(bit));
      if (first < 0) continue;
      branch.isStale = true;
      if (first < bits.length - 1 || this.guards.length > 1) this.guardsAt(offset);
    }
  }

  forgetAtEnd(name: string): void {
    this.blocks.at(-1)?.push(name);
  }

  /** Reads what follows `if`. */
  branch(): void {
    const { conditions, guards: outer } = this;
    const test = conditions.read();
    this.branches.push({ tested: conditions.tested, isStale: false });
    for (const outcome of [true, false]) {
      if (!outcome && !this.acceptElse()) break;
      this.guards = conditions.both(outer, test(outcome));
      if (this.guards.length === 0) this.skip();
      else this.body();
    }
    this.branches.pop();
    this.guards = outer;
  }

  /** Reads what follows `for`. */
  loop(): void {
    const { source, operands } = this;
    const { scanner, constants } = source;
    const { isWhole = true, convert = Number } = isType(scanner.token) ? parseType(source) : {};
    const name = operands.freshName("the loop's variable");
    scanner.expect("in");
    const set = operands.set(() => parseConstant(source, { isWhole }));
    if (set === undefined) scanner.expect("[");
    const {
      first = 0,
      step = 1,
      count,
    } = set ? { count: set.length } : operands.range(parseWhole(source));
    if (set === undefined) scanner.expect("]");
    const { start } = scanner;
    if (count === 0) this.skip();
    for (let turn = 0; turn < count; turn++) {
      const before = source.work;
      scanner.seek(start);
      constants.set(name, { value: convert(set?.[turn] ?? first + turn * step), isWhole });
      this.body();
      source.spend(scanner.start - start, start);
      if (turn === 0) source.requireRoom((count - 1) * (source.work - before), start);
    }
    constants.delete(name);
  }

  private acceptElse(): boolean {
    return this.source.version !== 2 && this.source.scanner.accept("else");
  }

  private body(): void {
    const { source, blocks } = this;
    const { scanner } = source;
    source.requireShallow("Blocks", blocks.push([]));
    if (scanner.accept("{")) while (!scanner.accept("}")) this.inner();
    else this.inner();
    for (const name of blocks.pop() as string[]) {
      source.constants.delete(name);
      this.operands.named.delete(name);
    }
  }

  private inner(): void {
    const { scanner } = this.source;
    const declaration =
      this.source.version === 3
        ? /^(qubit|bit|[qc]reg|gate|opaque|include)$/
        : /^([qc]reg|gate|opaque|include)$/;
    if (declaration.test(scanner.token))
      throw scanner.error("unsupported", `"${scanner.token}" must stand outside any if or loop.`);
    this.statement();
  }

  /** Passes over one block or statement. */
  private skip(depth = 0): void {
    const { scanner } = this.source;
    this.source.requireShallow("Blocks", depth);
    if (scanner.accept("if")) {
      this.skipTo(")");
      this.skip(depth + 1);
      if (this.acceptElse()) this.skip(depth + 1);
    } else if (scanner.accept("for")) {
      this.skipTo("in");
      this.skipTo(scanner.token === "{" ? "}" : "]");
      this.skip(depth + 1);
    } else this.skipTo(scanner.token === "{" ? "}" : ";");
  }

  /** Takes tokens through the first `last` that leaves no bracket open. */
  private skipTo(last: string): void {
    const { scanner } = this.source;
    for (let open = 0, token = ""; open > 0 || token !== last; ) {
      if (scanner.kind === "end") throw scanner.expected(`"${last}"`);
      token = scanner.take();
      open += Number("([{".includes(token)) - Number(")]}".includes(token));
    }
  }
}
