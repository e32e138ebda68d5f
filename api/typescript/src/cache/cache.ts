import { type CallOptions, callOptionNames, type Logger, refuseUnknownOptions } from "../options.js";
import type { Transport } from "../transport.js";
import type { Verdict, VerifyRequest } from "../types.js";
import { verifyOnNode } from "../verify.js";
import { BlockExchange } from "./block-exchange.js";
import { readClocks } from "./clock.js";
import { Entry, type LazyVerdict } from "./entry.js";
import { Flights } from "./flights.js";
import { Lease } from "./lease.js";
import { CacheRoutes } from "./protocol.js";
import { copyRequest, type Query, queryFor } from "./query.js";
import { Reporter } from "./reporter.js";
import { Store } from "./store.js";

const defaultMaxBytes = 64 * 1024 * 1024;
/**
 * A verify waits for at most this many requests of other verifies, and then makes its own.
 * It takes two requests to serve many callers of a rate-limited key, because the first request brings no block.
 */
const maxFlightWaits = 2;

export interface CacheOptions {
  /** About how much memory the cache may use. The default is 64 MiB. While the cache is full, further keys go to the service. */
  maxBytes?: number | undefined;
}

export interface CacheStats {
  /** It is false while every verify goes to the service. */
  hasLease: boolean;
  /** How many verdicts the cache holds. */
  verdicts: number;
  /** About how much memory the cache uses. */
  bytes: number;
  /** How many verifies the cache has answered. */
  hits: number;
}

/** Holds valid verdicts under a lease. docs/cache-protocol.md describes the protocol, and the other files here each implement one part. */
export class Cache {
  readonly #transport: Transport;
  readonly #logger: Logger;
  readonly #routes: CacheRoutes;
  readonly #store: Store;
  readonly #flights: Flights;
  readonly #lease: Lease;
  readonly #reporter: Reporter;
  readonly #blocks: BlockExchange;

  readonly #stopJobs = new AbortController();
  readonly #jobs: Promise<unknown>;
  #closing: Promise<void> | undefined;
  #hits = 0;

  /** Starts to poll at once. */
  constructor(transport: Transport, logger: Logger, options: CacheOptions) {
    if (typeof options !== "object") throw new TypeError("cache must be true, false or an object such as { maxBytes }");
    refuseUnknownOptions(options, ["maxBytes"]);
    const { maxBytes = defaultMaxBytes } = options;
    if (!Number.isFinite(maxBytes) || maxBytes <= 0) throw new TypeError("cache.maxBytes must be a number more than 0");

    this.#transport = transport;
    this.#logger = logger;
    this.#routes = new CacheRoutes(transport);
    this.#store = new Store(maxBytes);
    this.#flights = new Flights(this.#store);
    this.#lease = new Lease(this.#routes, this.#store, logger);
    this.#reporter = new Reporter(this.#routes, this.#store, logger);
    this.#blocks = new BlockExchange(this.#routes, this.#store, this.#flights);

    const { signal } = this.#stopJobs;
    this.#jobs = Promise.all([
      this.#lease.keep(signal),
      this.#reporter.keepReporting(this.#lease, this.#flights, signal),
      this.#blocks.keepExchanging(this.#lease, signal),
    ]);
  }

  /** Answers from the cache if it can, and otherwise asks a node. */
  async verify(body: VerifyRequest, options: CallOptions | undefined): Promise<Verdict> {
    if (options) {
      refuseUnknownOptions(options, callOptionNames);
      options.signal?.throwIfAborted();
    }
    const query = queryFor(body);
    if (!query) return verifyOnNode(this.#transport, body, options ?? {});
    const copyVerdict = this.#use(query);
    if (copyVerdict) return copyVerdict();
    return this.#transport.track(this.#verifyAfterMiss(query, copyRequest(body), options ?? {}));
  }

  /** Counts one use of a cached verdict. It returns undefined if the cache cannot answer. */
  find(body: VerifyRequest): LazyVerdict | undefined {
    const query = queryFor(body);
    return query && this.#use(query);
  }

  stats(): CacheStats {
    const { entries, bytes } = this.#store;
    return { hasLease: this.#lease.isHeld(readClocks()), verdicts: entries.size, bytes, hits: this.#hits };
  }

  close(): Promise<void> {
    this.#closing ??= this.#shutDown();
    return this.#closing;
  }

  #use(query: Query): LazyVerdict | undefined {
    const entry = this.#store.entries.get(query.hash);
    if (!entry) return undefined;
    const now = readClocks();
    if (!this.#lease.isHeld(now) || !entry.canAnswer(query, now)) return undefined;

    entry.block?.take();
    this.#store.count(entry, query, now);
    this.#hits++;
    return entry.lazyVerdict();
  }

  /** Callers share only a cached verdict. Any other answer may be older than a caller's own call, and a node has counted it only once. */
  async #verifyAfterMiss(query: Query, body: VerifyRequest, options: CallOptions): Promise<Verdict> {
    for (let waits = 0; this.#lease.isHeld(readClocks()); waits++) {
      if (waits === maxFlightWaits || !this.#flights.isWorthWaiting(query.hash)) {
        return this.#fetch(query, body, options);
      }
      await this.#flights.wait(query.hash, options);
      options.signal?.throwIfAborted();
      const copyVerdict = this.#use(query);
      if (copyVerdict) return copyVerdict();
    }
    return verifyOnNode(this.#transport, body, options);
  }

  /** Asks a node, and keeps the verdict if it may. */
  async #fetch(query: Query, body: VerifyRequest, options: CallOptions): Promise<Verdict> {
    const store = this.#store;
    const start = readClocks();
    const generationAtStart = store.generation;
    const block = store.entries.get(query.hash)?.block;
    if (block) block.demand++;
    const cache = { id: this.#routes.id, uses_per_minute: block?.usesPerMinute(start) ?? 0 };

    const ownsFlight = this.#flights.begin(query.hash);
    try {
      const { cache: terms, ...verdict } = await verifyOnNode(this.#transport, { ...body, cache }, options);
      if (!terms || !verdict.valid) {
        this.#flights.noteAnswer(query.hash, false);
        return verdict;
      }

      const entry = new Entry(query, verdict, terms, start, store.entries.get(query.hash));
      // An invalidation that this verdict does not reflect may have arrived while the request was under way.
      const mayBeOutdated = store.generation !== generationAtStart || terms.position < this.#lease.position;
      const wasKept = !mayBeOutdated && store.add(entry);
      if (!wasKept) store.giveBlockBack(entry);

      const wasRefusedABlock = terms.block?.uses === 0 && cache.uses_per_minute > 0;
      this.#flights.noteAnswer(query.hash, mayBeOutdated || (wasKept && !wasRefusedABlock));
      return verdict;
    } finally {
      if (ownsFlight) this.#flights.end(query.hash);
    }
  }

  /** Stops answering, and only then gives the lease back. */
  async #shutDown(): Promise<void> {
    this.#stopJobs.abort();
    await this.#jobs;
    this.#store.dropEverything();
    if (this.#lease.cursor === "") return;

    try {
      // The lease ends by itself within seconds, so one attempt is enough.
      await this.#routes.returnLease();
    } catch (error) {
      this.#logger.warn(
        `keyledger: the cache's lease could not be given back, so revokes will wait for its end: ${error}`,
      );
    }
    await this.#blocks.giveBackUnused();
    await this.#reporter.reportLastUses();
  }
}
