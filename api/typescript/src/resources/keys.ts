import type { Cache } from "../cache/cache.js";
import { fetchKeyUsage } from "../key-usage.js";
import { type List, list } from "../list.js";
import type { CallOptions, WriteOptions } from "../options.js";
import type { BodyOf, QueryOf, ResultOf } from "../routes.js";
import type { Transport } from "../transport.js";
import type {
  CreditsChange,
  ImportReport,
  IssuedKey,
  Key,
  KeyChange,
  KeyFilter,
  KeyImport,
  KeyUsage,
  NewKey,
  Revocation,
  Rotation,
  Settlement,
  SettleRequest,
  Verdict,
  VerifyRequest,
} from "../types.js";
import { verifyOnNode } from "../verify.js";

/** Verifies and manages your customers' keys. */
export class Keys {
  readonly #transport: Transport;
  readonly #cache: Cache | undefined;

  constructor(transport: Transport, cache: Cache | undefined) {
    this.#transport = transport;
    this.#cache = cache;
  }

  /**
   * Checks a customer's secret. It counts as a use, and can spend credits and count against rate limits.
   * A key that is not valid is not an error: check `valid`. A retry does not spend credits again.
   */
  verify(body: VerifyRequest, options?: CallOptions): Promise<Verdict> {
    if (this.#cache) return this.#cache.verify(body, options);
    return verifyOnNode(this.#transport, body, options ?? {});
  }

  /** Gives a verify that had a `spend_id` its final cost, within 24 hours. Repeating it gives the same result. */
  settle(body: SettleRequest, options?: CallOptions): Promise<Settlement> {
    return this.#transport.call("POST /v1/keys/settle", { body }, options);
  }

  /** Creates a key. Store the secret in the result. */
  create(body: NewKey = {}, options?: WriteOptions): Promise<IssuedKey> {
    return this.#transport.write("POST /v1/keys", { body }, options);
  }

  /** Lists keys, newest first. */
  list(filter?: KeyFilter, options?: CallOptions): List<Key> {
    return list(this.#transport, "GET /v1/keys", filter, options);
  }

  get(id: string, options?: CallOptions): Promise<Key> {
    return this.#transport.call("GET /v1/keys/{id}", { path: { id } }, options);
  }

  /** Changes the fields that `body` names. A null clears a field. */
  update(id: string, body: KeyChange, options?: WriteOptions): Promise<Key> {
    return this.#transport.write("PATCH /v1/keys/{id}", { path: { id }, body }, options);
  }

  /** Gives the key a new secret. The old secret works for another `overlap_seconds`. */
  rotate(id: string, body: Rotation = {}, options?: WriteOptions): Promise<IssuedKey> {
    return this.#transport.write("POST /v1/keys/{id}/rotate", { path: { id }, body }, options);
  }

  /** Stops the old secret of a rotation from working. */
  endOverlap(id: string, body: BodyOf<"POST /v1/keys/{id}/end-overlap"> = {}, options?: WriteOptions): Promise<Key> {
    return this.#transport.write("POST /v1/keys/{id}/end-overlap", { path: { id }, body }, options);
  }

  /** Revokes the key for good. When the call returns, every node refuses it. */
  revoke(id: string, body: BodyOf<"POST /v1/keys/{id}/revoke"> = {}, options?: WriteOptions): Promise<Key> {
    return this.#transport.write("POST /v1/keys/{id}/revoke", { path: { id }, body }, options);
  }

  /** Finds the keys that have or had any of up to 1,000 secrets. It does not count as a use. */
  lookupMany(
    body: BodyOf<"POST /v1/keys/lookup-many">,
    options?: CallOptions,
  ): Promise<ResultOf<"POST /v1/keys/lookup-many">> {
    return this.#transport.call("POST /v1/keys/lookup-many", { body }, options);
  }

  /** Counts the uses of the key over time. */
  usage(id: string, query: QueryOf<"GET /v1/keys/{id}/usage"> = {}, options?: CallOptions): Promise<KeyUsage> {
    return fetchKeyUsage(this.#transport, "GET /v1/keys/{id}/usage", { path: { id }, query }, options);
  }

  /** Returns the last addresses that presented the key. */
  addresses(id: string, options?: CallOptions): Promise<ResultOf<"GET /v1/keys/{id}/addresses">> {
    return this.#transport.call("GET /v1/keys/{id}/addresses", { path: { id } }, options);
  }

  /** Finds a key by its current or a former secret. It does not count as a use. */
  lookup(body: BodyOf<"POST /v1/keys/lookup">, options?: CallOptions): Promise<Key> {
    return this.#transport.call("POST /v1/keys/lookup", { body }, options);
  }

  /** Returns the secret of a key that was created as `recoverable`. The event log records this. */
  reveal(id: string, options?: WriteOptions): Promise<IssuedKey> {
    return this.#transport.write("POST /v1/keys/{id}/reveal", { path: { id } }, options);
  }

  /** Adds to the key's balance, or sets it. */
  changeCredits(id: string, body: CreditsChange, options?: WriteOptions): Promise<Key> {
    return this.#transport.write("POST /v1/keys/{id}/credits", { path: { id }, body }, options);
  }

  /** Revokes all of the selected keys, or none of them. */
  revokeMany(body: Revocation, options?: WriteOptions): Promise<ResultOf<"POST /v1/keys/revoke">> {
    if (body.dry_run) return this.#transport.call("POST /v1/keys/revoke", { body }, options);
    return this.#transport.write("POST /v1/keys/revoke", { body }, options);
  }

  /** Erases the key's personal data from the log. */
  erase(id: string, options?: WriteOptions): Promise<ResultOf<"POST /v1/keys/{id}/erase">> {
    return this.#transport.write("POST /v1/keys/{id}/erase", { path: { id } }, options);
  }

  /** Imports up to 1,000 keys by their hashes. A row that fails does not stop the others: check `failed`. */
  import(body: KeyImport, options?: WriteOptions): Promise<ImportReport> {
    if (body.dry_run) return this.#transport.call("POST /v1/keys/import", { body }, options);
    return this.#transport.write("POST /v1/keys/import", { body }, options);
  }
}
