#!/usr/bin/env node
import { needsSupervisor, runSupervised } from "./confined.js";
import { reportUnexpected } from "./exit.js";
import { processStreams } from "./streams.js";

const args = process.argv.slice(2);
const streams = processStreams();
// Node would exit with code 1 on an uncaught error or rejection, and here that code means "different".
const crash = (error: unknown): never => process.exit(reportUnexpected(error, streams.stderr));
process.on("uncaughtException", crash).on("unhandledRejection", crash);

if (needsSupervisor()) process.exitCode = await runSupervised(streams);
else if (args[0] === "optimize") {
  process.exitCode = await (await import("./interrupt.js")).runInterruptibly(args, streams);
} else process.exitCode = await (await import("./cli.js")).runCli(args, streams);
