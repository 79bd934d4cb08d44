// Every URL here leads to a loopback port that the test has opened.
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { inspect } from "node:util";
import fc from "fast-check";
import { Redis } from "ioredis";
import { clusterExecutor, startWorker } from "portloom/cluster";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { Site } from "../packages/cluster/src/redis/site.js";
import { parseUrl } from "../packages/cluster/src/redis/url.js";
import * as op from "../packages/cluster/test/ops.js";
import { cliSource } from "./support/cli.js";
import { call, eventually, failureOf, node, ops, owned } from "./support/cluster.js";
import { scratchFolder } from "./support/environment.js";
import {
  type Certificate,
  makeCertificate,
  openssl,
  redisServer,
  startListener,
  startRedis,
  type TestRedis,
} from "./support/redis.js";

const shown = (value) => inspect(value, { depth: 20, showHidden: true, getters: true });

/** Why an executor and a worker cannot use a URL. Neither error may show "hunter2". */
async function refusals(redis) {
  const options = { redis, redisTimeout: 1.5 };
  const errors = await Promise.all([
    failureOf((async () => owned(clusterExecutor(options)).ready())()),
    failureOf(startWorker({ ...options, ops, concurrency: 1 })),
  ]);
  expect(shown(errors)).not.toContain("hunter2");
  return errors;
}

async function expectUnavailable(redis, reason) {
  for (const { code, message } of await refusals(redis)) {
    expect([code, message]).toEqual(["redis-unavailable", expect.stringMatching(reason)]);
  }
}

describe("a URL", () => {
  let listener: Omit<TestRedis, "signal">;
  let received = Buffer.alloc(0);
  let place = "";
  beforeAll(async () => {
    listener = await startListener((socket) =>
      socket.on("data", (bytes) => {
        received = Buffer.concat([received, bytes]);
      }),
    );
    place = `127.0.0.1:${listener.port}`;
  });
  afterAll(() => listener.stop());

  test.for([
    "http://:hunter2@PLACE",
    "redis://:hunter2%zz@PLACE",
    "redis://:hunter2%ff@PLACE",
    "redis://:hunter2/x@PLACE",
    "redis://PLACE/hunter2@PLACE",
    "redis://PLACE?hunter2@PLACE",
    "redis://PLACE#hunter2@PLACE",
    "redis://:hunter2@PLACE/-1",
    "redis://:hunter2@PLACE/1/2",
    "redis://:hunter2@PLACE?db=hunter2",
    "redis://:hunter2@PLACE?ssl=true",
    "rediss://:hunter2@PLACE?tls=false",
    "redis://:hunter2@PLACE?ca=ca.pem",
    "rediss://PLACE?ca=hunter2",
  ])("such as %s is refused, and not quoted", async (url) => {
    for (const error of await refusals(url.replaceAll("PLACE", place))) {
      expect(error).toMatchObject({ name: "ClusterError", code: "invalid-option" });
    }
  });

  test("gives back any user and password that were escaped into it", () => {
    const text = fc.string({ unit: "grapheme", minLength: 1 });
    const property = fc.property(text, text, fc.nat(15), (username, password, db) => {
      const credentials = [username, password].map(encodeURIComponent).join(":");
      const query = new URLSearchParams({ username, password, db: `${db}` });
      for (const url of [
        ` Redis://${credentials}@${place}/${db}\r\n`,
        `redis://${place}?${query}`,
      ]) {
        expect(parseUrl(url)).toEqual({
          address: `redis://${place}`,
          parts: { host: "127.0.0.1", port: listener.port, username, password, db },
        });
      }
    });
    fc.assert(property);
  });

  test.for([
    "rediss://:hunter2@PLACE",
    "REDISS://:hunter2@PLACE",
    " rediss://:hunter2@PLACE",
    "redis\ts://:hunter2@PLACE",
    "redis://:hunter2@PLACE?tls=true",
  ])("such as %j starts with a TLS handshake", async (url) => {
    received = Buffer.alloc(0);
    const executor = owned(clusterExecutor({ redis: url.replace("PLACE", place) }));
    await eventually(() => expect(received.length).toBeGreaterThan(0));
    expect(received[0]).toBe(0x16);
    expect(received.toString("latin1") + shown(executor)).not.toContain("hunter2");
  });
});

