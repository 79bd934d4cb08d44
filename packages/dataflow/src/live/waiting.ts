import type { NodeIndex } from "portloom/core";

/**
 * The outputs and effects that were pending when last read, and the callers who wait for them. The name
 * `undefined` stands for all of them.
 */
export class Waiting {
  readonly outputs = new Set<string>();
  readonly effects = new Set<NodeIndex>();
  private readonly callers = new Map<string | undefined, (() => void)[]>();

  get isIdle(): boolean {
    return this.outputs.size + this.effects.size === 0;
  }

  /** Resolves when it is worth looking again. */
  for(name: string | undefined): Promise<void> {
    return new Promise((resolve) => {
      if (this.callers.get(name)?.push(resolve) === undefined) this.callers.set(name, [resolve]);
    });
  }

  /** Whether a caller will get the error of an output, or with `undefined` that of an impure node. */
  hears(name: string | undefined): boolean {
    return this.callers.has(name) || this.callers.has(undefined);
  }

  wake(name: string | undefined): void {
    if (this.callers.size === 0) return;
    for (const resolve of this.callers.get(name) ?? []) resolve();
    this.callers.delete(name);
  }

  wakeAll(): void {
    for (const name of this.callers.keys()) this.wake(name);
  }
}
