import { type List, list } from "../list.js";
import type { CallOptions, WriteOptions } from "../options.js";
import type { QueryOf } from "../routes.js";
import type { Transport } from "../transport.js";
import type { Deleted, Keyspace, KeyspaceChange, NewKeyspace } from "../types.js";

/** Manages keyspaces. */
export class Keyspaces {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  create(body: NewKeyspace, options?: WriteOptions): Promise<Keyspace> {
    return this.#transport.write("POST /v1/keyspaces", { body }, options);
  }

  /** Lists keyspaces, newest first. */
  list(filter?: QueryOf<"GET /v1/keyspaces">, options?: CallOptions): List<Keyspace> {
    return list(this.#transport, "GET /v1/keyspaces", filter, options);
  }

  get(id: string, options?: CallOptions): Promise<Keyspace> {
    return this.#transport.call("GET /v1/keyspaces/{id}", { path: { id } }, options);
  }

  /** Changes the fields that `body` names. */
  update(id: string, body: KeyspaceChange, options?: WriteOptions): Promise<Keyspace> {
    return this.#transport.write("PATCH /v1/keyspaces/{id}", { path: { id }, body }, options);
  }

  /** Deletes the keyspace, and revokes all of its keys. */
  delete(id: string, options?: WriteOptions): Promise<Deleted> {
    return this.#transport.write("DELETE /v1/keyspaces/{id}", { path: { id } }, options);
  }
}
