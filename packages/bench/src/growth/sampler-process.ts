import { type ChildProcess, fork } from "node:child_process";
import type { Request, Usage } from "./growth.js";

const MOST_SECONDS = 60;
const FLAGS = [
  "--expose-gc",
  // Optimised code comes and goes between runs, which moves a time by a factor of four either way.
  "--no-opt",
  // Compiling and collecting on other threads would add CPU time to whichever run came next.
  "--single-threaded",
  // A young generation of a fixed size treats the first case like the last.
  "--min-semi-space-size=64",
  "--max-semi-space-size=64",
];

/** A sample that took too long, or whose process died. */
export class CutOff extends Error {}

/** Takes samples in a child process, and starts another when one has been stopped. */
export class SamplerProcess {
  private child: ChildProcess | undefined;

  sample(request: Request): Promise<Usage> {
    this.child ??= fork(new URL("sampler.js", import.meta.url), { execArgv: FLAGS });
    const { child } = this;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => child.kill("SIGKILL"), 1000 * MOST_SECONDS);
      child.removeAllListeners("exit").once("exit", (_code, signal) => {
        clearTimeout(timer);
        if (this.child === child) this.child = undefined;
        reject(new CutOff(signal === "SIGKILL" ? `cut off after ${MOST_SECONDS} s` : "failed"));
      });
      child.once("message", (usage: Usage) => {
        clearTimeout(timer);
        resolve(usage);
      });
      child.send(request);
    });
  }

  stop(): void {
    this.child?.kill();
    this.child = undefined;
  }
}
