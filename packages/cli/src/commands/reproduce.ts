import type { Values } from "portloom/program";
import { valueText } from "portloom/tables";
import type { Loaded } from "../load.js";

/** The shell command that runs a file on one row of inputs, or from its start on a row a step. */
export function reproduction(
  { path, top }: Loaded,
  inputs: Values | readonly Values[],
  ops: string | undefined,
  further: readonly string[] = [],
): string {
  const command = (...flags: string[][]): string => {
    const given = [flag("--ops", ops), flag("--top", top), ...flags, further].flat();
    return `portloom run ${[path, ...given].map(shellWord).join(" ")}`;
  };
  if (!Array.isArray(inputs)) return command(settings(inputs as Values));

  const rows: readonly Values[] = inputs;
  const names = Object.keys(rows[0]);
  const lines = rows.map((row) => names.map((name) => cell(row[name])).join(","));
  if (lines.every((line) => line === lines[0])) {
    return command(settings(rows[0]), ["--steps", String(rows.length)]);
  }
  const table = [names.map(cell).join(","), ...lines].map(shellWord).join(" ");
  return `printf '%s\\n' ${table} | ${command(["--inputs", "-"])}`;
}

function flag(name: string, value: string | undefined): string[] {
  return value === undefined ? [] : [name, value];
}

function settings(row: Values): string[] {
  return Object.entries(row).flatMap(([name, value]) =>
    value === undefined ? [] : ["--set", `${name}=${valueText(value)}`],
  );
}

function cell(value: unknown): string {
  const text = valueText(typeof value === "boolean" ? Number(value) : (value ?? ""));
  return /^[\w[\].+-]+$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`;
}

function shellWord(word: string): string {
  return /^[\w=+,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
