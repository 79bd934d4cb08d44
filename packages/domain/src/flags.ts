import type { Program, Type, Values } from "portloom/program";

/**
 * A flag of a domain's own. It takes a value if it has `value`, `choices`, `parse`, `read` or
 * `sets`, and is otherwise a switch.
 */
export interface Flag {
  /** Where it may be given. "table" is `run` with `--inputs` or `--steps`, and "run" is without. */
  readonly commands: readonly ("stats" | "optimize" | "run" | "table" | "verify")[];
  /** Its line in `--help`. */
  readonly help: string;
  /** What `--help` calls its value, as in "seconds". */
  readonly value?: string;
  readonly choices?: readonly string[];
  /** Gives the value for a text. To refuse it, throw an error that says what to give. */
  readonly parse?: (text: string) => unknown;
  /** For a flag that names a file: gives the value for that file's content. */
  readonly read?: (bytes: Uint8Array) => unknown;
  /** For a flag that is repeated as NAME=VALUE, like `--set`: what it sets. Bits form buses. */
  readonly sets?: {
    readonly noun: string;
    among(program: Program): readonly { readonly name: string; readonly type?: Type }[];
  };
}

/** The value of each flag that was given. */
export type FlagValues<Flags> = string extends keyof Flags
  ? Values
  : { readonly [Name in keyof Flags]?: FlagValue<Flags[Name]> };

type FlagValue<Of> = Of extends { parse(text: string): infer Value }
  ? Value
  : Of extends { read(bytes: Uint8Array): infer Value }
    ? Awaited<Value>
    : Of extends { sets: object }
      ? Values
      : Of extends { choices: readonly (infer Choice)[] }
        ? Choice
        : Of extends { value: string }
          ? string
          : boolean;
