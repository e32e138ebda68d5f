import { queryOfPage } from "./list.js";
import type { CallOptions } from "./options.js";
import { encodeRequest, type RouteInput } from "./request.js";
import type { ResultOf } from "./routes.js";
import type { Transport } from "./transport.js";
import type { KeyUsage } from "./types.js";

type UsageRoute = "GET /v1/keys/{id}/usage" | "GET /v1/root-keys/{id}/usage";

/** Returns the buckets of all pages. Every page has the totals of the whole range. */
export async function fetchKeyUsage(
  transport: Transport,
  route: UsageRoute,
  input: RouteInput<UsageRoute>,
  options: CallOptions = {},
): Promise<KeyUsage> {
  const request = encodeRequest(route, input, options);
  let buckets: KeyUsage["buckets"] = [];
  while (true) {
    const { has_more, next_page_url, ...page } = await transport.callEncoded<ResultOf<UsageRoute>>(request, options);
    buckets = buckets.concat(page.buckets);
    if (!has_more) return { ...page, buckets };
    request.query = queryOfPage(transport, next_page_url, request.query);
  }
}
