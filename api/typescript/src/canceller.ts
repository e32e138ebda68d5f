/**
 * An AbortController that also aborts when its parent signal does, or when its timer runs out.
 * AbortSignal.any would do the same, but on Node 20 it leaks memory while the parent lives.
 */
export class Canceller {
  readonly #controller = new AbortController();
  readonly #parent: AbortSignal | undefined;
  readonly #onParentAbort = () => this.abort(this.#parent?.reason);
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(parent: AbortSignal | undefined) {
    parent?.throwIfAborted();
    parent?.addEventListener("abort", this.#onParentAbort);
    this.#parent = parent;
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  abort(reason?: unknown): void {
    this.#controller.abort(reason);
  }

  startTimer(durationMs: number, reason: () => Error): void {
    this.#timer = setTimeout(() => this.abort(reason()), durationMs);
  }

  stopTimer(): void {
    clearTimeout(this.#timer);
  }

  /** Stops the timer, and stops listening to the parent. */
  release(): void {
    this.stopTimer();
    this.#parent?.removeEventListener("abort", this.#onParentAbort);
  }
}
