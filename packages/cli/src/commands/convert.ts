import { Domains } from "../domains/domains.js";
import { outputFormat } from "../domains/formats.js";
import { requireWritable } from "../files.js";
import { domainOf, type LoadOptions, load } from "../load.js";
import { draftOf } from "../save.js";
import { type Stream, warnOn } from "../streams.js";
import type { Result } from "./result.js";

/** `portloom convert`. */
export async function convert(
  input: string,
  output: string,
  options: LoadOptions,
  stderr: Stream,
): Promise<Result> {
  const format = await outputFormat(output, await Domains.load(options.ops));
  requireWritable(output);
  const loaded = await load(input, options);
  const domain = await domainOf(loaded);
  (await draftOf(loaded.program, output, format)).write();
  domain.warnings?.(loaded.program).forEach(warnOn(stderr));
  return { json: { output, format: format.name }, text: "" };
}
