import { type LatchData, TRIGGERS } from "../latches.js";
import { type Build, buffer } from "../netlist/gate-maker.js";
import {
  emptyModel,
  type Gate,
  type Instance,
  type Model,
  type Register,
} from "../netlist/model.js";
import type { Fault } from "../netlist/netlist.js";
import { type Statement, statementsOf } from "./statements.js";

/** The metadata key of the top model's timing statements, which are kept as text. */
export const TIMING = "blif.timing";

/** A `.names` statement. */
interface Cover extends Gate {
  readonly rows: string[];
  /** Whether the rows say when the net is 0. */
  isOffSet: boolean;
  build: Build;
}

/** A model as it is written. */
export interface BlifModel extends Model {
  readonly timing: string[];
  /** The outputs that it lists again. */
  readonly repeated: string[];
  hasDontCares: boolean;
}

/** What a netlist that is mapped to a library needs before it can be read. */
export const UNMAPPING =
  'If it is a cell of a library, run: berkeley-abc -c "read_library CELLS.genlib; read_blif IN.blif; strash; write_blif OUT.blif"';

const TIMING_KEYWORD =
  /^\.(area|delay|wire|wire_load_slope|cycle|clock_event|(default_)?(input_arrival|output_required|input_drive|output_load|max_input_load))$/;
/** Statements that say nothing of the logic. */
const REMARKS = new Set([".attr", ".attrib"]);
const RESETS = new Map<string, LatchData["reset"]>([
  ["0", 0],
  ["1", 1],
  ["2", "unknown"],
  ["3", "unknown"],
]);
const PORT_LISTS = new Map<string, "inputs" | "outputs" | "clocks">([
  [".inputs", "inputs"],
  [".input", "inputs"],
  [".outputs", "outputs"],
  [".output", "outputs"],
  [".clock", "clocks"],
]);
const quote = JSON.stringify;

/** Whether a statement that begins with this word is about timing or area, not logic. */
export function isTiming(keyword: string): boolean {
  return TIMING_KEYWORD.test(keyword);
}

/** The models of a file by name, in order. As the format allows, `.model` and `.end` may be left out. */
export function parseModels(text: string, fault: Fault<number>): Map<string, BlifModel> {
  const models = new Map<string, BlifModel>();
  const open = (name: string, at: number): BlifModel => {
    if (models.has(name)) throw fault("invalid", `The model ${quote(name)} is defined twice.`, at);
    const model: BlifModel = { ...emptyModel(name), timing: [], repeated: [], hasDontCares: false };
    models.set(name, model);
    return model;
  };
  let model: BlifModel | undefined;
  let cover: Cover | undefined;
  for (const statement of statementsOf(text)) {
    const [keyword] = statement.words;
    const [at] = statement.offsets;
    // The network of don't-cares runs to the end of its model.
    if (model?.hasDontCares && keyword !== ".end" && keyword !== ".model") continue;
    if (!keyword.startsWith(".")) {
      if (cover === undefined) {
        const reason = `Expected a statement such as .model or .names, but found ${quote(keyword.slice(0, 40))}.`;
        throw fault("syntax", reason, at);
      }
      addRow(cover, statement, fault);
      continue;
    }
    cover = undefined;
    if (keyword === ".model") {
      model = open(statement.words.slice(1).join("_"), at);
      continue;
    }
    if (models.size === 0) model = open("", at);
    if (model === undefined)
      throw fault("syntax", `Expected .model after .end, but found ${keyword}.`, at);
    if (keyword === ".end") model = undefined;
    else cover = addStatement(model, statement, fault);
  }
  if (models.size === 0) throw fault("syntax", "The file is empty.", 0);
  for (const { parts } of models.values()) simplify(parts);
  return models;
}

/** Makes buffers of the covers that are such, and leaves out Yosys's undefined value, which would pass for a plain 0. */
function simplify(parts: Model["parts"]): void {
  let kept = 0;
  for (const part of parts) {
    const { rows, isOffSet, net, sources } = part as Partial<Cover>;
    if (net === "$undef" && sources?.length === 0 && rows?.length === 0) continue;
    if (rows?.length === 1 && rows[0] === (isOffSet ? "0" : "1")) (part as Cover).build = buffer;
    parts[kept++] = part;
  }
  parts.length = kept;
}

