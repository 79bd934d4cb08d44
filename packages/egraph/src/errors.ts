import { PortloomError } from "portloom/core";

/** A program that cannot be extracted from an e-graph. */
export class EGraphError extends PortloomError<"invalid-cost" | "no-term" | "missing-dependency"> {
  override name = "EGraphError";
}
