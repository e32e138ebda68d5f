import { type List, list } from "../list.js";
import type { CallOptions } from "../options.js";
import type { Transport } from "../transport.js";
import type { UsageQuery, UsageRow } from "../types.js";

/** Reports usage. */
export class Usage {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  /** Adds up verifies and their cost. A verify reaches the report after a short delay. */
  report(query?: UsageQuery, options?: CallOptions): List<UsageRow> {
    return list(this.#transport, "GET /v1/usage", query, options);
  }
}
