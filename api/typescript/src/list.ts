import { unexpectedResponse } from "./errors.js";
import type { CallOptions } from "./options.js";
import { type ApiRequest, encodeRequest } from "./request.js";
import type { QueryOf, ResultOf, Route } from "./routes.js";
import type { Transport } from "./transport.js";

export interface Page<Item> {
  data: Item[];
  /** Whether there are more items in the direction of the paging. */
  has_more: boolean;
  next_page_url: string | null;
  previous_page_url: string | null;
}

type ListRoute = { [R in Route]: ResultOf<R> extends Page<unknown> ? R : never }[Route];

type ItemOf<R extends ListRoute> = ResultOf<R> extends Page<infer Item> ? Item : never;

/** These lists allow larger pages than the others. */
const routesWithLargePages: Route[] = ["GET /v1/events", "GET /v1/usage", "GET /v1/portal/usage"];

/** Returns a list whose pages are as large as possible, unless the query has a limit. */
export function list<R extends ListRoute>(
  transport: Transport,
  route: R,
  query: QueryOf<R> | undefined,
  options: CallOptions = {},
): List<ItemOf<R>, ResultOf<R> & Page<ItemOf<R>>> {
  const firstRequest = encodeRequest(route, query ? { query } : {}, options);
  if (!firstRequest.query.has("limit")) {
    firstRequest.query.set("limit", routesWithLargePages.includes(route) ? "1000" : "100");
  }
  return new List(transport, firstRequest, options);
}

/**
 * The items of a list, for use with `for await`. Each page is fetched when the loop reaches it. The query's `limit`
 * is the size of a page. With the cursor `ending_before` or `before`, the loop goes backward from that cursor.
 */
export class List<Item, P extends Page<Item> = Page<Item>> implements AsyncIterable<Item> {
  readonly #transport: Transport;
  readonly #firstRequest: ApiRequest;
  readonly #options: CallOptions;
  readonly #goesBackward: boolean;

  constructor(transport: Transport, firstRequest: ApiRequest, options: CallOptions) {
    this.#transport = transport;
    this.#firstRequest = firstRequest;
    this.#options = options;
    this.#goesBackward = firstRequest.query.has("ending_before") || firstRequest.query.has("before");
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Item, void> {
    for await (const page of this.pages()) {
      yield* this.#goesBackward ? page.data.reverse() : page.data;
    }
  }

  /** Returns the items of all pages. */
  async toArray(): Promise<Item[]> {
    const items: Item[] = [];
    for await (const item of this) items.push(item);
    return items;
  }

  firstPage(): Promise<P> {
    return this.#fetchPage(this.#firstRequest.query);
  }

  /** Yields each page as the API returns it. A page can be short or empty and still have a next page. */
  async *pages(): AsyncGenerator<P, void> {
    let query = this.#firstRequest.query;
    while (true) {
      const page = await this.#fetchPage(query);
      yield page;
      if (!page.has_more) return;
      query = queryOfPage(this.#transport, this.#goesBackward ? page.previous_page_url : page.next_page_url, query);
    }
  }

  async #fetchPage(query: URLSearchParams): Promise<P> {
    const request = { ...this.#firstRequest, query };
    const page = await this.#transport.callEncoded<P>(request, this.#options);
    if (!Array.isArray(page.data)) throw unexpectedResponse(this.#transport.url, "the body is not a list");
    return page;
  }
}

/** Takes only the query of a page's URL, so that the credential is never sent to a host that a response names. */
export function queryOfPage(transport: Transport, url: string | null, currentQuery: URLSearchParams): URLSearchParams {
  const query = url && URL.canParse(url) ? new URL(url).searchParams : undefined;
  // A URL with the current query would fetch the same page forever.
  if (!query || query.toString() === currentQuery.toString()) {
    throw unexpectedResponse(transport.url, "a page's URL leads to no further page");
  }
  return query;
}
