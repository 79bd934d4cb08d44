// A real job: it reads a CSV, keeps the large orders, asks a flaky service for their customers in batches
// under a rate limit, is stopped halfway, goes on from its cache, and writes a table.
import assert from "node:assert/strict";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { pipeline } from "node:stream/promises";
import { defineOp, keepIf, program, stream, types as t } from "portloom";
import { folderCache } from "portloom/cache";
import { readCsv, writeCsv } from "portloom/tables";

// The orders, and a service that fails every third request.
const folder = fs.mkdtempSync(`${tmpdir()}/orders-`);
const orders = Array.from({ length: 400 }, (_, at) => `${at},${at % 4 === 0 ? 20 : 150}\n`);
fs.writeFileSync(`${folder}/orders.csv`, `customer,amount\n${orders.join("")}`);
let requests = 0;
const server = createServer((request, response) => {
  const ids = request.url?.split("=")[1].split(",") ?? [];
  response.writeHead(++requests % 3 === 0 ? 503 : 200);
  response.end(JSON.stringify(ids.map((id) => `Customer ${id}`)));
});
await once(server.listen(0, "127.0.0.1"), "listening");
const service = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

const isLarge = defineOp({
  name: "isLarge",
  inputs: [t.number],
  outputs: [t.boolean],
  run: (amount) => amount >= 100,
});
const nameOf = defineOp({
  name: "nameOf",
  inputs: [t.number],
  outputs: [t.string],
  cache: "1",
  rate: 10,
  retries: 5,
  batch: {
    size: 50,
    async run(rows) {
      const response = await fetch(`${service}/names?ids=${rows.flat()}`, { signal: this.signal });
      if (!response.ok) throw new Error(`the service answered ${response.status}`);
      return (await response.json()) as string[];
    },
  },
});
const job = program({ customer: t.number, amount: t.number }, ({ customer, amount }) => {
  keepIf(isLarge(amount));
  return { name: nameOf(customer), amount };
});

async function run(crashAfter = Number.POSITIVE_INFINITY): Promise<number> {
  const cache = folderCache(`${folder}/cache`);
  const rows = readCsv(fs.createReadStream(`${folder}/orders.csv`), job);
  async function* untilCrash(lines: AsyncIterable<string>): AsyncGenerator<string> {
    let count = 0;
    for await (const line of lines) yield ++count > crashAfter ? assert.fail("a crash") : line;
  }
  const lines = writeCsv(stream(job, rows, { cache }));
  await pipeline(untilCrash(lines), fs.createWriteStream(`${folder}/large.csv`));
  return cache.hits;
}

await assert.rejects(run(151), /a crash/);
const reused = await run();
const lines = fs.readFileSync(`${folder}/large.csv`, "utf8").trim().split("\n");
console.log(`${lines.length - 1} large orders; ${reused} names came from the cache.`);
assert.deepEqual([lines.length, lines[1], reused >= 150], [301, "Customer 1,150", true]);
server.close();
fs.rmSync(folder, { recursive: true });
