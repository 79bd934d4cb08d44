import type { Either } from "fp-ts/lib/Either.js";
import { attempt } from "portloom/core";
import { decodeText, ParseError, type Program } from "portloom/program";
import type { Bits } from "../aig.js";
import { type Statement, statementsOf } from "../blif/statements.js";
import { adoptBuses } from "../declarations.js";
import { or } from "../gates.js";
import { adoptHeading, noteDontCares } from "../metadata.js";
import { type Fault, Net, Netlist } from "../netlist/netlist.js";

const MOST_PORTS = 1_000_000;
/** These name the table, or tell a minimiser what to try. */
const REMARKS = new Set([".phase", ".pair", ".model", ".name"]);
/** Espresso also accepts these digits in place of "-", "~" and "1". */
const SYNONYMS: Record<string, string> = { 2: "-", 3: "~", 4: "1" };

interface Table {
  inputs?: number;
  outputs?: number;
  inputNames?: Statement;
  outputNames?: Statement;
  /** Which sets the rows give: "f" where an output is 1, "r" where it is 0, and "d" where it does not matter. */
  type: string;
  readonly rows: { readonly text: string; readonly at: number }[];
}

/** Reads Espresso's PLA format as a sum of products. Its don't-cares are dropped. */
export function readPla(source: string | Uint8Array): Program<Bits, Bits> {
  const text = decodeText(source);
  const netlist = new Netlist<number>((code, reason, at) => ParseError.at(code, reason, text, at));
  const {
    inputs = 0,
    outputs = 0,
    inputNames,
    outputNames,
    type,
    rows,
  } = parseTable(text, netlist.fault);
  const sources = namesOf(inputNames, inputs, "x", netlist.fault).map(([name, at]) => {
    const net = new Net<number>(name);
    netlist.addInput(name, net, at);
    return net;
  });
  const mark = type.includes("f") ? "1" : "0";
  const terms = Array.from({ length: outputs }, (): Net<number>[] => []);
  for (const { text: row, at } of rows) {
    if (!row.includes(mark, inputs)) continue;
    const product = new Net<number>(`row ${row}`);
    const read = sources.filter((_, input) => row[input] !== "-");
    const cube = row.slice(0, inputs).replaceAll("-", "");
    netlist.addGate(product, read, (maker, ports) => maker.cover([cube], ports), at);
    for (const [output, list] of terms.entries())
      if (row[inputs + output] === mark) list.push(product);
  }
  for (const [output, [name, at]] of namesOf(outputNames, outputs, "z", netlist.fault).entries()) {
    const net = new Net<number>(name);
    netlist.addGate(
      net,
      terms[output],
      (maker, ports) =>
        mark === "1" ? maker.tree(or, ports) : maker.invert(maker.tree(or, ports)),
      at,
    );
    netlist.addOutput(name, net, at);
  }
  const circuit = netlist.build();
  adoptHeading(circuit, text);
  adoptBuses(circuit);
  // When the on-set and the off-set are both given, any input in neither is a don't-care.
  if (
    /f.*r/.test(type) ||
    (type.includes("d") && rows.some(({ text: row }) => row.includes("-", inputs)))
  )
    noteDontCares(circuit);
  return circuit;
}

/** `readPla`, with a faulty file as a `Left`. */
export function tryReadPla(source: string | Uint8Array): Either<ParseError, Program<Bits, Bits>> {
  return attempt(ParseError, () => readPla(source));
}

function parseTable(text: string, fault: Fault<number>): Table {
  const table: Table = { type: "fd", rows: [] };
  let row = { text: "", at: 0 };
  let promised: Statement | undefined;
  for (const statement of statementsOf(text)) {
    const { words, offsets } = statement;
    const [[keyword, value], [at]] = [words, offsets];
    if (keyword === ".e" || keyword === ".end") break;
    if (keyword === ".i" || keyword === ".o") {
      const side = keyword === ".i" ? "inputs" : "outputs";
      if (!/^\d+$/.test(value) || table[side] !== undefined)
        throw fault("syntax", `Expected one ${keyword} with a number.`, at);
      if (Number(value) > MOST_PORTS)
        throw fault("too-large", `A PLA may have ${MOST_PORTS} ${side}.`, at);
      table[side] = Number(value);
    } else if (keyword === ".ilb") table.inputNames = statement;
    else if (keyword === ".ob") table.outputNames = statement;
    else if (keyword === ".p") promised = statement;
    else if (keyword === ".type" && /^(f|r|fd|fr|dr|fdr)$/.test(value)) table.type = value;
    else if (keyword.startsWith(".")) {
      if (!REMARKS.has(keyword))
        throw fault(
          "unsupported",
          `The statement ${words.slice(0, 2).join(" ")} is not supported.`,
          at,
        );
    } else {
      const { inputs, outputs } = table;
      if (inputs === undefined || outputs === undefined)
        throw fault(
          "syntax",
          `Expected .i and .o before ${JSON.stringify(keyword.slice(0, 40))}.`,
          at,
        );
      // A long row may go on over several lines.
      row = {
        text: row.text + words.join("").replace(/[234|]/g, (digit) => SYNONYMS[digit] ?? ""),
        at: row.text === "" ? at : row.at,
      };
      if (row.text.length < inputs + outputs) continue;
      if (
        row.text.length > inputs + outputs ||
        /[^01-]/.test(row.text.slice(0, inputs)) ||
        /[^01~-]/.test(row.text.slice(inputs))
      )
        break;
      table.rows.push(row);
      row = { text: "", at };
    }
  }
  if (table.inputs === undefined || table.outputs === undefined)
    throw fault("syntax", "Expected .i and .o, with the numbers of inputs and outputs.", 0);
  if (row.text !== "")
    throw fault(
      "syntax",
      `A row needs ${table.inputs} of 0, 1 and -, and then ${table.outputs} of 0, 1, - and ~.`,
      row.at,
    );
  if (promised !== undefined && Number(promised.words[1]) > table.rows.length)
    throw fault(
      "invalid",
      `The file promises ${promised.words[1]} rows and has ${table.rows.length}. It may be cut short.`,
      promised.offsets[0],
    );
  return table;
}

/** Ports without names are numbered as ABC does it. */
function namesOf(
  statement: Statement | undefined,
  count: number,
  letter: string,
  fault: Fault<number>,
): [name: string, at: number][] {
  if (statement === undefined)
    return Array.from({ length: count }, (_, at) => [
      letter + String(at).padStart(String(count - 1).length, "0"),
      0,
    ]);
  const { words, offsets } = statement;
  if (words.length - 1 !== count)
    throw fault(
      "invalid",
      `${words[0]} has ${words.length - 1} names, and there are ${count} ports.`,
      offsets[0],
    );
  return words.slice(1).map((name, at) => [name, offsets[at + 1]]);
}
