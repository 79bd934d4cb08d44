// The checking mode: an op may not change its inputs, and its results must be of their types.
import { type Op, portName, showMisfit } from "portloom/program";
import { Tampering } from "../live/tampering.js";
import { isPromised } from "../steps.js";

/** Whether an op could change any of some operands. */
export function hasObjects(operands: readonly unknown[]): boolean {
  return operands.some((operand) => typeof operand === "object" && operand !== null);
}

/**
 * Does an op's work, and throws or rejects if the op changed an operand or gave a value of the wrong type.
 * Nothing else may touch the operands meanwhile.
 */
export function checked(op: Op, operands: readonly unknown[], work: () => unknown): unknown {
  const first = Number(op.data !== undefined);
  // A single-use value has no other reader, and is the op's to change.
  const watched = [...operands.keys()].filter(
    (at) => !op.inputs[at - first]?.singleUse && hasObjects([operands[at]]),
  );
  const tampering = watched.map((at) => {
    const watch = new Tampering();
    watch.search([operands[at]], 1);
    return watch;
  });
  const judge = (result: unknown): unknown => {
    const changed = watched.find(
      (at, index) => tampering[index].search([operands[at]], 2).changedAt > 0,
    );
    if (changed !== undefined) {
      const what = changed < first ? "data" : portName(op, "input", changed - first);
      throw new TypeError(`it changed its ${what} in place, which others may read. Change a copy`);
    }
    const results = op.outputs.length === 1 ? [result] : result;
    // Every way of evaluating refuses a wrong number of results by itself.
    if (!Array.isArray(results) || results.length !== op.outputs.length) return result;
    const wrong = op.outputs.findIndex((type, at) => !type.is(results[at]));
    if (wrong < 0) return result;
    const type = op.outputs[wrong];
    throw new TypeError(
      `its ${portName(op, "output", wrong)} must be a ${type.name}, not ${showMisfit(type, results[wrong])}`,
    );
  };
  const result = work();
  return isPromised(result, op) ? Promise.resolve(result).then(judge) : judge(result);
}
