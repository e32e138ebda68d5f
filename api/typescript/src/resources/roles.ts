import { type List, list } from "../list.js";
import type { CallOptions, WriteOptions } from "../options.js";
import type { QueryOf } from "../routes.js";
import type { Transport } from "../transport.js";
import type { Deleted, NewRole, Role, RoleChange } from "../types.js";

/** Manages roles, which are named sets of permissions. */
export class Roles {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  create(body: NewRole, options?: WriteOptions): Promise<Role> {
    return this.#transport.write("POST /v1/roles", { body }, options);
  }

  /** Lists roles, newest first. */
  list(filter?: QueryOf<"GET /v1/roles">, options?: CallOptions): List<Role> {
    return list(this.#transport, "GET /v1/roles", filter, options);
  }

  get(idOrName: string, options?: CallOptions): Promise<Role> {
    return this.#transport.call("GET /v1/roles/{id}", { path: { id: idOrName } }, options);
  }

  /** Changes the fields that `body` names. */
  update(idOrName: string, body: RoleChange, options?: WriteOptions): Promise<Role> {
    return this.#transport.write("PATCH /v1/roles/{id}", { path: { id: idOrName }, body }, options);
  }

  delete(idOrName: string, options?: WriteOptions): Promise<Deleted> {
    return this.#transport.write("DELETE /v1/roles/{id}", { path: { id: idOrName } }, options);
  }
}
