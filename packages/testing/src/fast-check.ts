// The package's `imports` make this fast-check itself or, in Node, fast-check-node.ts.
export { default as fc } from "#fast-check";
