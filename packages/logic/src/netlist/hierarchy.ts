import type { Model } from "./model.js";
import type { Fault } from "./netlist.js";
import type { Uses } from "./top.js";

/** A few lines of nested models can stand for more gates than fit in memory. */
const MOST_ADDED = 10_000_000;
/** An instance takes memory even if its model is empty, so it counts as this many pins. */
const INSTANCE_SIZE = 10;

/** Which models each one instantiates. A black box is never the top, unless there is nothing else. */
export function usesOf(models: ReadonlyMap<string, Model>): Uses {
  const defined = [...models.values()].filter(({ isBlackBox }) => !isBlackBox);
  return new Map(
    (defined.length > 0 ? defined : [...models.values()]).map(({ name, parts }) => [
      name,
      parts.flatMap((part) => (part.kind === "instance" ? part.model : [])),
    ]),
  );
}

/** Refuses models that contain themselves or expand too far, before anything is expanded. */
export function checkHierarchy(
  top: Model,
  models: ReadonlyMap<string, Model>,
  fault: Fault<number>,
): void {
  let limit = MOST_ADDED;
  for (const { parts } of models.values()) for (const part of parts) limit += sizeOf(part);

  const sizes = new Map<Model, number | "open">([[top, "open"]]);
  const path = [{ model: top, done: 0, size: 0 }];
  while (path.length > 0) {
    const visit = path[path.length - 1];
    const part = visit.model.parts.at(visit.done);
    if (part === undefined) {
      sizes.set(visit.model, visit.size);
      path.pop();
      continue;
    }
    const inner = part.kind === "instance" ? models.get(part.model) : undefined;
    const innerSize = inner === undefined ? 0 : sizes.get(inner);
    if (innerSize === "open") {
      throw fault("invalid", `The model ${JSON.stringify(inner?.name)} contains itself.`, part.at);
    }
    if (innerSize === undefined) {
      sizes.set(inner as Model, "open");
      path.push({ model: inner as Model, done: 0, size: 0 });
      continue;
    }
    visit.done++;
    visit.size += sizeOf(part) + innerSize;
    if (visit.size > limit) {
      const reason = `Expanding the subcircuits would add more than ${MOST_ADDED} pins and cover entries.`;
      throw fault("too-large", reason, part.at);
    }
  }
}

function sizeOf(part: Model["parts"][number]): number {
  if (part.kind === "gate") return (part.sources.length + 1) * ((part.rows?.length ?? 0) + 1);
  return part.kind === "instance" ? part.pins.size + INSTANCE_SIZE : 3;
}
