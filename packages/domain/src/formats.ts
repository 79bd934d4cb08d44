import type { Program } from "portloom/program";

/** A kind of file that holds a program. */
export interface FileFormat {
  /** As `stats` and `convert` report it. */
  readonly name: string;
  /** What messages call it, if not its name. */
  readonly title?: string;
  /** With the dot. Case does not matter. */
  readonly extensions: readonly string[];
  /** Matches within the first 4 KiB of a file, so that it is known under any name. */
  readonly signature?: RegExp;
  /** Whether a file may hold several models, among which `--top` chooses. */
  readonly hasModels?: boolean;
  /** The most bytes that a file, or one beside it, may have. It is 256 MiB by default, and below 2 GiB. */
  readonly largest?: number;
  /** `decodeText` gives the text. Throw a `ParseError` to name the place of a fault. */
  read(bytes: Uint8Array, request: ReadRequest): Program | Promise<Program>;
  /** Absent if the format is only read. */
  write?(
    program: Program,
    request: WriteRequest,
  ): string | Uint8Array | Promise<string | Uint8Array>;
}

/** What a format's reader is told. */
export interface ReadRequest {
  readonly path: string;
  /** The model that `--top` chose. */
  readonly top?: string;
  /** The content of another file, by its path from this one's folder, which it may not leave. */
  readBeside(name: string): Promise<Uint8Array>;
}

/** What a format's writer is told. */
export interface WriteRequest {
  readonly path: string;
  /** Adds a file in the same folder, which is written if and when this one is. */
  writeBeside(name: string, content: string | Uint8Array): void;
}
