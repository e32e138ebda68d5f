import type { Block } from "./block.js";
import { hasPassed, type Instant, msBetween } from "./clock.js";
import type { Entry } from "./entry.js";
import { type BlockRequest, type ReportedUses, sizeOfItem } from "./protocol.js";
import type { Query } from "./query.js";

/** How long an unused verdict stays in the cache. */
const idleVerdictMs = 60_000;

/** Holds the entries, and what dropped entries still owe to the service. Both count against the limit of memory. */
export class Store {
  readonly entries = new Map<string, Entry>();
  /** The entries whose blocks must still be renewed or given back. */
  readonly withBlocks = new Map<Entry, Block>();
  readonly unreported: ReportedUses[] = [];
  readonly unusedBlocks: BlockRequest[] = [];
  bytes = 0;
  /** Counts the times that the cache has dropped everything. */
  generation = 0;

  /** The entries of each key and of each owner, by its id. */
  readonly #bySubject = new Map<string, Set<Entry>>();
  readonly #maxBytes: number;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** Stores an entry in place of any entry with the same hash. It returns false if there is no room. */
  add(entry: Entry): boolean {
    const previous = this.entries.get(entry.hash);
    if (previous) this.#drop(previous);
    if (this.bytes + entry.bytes > this.#maxBytes) return false;

    this.bytes += entry.bytes;
    this.entries.set(entry.hash, entry);
    for (const id of entry.subjects) {
      this.#bySubject.set(id, (this.#bySubject.get(id) ?? new Set()).add(entry));
    }
    if (entry.block && entry.block.uses > 0) this.withBlocks.set(entry, entry.block);
    return true;
  }

  /** Adds one use to an entry's tally. */
  count(entry: Entry, query: Query, now: Instant): void {
    const elapsedMs = Math.floor(msBetween(entry.receivedAt, now));
    if (elapsedMs >= entry.nextHourMs) {
      // A node puts all of a tally in the hour of its last use.
      this.#queueTally(entry);
      entry.nextHourMs = Infinity;
    }
    entry.lastUsedMs = elapsedMs;
    entry.tally.add(query, elapsedMs);
  }

  /** Queues every entry's uses, and drops the entries that have expired or are no longer in use. */
  collectUses(now: Instant): void {
    for (const entry of this.entries.values()) {
      const isIdle = msBetween(entry.receivedAt, now) - entry.lastUsedMs > idleVerdictMs;
      if (isIdle || hasPassed(entry.expiresAt, now)) {
        this.#drop(entry);
      } else {
        this.#queueTally(entry);
      }
    }
  }

  /** Drops the entries of a key or of an owner. */
  dropSubject(id: string): void {
    for (const entry of this.#bySubject.get(id) ?? []) this.#drop(entry);
  }

  /** Also prevents the answers that are under way from being cached. */
  dropEverything(): void {
    this.generation++;
    for (const entry of this.entries.values()) this.#drop(entry);
  }

  /** Stops the use of an entry's block, and returns the request that gives its rest back. */
  endBlock(entry: Entry, block: Block): BlockRequest {
    this.withBlocks.delete(entry);
    return { ticket: entry.ticket, unused: block.stop(), charged_at: block.chargedAt };
  }

  /** Ends an entry's block, if it has one. The rest goes back with the next exchange. */
  giveBlockBack(entry: Entry): void {
    if (!entry.block) return;

    const request = this.endBlock(entry, entry.block);
    if (request.unused === 0) return;
    this.unusedBlocks.push(request);
    this.bytes += sizeOfItem(request);
  }

  /** Removes an entry. Its uses will be reported, and the rest of its block will be given back. */
  #drop(entry: Entry): void {
    this.#queueTally(entry);
    this.giveBlockBack(entry);

    this.bytes -= entry.bytes;
    this.entries.delete(entry.hash);
    for (const id of entry.subjects) {
      const entries = this.#bySubject.get(id);
      entries?.delete(entry);
      if (entries?.size === 0) this.#bySubject.delete(id);
    }
  }

  #queueTally(entry: Entry): void {
    const uses = entry.tally.take(entry.ticket);
    if (!uses) return;
    this.unreported.push(uses);
    this.bytes += sizeOfItem(uses);
  }
}
