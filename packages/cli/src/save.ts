import { basename, dirname, join } from "node:path";
import type { Program } from "portloom/program";
import type { OutputFormat } from "./domains/formats.js";
import { CommandError } from "./failure.js";
import { requireOwnFile, writeOutput } from "./files.js";
import { parsing, readerBeside } from "./load.js";

type Content = string | Uint8Array;

/** A program's file, and any files beside it, made in memory and not yet written. */
export interface Draft {
  /** The program that a later command would read from them. */
  readBack(): Promise<Program>;
  write(): void;
}

/** Has a format write a program. */
export async function draftOf(
  program: Program,
  path: string,
  format: OutputFormat,
): Promise<Draft> {
  const beside = new Map<string, Content>();
  const pathOf = (name: string): string => join(dirname(path), name);
  const content = await format.write(program, {
    path,
    writeBeside(name, more) {
      if (name !== basename(name)) {
        const message = `Cannot write ${path}: ${JSON.stringify(name)} is not the name of a file beside it.`;
        throw new CommandError("bad-output", message);
      }
      requireOwnFile(pathOf(name), `data of ${path}`, [path]);
      beside.set(name, more);
    },
  });
  const bytesOf = (given: Content): Uint8Array =>
    typeof given === "string" ? Buffer.from(given) : given;
  const readBeside = async (name: string): Promise<Uint8Array> =>
    bytesOf(beside.get(name) ?? (await readerBeside(path)(name)));
  return {
    readBack: () => parsing(path, () => format.read(bytesOf(content), { path, readBeside })),
    write(): void {
      for (const [name, more] of beside) writeOutput(pathOf(name), more);
      writeOutput(path, content);
    },
  };
}
