import { type List, list } from "../list.js";
import type { CallOptions, WriteOptions } from "../options.js";
import type { QueryOf } from "../routes.js";
import type { Transport } from "../transport.js";
import type { Deleted, NewPermission, Permission, PermissionChange } from "../types.js";

/** Manages the names and descriptions of permissions. */
export class Permissions {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  create(body: NewPermission, options?: WriteOptions): Promise<Permission> {
    return this.#transport.write("POST /v1/permissions", { body }, options);
  }

  /** Lists permissions, newest first. */
  list(filter?: QueryOf<"GET /v1/permissions">, options?: CallOptions): List<Permission> {
    return list(this.#transport, "GET /v1/permissions", filter, options);
  }

  get(idOrSlug: string, options?: CallOptions): Promise<Permission> {
    return this.#transport.call("GET /v1/permissions/{id}", { path: { id: idOrSlug } }, options);
  }

  /** Changes the fields that `body` names. */
  update(idOrSlug: string, body: PermissionChange, options?: WriteOptions): Promise<Permission> {
    return this.#transport.write("PATCH /v1/permissions/{id}", { path: { id: idOrSlug }, body }, options);
  }

  delete(idOrSlug: string, options?: WriteOptions): Promise<Deleted> {
    return this.#transport.write("DELETE /v1/permissions/{id}", { path: { id: idOrSlug } }, options);
  }
}
