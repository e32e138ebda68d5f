import type { Logger } from "../options.js";
import { isRetryable } from "../retry.js";
import { after, hasPassed, type Instant, longAgo, readClocks } from "./clock.js";
import { pause } from "./pause.js";
import type { CacheRoutes, Update } from "./protocol.js";
import type { Store } from "./store.js";

/** This applies until a node has said how long a lease is. */
const firstPollTimeoutMs = 5_000;
const minPollTimeoutMs = 1_000;

/** After a poll that failed, the pause doubles from the first to the longest. */
const firstPauseMs = 10;
const longestPauseMs = 2_000;
/** This is for a refusal that someone has to act on, such as a missing permission. */
const refusedPauseMs = 10_000;

/** Follows the service's invalidations, and knows until when the cache may answer. */
export class Lease {
  /** These are from the last update. The cursor is "" until there has been one. */
  cursor = "";
  position = 0;
  reportIntervalMs = 0;
  #trustedUntil = longAgo;

  readonly #routes: CacheRoutes;
  readonly #store: Store;
  readonly #logger: Logger;

  constructor(routes: CacheRoutes, store: Store, logger: Logger) {
    this.#routes = routes;
    this.#store = store;
    this.#logger = logger;
  }

  isHeld(now: Instant): boolean {
    return !hasPassed(this.#trustedUntil, now);
  }

  /** Polls until the signal aborts. The lease ends at that moment. */
  async keep(signal: AbortSignal): Promise<void> {
    signal.addEventListener("abort", () => {
      this.#trustedUntil = longAgo;
    });
    const description = describeProcess();
    let timeoutMs = firstPollTimeoutMs;
    let pauseMs = 0;
    let hasWarned = false;

    while (pauseMs === 0 || (await pause((pauseMs * (1 + Math.random())) / 2, signal))) {
      try {
        // The lease counts from before the request, because a node may have granted it at any time since.
        const start = readClocks();
        const update = await this.#routes.poll({ cursor: this.cursor, description }, timeoutMs, signal);
        signal.throwIfAborted();
        this.#apply(update, start);
        if (update.lease_ms > 0) {
          // A poll that hangs must leave time to try another node.
          timeoutMs = Math.max(update.lease_ms / 2, minPollTimeoutMs);
          pauseMs = 0;
          hasWarned = false;
        } else {
          // After a longer pause, further changes could be overdue, and the next answer would have no lease either.
          pauseMs = firstPauseMs;
        }
      } catch (error) {
        if (signal.aborted) return;
        pauseMs = Math.min(Math.max(2 * pauseMs, firstPauseMs), longestPauseMs);
        if (!isRetryable(error)) pauseMs = refusedPauseMs;
        if (hasWarned || this.isHeld(readClocks())) continue;
        this.#logger.warn(`keyledger: the cache has no lease, so every verify goes to the service: ${error}`);
        hasWarned = true;
      }
    }
  }

  /** Drops the verdicts that an update names, and only then trusts its lease. */
  #apply(update: Update, requestStart: Instant): void {
    if (update.everything) this.#store.dropEverything();
    for (const id of update.keys) this.#store.dropSubject(id);
    for (const id of update.owners) this.#store.dropSubject(id);

    this.cursor = update.cursor;
    this.position = update.position;
    this.reportIntervalMs = update.report_interval_ms;
    if (update.lease_ms > 0) this.#trustedUntil = after(requestStart, update.lease_ms);
  }
}

/** Returns what `keyledger admin nodes --caches` shows for this cache. Not every runtime has a process. */
function describeProcess(): string {
  const { process } = globalThis as { process?: { pid?: number } };
  return process?.pid ? `keyledger-typescript, pid ${process.pid}` : "keyledger-typescript";
}
