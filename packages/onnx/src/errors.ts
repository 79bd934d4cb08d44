import { PortloomError } from "portloom/core";

/** A tensor that cannot be made, or a model that cannot be written or run. */
export class OnnxError extends PortloomError<
  "invalid-tensor" | "unwritable" | "unrunnable" | "missing-dependency"
> {
  override name = "OnnxError";
}
