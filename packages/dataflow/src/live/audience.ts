import type { NodeIndex } from "portloom/core";
import type { EvaluationError } from "../errors.js";
import type { Cells } from "./cells.js";

/** One subscriber to an output, and what it last heard. */
export class Subscription {
  private value: unknown;
  /** The time of that value. */
  private since: number;
  private error: EvaluationError | undefined;
  /** Whether it was told that the output is pending, or has heard of no value yet. */
  private isWaiting: boolean;

  constructor(
    cells: Cells,
    node: NodeIndex,
    private readonly onValue: (value: never) => void,
    private readonly onError: ((error: EvaluationError) => void) | undefined,
    private readonly onPending: (() => void) | undefined,
  ) {
    this.error = cells.refresh(node);
    this.value = cells.delivered(node);
    this.since = cells.now;
    this.isWaiting = cells.isPending(node);
  }

  /**
   * Reports any change. It reads the output anew, as an earlier subscriber may have changed it. Without an
   * `onError`, it throws the output's error.
   */
  tell(cells: Cells, node: NodeIndex): void {
    const { onValue, onError, onPending, error: lastError, isWaiting } = this;
    const error = cells.refresh(node);
    if (cells.isPending(node)) {
      if (isWaiting || onPending === undefined) return;
      this.isWaiting = true;
      onPending();
      return;
    }
    this.error = error;
    this.isWaiting = false;
    if (error === undefined) {
      const value = cells.delivered(node);
      const isNews = cells.differs(node, this.value, this.since);
      this.value = value;
      this.since = cells.now;
      if (isNews || isWaiting || lastError !== undefined) onValue(value as never);
    } else if (error !== lastError || isWaiting) {
      if (onError === undefined) throw error;
      onError(error);
    }
  }
}

/** Where an output stands. A pending one has no value, since its last was for other inputs. */
export type OutputState<Value = unknown> =
  | { readonly status: "ready"; readonly value: Value }
  | { readonly status: "failed"; readonly error: EvaluationError }
  | { readonly status: "pending" };

const PENDING: OutputState = Object.freeze({ status: "pending" });

/** The state of each output that has been asked for, so that it is the same object until it changes. */
export class States {
  private readonly known = new Map<string, { state: OutputState; since: number }>();

  of(name: string, cells: Cells, node: NodeIndex): OutputState {
    const error = cells.refresh(node);
    if (cells.isPending(node)) return PENDING;
    const { state: last, since = 0 } = this.known.get(name) ?? {};
    const isSame = error
      ? last?.status === "failed" && last.error === error
      : last?.status === "ready" && !cells.differs(node, last.value, since);
    const made = (): OutputState =>
      error ? { status: "failed", error } : { status: "ready", value: cells.delivered(node) };
    const state = isSame ? (last as OutputState) : Object.freeze(made());
    this.known.set(name, { state, since: cells.now });
    return state;
  }

  clear(): void {
    this.known.clear();
  }
}
