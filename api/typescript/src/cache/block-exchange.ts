import { Block, blockCheckIntervalMs } from "./block.js";
import { hasPassed, readClocks } from "./clock.js";
import type { Entry } from "./entry.js";
import type { Flights } from "./flights.js";
import type { Lease } from "./lease.js";
import { pause } from "./pause.js";
import { Batch, type BlockRequest, type CacheRoutes } from "./protocol.js";
import type { Store } from "./store.js";

/** This is low because a verify waits while its block is renewed. */
const maxRenewalsPerExchange = 125;

/** Renews the blocks that are in use, and gives back the others. One request serves many blocks, so a busy key needs no request of its own. */
export class BlockExchange {
  readonly #routes: CacheRoutes;
  readonly #store: Store;
  readonly #flights: Flights;

  constructor(routes: CacheRoutes, store: Store, flights: Flights) {
    this.#routes = routes;
    this.#store = store;
    this.#flights = flights;
  }

  /** Exchanges blocks until the signal aborts. A request outlasts the signal, so that the cache can give its blocks back. */
  async keepExchanging(lease: Lease, signal: AbortSignal): Promise<void> {
    while (await pause(blockCheckIntervalMs, signal)) {
      const toRenew = this.#findBlocksToRenew(lease);
      while (!signal.aborted && (await this.#exchangeOnce(toRenew)));
    }
  }

  async giveBackUnused(): Promise<void> {
    while (await this.#exchangeOnce([]));
  }

  #findBlocksToRenew(lease: Lease): Entry[] {
    const now = readClocks();
    const due: Entry[] = [];
    for (const [entry, block] of this.#store.withBlocks) {
      if (hasPassed(block.end, now)) {
        this.#store.giveBlockBack(entry);
      } else if (block.isDueForRenewal(now) && lease.isHeld(now)) {
        due.push(entry);
      }
    }
    return due;
  }

  /** Sends one request, and removes its entries from `toRenew`. It returns false if there was nothing to send, or if the request failed. */
  async #exchangeOnce(toRenew: Entry[]): Promise<boolean> {
    const batch = new Batch<BlockRequest>();
    const renewing = this.#beginRenewals(toRenew, batch);
    this.#store.bytes -= batch.fillFrom(this.#store.unusedBlocks);
    if (batch.items.length === 0) return false;

    // The request is never retried, because the service would take the unused
    // uses back twice. After a failure they stay charged until their window ends.
    const start = readClocks();
    const answers = await this.#routes.exchangeBlocks(batch.items).catch(() => undefined);

    for (const [index, entry] of renewing.entries()) {
      const answer = answers?.[index];
      if (answer) {
        entry.block = new Block(answer, start);
        this.#store.withBlocks.set(entry, entry.block);
      }
      const wasDropped = this.#store.entries.get(entry.hash) !== entry;
      if (wasDropped) this.#store.giveBlockBack(entry);
      this.#flights.end(entry.hash);
    }
    return answers !== undefined;
  }

  /** Adds a request for the next block of each entry that fits, and returns those entries. Their verifies wait for the answer. */
  #beginRenewals(toRenew: Entry[], batch: Batch<BlockRequest>): Entry[] {
    const now = readClocks();
    const renewing: Entry[] = [];
    while (toRenew.length > 0 && batch.items.length < maxRenewalsPerExchange && !batch.isFull) {
      const entry = toRenew.shift() as Entry;
      const block = this.#store.withBlocks.get(entry);
      if (!block || !this.#flights.begin(entry.hash)) continue;

      batch.add({ ...this.#store.endBlock(entry, block), uses_per_minute: block.usesPerMinute(now) });
      renewing.push(entry);
    }
    return renewing;
  }
}
