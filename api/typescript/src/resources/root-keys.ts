import { fetchKeyUsage } from "../key-usage.js";
import { type List, list } from "../list.js";
import type { CallOptions, WriteOptions } from "../options.js";
import type { BodyOf, QueryOf, ResultOf } from "../routes.js";
import type { Transport } from "../transport.js";
import type { IssuedKey, Key, KeyChange, KeyFilter, KeyUsage, NewKey, Rotation } from "../types.js";

/** Manages root keys, the credentials for Keyledger's own API. */
export class RootKeys {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  /** Creates a root key. Store the secret in the result. */
  create(body: NewKey, options?: WriteOptions): Promise<IssuedKey> {
    return this.#transport.write("POST /v1/root-keys", { body }, options);
  }

  /** Lists root keys, newest first. */
  list(filter?: KeyFilter, options?: CallOptions): List<Key> {
    return list(this.#transport, "GET /v1/root-keys", filter, options);
  }

  get(id: string, options?: CallOptions): Promise<Key> {
    return this.#transport.call("GET /v1/root-keys/{id}", { path: { id } }, options);
  }

  /** Changes the fields that `body` names. A null clears a field. */
  update(id: string, body: KeyChange, options?: WriteOptions): Promise<Key> {
    return this.#transport.write("PATCH /v1/root-keys/{id}", { path: { id }, body }, options);
  }

  /** Gives the root key a new secret. The old secret works for another `overlap_seconds`. */
  rotate(id: string, body: Rotation = {}, options?: WriteOptions): Promise<IssuedKey> {
    return this.#transport.write("POST /v1/root-keys/{id}/rotate", { path: { id }, body }, options);
  }

  /** Stops the old secret of a rotation from working. */
  endOverlap(
    id: string,
    body: BodyOf<"POST /v1/root-keys/{id}/end-overlap"> = {},
    options?: WriteOptions,
  ): Promise<Key> {
    return this.#transport.write("POST /v1/root-keys/{id}/end-overlap", { path: { id }, body }, options);
  }

  /** Revokes the root key for good. When the call returns, every node refuses it. */
  revoke(id: string, body: BodyOf<"POST /v1/root-keys/{id}/revoke"> = {}, options?: WriteOptions): Promise<Key> {
    return this.#transport.write("POST /v1/root-keys/{id}/revoke", { path: { id }, body }, options);
  }

  /** Finds the root keys that have or had any of up to 1,000 secrets. It does not count as a use. */
  lookupMany(
    body: BodyOf<"POST /v1/root-keys/lookup-many">,
    options?: CallOptions,
  ): Promise<ResultOf<"POST /v1/root-keys/lookup-many">> {
    return this.#transport.call("POST /v1/root-keys/lookup-many", { body }, options);
  }

  /** Counts the uses of the root key over time. */
  usage(id: string, query: QueryOf<"GET /v1/root-keys/{id}/usage"> = {}, options?: CallOptions): Promise<KeyUsage> {
    return fetchKeyUsage(this.#transport, "GET /v1/root-keys/{id}/usage", { path: { id }, query }, options);
  }

  /** Returns the last addresses that presented the root key. */
  addresses(id: string, options?: CallOptions): Promise<ResultOf<"GET /v1/root-keys/{id}/addresses">> {
    return this.#transport.call("GET /v1/root-keys/{id}/addresses", { path: { id } }, options);
  }
}
