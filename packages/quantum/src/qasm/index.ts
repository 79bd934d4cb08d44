export { readQasm, tryReadQasm } from "./read.js";
export { type WriteQasmOptions, writeQasm } from "./write.js";
