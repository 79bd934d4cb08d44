import { PortloomError } from "portloom/core";

/**
 * A live model was used after `dispose`, from inside one of its ops or in an endless loop of subscribers, or
 * an output was read while pending.
 */
export class LiveError extends PortloomError<"disposed" | "reentrant" | "unsettled" | "pending"> {
  override name = "LiveError";
}
