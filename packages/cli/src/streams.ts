import { Writable } from "node:stream";

/** Somewhere to print. */
export interface Stream {
  write(text: string): unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
}

/** Results go to `stdout`; progress and errors go to `stderr`. */
export interface Streams {
  readonly stdout: Stream;
  readonly stderr: Stream;
  /** By default, that of this process. */
  readonly stdin?: AsyncIterable<Uint8Array>;
  readonly interruption?: Interruption;
}

/** Ctrl-C, as a signal that even synchronous work can see. */
export interface Interruption {
  readonly aborted: boolean;
  /** From now on no Ctrl-C ends the process, so that files can be written. */
  holdOff(): void;
}

/** The streams of this process. A reader that leaves early, as `head` does, is no failure. */
export function processStreams(): Streams {
  const { stdout, stderr } = process;
  stderr.on("error", () => {});
  stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    stderr.write(`portloom: Cannot print the result: ${error.message}\n`);
    process.exit(2);
  });
  return { stdout, stderr };
}

/** Prints, and waits until the text is taken. Returns whether anyone is still reading. */
export function send(stream: Stream, text: string): Promise<boolean> {
  return new Promise((resolve) => {
    if (stream instanceof Writable) stream.write(text, (error) => resolve(!error));
    else {
      stream.write(text);
      resolve(true);
    }
  });
}

/** Escapes control characters, so that a name from a file cannot command the terminal. */
export function printable(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

/** Hears of something that the user should know, and that does not stop the command. */
export type Warn = (sentence: string) => void;

/** Prints each warning on a line of its own. */
export function warnOn(stderr: Stream): Warn {
  return (sentence) => void stderr.write(`portloom: ${printable(sentence)}\n`);
}

/** A label and what stands beside it. */
export type Row = readonly [label: string, value: string | number];

/** Rows as two aligned columns. */
export function table(rows: readonly Row[]): string {
  const width = rows.reduce((widest, [label]) => Math.max(widest, label.length), 0);
  return rows
    .map(([label, value]) => `${printable(`${label.padEnd(width)}  ${value}`)}\n`)
    .join("");
}
