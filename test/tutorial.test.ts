// The tutorial's commands, run as they are written on the files that its own blocks make.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { cliSource } from "./support/cli.js";
import { codeBlocks } from "./support/code-blocks.js";
import { root, scratchFolder } from "./support/environment.js";

const page = readFileSync(join(root, "docs", "tutorial.md"), "utf8");
const blockWith = (call) =>
  codeBlocks("tutorial", page).find(({ code }) => code.includes(call)).code;
const commands = new Map(
  [...page.matchAll(/^npx portloom (\w+) .*$/gm)].map(([line, name]) => [
    name,
    [cliSource, ...line.replaceAll('"', "").split(" ").slice(2)],
  ]),
);
const folder = scratchFolder();

function start(args) {
  const env = { ...process.env, TSX_TSCONFIG_PATH: join(root, "tsconfig.json") };
  const child = spawn(process.execPath, ["--import", "tsx", ...args], {
    cwd: folder,
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void child.kill());
  return child;
}

async function printed(args) {
  const child = start(args);
  const [output, [status]] = await Promise.all([text(child.stdout), once(child, "exit")]);
  expect(status, `${args.join(" ")}\n${output}`).toBe(0);
  return output;
}

test("the tutorial's domain works on the command line and in the viewer", async () => {
  expect([...commands.keys()]).toEqual(["optimize", "verify", "run", "draw", "view"]);
  symlinkSync(join(root, "node_modules"), join(folder, "node_modules"), "junction");
  writeFileSync(join(folder, "save.mts"), blockWith("writeFileSync("));
  writeFileSync(join(folder, "lists.mts"), blockWith("defineDomain("));
  await printed(["save.mts"]);

  await printed(commands.get("optimize"));
  const [, result] = await Promise.all(
    ["verify", "run", "draw"].map((name) => printed(commands.get(name))),
  );
  expect(result).toMatch(/best.*9, ?4\]/);
  const picture = readFileSync(join(folder, "better.svg"), "utf8");
  expect(picture).toContain(">first 2<");
  expect(picture.match(/>sort</g)).toHaveLength(1);

  const [address] = await once(start(commands.get("view")).stdout, "data");
  const html = await (await fetch(String(address).trim())).text();
  const pieces = [...html.matchAll(/class="piece">(.*?)</g)];
  const replay = pieces.map(([, zipped]) => gunzipSync(Buffer.from(zipped, "base64"))).join("");
  expect(replay).toContain("sort once");
}, 180_000);
