import type { Fault } from "../netlist/netlist.js";
import {
  type Expression,
  parseExpression,
  parseOperand,
  parseRange,
  type Range,
} from "./expression.js";
import { Scanner } from "./scanner.js";

export interface Declaration {
  readonly at: number;
  range?: Range;
  signed?: boolean;
  direction?: "input" | "output";
}

export interface Assignment {
  readonly kind: "assign";
  readonly target: Expression;
  readonly value: Expression;
}

/** What a clocked block may hold. */
export type Statement =
  | Assignment
  | {
      readonly kind: "if";
      readonly condition: Expression;
      readonly branches: readonly [Statement[], Statement[]];
    };

export interface Clocked {
  readonly kind: "always";
  readonly at: number;
  readonly edges: readonly { readonly rises: boolean; readonly signal: Expression }[];
  readonly body: readonly Statement[];
}

/** An instance of a module, or a gate. Its connections have names, or else go by position. */
export interface Use {
  readonly kind: "instance" | "primitive";
  readonly at: number;
  readonly type: string;
  readonly name: string | undefined;
  readonly connections: readonly (readonly [
    port: string | undefined,
    value: Expression | undefined,
  ])[];
  readonly parameters: Map<string, string>;
}

/** A module as it is written. */
export interface Module {
  readonly name: string;
  readonly at: number;
  readonly ports: string[];
  readonly nets: Map<string, Declaration>;
  readonly items: (Assignment | Clocked | Use)[];
  /** The start values of its registers. */
  readonly starts: Assignment[];
  readonly attributes: string;
}

const PRIMITIVES = new Set(["and", "nand", "or", "nor", "xor", "xnor", "buf", "not"]);
const NET_TYPES = new Set(["wire", "reg", "tri", "uwire", "supply0", "supply1"]);
const DEEPEST = 200;
const quote = JSON.stringify;

/** The modules of a file by name. */
export function parseModules(text: string, fault: Fault<number>): Map<string, Module> {
  const scanner = new Scanner(text, fault);
  const modules = new Map<string, Module>();
  do {
    const { module } = new ModuleParser(scanner);
    if (modules.has(module.name))
      throw fault("invalid", `The module ${quote(module.name)} is defined twice.`, module.at);
    modules.set(module.name, module);
  } while (scanner.kind !== "end");
  return modules;
}

class ModuleParser {
  readonly module: Module;

  constructor(private readonly scanner: Scanner) {
    const { attributes, at } = scanner;
    scanner.expect("module");
    this.module = {
      name: scanner.name("the module's name"),
      at,
      ports: [],
      nets: new Map(),
      items: [],
      starts: [],
      attributes,
    };
    if (scanner.is("#")) throw scanner.behavioural("A module with parameters");
    if (scanner.accept("(") && !scanner.accept(")")) {
      if (scanner.kind === "name")
        for (const port of scanner.list(() => scanner.name("a port"))) this.module.ports.push(port);
      else while (!scanner.is(")")) this.declarations(true);
      scanner.expect(")");
    }
    scanner.expect(";");
    while (!scanner.accept("endmodule")) this.item();
  }

  private item(): void {
    const { scanner, module } = this;
    const { text, kind, at } = scanner;
    if (kind === "name" || PRIMITIVES.has(text))
      this.uses(kind === "name" ? "instance" : "primitive");
    else if (text === "input" || text === "output" || NET_TYPES.has(text)) this.declarations(false);
    else if (scanner.accept("assign")) {
      this.skipDelay();
      scanner.list(() => module.items.push(this.assignment("=")));
    } else {
      if (scanner.accept("always"))
        module.items.push({
          kind: "always",
          at,
          edges: this.edges(),
          body: this.statements(0, "<="),
        });
      else if (scanner.accept("initial")) {
        for (const statement of this.statements(0)) {
          if (statement.kind === "if")
            throw scanner.behavioural("An initial block with a condition", at);
          module.starts.push(statement);
        }
      } else if (scanner.accept("specify"))
        while (!scanner.accept("endspecify")) this.skipToken('"endspecify"');
      else if (!scanner.accept(";"))
        throw scanner.unexpected('a declaration, an instance or "endmodule"');
      return;
    }
    scanner.expect(";");
  }

  /** One keyword and its names. In a header, the next keyword follows a comma. */
  private declarations(isHeader: boolean): void {
    const { scanner, module } = this;
    const init = /\binit\s*=\s*([^,]+)/.exec(scanner.attributes)?.[1];
    const direction =
      scanner.is("input") || scanner.is("output")
        ? (scanner.advance() as "input" | "output")
        : undefined;
    if (isHeader && direction === undefined) throw scanner.unexpected('"input" or "output"');
    const type =
      scanner.kind === "word" && NET_TYPES.has(scanner.text) ? scanner.advance() : "wire";
    const signed = scanner.accept("signed");
    const range = parseRange(scanner);
    this.skipDelay();
    do {
      const { at } = scanner;
      const name = scanner.name();
      const target = { kind: "net", at, name } as const;
      if (scanner.is("[")) throw scanner.behavioural("A memory");
      this.declare(name, { at, range, signed, direction });
      if (isHeader) module.ports.push(name);
      if (init !== undefined)
        module.starts.push({
          kind: "assign",
          target,
          value: parseOperand(new Scanner(init, (code, reason) => scanner.fault(code, reason, at))),
        });
      if (type.startsWith("supply"))
        module.items.push({
          kind: "assign",
          target,
          value: { kind: "constant", at, digits: type.slice(-1), signed: true },
        });
      if (scanner.accept("="))
        (type === "reg" ? module.starts : module.items).push({
          kind: "assign",
          target,
          value: parseExpression(scanner),
        });
    } while (scanner.accept(",") && (!isHeader || scanner.kind === "name"));
  }

