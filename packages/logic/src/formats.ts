import type { FileFormat } from "portloom/domain";
import { readAiger } from "./aiger/read.js";
import { writeAiger } from "./aiger/write.js";
import { readBench } from "./bench/read.js";
import { writeBench } from "./bench/write.js";
import { readBlif } from "./blif/read.js";
import { writeBlif } from "./blif/write.js";
import { readPla } from "./pla/read.js";
import { readVerilog } from "./verilog/read.js";
import { writeVerilog } from "./verilog/write.js";
import { readYosysJson } from "./yosys/read.js";

/** The files that hold circuits. */
export const logicFormats: readonly FileFormat[] = [
  {
    name: "aiger",
    extensions: [".aig", ".aag"],
    signature: /^\s*a[ai]g\s/,
    read: (bytes) => readAiger(bytes),
    write: (circuit, { path }) => writeAiger(circuit, { binary: /\.aig$/i.test(path) }),
  },
  {
    name: "blif",
    title: "BLIF",
    extensions: [".blif"],
    signature: /^[ \t]*\.(model|inputs|outputs|names|latch)\s/m,
    hasModels: true,
    read: (bytes, { top }) => readBlif(bytes, { top }),
    write: (circuit) => writeBlif(circuit),
  },
  {
    name: "bench",
    extensions: [".bench"],
    signature: /^[ \t]*(INPUT|OUTPUT)[ \t]*\(/im,
    read: (bytes) => readBench(bytes),
    write: (circuit) => writeBench(circuit),
  },
  {
    name: "verilog",
    title: "Verilog",
    extensions: [".v"],
    signature: /^[ \t]*module\s+\S[^;]*?[(;]/m,
    hasModels: true,
    read: (bytes, { top }) => readVerilog(bytes, { top }),
    write: (circuit) => writeVerilog(circuit),
  },
  {
    name: "pla",
    extensions: [".pla"],
    signature: /^[ \t]*\.[io][ \t]+\d/m,
    read: (bytes) => readPla(bytes),
  },
  {
    name: "yosys",
    title: "Yosys JSON",
    extensions: [".json"],
    signature: /^\s*\{\s*"(creator|modules|models)"\s*:/,
    hasModels: true,
    read: (bytes, { top }) => readYosysJson(bytes, { top }),
  },
];
