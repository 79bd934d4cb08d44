// Reading and writing
export type { TableOptions, TableSource } from "./options.js";
export { type TableColumns, type RowOf, readCsv, readJsonLines } from "./read.js";
export { writeCsv, writeJsonLines } from "./write.js";
export { TableError } from "./errors.js";

// For the command line alone
/** @internal */
export { doubtAbout, type Field, fieldOf, fieldValue } from "./cells/fields.js";
/** @internal */
export { parseValue, readingOf, toJson, valueText } from "./cells/values.js";
/** @internal */
export { csvBatches } from "./csv/read.js";
/** @internal */
export { jsonBatches } from "./json-lines.js";
/** @internal */
export type { InputRow } from "./options.js";
/** @internal */
export { csvFormat, jsonFormat } from "./write.js";
