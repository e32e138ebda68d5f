// The cache's routes, which docs/cache-protocol.md describes.
import { Canceller } from "../canceller.js";
import { parseObject, unexpectedResponse } from "../errors.js";
import { type ApiRequest, encodeRequest, randomId } from "../request.js";
import type { BodyOf, Schemas } from "../routes.js";
import type { Transport } from "../transport.js";

export type Poll = BodyOf<"POST /v1/caches/{cache_id}/poll">;
export type Update = Schemas["native.CacheUpdate"];
export type Terms = Schemas["native.CacheTerms"];
export type BlockRequest = NonNullable<BodyOf<"POST /v1/caches/{cache_id}/blocks">["blocks"]>[number];
export type BlockAnswer = Schemas["native.CacheBlock"];
export type Report = BodyOf<"POST /v1/caches/{cache_id}/reports">;
export type ReportedUses = NonNullable<Report["uses"]>[number];

const blocksTimeoutMs = 2_000;
const reportTimeoutMs = 5_000;
const returnLeaseTimeoutMs = 5_000;

const maxBatchItems = 1_000;
/** This keeps a request well below a node's limit of 1 MiB. */
const maxBatchBytes = 512 * 1024;
/** About what an item of a request takes apart from its ticket, and also what an address takes. */
const itemOverheadBytes = 100;

export function sizeOfItem(item: Pick<ReportedUses, "ticket" | "addresses">): number {
  return itemOverheadBytes * (1 + (item.addresses?.length ?? 0)) + item.ticket.length;
}

/** The items of a request that is being filled. */
export class Batch<Item extends { ticket: string }> {
  readonly items: Item[] = [];
  bytes = 0;

  get isFull(): boolean {
    return this.items.length >= maxBatchItems || this.bytes >= maxBatchBytes;
  }

  add(item: Item): void {
    this.items.push(item);
    this.bytes += sizeOfItem(item);
  }

  /** Moves items here from the start of a queue, and returns their size. */
  fillFrom(queue: Item[]): number {
    const bytesBefore = this.bytes;
    let taken = 0;
    for (const item of queue) {
      if (this.isFull) break;
      this.add(item);
      taken++;
    }
    queue.splice(0, taken);
    return this.bytes - bytesBefore;
  }
}

/** Calls the routes of one cache. Each method makes one attempt. */
export class CacheRoutes {
  readonly id = randomId();
  readonly #path = { cache_id: this.id };
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  async poll(body: Poll, timeoutMs: number, signal: AbortSignal): Promise<Update> {
    const request = encodeRequest("POST /v1/caches/{cache_id}/poll", { path: this.#path, body });
    const update = parseObject<Update>(await this.#send(request, timeoutMs, signal));
    if (typeof update?.cursor !== "string" || !Array.isArray(update.keys) || !Array.isArray(update.owners)) {
      throw unexpectedResponse(this.#transport.url, "the body is not the answer to a poll");
    }
    return update;
  }

  async exchangeBlocks(blocks: BlockRequest[]): Promise<BlockAnswer[]> {
    const request = encodeRequest("POST /v1/caches/{cache_id}/blocks", { path: this.#path, body: { blocks } });
    const answer = parseObject<Schemas["native.CacheBlocks"]>(await this.#send(request, blocksTimeoutMs));
    if (!Array.isArray(answer?.blocks)) throw unexpectedResponse(this.#transport.url, "the body has no blocks");
    return answer.blocks;
  }

  async report(body: Report, signal: AbortSignal | undefined): Promise<void> {
    const request = encodeRequest("POST /v1/caches/{cache_id}/reports", { path: this.#path, body });
    await this.#send(request, reportTimeoutMs, signal);
  }

  async returnLease(): Promise<void> {
    await this.#send(encodeRequest("DELETE /v1/caches/{cache_id}", { path: this.#path }), returnLeaseTimeoutMs);
  }

  /** Returns the response's body. The client's own timeoutMs does not apply, because it may be shorter than a poll. */
  async #send(request: ApiRequest, timeoutMs: number, signal?: AbortSignal): Promise<string> {
    const canceller = new Canceller(signal);
    canceller.startTimer(timeoutMs, this.#transport.timeoutError);
    try {
      const response = await this.#transport.send(request, canceller.signal);
      return await response.text().catch((failure) => this.#transport.throwNetworkError(failure, canceller.signal));
    } finally {
      canceller.release();
    }
  }
}
