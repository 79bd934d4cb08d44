import { ProgramError } from "../errors.js";
import { type Definition, isMany, isOptional } from "../ops/definition.js";
import { accepts, partsLike, type Type, unknownType } from "../ops/type.js";
import { build } from "../ops/types.js";

/** What a family's type parameters and its `many` stand for in one call. */
export class Binding {
  /** The declared type of each operand, in the order of the call. */
  readonly operands: readonly Type[];
  /** How many inputs the `many` among the inputs stands for, if there is one. */
  readonly count: number | undefined;
  /** Whether the type of some operand is not known yet, as in a rule's pattern. */
  undecided = false;
  private readonly parameters = new Map<Type, Type>();
  /** What `many()` stands for. */
  private list: Type[] | undefined = undefined;

  constructor(
    private readonly definition: Definition,
    given: readonly (Type | undefined)[],
  ) {
    const { name, inputs } = definition;
    const hasMany = inputs.some(isMany);
    const least = hasMany
      ? inputs.length - 1
      : inputs.findLastIndex((type) => !isOptional(type)) + 1;
    if (given.length < least || (!hasMany && given.length > inputs.length)) {
      const range = least === inputs.length ? least : `${least} to ${inputs.length}`;
      const wanted = hasMany ? `${least} or more` : range;
      throw new ProgramError(
        "wrong-arguments",
        `${name} takes ${wanted} wire(s), but got ${given.length}.`,
      );
    }
    this.count = hasMany ? given.length - least : undefined;
    this.operands = spread(inputs, this.count ?? 0);
    for (const [at, declared] of this.operands.entries()) {
      if (given[at] !== undefined || isOptional(declared)) continue;
      throw new ProgramError("wrong-arguments", `Input ${at} of ${name} cannot be left out.`);
    }
    this.bindAll(inputs, given);
  }

  /** Binds type parameters from the actual types of some declared ports. `require` checks the fit later. */
  bindAll(declared: readonly Type[], given: readonly (Type | undefined)[]): void {
    const first = declared.findIndex(isMany);
    const count = Math.max(0, given.length - declared.length + 1);
    if (first >= 0 && declared[first].form?.parts.length === 0) {
      const types = given.slice(first, first + count) as Type[];
      this.list = this.list?.map((known, at) => wider(known, types[at] ?? known)) ?? types;
    }
    for (const [at, type] of spread(declared, count).entries()) {
      const actual = given[at];
      if (actual?.form?.open) this.undecided = true;
      else if (actual !== undefined) this.bind(type, actual);
    }
  }

  /** Binds a type parameter, unless a port has already bound it. */
  suggest(parameter: Type | undefined, type: Type | undefined): void {
    if (parameter?.form?.kind !== "parameter" || type === undefined) return;
    if (!this.parameters.has(parameter)) this.parameters.set(parameter, type);
  }

  /**
   * The actual types of some declared ports. A typed `many` becomes `count` ports, or stays a `many` if
   * `count` is unknown.
   */
  resolveAll(declared: readonly Type[], count: number | undefined): Type[] {
    return declared.flatMap((type) => {
      if (!isMany(type)) return this.resolve(type);
      const item = type.form?.parts.at(0);
      if (item === undefined)
        return this.list ?? (count === undefined ? type : new Array(count).fill(unknownType));
      return count === undefined ? type : new Array(count).fill(this.resolve(item));
    });
  }

  /** A parameter that nothing has decided is `unknown`, or in a pattern stays open. */
  resolve(type: Type): Type {
    const { form } = type;
    if (!form?.open) return type;
    if (form.kind !== "parameter")
      return build(
        form.kind,
        form.parts.map((part) => this.resolve(part)),
        form.keys,
      );
    return this.undecided ? type : (this.parameters.get(type) ?? unknownType);
  }

  /** Throws unless a port of one type may read another. */
  require(wanted: Type, given: Type, port: string): void {
    if (accepts(wanted, given)) return;
    const message = `Cannot wire a ${given.name} to ${port} of ${this.definition.name}, of type ${wanted.name}.`;
    throw new ProgramError("type-mismatch", message);
  }

  private bind(declared: Type, actual: Type): void {
    const { form } = declared;
    if (!form?.open) return;
    if (form.kind === "parameter") {
      this.parameters.set(declared, wider(this.parameters.get(declared) ?? actual, actual));
    } else if (form.kind === actual.form?.kind) {
      for (const [at, part] of partsLike(form, actual.form).entries()) {
        if (part !== undefined) this.bind(form.parts[at], part);
      }
    } else if (form.kind === "optional") this.bind(form.parts[0], actual);
  }
}

/** Whichever of two types accepts the other. If neither does, the first, so that the second is refused. */
function wider(known: Type, other: Type): Type {
  return !accepts(known, other) && accepts(other, known) ? other : known;
}

/** Declared ports with a `many` written out as `count` ports. Those of an untyped `many()` keep that type. */
export function spread(declared: readonly Type[], count: number): Type[] {
  return declared.flatMap((type) =>
    isMany(type) ? new Array(count).fill(type.form?.parts[0] ?? type) : type,
  );
}
