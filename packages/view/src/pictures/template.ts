import { showValue } from "portloom/program";
import { ViewError } from "../errors.js";

/** What a template can say about a node or a wire. */
export interface Fields {
  readonly id: number;
  readonly op?: string;
  readonly name?: string;
  readonly type?: string;
  readonly data?: unknown;
  readonly note?: unknown;
}

const FIELDS = ["id", "op", "name", "type", "data", "note"];
const PLACEHOLDER = /\{\{|( ?)\{(\w+)(?:\.(\w+))?\}/g;

/** Whether a template shows this field. */
export function usesField(template: string, field: keyof Fields): boolean {
  return [...template.matchAll(PLACEHOLDER)].some((match) => match[2] === field);
}

/** Replaces each `{field}` or `{data.key}`; what is absent leaves nothing. `{{` is a brace. */
export function fill(template: string, fields: Fields): string {
  if (!template.includes("{")) return template;
  return template.replace(PLACEHOLDER, (_, space, field, key) => {
    if (field === undefined) return "{";
    if (!FIELDS.includes(field)) {
      const known = FIELDS.map((name) => `{${name}}`).join(", ");
      const message = `The template ${JSON.stringify(template)} has no field {${field}}. Use ${known}.`;
      throw new ViewError("invalid-template", message);
    }
    const whole = fields[field as keyof Fields];
    const value = key === undefined ? whole : (Object(whole) as Record<string, unknown>)[key];
    if (value === undefined) return "";
    return space + (typeof value === "string" ? value : showValue(value));
  });
}
