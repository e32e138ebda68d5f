// The client for a portal token. It is safe in a browser: it takes no root key,
// and sends only the headers that the portal routes allow from another origin.
import { type List, list } from "./list.js";
import {
  type CallOptions,
  type ConnectionOptions,
  connectionOptionNames,
  refuseUnknownOptions,
  type WriteOptions,
} from "./options.js";
import type { QueryOf } from "./routes.js";
import { bearer, Transport } from "./transport.js";
import type { IssuedPortalKey, NewPortalKey, PortalKey, PortalUsage, Rotation, UsageRow } from "./types.js";

export { type ErrorCode, KeyledgerError } from "./errors.js";
export type { IssuedPortalKey, NewPortalKey, PortalKey, PortalUsage };

export interface PortalOptions extends ConnectionOptions {
  /** The `token` of a session that your server has created with `owners.createPortalSession`. */
  token: string;
}

export type PortalWriteOptions = Omit<WriteOptions, "actor" | "ifMatch">;

/** Lets one owner manage its own keys, for as long as its portal session lasts. */
export class Portal {
  readonly #transport: Transport;

  constructor(options: PortalOptions) {
    refuseUnknownOptions(options, [...connectionOptionNames, "token"]);
    this.#transport = new Transport(options, { Authorization: bearer("token", options.token) });
  }

  /** Lists the owner's keys, newest first. */
  listKeys(filter?: QueryOf<"GET /v1/portal/keys">, options?: CallOptions): List<PortalKey> {
    return list(this.#transport, "GET /v1/portal/keys", filter, options);
  }

  /** Creates a key with the terms of the session's template. Only this result contains the secret. */
  createKey(body: NewPortalKey = {}, options?: PortalWriteOptions): Promise<IssuedPortalKey> {
    return this.#transport.write("POST /v1/portal/keys", { body }, options);
  }

  rotateKey(id: string, body: Rotation = {}, options?: PortalWriteOptions): Promise<IssuedPortalKey> {
    return this.#transport.write("POST /v1/portal/keys/{id}/rotate", { path: { id }, body }, options);
  }

  revokeKey(id: string, options?: PortalWriteOptions): Promise<PortalKey> {
    return this.#transport.write("POST /v1/portal/keys/{id}/revoke", { path: { id } }, options);
  }

  /** Adds up the owner's usage. Each page also has the owner's `plan` and `credits`: read them with `firstPage()`. */
  usage(query?: QueryOf<"GET /v1/portal/usage">, options?: CallOptions): List<UsageRow, PortalUsage> {
    return list(this.#transport, "GET /v1/portal/usage", query, options);
  }
}