/** Returns the cover that the statement begins, if it does. */
function addStatement(
  model: BlifModel,
  statement: Statement,
  fault: Fault<number>,
): Cover | undefined {
  const [keyword, ...names] = statement.words;
  const [at, ...offsets] = statement.offsets;
  if (keyword === ".names") {
    const net = names.pop();
    if (net === undefined) throw fault("syntax", "Expected the nets of .names.", at);
    const cover: Cover = {
      ...{ kind: "gate", at, sources: names, net, rows: [], isOffSet: false },
      build(maker, sources) {
        const { rows, isOffSet } = cover;
        if (sources.length === 0) return maker.constant(rows.length > 0 && !isOffSet);
        return isOffSet ? maker.invert(maker.cover(rows, sources)) : maker.cover(rows, sources);
      },
    } as Cover;
    model.parts.push(cover);
    return cover;
  }
  const list = PORT_LISTS.get(keyword);
  if (list !== undefined) {
    for (const [index, name] of names.entries()) {
      if (!model[list].has(name)) model[list].set(name, offsets[index]);
      else if (list === "outputs") model.repeated.push(name);
      else throw fault("invalid", `${quote(name)} is listed twice in ${keyword}.`, offsets[index]);
    }
  } else if (keyword === ".latch") model.parts.push(parseLatch(statement, fault));
  else if (keyword === ".subckt" || keyword === ".gate")
    model.parts.push(parseInstance(statement, fault));
  else if (keyword === ".conn" || keyword === ".barbuf") {
    if (names.length !== 2) throw fault("syntax", `Expected ${keyword} FROM TO.`, at);
    model.parts.push({ kind: "gate", at, sources: [names[0]], net: names[1], build: buffer });
  } else if (keyword === ".param" || keyword === ".cname") {
    const last = model.parts.at(-1);
    if (last?.kind === "instance" && keyword === ".cname")
      model.parts[model.parts.length - 1] = { ...last, name: names[0] };
    else if (last?.kind === "instance" && names.length > 0)
      last.parameters.set(names[0], names.slice(1).join(" "));
  } else if (keyword === ".blackbox") model.isBlackBox = true;
  else if (keyword === ".exdc") model.hasDontCares = true;
  else if (isTiming(keyword)) model.timing.push(statement.words.join(" "));
  else if (!REMARKS.has(keyword))
    throw fault("unsupported", `The statement ${keyword} is not supported.`, at);
  return undefined;
}

function addRow(cover: Cover, { words, offsets }: Statement, fault: Fault<number>): void {
  const last = words.length - 1;
  const row = words.slice(0, last).join("");
  const value = words[last];
  if (
    row.length !== cover.sources.length ||
    /[^01-]/.test(row) ||
    (value !== "0" && value !== "1")
  ) {
    const reason = `A row for ${quote(cover.net)} needs ${cover.sources.length} of 0, 1 and -, and then a 0 or a 1 apart from them.`;
    throw fault("syntax", reason, offsets[0]);
  }
  if (cover.rows.length > 0 && cover.isOffSet !== (value === "0")) {
    const reason = `The rows for ${quote(cover.net)} must all end in 1 or all end in 0.`;
    throw fault("invalid", reason, offsets[last]);
  }
  cover.isOffSet = value === "0";
  cover.rows.push(row);
}

function parseLatch({ words, offsets }: Statement, fault: Fault<number>): Register {
  const [at] = offsets;
  if (words.length < 3 || words.length > 6) {
    throw fault("syntax", "Expected .latch INPUT OUTPUT [TYPE CLOCK] [RESET].", at);
  }
  const [, next, net, type, clock] = words;
  const last = words.length - 1;
  const reset = RESETS.get(words.length % 2 === 0 ? words[last] : "3");
  if (reset === undefined) {
    const reason = `A latch's reset is 0, 1, 2 or 3, not ${quote(words[last])}.`;
    throw fault("syntax", reason, offsets[last]);
  }
  const latch = { kind: "latch", at, next, net, reset } as const;
  if (words.length < 5) return latch;
  const trigger = TRIGGERS.find((trigger) => trigger === type);
  if (trigger === undefined) {
    const reason = `A latch's type is one of ${TRIGGERS.join(", ")}, not ${quote(type)}.`;
    throw fault("syntax", reason, offsets[3]);
  }
  return clock === "NIL" ? { ...latch, trigger } : { ...latch, trigger, clock };
}

function parseInstance({ words, offsets }: Statement, fault: Fault<number>): Instance {
  if (words.length < 2) throw fault("syntax", "Expected a model's name after .subckt.", offsets[0]);
  const pins = new Map<string, string>();
  // ABC and others let spaces stand around the equals sign.
  const pairs = words.slice(2).join(" ").replace(/ ?= ?/g, "=").match(/\S+/g) ?? [];
  for (const pair of pairs) {
    const [, port, net] = /^([^=]+)=(.+)$/.exec(pair) ?? [];
    if (port === undefined)
      throw fault("syntax", `Expected PORT=NET, but found ${quote(pair)}.`, offsets[0]);
    if (pins.has(port))
      throw fault("invalid", `The port ${quote(port)} is connected twice.`, offsets[0]);
    pins.set(port, net);
  }
  return { kind: "instance", at: offsets[0], model: words[1], pins, parameters: new Map() };
}
