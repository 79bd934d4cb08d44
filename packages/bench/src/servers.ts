import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";

const children: ChildProcess[] = [];

/** Starts a process, and waits until it prints `greeting`. */
export function launch(command: string, args: readonly string[], greeting: string): Promise<void> {
  const child = spawn(command, args);
  children.push(child);
  return new Promise((resolve, reject) => {
    let log = "";
    for (const output of [child.stdout, child.stderr]) {
      output.on("data", (text) => {
        log += text;
        if (log.includes(greeting)) resolve();
      });
    }
    child.on("exit", () => reject(new Error(`${command} ended early:\n${log}`)));
  });
}

async function startRedis(): Promise<string> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  const args = ["--bind", "127.0.0.1", "--port", `${port}`, "--save", ""];
  await launch("redis-server", args, "Ready to accept connections");
  return `redis://127.0.0.1:${port}`;
}

/** Does some work with a Redis of its own, and then ends that and all that was launched. */
export async function withRedis(work: (url: string) => Promise<void>): Promise<void> {
  if (spawnSync("redis-server", ["--version"]).error)
    return console.error("Install redis-server to run this suite.");
  try {
    await work(await startRedis());
  } finally {
    for (const child of children) child.kill("SIGKILL");
  }
}
