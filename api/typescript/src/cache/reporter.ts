import { KeyledgerError } from "../errors.js";
import type { Logger } from "../options.js";
import { isRetryable, retryDelayMs, sleep } from "../retry.js";
import { readClocks } from "./clock.js";
import type { Flights } from "./flights.js";
import type { Lease } from "./lease.js";
import { pause } from "./pause.js";
import { Batch, type CacheRoutes, type ReportedUses } from "./protocol.js";
import type { Store } from "./store.js";

/** This applies until a node has named an interval. */
const minReportIntervalMs = 100;
/** How long a cache that closes tries to report its last uses. */
const lastReportsTimeoutMs = 15_000;

/** Reports the uses in numbered batches. The service counts each number once, so a report can be sent again. */
export class Reporter {
  #lastNumber = 0;
  /** The report with the last number, while it may not have been counted. */
  #unconfirmed: Batch<ReportedUses> | undefined;

  readonly #routes: CacheRoutes;
  readonly #store: Store;
  readonly #logger: Logger;

  constructor(routes: CacheRoutes, store: Store, logger: Logger) {
    this.#routes = routes;
    this.#store = store;
    this.#logger = logger;
  }

  /** Reports the uses in each interval, until the signal aborts. */
  async keepReporting(lease: Lease, flights: Flights, signal: AbortSignal): Promise<void> {
    let isFailing = false;
    while (await pause(Math.max(lease.reportIntervalMs, minReportIntervalMs), signal)) {
      flights.clearSkipWaiting();
      try {
        // While reports fail, the uses stay in their entries, where they take no further memory.
        await this.#sendQueuedUses(signal);
        this.#store.collectUses(readClocks());
        await this.#sendQueuedUses(signal);
        isFailing = false;
      } catch (error) {
        if (signal.aborted) return;
        if (!isFailing) this.#logger.warn(`keyledger: the cache could not report its uses: ${error}`);
        isFailing = true;
      }
    }
  }

  /** Sends the queued uses. If a node refuses a report as invalid, this still sends the later reports, and then throws. */
  async reportLastUses(): Promise<void> {
    const deadline = Date.now() + lastReportsTimeoutMs;
    let refusal: KeyledgerError | undefined;
    while (this.#hasQueuedUses()) {
      try {
        await this.#sendQueuedUsesWithRetries(deadline);
      } catch (error) {
        if (!isInvalidRequest(error)) throw error;
        refusal = error;
      }
    }
    if (refusal) throw refusal;
  }

  async #sendQueuedUsesWithRetries(deadline: number): Promise<void> {
    for (let retries = 0; ; retries++) {
      try {
        return await this.#sendQueuedUses(undefined);
      } catch (error) {
        if (!isRetryable(error)) throw error;
        const delayMs = retryDelayMs(retries, error);
        if (Date.now() + delayMs >= deadline) throw error;
        await sleep(delayMs, undefined);
      }
    }
  }

  /** Sends reports until no use is queued, or until one report fails. */
  async #sendQueuedUses(signal: AbortSignal | undefined): Promise<void> {
    while (this.#hasQueuedUses()) {
      const batch = this.#unconfirmed ?? this.#beginReport();
      try {
        await this.#routes.report({ number: this.#lastNumber, uses: batch.items }, signal);
      } catch (error) {
        // The service would refuse an invalid report every time, so that report is given up.
        if (isInvalidRequest(error)) this.#endReport(batch);
        throw error;
      }
      this.#endReport(batch);
    }
  }

  #hasQueuedUses(): boolean {
    return this.#unconfirmed !== undefined || this.#store.unreported.length > 0;
  }

  #beginReport(): Batch<ReportedUses> {
    const batch = new Batch<ReportedUses>();
    batch.fillFrom(this.#store.unreported);
    this.#lastNumber++;
    this.#unconfirmed = batch;
    return batch;
  }

  #endReport(batch: Batch<ReportedUses>): void {
    this.#unconfirmed = undefined;
    this.#store.bytes -= batch.bytes;
  }
}

function isInvalidRequest(error: unknown): error is KeyledgerError {
  return error instanceof KeyledgerError && error.code === "INVALID_REQUEST";
}
