import { cpSync, mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** A new package inside a folder where portloom is installed, with these files. */
export function project(installed: string, files: Record<string, string>, type?: string): string {
  const folder = mkdtempSync(join(installed, "project-"));
  for (const [name, text] of Object.entries({
    "package.json": JSON.stringify({ type }),
    ...files,
  })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** Gives a folder a copy of the installed portloom for itself. */
export function addCopy(installed: string, folder: string): void {
  const [from, to] = [installed, folder].map((home) => join(home, "node_modules", "portloom"));
  cpSync(from, to, { recursive: true });
}

/** The script of the command, in the copy of portloom that a folder has. */
export function commandIn(folder: string): string {
  return join(folder, "node_modules", "portloom", "dist", "cli", "src", "main.js");
}
