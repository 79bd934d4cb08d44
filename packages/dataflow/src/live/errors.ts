import { PortloomError } from "portloom/core";

/** A live model was used after its end, from inside one of its ops, or in an endless loop, or has no value yet. */
export class LiveError extends PortloomError<"disposed" | "reentrant" | "unsettled" | "pending"> {
  override name = "LiveError";
}
