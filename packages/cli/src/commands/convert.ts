import { requireWritable, writeOutput } from "../files.js";
import { outputFormat } from "../formats.js";
import { type LoadOptions, load, readingWarnings } from "../load.js";
import { type Stream, warnOn } from "../streams.js";
import type { Result } from "./result.js";

/** `portloom convert`. */
export async function convert(
  input: string,
  output: string,
  options: LoadOptions,
  stderr: Stream,
): Promise<Result> {
  const format = outputFormat(output);
  requireWritable(output);
  const { program } = await load(input, options);
  writeOutput(output, await format.write(program, output));
  readingWarnings(program).forEach(warnOn(stderr));
  return { json: { output, format: format.name }, text: "" };
}
