import { createRequire } from "node:module";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { PortloomError } from "portloom/core";
import type { Result } from "./commands/result.js";
import { BUILT_IN_FILES } from "./domains/built-in.js";
import { EXIT, reportUnexpected } from "./exit.js";
import { exitCodeOf, UsageError } from "./failure.js";
import { LAYOUT_NAMES } from "./look.js";
import { printable, type Streams } from "./streams.js";

const FILES_HELP = `
Files: ${BUILT_IN_FILES} and any saved program (.loom.json).`;
const USAGE_HELP = "Add --help for usage.";
const EXIT_HELP = `

Exit codes: 0 done, 1 a difference or a failed run, 2 bad usage or input,
3 no proof, 4 a crash.`;

/** Runs the command line on the arguments after `portloom`, and returns the exit code. */
export async function runCli(args: readonly string[], streams: Streams): Promise<number> {
  let exitCode: number = EXIT.done;
  const cli = defineCli(streams, async ({ json, text, ...result }, options) => {
    streams.stdout.write(
      options.json ? `${(await import("portloom/tables")).toJson(json)}\n` : text,
    );
    exitCode = result.exitCode ?? EXIT.done;
  });
  try {
    const [name, ...rest] = args[0] === "help" ? [...args.slice(1), "--help"] : args;
    const command = cli.commands.find((one) => one.name() === name && name !== "worker");
    if (command) await (await import("./domains/options.js")).addDomainOptions(command, rest);
    await cli.parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
    if (!(error instanceof PortloomError)) return reportUnexpected(error, streams.stderr);
    streams.stderr.write(`portloom: ${printable(error.message)}\n`);
    if (error instanceof UsageError) streams.stderr.write(`${USAGE_HELP}\n`);
    return exitCodeOf(error);
  }
}

type Print = (result: Result, options: { json?: boolean }) => Promise<void>;