  /** A port may be declared again as a wire or a register. */
  private declare(name: string, declaration: Declaration): void {
    const { nets } = this.module;
    const { range, signed, direction, at } = declaration;
    const known = nets.get(name);
    if (known === undefined) nets.set(name, declaration);
    else if (
      (known.direction && direction) ||
      (known.range && range && String(known.range) !== String(range))
    )
      throw this.scanner.fault(
        "invalid",
        `${quote(name)} is declared twice, in ways that do not agree.`,
        at,
      );
    else
      Object.assign(known, {
        range: known.range ?? range,
        signed: known.signed || signed,
        direction: known.direction ?? direction,
      });
  }

  private uses(kind: Use["kind"]): void {
    const { scanner } = this;
    const type = scanner.advance();
    const parameters = new Map<string, string>();
    if (kind === "primitive") this.skipDelay();
    else if (scanner.accept("#")) {
      scanner.expect("(");
      if (!scanner.is(".")) throw scanner.behavioural("A parameter without a name");
      scanner.list(() => this.parameter(parameters));
      scanner.expect(")");
    }
    scanner.list(() => {
      const { at } = scanner;
      const name = scanner.kind === "name" ? scanner.advance() : undefined;
      if (scanner.is("[")) throw scanner.behavioural("An array of instances");
      // Any other keyword here is one of a later Verilog, as in `logic x;` or `always_ff @`.
      if (kind === "instance" && !scanner.is("(")) throw scanner.behavioural(quote(type), at);
      scanner.expect("(");
      const connections = scanner.is(")") ? [] : scanner.list(() => this.connection());
      scanner.expect(")");
      this.module.items.push({ kind, at, type, name, connections, parameters });
    });
  }

  private parameter(parameters: Map<string, string>): void {
    const { scanner } = this;
    scanner.expect(".");
    const name = scanner.name("a parameter");
    scanner.expect("(");
    const value =
      scanner.kind === "word" && scanner.text.startsWith('"')
        ? scanner.advance()
        : parseOperand(scanner);
    if (typeof value !== "string" && value.kind !== "constant")
      throw scanner.behavioural("A parameter that is not a constant", value.at);
    parameters.set(name, typeof value === "string" ? value : value.digits);
    scanner.expect(")");
  }

  private connection(): Use["connections"][number] {
    const { scanner } = this;
    const value = (): Expression | undefined =>
      scanner.is(",") || scanner.is(")") ? undefined : parseExpression(scanner);
    if (!scanner.accept(".")) return [undefined, value()];
    const port = scanner.name("a port");
    scanner.expect("(");
    const connected = value();
    scanner.expect(")");
    return [port, connected];
  }

  private edges(): Clocked["edges"] {
    const { scanner } = this;
    const { at } = scanner;
    const edges: Clocked["edges"][number][] = [];
    if (scanner.accept("@") && scanner.accept("(")) {
      while (scanner.is("posedge") || scanner.is("negedge")) {
        edges.push({ rises: scanner.advance() === "posedge", signal: parseOperand(scanner) });
        if (scanner.accept(")")) return edges;
        if (!scanner.accept("or")) scanner.expect(",");
      }
    }
    throw scanner.behavioural("An always block that waits for more than edges", at);
  }

  private statements(depth: number, sign?: "<="): Statement[] {
    const { scanner } = this;
    if (depth > DEEPEST)
      throw scanner.fault("too-large", `Statements may nest ${DEEPEST} deep.`, scanner.at);
    if (scanner.accept(";")) return [];
    if (scanner.accept("begin")) {
      const block: Statement[][] = [];
      if (scanner.accept(":")) scanner.name();
      while (!scanner.accept("end")) block.push(this.statements(depth + 1, sign));
      return block.flat();
    }
    if (scanner.accept("if")) {
      scanner.expect("(");
      const condition = parseExpression(scanner);
      scanner.expect(")");
      const then = this.statements(depth + 1, sign);
      return [
        {
          kind: "if",
          condition,
          branches: [then, scanner.accept("else") ? this.statements(depth + 1, sign) : []],
        },
      ];
    }
    const assignment = this.assignment(sign);
    scanner.expect(";");
    return [assignment];
  }

  /** `sign` is the operator to expect. Without it, both `=` and `<=` are accepted. */
  private assignment(sign?: "=" | "<="): Assignment {
    const { scanner } = this;
    const target = parseOperand(scanner);
    if (sign === "<=" && scanner.is("="))
      throw scanner.behavioural("A blocking assignment in a clocked block");
    scanner.expect(sign ?? (scanner.is("<=") ? "<=" : "="));
    this.skipDelay();
    return { kind: "assign", target, value: parseExpression(scanner) };
  }

  private skipDelay(): void {
    const { scanner } = this;
    if (!scanner.accept("#")) return;
    if (!scanner.accept("(")) this.skipToken("a delay");
    else while (!scanner.accept(")")) this.skipToken('")"');
  }

  private skipToken(wanted: string): void {
    if (this.scanner.kind === "end") throw this.scanner.unexpected(wanted);
    this.scanner.advance();
  }
}