describe.skipIf(!redisServer)("Redis", () => {
  test("is used in the database that the URL names, or not at all", async () => {
    const redis = owned(await startRedis({ password: "hunter2 /?#%@:é" }));
    const admin = new Redis(redis.url);
    onTestFinished(() => admin.disconnect());
    await expectUnavailable(`${redis.url}/99`, /DB index is out of range/);
    owned(await startWorker({ redis: `${redis.url}/3`, ops, concurrency: 1 }));
    expect(await call(owned(clusterExecutor({ redis: `${redis.url}?db=3` })), op.double, 1)).toBe(
      2,
    );
    expect((await admin.info("keyspace")).match(/^db\d+/gm)).toEqual(["db3"]);
  });

  test("may repeat the password in its answer, and the error does not", async () => {
    const settings = ["--rename-command", "HELLO", "", "--rename-command", "AUTH", ""];
    const { url } = owned(await startRedis({ settings }));
    // Redis cuts a long argument short, so looking for the whole password would miss it.
    await expectUnavailable(url.replace("//", `//:${"hunter2".repeat(30)}@`), /unknown command/);
  });
});

describe.skipIf(!redisServer || !openssl)("over TLS", () => {
  let authority: Certificate;
  let member: Certificate;
  beforeAll(() => {
    authority = makeCertificate();
    member = makeCertificate({ by: authority, names: "IP:127.0.0.1" });
  });

  async function secureRedis(tls, clientCertificates = "no") {
    const settings = [
      "--tls-ca-cert-file",
      authority.cert,
      "--tls-auth-clients",
      clientCertificates,
    ];
    const { url } = owned(await startRedis({ password: "hunter2", tls, settings }));
    return (files) => `${url}?${new URLSearchParams(files)}`;
  }

  test("a job reaches the command's worker, with certificates on both sides", async () => {
    const url = (await secureRedis(member, "yes"))({ ca: authority.cert, ...member });
    const command = node(cliSource, "worker", "--redis", url, "--ops", ops, "--concurrency=1");
    const [greeting] = await once(command.stderr, "data");
    expect(String(greeting)).toMatch(/Working for rediss:\/\/127\.0\.0\.1:\d+ with/);
    expect(await call(owned(clusterExecutor({ redis: url })), op.double, 21)).toBe(42);
  });

  test("an authority may come from Node's variable, or from a file that Windows saved", async () => {
    const urlWith = await secureRedis(member);
    vi.stubEnv("NODE_EXTRA_CA_CERTS", authority.cert);
    node(cliSource, "worker", "--redis", urlWith({}), "--ops", ops, "--concurrency=1");
    vi.unstubAllEnvs();
    const ca = join(scratchFolder(), "ca.pem");
    const text = readFileSync(authority.cert, "utf8").replaceAll("\n", "\r\n");
    writeFileSync(ca, `\ufeff${text}`, "utf16le");
    expect(await call(owned(clusterExecutor({ redis: urlWith({ ca }) })), op.double, 21)).toBe(42);
  });

  test("a server that no trusted authority vouches for is refused", async () => {
    const urlWith = await secureRedis(member);
    await expectUnavailable(urlWith({}), /certificate.*\?ca=FILE/);
    await expectUnavailable(urlWith({ ca: makeCertificate().cert }), /certificate/);
  });

  test("a server with a certificate for another host is refused", async () => {
    const urlWith = await secureRedis(
      makeCertificate({ by: authority, names: "DNS:other.invalid" }),
    );
    await expectUnavailable(urlWith({ ca: authority.cert }), /does not match/);
  });

  test("files that cannot serve are named before any connection", async () => {
    const { port } = owned(await startListener());
    const junk = join(scratchFolder(), "junk");
    writeFileSync(junk, "junk");
    const using = (files) => () =>
      parseUrl(`rediss://127.0.0.1:${port}?${new URLSearchParams(files)}`);
    expect(using({ ca: `${junk}.absent` })).toThrow(/ca names.*no such file/);
    expect(using({ ca: junk })).toThrow(/ca names.*no certificate/);
    expect(using({ ca: member.key })).toThrow(/ca names.*no certificate/);
    expect(using({ cert: member.cert })).toThrow(/both cert and key/);
    expect(using({ cert: member.cert, key: authority.key })).toThrow(/Cannot use the cert and key/);
  });
});

test("a second error on one socket does not end the process", async () => {
  const { url } = owned(await startListener(() => {}));
  const site = new Site({ redis: url });
  const connection = site.connect(Redis, "fail");
  await once(connection, "connect");
  await pause(10);
  try {
    for (const message of ["first", "second"])
      expect(() => connection.stream.emit("error", new Error(message))).not.toThrow();
  } finally {
    site.disconnect();
  }
});
