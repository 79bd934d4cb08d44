import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cliSource } from "./support/cli.js";
import { scratchFolder } from "./support/environment.js";
import { runProcess } from "./support/processes.js";

const folder = scratchFolder();
let files = 0;

function file(extension, content) {
  const path = join(folder, `${files++}${extension}`);
  writeFileSync(path, content);
  return path;
}

const circuit = file(".aag", "aag 1 1 0 1 0\n2\n3\n");
const optimize = ["optimize", circuit, "-o", join(folder, "out.aag")];
const opsThat = (mishap) => [
  "--ops",
  file(".mjs", `${mishap};\nexport const resolveOp = () => {};`),
];
const HOARD = "for (const all = []; ; ) all.push(new Array(1000).fill(0.5))";

describe("a crash exits with 4", () => {
  test.each([
    [
      "an uncaught error",
      ["verify", circuit, circuit],
      "setTimeout(() => { throw Error('late') })",
      /late/,
    ],
    [
      "an unhandled rejection",
      ["verify", circuit, circuit],
      "Promise.reject(Error('lost'))",
      /lost/,
    ],
    ["an error in the thread", optimize, "setTimeout(() => { throw Error('late') }, 500)", /late/],
    ["a thread that ends early", optimize, "process.exit(1)", /thread ended/],
    ["a thread out of memory", optimize, HOARD, /Out of memory.*max-old-space-size/],
  ])("for %s", async (_, args, mishap, message) => {
    const node = ["--max-old-space-size=128", "--import", "tsx", cliSource];
    expect(
      await runProcess(process.execPath, [...node, ...args, ...opsThat(mishap)]),
    ).toMatchObject({
      status: 4,
      stderr: expect.stringMatching(message),
    });
  });
});

describe.skipIf(process.platform !== "linux")("under ulimit -v", () => {
  // Running from source takes more address space than the built command does.
  const limited = (...args) =>
    runProcess("sh", [
      ...["-c", 'ulimit -v 3000000 && exec "$@"', "sh", process.execPath],
      ...[
        "--disable-wasm-trap-handler",
        "--max-old-space-size=128",
        "--import",
        "tsx",
        cliSource,
        ...args,
      ],
    ]);

  /** Sixteen models that each use the next twice, over a cover of a hundred gates. */
  const ports = ".inputs a\n.outputs y\n";
  const levels = Array.from({ length: 16 }, (_, level) => {
    const inner = `.subckt m${level + 1}`;
    return `.model m${level}\n${ports}${inner} a=a y=t\n${inner} a=t y=y\n.end\n`;
  });
  const cover = `.names ${"a ".repeat(10)}y\n${"1111111111 1\n".repeat(10)}`;
  const doubling = file(".blif", `${levels.join("")}.model m16\n${ports}${cover}.end\n`);

  test("a command keeps its output, its errors and its exit code", async () => {
    const wire = file(".aag", "aag 1 1 0 1 0\n2\n2\n");
    expect(await limited("verify", circuit, wire)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^different/),
    });
    expect(await limited("run", circuit)).toEqual({
      status: 2,
      stdout: "",
      stderr: 'portloom: No value for the input "i0".\n',
    });
  });

  test.each([["stats"], ["optimize", "-o", join(folder, "big.aig")]])(
    "%s refuses a tiny file that stands for too much, in one line",
    async (command, ...flags) => {
      expect(await limited(command, doubling, ...flags)).toEqual({
        status: 2,
        stdout: "",
        stderr: expect.stringMatching(/^portloom: The input .* too large .*ulimit -v.*\n$/),
      });
    },
  );
});
