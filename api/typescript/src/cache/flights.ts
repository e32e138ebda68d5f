import type { CallOptions } from "../options.js";
import type { Store } from "./store.js";

/** The longest that a verify waits for another verify's request. */
const maxWaitMs = 1_000;
/** Bounds the hashes that no verify waits for, which unknown secrets could otherwise fill. */
const maxSkipWaiting = 10_000;

/** A request whose answer may let the cache answer other verifies. It holds a function that wakes each of them. */
type Flight = Set<() => void>;

/** Lets the verifies that miss the same verdict share one request. */
export class Flights {
  readonly #store: Store;
  readonly #underWay = new Map<string, Flight>();
  /** The hashes whose last answers could serve no other verify, so waiting for the next answer is pointless. */
  readonly #skipWaiting = new Set<string>();

  constructor(store: Store) {
    this.#store = store;
  }

  isWorthWaiting(hash: string): boolean {
    return this.#underWay.has(hash) && !this.#skipWaiting.has(hash);
  }

  /** Returns false if the hash already has a flight. Otherwise the caller must call `end`. */
  begin(hash: string): boolean {
    if (this.#underWay.has(hash)) return false;
    this.#underWay.set(hash, new Set());
    return true;
  }

  end(hash: string): void {
    const waiting = this.#underWay.get(hash) ?? new Set();
    this.#underWay.delete(hash);

    // If the block cannot serve all the callers that are waiting, the next block must be larger.
    const block = this.#store.entries.get(hash)?.block;
    if (block) block.demand += Math.max(waiting.size - block.uses, 0);
    for (const wake of waiting) wake();
  }

  /** Returns when the hash's flight ends, when the caller's signal aborts, or after a short time. */
  wait(hash: string, { signal, deadline = Infinity }: CallOptions): Promise<void> {
    const flight = this.#underWay.get(hash);
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        signal?.removeEventListener("abort", wake);
        flight?.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, Math.max(0, Math.min(maxWaitMs, deadline - Date.now())));
      signal?.addEventListener("abort", wake);
      flight?.add(wake);
    });
  }

  /** A key that is busy again may have become cacheable, so its callers should share a request. */
  clearSkipWaiting(): void {
    this.#skipWaiting.clear();
  }

  noteAnswer(hash: string, isShareable: boolean): void {
    if (isShareable) {
      this.#skipWaiting.delete(hash);
      return;
    }
    if (this.#skipWaiting.size < maxSkipWaiting) this.#skipWaiting.add(hash);
  }
}
