import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { findTool, scratchFolder } from "./environment.js";

/** Where `redis-server` is, if it is installed. Guard a suite with `skipIf(!redisServer)`. */
export const redisServer = findTool("redis-server");

/** A Redis of a test's own, which saves nothing. */
export interface TestRedis {
  readonly url: string;
  readonly port: number;
  /** Sends it a signal: SIGSTOP makes it hang with its connections open. */
  signal(signal: NodeJS.Signals): void;
  /** Kills it. */
  stop(): Promise<void>;
}

/** A loopback port of a test's own that is no Redis. By default it hangs up on every connection. */
export async function startListener(
  serve = (socket: Socket): unknown => socket.destroy(),
): Promise<Omit<TestRedis, "signal">> {
  const sockets: Socket[] = [];
  const server = createServer((socket) => {
    sockets.push(socket.on("error", () => {}));
    serve(socket);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  const stop = async (): Promise<void> => {
    for (const socket of sockets) socket.destroy();
    await once(server.close(), "close");
  };
  return { url: `redis://127.0.0.1:${port}`, port, stop };
}

/** A way to a Redis on which connections can go silent, as behind a router that forgot them. */
export async function startRelay(
  redis: TestRedis,
): Promise<Omit<TestRedis, "signal"> & { silence(command: string): number }> {
  const links: { sent: string; silent: boolean }[] = [];
  const listener = await startListener((near) => {
    const far = connect(redis.port, "127.0.0.1").on("error", () => {});
    const link = { sent: "", silent: false };
    links.push(link);
    near.on("close", () => far.destroy());
    far.on("data", (bytes) => link.silent || near.write(bytes));
    near.on("data", (bytes) => {
      link.sent += bytes;
      if (!link.silent) far.write(bytes);
    });
  });
  /** Silences the connections that have carried a command, and counts them. */
  const silence = (command: string): number => {
    const chosen = links.filter(({ sent }) => sent.includes(`\n${command}\r`));
    for (const link of chosen) link.silent = true;
    return chosen.length;
  };
  return { ...listener, silence };
}

/** Where `openssl` is, if it is installed. `makeCertificate` needs it. */
export const openssl = findTool("openssl");

/** The paths of a certificate and of its key. */
export interface Certificate {
  readonly cert: string;
  readonly key: string;
}

/** A new authority or, given one, a certificate that it signs for `names`, such as IP:127.0.0.1. */
export function makeCertificate(signed?: { by: Certificate; names: string }): Certificate {
  const folder = scratchFolder();
  const [cert, key] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  const args = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1".split(" ");
  args.push("-subj", signed ? "/CN=member" : "/CN=authority", "-out", cert, "-keyout", key);
  if (signed) {
    args.push("-CA", signed.by.cert, "-CAkey", signed.by.key);
    args.push("-addext", `subjectAltName=${signed.names}`, "-addext", "basicConstraints=CA:FALSE");
  }
  execFileSync("openssl", args, { stdio: "pipe" });
  return { cert, key };
}

async function freePort(): Promise<number> {
  const { port, stop } = await startListener();
  await stop();
  return port;
}

/**
 * Starts Redis on a free loopback port, or again on the `port` of one that was stopped. With `tls`
 * it speaks nothing else. `settings` are further arguments.
 */
export async function startRedis(
  options: { port?: number; password?: string; tls?: Certificate; settings?: string[] } = {},
): Promise<TestRedis> {
  const { port = await freePort(), password, tls, settings = [] } = options;
  const args = ["--bind", "127.0.0.1", "--port", tls ? "0" : `${port}`, "--save", "", ...settings];
  if (tls)
    args.push("--tls-port", `${port}`, "--tls-cert-file", tls.cert, "--tls-key-file", tls.key);
  if (password) args.push("--requirepass", password);
  const server = spawn("redis-server", args, { cwd: scratchFolder() });
  const exited = once(server, "exit");
  await new Promise<void>((resolve, reject) => {
    let log = "";
    server.stdout.on("data", (text) => {
      log += text;
      if (log.includes("Ready to accept connections")) resolve();
    });
    exited.then(() => reject(new Error(`Redis did not start:\n${log}`)), reject);
  });
  return {
    url: `${tls ? "rediss" : "redis"}://${password ? `:${encodeURIComponent(password)}@` : ""}127.0.0.1:${port}`,
    port,
    signal: (signal) => void server.kill(signal),
    async stop() {
      server.kill("SIGKILL");
      await exited;
    },
  };
}
