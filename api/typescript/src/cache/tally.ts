import type { ReportedUses } from "./protocol.js";
import type { Query } from "./query.js";

/** How many addresses a node keeps for a key. */
const maxRecentAddresses = 10;

type SeenAddress = Required<NonNullable<ReportedUses["addresses"]>[number]>;

/** Counts the uses of one verdict. Its times are in milliseconds since the verdict arrived. */
export class Tally {
  #verifies = 0;
  #cost = 0;
  #lastUsedMs = 0;
  #addresses: SeenAddress[] = [];

  add(query: Query, elapsedMs: number): void {
    this.#verifies++;
    this.#cost = Math.min(this.#cost + query.cost, Number.MAX_SAFE_INTEGER);
    this.#lastUsedMs = elapsedMs;
    if (query.address !== "") this.#noteAddress(query.address, elapsedMs);
  }

  /** Empties the tally, and returns its uses as an item of a report. It returns undefined if there were none. */
  take(ticket: string): ReportedUses | undefined {
    if (this.#verifies === 0) return undefined;

    const uses = {
      ticket,
      verifies: this.#verifies,
      cost: this.#cost,
      last_used_ms: this.#lastUsedMs,
      addresses: this.#addresses,
    };
    this.#verifies = 0;
    this.#cost = 0;
    this.#addresses = [];
    return uses;
  }

  #noteAddress(ip: string, elapsedMs: number): void {
    const addresses = this.#addresses;
    for (const seen of addresses) {
      if (seen.ip === ip) {
        seen.last_seen_ms = elapsedMs;
        return;
      }
    }
    if (addresses.length === maxRecentAddresses) {
      const oldest = addresses.reduce((a, b) => (b.last_seen_ms < a.last_seen_ms ? b : a));
      addresses.splice(addresses.indexOf(oldest), 1);
    }
    addresses.push({ ip, first_seen_ms: elapsedMs, last_seen_ms: elapsedMs });
  }
}
