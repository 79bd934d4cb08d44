import type { ParseError } from "portloom/program";
import type { Fault } from "../netlist/netlist.js";

/** The advice for Verilog that is not structural. */
export const SYNTHESIS =
  'To get gates, run: yosys -p "synth -flatten -auto-top; write_verilog -noattr gates.v" FILE';

export const KEYWORDS: ReadonlySet<string> = new Set(
  `always and assign automatic begin buf bufif0 bufif1 case casex casez cell cmos config deassign default defparam design disable edge else end
  endcase endconfig endfunction endgenerate endmodule endprimitive endspecify endtable endtask event for force forever fork function generate genvar
  highz0 highz1 if ifnone incdir include initial inout input instance integer join large liblist library localparam macromodule medium module nand
  negedge nmos nor noshowcancelled not notif0 notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown pullup pulsestyle_ondetect
  pulsestyle_onevent rcmos real realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared showcancelled signed small specify
  specparam strong0 strong1 supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned use uwire vectored
  wait wand weak0 weak1 while wire wor xnor xor`.split(/\s+/),
);

const TRANSISTORS = /^(r?[npc]mos|r?tran(if[01])?|trireg)$/;
const THREE_STATE = /^((buf|not)if[01]|inout|pull(up|down)|w(and|or)|tri([01]|and|or))$/;

/** Space, comments and the directives that change no logic. An attribute is captured. */
const SKIPPED =
  /\s+|\/\/[^\n]*|\/\*[\s\S]*?\*\/|`(?:timescale|default_nettype)\b[^\n]*|`(?:(?:end)?celldefine|resetall)\b|\(\*(?!\s*\))((?:"(?:[^"\\]|\\.)*"|[^"])*?)\*\)/y;
const STRINGS = /"(?:[^"\\]|\\.)*"/g;
const TOKEN =
  /([A-Za-z_][\w$]*)|\\(\S+)|((?:\d[\d_]*\s*)?'[sS]?[bodhBODH]\s*[\dA-Fa-fxXzZ?_]+|\d[\d_]*(?:\.\d+)?)|"(?:[^"\\\n]|\\.)*"|[`$]\w+|[=!]==?|<<<?|>>>?|<=|>=|&&|\|\||~[&|^]|\^~|[+-]:|\/\*|[\s\S]/y;

/** Goes through the tokens of a text. */
export class Scanner {
  /** An escaped name comes without its backslash. A "word" is a keyword, a string or punctuation. */
  text = "";
  kind: "name" | "number" | "word" | "end" = "end";
  at = 0;
  /**
   * The text of the `(* ... *)` attributes before this token, each followed by a comma, with strings emptied.
   */
  attributes = "";
  private next = 0;

  constructor(
    private readonly source: string,
    readonly fault: Fault<number>,
  ) {
    this.advance();
  }

  /** Moves to the next token, and returns the text of the one that it leaves. */
  advance(): string {
    const { source, text } = this;
    this.attributes = "";
    for (SKIPPED.lastIndex = this.next; ; ) {
      const skipped = SKIPPED.exec(source);
      if (skipped === null) break;
      this.next = SKIPPED.lastIndex;
      if (skipped[1] !== undefined) this.attributes += `${skipped[1].replace(STRINGS, '""')},`;
    }
    this.at = TOKEN.lastIndex = this.next;
    const [whole = "", plain, escaped, number] = TOKEN.exec(source) ?? [];
    this.next += whole.length;
    this.text = escaped ?? whole;
    const isName = escaped !== undefined || (plain !== undefined && !KEYWORDS.has(plain));
    this.kind = isName ? "name" : number !== undefined ? "number" : whole === "" ? "end" : "word";
    if (whole === "/*") throw this.fault("syntax", "This comment is never closed.", this.at);
    return text;
  }

  is(word: string): boolean {
    return this.text === word && this.kind === "word";
  }

  accept(word: string): boolean {
    const isThere = this.is(word);
    if (isThere) this.advance();
    return isThere;
  }

  expect(word: string): void {
    if (!this.accept(word)) throw this.unexpected(JSON.stringify(word));
  }

  name(what = "a name"): string {
    if (this.kind !== "name") throw this.unexpected(what);
    return this.advance();
  }

  /** One or more items with commas between them. */
  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  /** The error for the present token. Verilog that is not structural gets advice. */
  unexpected(wanted: string): ParseError {
    const { text, kind, at } = this;
    const shown = JSON.stringify(text.slice(0, 40));
    if (kind === "end") return this.fault("syntax", `Expected ${wanted}, but the file ends.`, at);
    if (kind === "word" && TRANSISTORS.test(text))
      return this.fault(
        "unsupported",
        `${shown} belongs to a model of transistors. Write this module with gates, or as always @(posedge clock) q <= d.`,
        at,
      );
    if (kind === "word" && THREE_STATE.test(text))
      return this.fault(
        "unsupported",
        `${shown} is not supported: a net has one driver, and is 0 or 1.`,
        at,
      );
    const isBeyond =
      kind === "word" &&
      /^([a-z`$]\w+|[-+*/%<>]|[<>]=|<<<|>>>|[+-]:)$/.test(text) &&
      !/^(end|module$|input$|output$|wire$|assign$)/.test(text);
    return isBeyond
      ? this.behavioural(shown)
      : this.fault("syntax", `Expected ${wanted}, but found ${shown}.`, at);
  }

  behavioural(what: string, at = this.at): ParseError {
    return this.fault("unsupported", `${what} is not structural Verilog. ${SYNTHESIS}`, at);
  }
}
