import { checkOption, PortloomError } from "portloom/core";

/** A request that a picture, a layout or a viewer cannot meet. */
export class ViewError extends PortloomError<
  | "too-large"
  | "not-on-lines"
  | "invalid-diagram"
  | "invalid-option"
  | "invalid-template"
  | "invalid-input"
  | "invalid-position"
  | "unknown-layout"
  | "unknown-theme"
  | "unknown-node"
  | "no-element"
> {
  override name = "ViewError";
}

/** `checkOption` for a length, a weight or a count, none of which may be infinite. */
export function checkFinite(name: string, value: number, least: number, most?: number): void {
  checkOption(name, value, { least, most });
  if (value === Infinity) throw new ViewError("invalid-option", `\`${name}\` must be finite.`);
}