/** Each command is imported when it is called, so none pays for the others. */
function defineCli(streams: Streams, print: Print): Command {
  const { stdout, stderr } = streams;
  const cli = new Command("portloom")
    .description(
      "Inspect, convert, optimise, run, compare and draw circuits and dataflow programs.",
    )
    .version(createRequire(import.meta.url)("../../../package.json").version)
    .exitOverride()
    .showHelpAfterError(USAGE_HELP)
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => stderr.write(text),
      outputError: (text, write) => write(text.replace(/^error:/, "portloom:")),
    })
    .addHelpText("after", FILES_HELP + EXIT_HELP);

  cli
    .command("stats")
    .description("count a file's inputs, outputs and nodes, and measure its depth")
    .argument("<file>")
    .action(async (file, options) => {
      const { stats } = await import("./commands/stats.js");
      await print(await stats(file, options, stderr), options);
    });

  cli
    .command("convert")
    .description("save a file in the format of another extension, without optimising")
    .argument("<in>")
    .argument("<out>")
    .action(async (input, output, options) => {
      const { convert } = await import("./commands/convert.js");
      await print(await convert(input, output, options, stderr), options);
    });

  cli
    .command("optimize")
    .description(
      "rewrite, check the result against the input, then write it; Ctrl-C keeps the best so far",
    )
    .argument("<in>")
    .requiredOption("-o, --output <out>", "the file to write, which may be the input")
    .addOption(
      new Option("--effort <level>", "how hard to try")
        .choices(["fast", "default", "max"])
        .default("default"),
    )
    .option("--time <seconds>", "stop rewriting after this long, and keep what was gained", seconds)
    .option("--seed <n>", "choose the moves of a search and the samples of the check", integer, 0)
    .option("--trace <file>", "save the rewrites as a trace that can be replayed")
    .action(async (input, options) => {
      const { optimize } = await import("./commands/optimize.js");
      await print(await optimize(input, options, streams), options);
    });

  cli
    .command("run")
    .description("evaluate a file on the given inputs, or on each row of a table")
    .argument("<file>")
    .option(
      "--set <name=value>",
      "set an input, or the bits a[0], a[1], ... as the integer a",
      collect,
    )
    .option(
      "--inputs <table>",
      "a CSV or JSON Lines file with a column for each input, or - for standard input",
    )
    .addOption(
      new Option("--decimal <mark>", "the table's decimal mark").choices(["point", "comma"]),
    )
    .option("--encoding <name>", "the table's code page, as in windows-1252", encoding)
    .option("--no-trim", "keep the spaces around the table's text")
    .addOption(
      new Option("--steps <n>", "step a stateful program this many times, and print a row for each")
        .argParser(count)
        .conflicts("inputs"),
    )
    .option("--cache <folder>", "keep the results of ops that have a cache version, and reuse them")
    .option(
      "--check",
      "fail an op that changes an input in place or returns a value of another type",
    )
    .option("--seed <n>", "choose what is sampled", integer, 0)
    .action(async (file, options) => {
      const { run } = await import("./commands/run.js");
      const result = await run(file, options, streams);
      if (result !== undefined) await print(result, options);
    });

  cli
    .command("verify")
    .description("compare two files on every input if there are few, otherwise on samples")
    .argument("<a>")
    .argument("<b>")
    .option("--seed <n>", "choose the samples", integer, 0)
    .option("--prove", "seek a proof or a difference, and exit with code 3 if there is neither")
    .option("--time <seconds>", "give up on a proof after this long", seconds)
    .action(async (first, second, options) => {
      const { verify } = await import("./commands/verify.js");
      await print(await verify(first, second, options, stderr), options);
    });

  const drawCommand = cli
    .command("draw")
    .description("save a picture, or an interactive page that works offline")
    .argument("<file>")
    .requiredOption("-o, --output <out>", "the file to write: .svg, .dot, .mmd or .html")
    .action(async (file, options) => {
      const { draw } = await import("./commands/draw.js");
      await print(await draw(file, options), options);
    });

  const viewCommand = cli
    .command("view")
    .description("serve the viewer on 127.0.0.1 and print its address, until interrupted")
    .argument("<file>")
    .option("--port <n>", "the port to listen on, by default any free one", port)
    .action(async (file, options) => {
      const { view } = await import("./commands/view.js");
      await view(file, options, (result) => print(result, options));
    });

  for (const command of [drawCommand, viewCommand]) {
    command
      .addOption(new Option("--layout <name>", "how to place the nodes").choices(LAYOUT_NAMES))
      .addOption(new Option("--theme <name>", "the colours").choices(["light", "dark", "auto"]))
      .option("--label <template>", "the text of each node, as in '{op} {id}'")
      .option("--trace <file>", "step through a trace that starts from this file");
  }

  for (const command of cli.commands) {
    command
      .option("--ops <module>", "a JavaScript or TypeScript module with your ops, rules or domain")
      .option(
        "--top <name>",
        "the model or module to read; once for each file, or for all",
        collect,
      )
      .option("--json", "print one JSON object")
      .addHelpText("after", FILES_HELP);
  }

  cli
    .command("worker")
    .description("join a cluster, and run its jobs until interrupted")
    .requiredOption("--redis <url>", "the cluster's Redis, as in redis://127.0.0.1:6379")
    .requiredOption("--ops <module>", "a module that exports the only ops it will run")
    .option("--concurrency <n>", "how many jobs to run at once", count)
    .option("--queue <name>", "the queue to serve, where clusters share a Redis")
    .action(async (options) => {
      const { worker } = await import("./commands/worker.js");
      await worker(options, stderr);
    });
  return cli;
}

function seconds(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Give a number of seconds above zero.");
}

function integer(text: string): number {
  if (/^-?\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new InvalidArgumentError("Give a whole number.");
}

function count(text: string): number {
  if (integer(text) > 0) return Number(text);
  throw new InvalidArgumentError("Give a whole number above zero.");
}

function port(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 0 to 65535.");
}

function encoding(text: string): string {
  try {
    return new TextDecoder(text).encoding;
  } catch {
    throw new InvalidArgumentError("Give a name such as utf-8, windows-1252 or shift_jis.");
  }
}

function collect(text: string, earlier: string[] = []): string[] {
  earlier.push(text);
  return earlier;
}
