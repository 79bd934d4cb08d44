// The script of the page. It runs in the browser.
import { type Op, Program, readProgram } from "portloom/program";
import { lineLayout, mount } from "portloom/view";
import { DATA_ID, type PageData } from "./data.js";
import { lookupIn, symbolsOf } from "./looks.js";
import { type Piece, unpackTrace } from "./packed-trace.js";
import { vocabularyFor } from "./stand-ins.js";
import { unzip } from "./unzip.js";

const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

async function* pieces(): AsyncGenerator<Piece> {
  for (const element of document.querySelectorAll("script.piece")) yield unzip(element).json();
}

async function show(element: HTMLElement): Promise<void> {
  await pause();
  const data: PageData = JSON.parse(document.getElementById(DATA_ID)?.textContent ?? "");
  const vocabulary = vocabularyFor(data.signatures);
  const program =
    data.program === undefined ? new Program() : readProgram(data.program, vocabulary);
  const trace =
    data.trace === undefined ? undefined : await unpackTrace(data.trace, pieces(), vocabulary);
  await pause();
  const [symbols, usual] = [symbolsOf(data.symbols), data.usualLayout];
  const { layout = usual, theme, label } = data.look;
  // The viewer has the other layouts in its menu already.
  const layouts = [usual, layout].includes("lines") ? { lines: lineLayout() } : undefined;
  const weigh = data.weights && lookupIn(data.weights);
  const cost = weigh && ((op: Op, datum: unknown): number => weigh(op.name, datum) ?? 0);
  element.replaceChildren();
  mount(element, program, {
    symbols,
    layout,
    layouts,
    theme,
    label,
    edgeLabel: data.edgeLabel,
    trace,
    cost,
  });
}

const main = document.querySelector("main") as HTMLElement;
show(main).catch((error: unknown) => {
  main.textContent = `This page cannot be shown. ${String(error)}`;
  console.error(error);
});
