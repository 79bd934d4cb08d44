import type { Signal } from "../signals.js";
import type { ClockedSimulator, Cycle } from "./clocked-simulator.js";

const SCOPES = ["inputs", "outputs", "latches", "properties"] as const;
/** Identifier codes are made of printable ASCII. These leave out `!`, `"`, `#` and `$`. */
const FIRST_CODE = 0x25;
const CODES = 0x7f - FIRST_CODE;

interface Variable {
  readonly scope: (typeof SCOPES)[number];
  readonly signal: Signal;
  readonly code: string;
  /** The power of two for each digit, highest first, or -1 where a bus has no such bit. */
  readonly digits: Int32Array;
  last?: bigint | boolean;
}

/**
 * Turns a simulator's cycles into a value change dump (IEEE 1364), a nanosecond for each. It keeps
 * only the last cycle: the file is `header`, then the text from each `add`, then that from `end`.
 */
export class VcdWriter {
  /** The declarations: a variable for each bus and lone bit. */
  readonly header: string;
  private readonly variables: Variable[] = [];
  private time = 0;

  constructor(simulator: ClockedSimulator) {
    const lines = ["$version portloom $end", "$timescale 1ns $end", "$scope module circuit $end"];
    for (const scope of SCOPES) {
      const isNested = scope === "latches" || scope === "properties";
      if (simulator[scope].length === 0) continue;
      // Tools look for a module's ports in its own scope, where names must differ.
      const ports = new Set(scope === "outputs" ? simulator.inputs.map(({ name }) => name) : []);
      const apart = isNested || simulator[scope].some(({ name }) => ports.has(name));
      if (apart) lines.push(`$scope module ${scope} $end`);
      for (const signal of simulator[scope]) {
        const code = codeOf(this.variables.length);
        const variable = { scope, signal, code, digits: digitsOf(signal) };
        this.variables.push(variable);
        lines.push(declaration(variable));
      }
      if (apart) lines.push("$upscope $end");
    }
    this.header = `${lines.join("\n")}\n$upscope $end\n$enddefinitions $end\n`;
  }

  /** The text for the next cycle, which is empty if nothing changed. */
  add(cycle: Cycle): string {
    let changes = "";
    for (const variable of this.variables) {
      const value = cycle[variable.scope][variable.signal.name];
      if (value === variable.last) continue;
      variable.last = value;
      changes += `${valueText(variable, value)}${variable.code}\n`;
    }
    const time = this.time++;
    if (time === 0) return `#0\n$dumpvars\n${changes}$end\n`;
    return changes === "" ? "" : `#${time}\n${changes}`;
  }

  /** The closing time, which gives the last cycle its width. */
  end(): string {
    return `#${this.time}\n`;
  }
}

function codeOf(index: number): string {
  let code = "";
  for (let rest = index; code === "" || rest > 0; rest = Math.floor(rest / CODES)) {
    code += String.fromCharCode(FIRST_CODE + (rest % CODES));
  }
  return code;
}

function digitsOf({ bits }: Signal): Int32Array {
  const highest = bits.reduce((most, { exponent }) => Math.max(most, exponent), 0);
  const lowest = bits.reduce((least, { exponent }) => Math.min(least, exponent), highest);
  const digits = new Int32Array(highest - lowest + 1).fill(-1);
  for (const { exponent } of bits) digits[highest - exponent] = exponent;
  return digits;
}

function declaration({ scope, signal, code, digits }: Variable): string {
  const type = scope === "latches" ? "reg" : "wire";
  const [left, right] = signal.range ?? [0, 0];
  const indexOf = (exponent: number): number => right + (left < right ? -exponent : exponent);
  const range = signal.bus ? ` [${indexOf(digits[0])}:${indexOf(digits[digits.length - 1])}]` : "";
  return `$var ${type} ${digits.length} ${code} ${identifier(signal.name)}${range} $end`;
}

/** A Verilog identifier, escaped if need be. No name can end a token or pass for a keyword. */
function identifier(name: string): string {
  if (/^[A-Za-z_]\w*$/.test(name)) return name;
  const byteText = (byte: number): string => `%${byte.toString(16).padStart(2, "0").toUpperCase()}`;
  const encoded = name.replace(/[^!-~]+|[$%]/g, (text) =>
    Array.from(new TextEncoder().encode(text), byteText).join(""),
  );
  return `\\${encoded || "%"}`;
}

function valueText({ digits }: Variable, value: bigint | boolean): string {
  if (typeof value === "boolean") return value ? "1" : "0";
  const binary = BigInt.asUintN(digits[0] + 1, value).toString(2);
  let text = "b";
  for (const exponent of digits) {
    text += exponent < 0 ? "x" : (binary[binary.length - 1 - exponent] ?? "0");
  }
  return `${text} `;
}
